# @package _global_
# Shift in place of swap.
defaults:
  - override /algo: sga
mutation: shift
