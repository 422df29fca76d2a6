# @package _global_
# A single elite in place of the best fifth.
defaults:
  - override /algo: sga
eliteFraction: 0.01
