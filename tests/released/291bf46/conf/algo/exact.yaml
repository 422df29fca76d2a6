# @package _global_
# memetic in turns with a proof of optimality. It runs once on each instance.
defaults:
  - /exact_parameters
