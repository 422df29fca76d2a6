# @package _global_
# The simple genetic algorithm.
defaults:
  - /sga_parameters
