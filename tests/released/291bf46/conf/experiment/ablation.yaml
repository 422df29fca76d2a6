# @package _global_
# sga, and each change in conf/variant made to it alone, at three budgets.
defaults:
  - override /instances: sks54
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      evaluations: 10000,20000,100000
      variant: glob(*)
