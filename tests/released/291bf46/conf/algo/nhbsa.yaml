# @package _global_
# Samples part of each member again from the job-by-position counts of the population.
defaults:
  - /nhbsa_parameters
