# @package _global_
# sga with injected artificial chromosomes.
defaults:
  - /acga_parameters
