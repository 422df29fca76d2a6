# @package _global_
# The paper's comparison (Tables 7 to 10), with the SGA of its authors' public code.
defaults:
  - override /instances: sks
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      algo: sga,gadp,acga,acgadp,sga_openga
