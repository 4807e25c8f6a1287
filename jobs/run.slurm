#!/bin/bash
# A production run with MPI ranks and threads: sbatch run.slurm [DECK]
# Make ranks per node times threads equal the cores of a node.
#SBATCH --job-name=hugoniot
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=8
#SBATCH --time=12:00:00
#SBATCH --exclusive

set -e
# module load openmpi hdf5
deck=${1:-sedov.toml}
out=$(basename -- "$deck" .toml).out
# Below the job's limit, which leaves time to write a checkpoint.
wall_time=11:45:00

# Some versions of Slurm set SLURM_NTASKS only with --ntasks.
ranks=$((SLURM_JOB_NUM_NODES * SLURM_NTASKS_PER_NODE))
threads=$SLURM_CPUS_PER_TASK
# MPICH: mpirun -n "$ranks" -ppn "$SLURM_NTASKS_PER_NODE" -bind-to "core:$threads"
mpirun -n "$ranks" --map-by "ppr:$SLURM_NTASKS_PER_NODE:node:PE=$threads" --bind-to core \
    hugoniot run "$deck" --out "$out" --threads "$threads" --wall-time "$wall_time"
