#!/bin/bash
# Usage: sbatch [SLURM OPTIONS] scripts/cluster/sweep.sbatch [HYDRA ARGS]
# Runs the job that `acga submit --slurm` would queue, from a checkout. See docs/cluster.md.
#
#SBATCH --job-name=acga
#SBATCH --nodes=2
#SBATCH --cpus-per-task=8
#SBATCH --time=8:00:00
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --open-mode=append
set -euo pipefail

root=${ACGA_ROOT:-$PWD} # Slurm runs a copy of this file, so $0 is not in the checkout

fail() {
    echo "acga: $*" >&2
    exit 1
}

[[ -f $root/scripts/cluster/sweep.sbatch ]] ||
    fail "$root is not a checkout of acga. Submit from one, or set ACGA_ROOT to one."
[[ -x $root/.venv/bin/python ]] || fail "Run scripts/install in $root first."
exec "$root/.venv/bin/python" -P -m acga.cli.submit.batch "$@"
