# @package _global_
# Injection at the paper's settings, first reached after 50,000 examined solutions.
defaults:
  - override /algo: acga
