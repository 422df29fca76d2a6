defaults:
  # Every key with its default, generated from the declarations in Python. `acga sweep --help`
  # describes them. A key that is set in this file, such as `replications: 10`, overrides them.
  - parameters
  - _self_
  - algo: acga
  - instances: builtin
  - cluster: local
  - experiment: null
  - variant: null
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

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
      ${hydra.help.header}

      == Their values ==
      $CONFIG
