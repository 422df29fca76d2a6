# @package _global_
# acga on a small population of local optima.
defaults:
  - /memetic_parameters
