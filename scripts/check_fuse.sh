#!/usr/bin/env bash
# Writes, resumes and overwrites files and run folders on a FUSE mount. Like NFS, it keeps a removed
# file under a hidden name for as long as that is open or mapped.
#
# Usage, with kband on the PATH: check_fuse.sh
# It needs Debian's bindfs, and the right to mount it.
set -euo pipefail
data=$(cd "$(dirname "$0")/../configs/data" && pwd)
for program in kband bindfs fusermount; do
  command -v "$program" >/dev/null || { echo "$program is not on the PATH" >&2; exit 2; }
done

work=$(mktemp -d)
trap 'cd /; fusermount -uz "$work/mount"; rm -rf "$work"' EXIT
mkdir "$work/disk" "$work/mount"
bindfs --no-allow-other "$work/disk" "$work/mount"

fail() {
  echo "$1" >&2
  exit 1
}

# holds_only STEP NAME...: nothing else is on the mount, and nothing hidden inside a run.
holds_only() {
  found=$(ls -A | xargs)
  [[ $found == "${*:2}" ]] || fail "$1: the mount holds '$found'"
  [[ -z $(find . -name '.fuse_hidden*' -o -name '.kband-*') ]] || fail "$1: a hidden file is left"
  echo "$1: ok"
}

has_digest() { [[ $(kband verify "$1" | tail -n 1) == "$expected" ]] || fail "$1: another digest"; }

job=(align "$data/rrna16s.fa" --quiet --parts 40)
kband "${job[@]}" -o "$work/local"
expected=$(kband verify "$work/local" | tail -n 1)
kband export "$work/local" -o "$work/rows.paf" 2>/dev/null
cd "$work/mount"

for again in "" "" --overwrite; do
  kband "${job[@]}" -o rows.paf $again
  cmp rows.paf "$work/rows.paf"
done
holds_only "a file, three times" rows.paf
rm rows.paf

kband "${job[@]}" --threads 1 -o rows.paf &
until compgen -G "rows.paf.kband/receipts/part-*" >/dev/null; do
  kill -0 $! || fail "the run ended before it could be killed"
  sleep 0.01
done
kill -KILL $!
wait $! 2>/dev/null || true
kband "${job[@]}" -o rows.paf
cmp rows.paf "$work/rows.paf"
holds_only "a file, killed and resumed" rows.paf
rm rows.paf

kband "${job[@]}" -o refused.sam --score-only 2>/dev/null && fail "a wrong job was not refused"
holds_only "a refused job"

TMPDIR=$PWD kband "${job[@]}" --format paf | cmp - "$work/rows.paf"
holds_only "standard output"

kband "${job[@]}" -o out --shard 0/2
kband run out --quiet
has_digest out
holds_only "a run folder, resumed" out

kband align "$data/kinases.fa" --quiet -o out --overwrite
kband "${job[@]}" -o out --overwrite
has_digest out
holds_only "a run folder, overwritten" out
