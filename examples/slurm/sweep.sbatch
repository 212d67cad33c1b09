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

# The sweep gets three quarters of the task's memory, and the rest is for the program and its checkpoints.
# Slurm counts in megabytes, and 0 means the whole node. A --max-memory among the arguments comes later, and wins.
megabytes=${SLURM_MEM_PER_NODE:-0}
[ "$megabytes" -gt 0 ] || megabytes=$((${SLURM_MEM_PER_CPU:-0} * GOMAXPROCS))
[ "$megabytes" -eq 0 ] || set -- --max-memory "$((megabytes * 3 / 4))MB" "$@"

# With exec, Slurm's SIGTERM at the time limit reaches the sweep, which saves its checkpoints.
exec "${FILTERSCOPE:-filterscope}" sweep "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards"
