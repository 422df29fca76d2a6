# @package _global_
# Dominance seeding.
defaults:
  - override /algo: gadp
