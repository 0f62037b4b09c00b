#!/usr/bin/env bash
# Runs a job on several hosts that share no disk, through one fault after another, and compares each
# digest with that of a one-thread run. Then measures the CPU time that a part costs.
#
# Usage, as root, with kband and its extra `s3` on the PATH: check_hosts.sh [STEP...]
# The steps, by default all: killed-worker cut-link slow-link stopped-store killed-client cost
# It needs iproute2, curl, and `weed` from conda-forge's seaweedfs as the S3 server. The hosts are
# network namespaces inside one more namespace: they reach nothing else, and end with this script.
set -euo pipefail

if [[ ${1:-} != --inside ]]; then
  for program in kband dask weed ip tc curl unshare; do
    command -v "$program" >/dev/null || { echo "$program is not on the PATH" >&2; exit 2; }
  done
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  unshare --net --pid --fork --kill-child --mount-proc "$0" --inside "$work" "$@"
  exit
fi

work=$2
steps=("${@:3}")
((${#steps[@]})) || steps=(killed-worker cut-link slow-link stopped-store killed-client cost)
genes=$(cd "$(dirname "$0")/.." && pwd)/configs/data/rrna16s.fa
parts=100
declare -A address=(
  [store]=10.9.0.2 [head]=10.9.0.3 [client]=10.9.0.4
  [worker1]=10.9.0.11 [worker2]=10.9.0.12 [worker3]=10.9.0.13
)
declare -A process
export AWS_ENDPOINT_URL=http://${address[store]}:8333 AWS_DEFAULT_REGION=us-east-1
export AWS_ACCESS_KEY_ID=check AWS_SECRET_ACCESS_KEY=check AWS_EC2_METADATA_DISABLED=true
unset {http,https,all}_proxy {HTTP,HTTPS,ALL}_PROXY
cd "$work"

fail() {
  tail -n 15 "$work"/*.log >&2
  echo "$1" >&2
  exit 1
}

# await WHAT COMMAND...
await() {
  local deadline=$((SECONDS + 180))
  until "${@:2}"; do
    ((SECONDS < deadline)) || fail "$1"
    sleep 0.1
  done
}

build_network() {
  mount -t tmpfs none /run # the namespaces' names stay in here
  ip link add switch type bridge
  ip address add 10.9.0.1/24 dev switch
  ip link set switch up
  for host in "${!address[@]}"; do
    mkdir "$host"
    touch "$host.log"
    ip netns add "$host"
    ip link add "$host" type veth peer name eth0 netns "$host"
    ip link set "$host" master switch up
    ip -n "$host" address add "${address[$host]}/24" dev eth0
    ip -n "$host" link set eth0 up
    ip -n "$host" link set lo up
  done
}

# start HOST COMMAND...: in the background. The host's own scratch folder hides those of the others.
start() {
  ip netns exec "$1" sh -c 'mount --bind "$0/$1" "$0" && cd "$0" && shift && TMPDIR=$0 exec "$@"' \
    "$work" "$@" >>"$1.log" 2>&1 &
  process[$1]=$!
}

crash() {
  kill -KILL "${process[$1]}"
  wait "${process[$1]}" 2>/dev/null || true
}

ask_store() { curl --silent --fail --max-time 5 "${@:2}" "http://${address[store]}:8888/buckets/$1"; }
store_takes_files() {
  ask_store runs/ready --request PUT --data ready --output /dev/null &&
    curl --silent --max-time 5 --output /dev/null "$AWS_ENDPOINT_URL"
}

start_store() {
  start store weed server -dir=. -ip="${address[store]}" -volume.max=20 \
    -master.volumeSizeLimitMB=64 -master.telemetry=false -s3
  await "the store did not start" store_takes_files
}

registrations() { grep -c "Register worker.*${address[$1]}:" head.log || true; }
has_registered_again() { (($(registrations "$1") > $2)); }

start_worker() {
  local before
  before=$(registrations "$1")
  start "$1" dask worker "tcp://${address[head]}:8786" --host "${address[$1]}" --nthreads 1 \
    --no-nanny --no-dashboard --dashboard-address 127.0.0.1:0
  await "$1 did not start" has_registered_again "$1" "$before"
}

start_client() {
  start client kband align "$genes" -o "s3://runs/$1" --parts "${2:-$parts}" \
    --scheduler "tcp://${address[head]}:8786"
}

receipts() {
  ask_store "runs/$1/receipts/?limit=10000" --header 'Accept: application/json' |
    grep -o '"FullPath":"[^"]*json"' | wc -l
}
is_under_way() { (($(receipts "$1") >= 10)); }

# begin RUN: returns with the run well under way, and far from done.
begin() {
  began=$SECONDS
  start_client "$1"
  await "$1 did not get going" is_under_way "$1"
  (($(receipts "$1") < parts * 3 / 4)) || fail "$1 went too fast to be disturbed"
}

finish() {
  wait "${process[client]}" || fail "$1 failed"
  [[ $(kband verify "s3://runs/$1" | tail -n 1) == "$expected" ]] || fail "$1 has another digest"
  echo "$1: same digest, after $((SECONDS - began)) s"
}

killed-worker() {
  begin killed-worker
  crash worker1
  finish killed-worker
  start_worker worker1
}

cut-link() {
  begin cut-link
  ip link set worker2 down
  finish cut-link
  crash worker2
  ip link set worker2 up
  start_worker worker2
}

slow-link() {
  begin slow-link
  ip netns exec worker3 tc qdisc add dev eth0 root tbf rate 64kbit burst 4kb latency 2s
  finish slow-link
  ip netns exec worker3 tc qdisc del dev eth0 root
}

stopped-store() {
  begin stopped-store
  crash store
  sleep 20
  start_store
  finish stopped-store
}

killed-client() {
  begin killed-client
  crash client
  start_client killed-client
  finish killed-client
  grep -q "^Resuming" client.log || fail "the client did not resume"
}

# cpu_of PROCESS FIELD: the milliseconds in two fields of its status.
cpu_of() {
  awk -v hz="$(getconf CLK_TCK)" -v at="$2" '{ print int(($at + $(at + 1)) * 1000 / hz) }' "/proc/$1/stat"
}
# Of the scheduler; and of the processes that this shell has waited for, which are the clients.
spent() { echo "$(cpu_of "${process[head]}" 14) $(cpu_of $$ 16)"; }

# The difference between two runs leaves out what a run costs whatever its size.
cost() {
  local marks=("$(spent)")
  for asked in 100 600; do
    start_client "cost-$asked" "$asked"
    wait "${process[client]}" || fail "cost-$asked failed"
    marks+=("$(spent)")
  done
  echo "${marks[*]} $(($(receipts cost-600) - $(receipts cost-100)))" | awk '{
    printf "CPU for each part: scheduler %.1f ms, client %.1f ms\n",
      ($5 - 2 * $3 + $1) / $7, ($6 - 2 * $4 + $2) / $7
  }'
}

kband align "$genes" -o local --threads 1 --quiet
expected=$(kband verify local | tail -n 1)
build_network
start_store
start head dask scheduler --host "${address[head]}" --no-dashboard --dashboard-address 127.0.0.1:0
for worker in worker{1..3}; do start_worker "$worker"; done
for step in "${steps[@]}"; do "$step"; done
