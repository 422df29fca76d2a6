# @package _global_
# sga as it is.
defaults:
  - override /algo: sga
