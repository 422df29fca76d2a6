# @package _global_
# Injection in every tenth generation, with the evaporation rate of the paper's authors.
defaults:
  - override /algo: acga
startingGen: 10
interval: 10
evaporation: 0.05
