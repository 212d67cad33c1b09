#!/bin/sh
# Submits a study as a job array, and a job that writes its report once every task has ended.
#
#   submit.sh SHARDS DIR STUDY [flags of filterscope sweep]...
#
# FILTERSCOPE names the program if it is not on the PATH. TASK_OPTIONS holds sbatch's
# options for each task, as in "--time=4:00:00 --cpus-per-task=8 --mem=8G".
set -eu

if [ $# -lt 3 ]; then
  echo "usage: $0 SHARDS DIR STUDY [flags of filterscope sweep]..." >&2
  exit 2
fi
export SHARDS="$1" DIR="$2" FILTERSCOPE="${FILTERSCOPE:-filterscope}"
shift 2

# A mistake in the study shows now, not after the wait in the queue.
"$FILTERSCOPE" sweep "$@" --out "$DIR" --shard "1/$SHARDS" --dry-run

# shellcheck disable=SC2086 # TASK_OPTIONS is several words
array=$(sbatch --parsable --export=ALL --array="1-$SHARDS" ${TASK_OPTIONS:-} "$(dirname "$0")/sweep.sbatch" "$@" --out "$DIR")
array=${array%%;*}
# shellcheck disable=SC2016 # the job's shell expands these
report=$(sbatch --parsable --export=ALL --dependency="afterany:$array" --job-name=filterscope-report \
  --output=filterscope-%j-report.log --wrap='"$FILTERSCOPE" report "$DIR"')
echo "Submitted array $array, and job ${report%%;*} for the report."
