#!/bin/bash
# Weak scaling, the same number of cells for every rank: sbatch weak-scaling.slurm [DECK]
# Ask for the nodes of the largest case, with one task for each core of a node.
#SBATCH --job-name=hugoniot-weak
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=64
#SBATCH --time=01:00:00
#SBATCH --exclusive

set -e
# module load openmpi hdf5
deck=${1:-sedov.toml}
threads=8
ranks=1,2,4,8,16,32
# The mesh of one rank.
cells_per_rank='[96, 96, 96]'

hugoniot scaling run "$deck" --mode weak --ranks "$ranks" --threads "$threads" --steps 100 \
    --set "mesh.cells_per_rank=$cells_per_rank" --cores-per-node "$SLURM_NTASKS_PER_NODE" --out "weak-$SLURM_JOB_ID.out"
