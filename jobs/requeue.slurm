#!/bin/bash
# A run that goes back into the queue until it reaches its end time: sbatch requeue.slurm [DECK]
# Make ranks per node times threads equal the cores of a node.
# The signal comes 600 seconds before the limit: allow for one step, a field file and a checkpoint.
#SBATCH --job-name=hugoniot
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=8
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@600
#SBATCH --exclusive
#SBATCH --requeue
#SBATCH --open-mode=append

set -e
# module load openmpi hdf5
deck=${1:-sedov.toml}
out=$(basename -- "$deck" .toml).out
most_restarts=100

restarts=${SLURM_RESTART_COUNT:-0}
flags=()
if [[ -e $out/checkpoint.h5 ]]; then
    flags=(--restart)
elif ((restarts > 0)); then
    # This job was lost before its first checkpoint, so it begins again.
    flags=(--overwrite)
fi

# The shell acts on a signal at once only while it waits for a background command.
# Some versions of Slurm set SLURM_NTASKS only with --ntasks.
ranks=$((SLURM_JOB_NUM_NODES * SLURM_NTASKS_PER_NODE))
threads=$SLURM_CPUS_PER_TASK
# MPICH: mpirun -n "$ranks" -ppn "$SLURM_NTASKS_PER_NODE" -bind-to "core:$threads"
mpirun -n "$ranks" --map-by "ppr:$SLURM_NTASKS_PER_NODE:node:PE=$threads" --bind-to core \
    hugoniot run "$deck" --out "$out" --threads "$threads" "${flags[@]}" &
launcher=$!
trap 'interrupted=true; kill -USR1 "$launcher" || true' USR1
interrupted=true
while $interrupted; do
    interrupted=false
    wait "$launcher" && status=0 || status=$?
done
if ((status != 0)); then
    exit "$status"
fi

if grep -Eq '"status" *: *"finished"' "$out/summary.json"; then
    echo "The run is finished."
elif ((restarts < most_restarts)); then
    echo "The run goes on in the next allocation."
    scontrol requeue "$SLURM_JOB_ID"
else
    echo "The run is unfinished after $restarts restarts; submit it again to go on." >&2
    exit 1
fi
