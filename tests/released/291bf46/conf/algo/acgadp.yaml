# @package _global_
# acga, started from orders improved by dominance properties.
defaults:
  - /acgadp_parameters
