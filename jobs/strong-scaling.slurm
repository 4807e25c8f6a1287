#!/bin/bash
# Strong scaling, one mesh on more and more cores: sbatch strong-scaling.slurm [DECK]
# Ask for the nodes of the largest case, with one task for each core of a node.
#SBATCH --job-name=hugoniot-strong
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=64
#SBATCH --time=01:00:00
#SBATCH --exclusive

set -e
# module load openmpi hdf5
deck=${1:-sedov.toml}
threads=8
ranks=1,2,4,8,16,32
# The whole mesh. It must fit in the memory of the smallest case.
cells='[200, 200, 200]'

hugoniot scaling run "$deck" --mode strong --ranks "$ranks" --threads "$threads" --steps 100 \
    --set "mesh.cells=$cells" --cores-per-node "$SLURM_NTASKS_PER_NODE" --out "strong-$SLURM_JOB_ID.out"
