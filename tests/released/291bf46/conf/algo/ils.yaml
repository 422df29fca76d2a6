# @package _global_
# Iterated local search: memetic without the population.
defaults:
  - /ils_parameters
