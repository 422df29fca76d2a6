defaults:
  # Every algorithm's keys and defaults, generated from the dataclasses in acga/algorithms.
  # `acga sweep --help` describes them.
  - parameters
  - _self_
  - algo: acga
  - instances: builtin
  - cluster: local
  - experiment: null
  - variant: null
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

replications: 30 # on each instance
seed: 0
matrixAt: null # generations whose probability matrix to record, as in [0,500,999]

instances:
  only: null # names or globs
  path: null # instances=files: a file, folder or glob; instances=custom: a Python file
  references: null # instances=files: a CSV of best-known values
  columns: null # instances=files: as --columns of acga solve
  start: null # instances=files: when the first job starts, for calendar dates
  objective: null # instances=files: earliness-tardiness, tardiness, completion-time or makespan
  setups: null # instances=files: a from-to matrix or list of changeovers
  hours: null # instances=files: when work is done, as --hours of acga solve
  holidays: null # instances=files: days without work, as --holidays of acga solve
  machines: null # job lists: the number of identical machines; null is the suite's own
  idle: null # job lists: whether a machine may wait; null is the suite's own
weights: null # unit or file; null is the suite's default

output: results
cluster:
  address: null # cluster=remote: the head's HOST:PORT, or auto
  workers: null # null uses every core
tracking:
  enabled: true
  uri: null # null is the output folder's database
  experiment: acga
  nested: null # instance or replication: child runs, for small studies

hydra:
  output_subdir: null
  callbacks:
    check:
      _target_: acga.cli.sweep.multirun.Check
  job:
    name: sweep
    chdir: false
  # Hydra insists on these folders. The command points them at one that it removes afterwards.
  run:
    dir: ${oc.env:ACGA_HYDRA_DIR,.}
  sweep:
    dir: ${oc.env:ACGA_HYDRA_DIR,.}
    subdir: .
  help:
    template: |
      Compare scheduling algorithms on a suite of instances.

        acga sweep [-m] [KEY=VALUE ...]
        acga sweep -m algo=acga,sga startingGen=200,500

      +NAME=VALUE sets a keyword argument of your own algorithm, operator or problem.
      -m runs every combination of the comma-separated values.
      --cfg job prints the configuration without running it; --hydra-help lists the other flags.

      == Groups (GROUP=OPTION) ==
      $APP_CONFIG_GROUPS
      == Parameters (an algorithm ignores those that it does not use) ==
      ${hydra.help.footer}

      == Keys (KEY=VALUE, as in tracking.enabled=false) ==
      $CONFIG
