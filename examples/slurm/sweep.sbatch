#!/bin/sh
# One task of a job array: runs its shard of a study. The arguments are those of
# `filterscope sweep`. Submit it with submit.sh, or with sbatch --array=1-N.
#SBATCH --job-name=filterscope
#SBATCH --output=filterscope-%A-%a.log
#SBATCH --requeue
set -eu

# The shard count is given apart from the array, so that a few tasks can be submitted again alone.
shards=${SHARDS:-$SLURM_ARRAY_TASK_COUNT}
# Go would otherwise use every core of a node that does not confine its jobs.
export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-1}"
exec "${FILTERSCOPE:-filterscope}" sweep "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards"
