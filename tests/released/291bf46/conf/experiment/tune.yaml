# @package _global_
# Optuna looks for the parameters with the lowest mean gap on a short budget. Needs the tune extra.
defaults:
  - override /hydra/sweeper: optuna
evaluations: 20000
replications: 5
hydra:
  mode: MULTIRUN
  callbacks:
    tuning:
      _target_: acga.cli.sweep.tuning.Check
  sweeper:
    n_trials: 50
    n_jobs: 1 # one trial already fills the pool, and the next can learn from it
    sampler:
      seed: 0 # a repeated command then asks for the same trials, and finds them stored
    params:
      populationSize: tag(log, int(interval(10, 200)))
      crossoverRate: range(0.0, 1.0, 0.05)
      mutationRate: range(0.0, 1.0, 0.05)
      eliteFraction: range(0.0, 0.9, 0.05)
      startingGen: tag(log, int(interval(1, 500)))
      interval: tag(log, int(interval(2, 100)))
