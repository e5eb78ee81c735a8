#!/usr/bin/env bash
# Sends a job file to a farm over HTTP, waits for it to end, and downloads one of its files. Needs curl 7.84 or later.
# usage: RENDERFARM_FARM=http://127.0.0.1:5170 [RENDERFARM_TOKEN=...] submit.sh JOB.json OUTPUT-PATH
set -euo pipefail
job=${1:?name a job file} output=${2:?name one of its outputs} farm=${RENDERFARM_FARM:?give the URL of a farm}

# The token goes in by standard input, since anyone on this machine can read a command line.
call() {
  curl --silent --show-error --fail-with-body --header @- "$@" <<<"Authorization: Bearer ${RENDERFARM_TOKEN:-}"
}

# The answer is the job, then its address on a line of its own. A refusal lists the faults.
if ! answer=$(call --header 'Content-Type: application/json' --data-binary "@$job" \
  --write-out '\n%header{location}' "${farm%/}/api/jobs"); then
  echo "$answer" >&2
  exit 1
fi
address=${farm%/}${answer##*$'\n'}

# The stream of events closes when the job ends.
ended=$(call "$address/events" | grep '^data:' | tail -n 1)
if [[ $ended != *'"state":"completed"'* ]]; then
  echo "$ended" >&2
  exit 1
fi

call --create-dirs --remove-on-error --output "$output" "$address/outputs/$output"
echo "$output"
