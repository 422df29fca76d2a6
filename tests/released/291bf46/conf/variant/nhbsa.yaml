# @package _global_
# Sampling from the mined counts in place of crossover and mutation.
defaults:
  - override /algo: nhbsa
