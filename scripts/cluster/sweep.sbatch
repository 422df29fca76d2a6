#!/bin/bash
# Usage: sbatch [SLURM OPTIONS] scripts/cluster/sweep.sbatch [HYDRA ARGS]
# Runs a sweep on a Ray cluster that lasts as long as the Slurm job. See docs/cluster.md.
#
#SBATCH --job-name=acga
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=1G
#SBATCH --time=8:00:00
#SBATCH --signal=B:USR1@60
#SBATCH --no-kill
#SBATCH --open-mode=append
set -euo pipefail

root=${ACGA_ROOT:-$PWD} # Slurm runs a copy of this file, so $0 is not in the checkout
python=$root/.venv/bin/python
start_seconds=${ACGA_RAY_START_SECONDS:-300}

fail() {
    echo "acga: $*" >&2
    exit 1
}

random_hex() {
    od -An -v -N"$1" -tx1 /dev/urandom | tr -d ' \n'
}

# The address from which this node reaches another. A node's own name may resolve to loopback.
address_towards() {
    "$python" -I - "$(sinfo --all --noheader --nodes="$1" --format=%o | sed -n 1p)" <<'PYTHON'
import socket, sys
route = socket.socket(type=socket.SOCK_DGRAM)
route.connect((sys.argv[1], 9))  # sends nothing
print(route.getsockname()[0])
PYTHON
}

free_port() {
    "$python" -Ic 'import socket; s = socket.socket(); s.bind(("", 0)); print(s.getsockname()[1])'
}

# Each node gets its own Slurm step, so that the other nodes survive when one dies.
start_node() {
    srun --nodelist="$1" --nodes=1 --ntasks=1 --ntasks-per-node=1 --whole --cpu-bind=none \
        --job-name=ray --export=ALL --input=none --quiet \
        "$root/scripts/cluster/slurm-node" "$folder" "${@:2}" &
}

await_head() {
    local step=$1 deadline=$((SECONDS + start_seconds))
    until [[ -s $folder/ray_current_cluster ]]; do
        kill -0 "$step" 2>/dev/null || fail "Ray did not start on $head."
        ((SECONDS < deadline)) || fail "Ray did not start on $head in $start_seconds seconds."
        sleep 0.2
    done
}

stop_nodes() {
    trap '' TERM USR1
    # scancel signals only the steps, and is repeated for a step that was still starting.
    # It sends USR2, because Slurm would log SIGTERM as an error.
    for _ in {1..5}; do
        [[ $(jobs -pr) ]] || break
        scancel --quiet --signal=USR2 "$SLURM_JOB_ID" 2>/dev/null || true
        sleep 1
    done
}

stop_sweep() {
    echo "acga: Slurm is ending the job. Submit the same command again to go on." >&2
    [[ ${sweep:-} ]] || exit 130
    kill -TERM "$sweep" 2>/dev/null || true
}

[[ ${SLURM_JOB_ID:-} && ${SLURMD_NODENAME:-} ]] || fail "Submit this script with sbatch."
[[ -f $root/scripts/cluster/slurm-node ]] ||
    fail "$root is not a checkout of acga. Submit from one, or set ACGA_ROOT to one."
[[ -x $python ]] || fail "Run scripts/install in $root first."
[[ $start_seconds =~ ^[1-9][0-9]{0,5}$ ]] ||
    fail "ACGA_RAY_START_SECONDS must be a whole number from 1 to 999999."

head=$SLURMD_NODENAME
mapfile -t workers < <(scontrol show hostnames "$SLURM_JOB_NODELIST" | grep -Fxv -- "$head")
folder=/tmp/acga-$(random_hex 6) # $TMPDIR may be too long for Ray's socket paths

RAY_AUTH_TOKEN=$(random_hex 32)
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token
if ((${#workers[@]})); then
    head_ip=$(address_towards "${workers[0]}") || fail "$head has no route to ${workers[0]}."
    export RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER=1
else
    head_ip=127.0.0.1
    export RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER=0 # else Ray listens on the LAN address
fi

trap stop_nodes EXIT
trap stop_sweep USR1
trap 'sleep 1; stop_sweep' TERM # Slurm sends this one to the sweep too: let it save

start_node "$head" --head --node-ip-address="$head_ip" --port=0 --include-dashboard=false \
    --ray-client-server-port="$(free_port)" # unused, but it can be neither off nor 0
await_head $!
RAY_ADDRESS=$(<"$folder/ray_current_cluster")
export RAY_ADDRESS
for worker in "${workers[@]}"; do
    start_node "$worker" --address="$RAY_ADDRESS"
done

"$python" "$root/runners/sweep.py" cluster=remote "$@" &
sweep=$!
# A signal ends `wait` early, while the sweep is still saving.
while kill -0 "$sweep" 2>/dev/null; do
    wait "$sweep" || true
done
wait "$sweep"
