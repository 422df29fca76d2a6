# @package _global_
# A weak baseline: sga as the paper's authors' public code runs it.
defaults:
  - /sga_openga_parameters
