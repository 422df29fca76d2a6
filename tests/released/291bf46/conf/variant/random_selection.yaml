# @package _global_
# Parents drawn at random in place of by tournament.
defaults:
  - override /algo: sga
selection: random
