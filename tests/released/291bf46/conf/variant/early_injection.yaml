# @package _global_
# Injection in every tenth generation, from the start.
defaults:
  - override /algo: acga
startingGen: 10
interval: 10
