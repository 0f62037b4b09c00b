#!/bin/bash
# Run one job in all three ways on a real one-node SLURM, and compare each digest with a local run's.
# Then check that jobs which are refused, or end before their worker connects, are reported.
#
# Usage, as root, with kband and its extra `cluster` on the PATH: check_slurm.sh
# It needs Debian's slurmctld, slurmd, slurm-client and iproute2. The cluster lives in network, host
# name and process namespaces of its own: it reaches nothing else, and ends with this script.
set -euo pipefail

if [[ ${1:-} != --inside ]]; then
    for program in kband dask slurmctld slurmd sbatch ip unshare; do
        command -v "$program" >/dev/null || { echo "$program is not on the PATH" >&2; exit 2; }
    done
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    unshare --net --uts --pid --fork --kill-child --mount-proc "$0" --inside "$work"
    exit
fi

project=$(cd "$(dirname "$0")/.." && pwd)
cd "$2"

start_slurm() {
    ip link set lo up
    ip address add 127.0.0.2/8 dev lo # name look-ups fail with no address but 127.0.0.1
    hostname localhost
    mkdir state spool
    export SLURM_CONF=$PWD/slurm.conf
    cat >slurm.conf <<CONF
ClusterName=check
SlurmctldHost=localhost
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmdParameters=config_overrides
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
NodeName=localhost CPUs=2 RealMemory=4096
PartitionName=main Nodes=localhost Default=YES DefMemPerCPU=1024
CONF
    slurmctld -D >slurmctld.log 2>&1 &
    slurmd -D >slurmd.log 2>&1 &
    await "SLURM did not start" node_is_idle
}

node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
a_job_waits() { [[ -n $(squeue --noheader --states=PENDING) ]]; }
has_a_part() { compgen -G "$1/alignments/part-*" >/dev/null; }

await() {
    for _ in {1..600}; do
        "${@:2}" && return
        sleep 0.1
    done
    tail ./*.log >&2
    echo "$1" >&2
    return 1
}

compare() {
    digest=$(kband verify "$1" | tail -n 1)
    [[ $digest == "$expected" ]] || { echo "$1: $digest, not $expected" >&2; return 1; }
    await "$1 left jobs in the queue" queue_is_empty
    echo "$1: same digest"
}

start_slurm
example=("$project/configs/example.toml" --quiet)
kband run "${example[@]}" -o local
expected=$(kband verify local | tail -n 1)
echo "local: $expected"

# 1. A running Dask cluster, whose workers are SLURM jobs.
dask scheduler --host 127.0.0.1 --dashboard-address 127.0.0.1:0 --scheduler-file scheduler.json \
    >scheduler.log 2>&1 &
workers=$(sbatch --parsable --array=0-1 --wrap "dask worker --scheduler-file scheduler.json --nthreads 1")
kband run "${example[@]}" -o dask-cluster --scheduler scheduler.json --parts 7 --wait 60
scancel "$workers"
compare dask-cluster

# 2. dask-jobqueue, over TLS. Its first jobs are cancelled under it, as by pre-emption.
export DASK_JOBQUEUE__SLURM__INTERFACE=lo
kband run "$project/configs/slurm.toml" --quiet -o jobqueue --parts 400 --wait 120 &
driver=$!
await "no queued job did any work" has_a_part jobqueue
scancel --name kband
if kband status jobqueue >/dev/null; then
    echo "the run ended before its jobs were cancelled" >&2
    exit 1
fi
wait "$driver"
compare jobqueue

# A job that SLURM refuses, one whose script fails, and one that is cancelled while it waits.
with_cluster() {
    printf '%s\n' "query = '$genes'" "[cluster]" "jobs = 1" "cores = 1" "memory = '1GB'" "$2" >"$1.toml"
}
reported() {
    grep -q "$2" "$1.log" || { cat "$1.log" >&2; return 1; }
    await "$1 left jobs in the queue" queue_is_empty
    echo "$1, after $((SECONDS - began)) s: $(grep -m 1 "$2" "$1.log")"
}
genes=$project/configs/data/kinases.fa

began=$SECONDS
with_cluster refused 'queue = "absent"'
kband run refused.toml -o refused 2>refused.log && exit 1
reported refused "error: sbatch refused a job: .*[Ii]nvalid partition"

began=$SECONDS
with_cluster dying 'prologue = ["echo no such module >&2", "exit 3"]'
kband run dying.toml -o dying 2>dying.log && exit 1
reported dying "error: no worker started in 3 tries: .*exit status 3.*no such module"

began=$SECONDS
with_cluster cancelled 'directives = ["--hold"]'
kband run cancelled.toml -o cancelled 2>cancelled.log &
driver=$!
await "no job was submitted" a_job_waits
scancel --name kband
await "the cancelled job was not replaced" a_job_waits
scontrol release "$(squeue --noheader --format=%i)"
wait "$driver"
reported cancelled "warning: job .* the queue says: .*CANCELLED"

# 3. A job array, with no scheduler.
kband plan "${example[@]}" -o job-array --parts 23 >/dev/null
sbatch --quiet --wait --array=0-4 --cpus-per-task=1 --mem=1G "$project/scripts/array.sbatch" job-array 5
compare job-array
