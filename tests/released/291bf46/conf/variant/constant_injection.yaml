# @package _global_
# Injection in every second generation, from the start.
defaults:
  - override /algo: acga
startingGen: 2
interval: 2
