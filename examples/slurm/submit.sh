#!/bin/sh
# Submits a study as a job array, and a job that writes its report once every task has ended.
#
#   submit.sh SHARDS DIR STUDY [flags of filterscope sweep]...
#
# TASK_OPTIONS holds sbatch's options for the tasks and the report, as in
# "--account=lab --time=4:00:00 --cpus-per-task=8 --mem=8G". TASKS picks some of the
# shards, as in "7" or "2,5-8". FILTERSCOPE names the program if it is not on the PATH.
set -euf

if [ $# -lt 3 ]; then
  echo "usage: $0 SHARDS DIR STUDY [flags of filterscope sweep]..." >&2
  exit 2
fi
export SHARDS="$1" DIR="$2" FILTERSCOPE="${FILTERSCOPE:-filterscope}"
shift 2

fail() {
  echo "$0: $1" >&2
  exit 2
}

case $SHARDS in '' | *[!0-9]*) fail "SHARDS is '$SHARDS'; use a whole number, such as 10" ;; esac

# Reads the options that matter here, and keeps all but the array's for both jobs.
tasks=${TASKS:-1-$SHARDS} cpus=1 memory='' memory_per_cpu='' options='' name=''
for word in ${TASK_OPTIONS:-}; do
  case $word in --array | -a | --cpus-per-task | -c | --mem | --mem-per-cpu)
    name=$word
    continue
    ;;
  esac
  case $name in --*) word="$name=$word" ;; *) word="$name$word" ;; esac
  name=''
  case $word in
    --array=* | -a?*)
      word=${word#-a}
      tasks=${TASKS:-${word#*=}}
      continue
      ;;
    --cpus-per-task=*) cpus=${word#*=} ;;
    -c?*) cpus=${word#-c} ;;
    --mem=*) memory=${word#*=} ;;
    --mem-per-cpu=*) memory_per_cpu=${word#*=} ;;
  esac
  options="$options $word"
done
[ -z "$name" ] || fail "$name in TASK_OPTIONS needs a value"

# Slurm's highest task number is one below MaxArraySize.
limit=$(scontrol show config 2>/dev/null | awk '$1 == "MaxArraySize" { print $3 }')
highest=$(echo "${tasks%\%*}" | tr ',-' '[\n*]' | cut -d: -f1 | sort -n | tail -n 1)
if [ -z "$limit" ]; then
  echo "$0: scontrol did not give the cluster's MaxArraySize, so the array's size is unchecked" >&2
elif [ "$highest" -ge "$limit" ]; then
  fail "the cluster's MaxArraySize is $limit, so it takes no task number $highest; use at most $((limit > 0 ? limit - 1 : 0)) shards"
fi

megabytes() {
  echo "$1" | awk '{ unit = index("KMGT", toupper(substr($0, match($0, /[A-Za-z]/), RLENGTH))); printf "%d", $0 * 1024 ^ (RSTART ? unit - 2 : 0) }'
}

# A mistake in the study shows now, not after the wait in the queue: the first task is tried with the cores and memory that it will get.
task=$(dirname "$0")/sweep.sbatch
SLURM_ARRAY_TASK_ID=1 SLURM_CPUS_PER_TASK=$cpus SLURM_MEM_PER_NODE=$(megabytes "$memory") SLURM_MEM_PER_CPU=$(megabytes "$memory_per_cpu") \
  sh "$task" "$@" --out "$DIR" --dry-run

# shellcheck disable=SC2086 # the options are several words
array=$(sbatch --parsable --export=ALL --array="$tasks" $options "$task" "$@" --out "$DIR")
array=${array%%;*}
# shellcheck disable=SC2086,SC2016 # the job's shell expands the command
report=$(sbatch --parsable --export=ALL $options --dependency="afterany:$array" --job-name=filterscope-report \
  --output=filterscope-%j-report.log --wrap='"$FILTERSCOPE" report "$DIR"')
echo "Submitted array $array, and job ${report%%;*} for the report."
