# @package _global_
# The paper's design of experiments (Tables 4 and 5).
defaults:
  - override /instances: sks54
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      startingGen: 200,500
      interval: 25,50
      assignSeq: sequential,random
