# @package _global_
# sga, started from orders improved by dominance properties.
defaults:
  - /gadp_parameters
