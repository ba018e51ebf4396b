#!/usr/bin/env bash
# Keydesk's main job in the terminal, in a throwaway workspace and against a real local server.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
binary=${KEYDESK_BIN:-$root/target/debug/keydesk}
[[ $binary == /* ]] || binary=$PWD/$binary
scratch=$(mktemp -d)
server_pid=

clean_up() {
  if [[ -n $server_pid ]]; then
    kill "$server_pid" 2>/dev/null || true
    wait "$server_pid" 2>/dev/null || true
  fi
  rm -rf "$scratch"
}
trap clean_up EXIT

keydesk() { "$binary" "$@"; }

chapter() { printf '\n\n## %s\n' "$*"; }

fail() {
  printf 'The tour stopped: %s\n' "$*" >&2
  exit 1
}

announce() {
  local word line='$'
  for word in "$@"; do
    if [[ $word == *[\ \&?]* ]]; then line+=" '$word'"; else line+=" $word"; fi
  done
  printf '\n%s\n' "$line"
}

show() {
  announce "$@"
  "$@"
}

# The first string of that name in the JSON on standard input; a fresh machine has no jq.
field() { grep -o "\"$1\": *\"[^\"]*\"" | sed -n '1s/.*"\([^"]*\)"$/\1/p'; }

# validate PRODUCT true|false: asks as the customer's site does, and stops at a wrong answer.
validate() {
  local verdict address="$url/api/v1/licensing/validate?dlid=$key&product=$1&domain=example.com"
  announce curl "$address"
  verdict=$(curl -fsS --noproxy '*' "$address")
  echo "$verdict"
  [[ $verdict =~ \"valid\":\ *$2 ]] || fail "expected \"valid\": $2 for $1."
}

start_server() {
  announce keydesk server run --data server --listen 127.0.0.1:0
  touch server.log
  "$binary" server run --data server --listen 127.0.0.1:0 >>server.log 2>&1 &
  server_pid=$!
  for _ in {1..300}; do
    url=$(sed -n 's/^Listening on \(http[^ ]*\).*/\1/p' server.log)
    [[ -n $url ]] && echo "Listening on $url" && return
    kill -0 "$server_pid" 2>/dev/null || break
    sleep 0.1
  done
  fail "the server did not start: $(cat server.log)"
}

cd "$scratch"
cp "$root/tests/fixtures/catalogs/suite.toml" .
KEYDESK_PASSPHRASE=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')
export KEYDESK_HOME="$scratch/workspace" KEYDESK_PASSPHRASE

chapter "Set up a workspace and its catalog"
show keydesk init --issuer "Example Software" --keystore file
show keydesk catalog apply suite.toml

chapter "Start a licensing server and connect to it"
announce keydesk server token --data server --role admin --name tour
token=$(keydesk server token --data server --role admin --name tour --json | field token)
echo "(passed to connect in KEYDESK_TOKEN)"
start_server
KEYDESK_TOKEN=$token show keydesk connect "$url"

chapter "Issue a CRM license, add HRM, and upgrade to POS under the same key"
show keydesk license issue --tier crm --email ada@example.com --name "Ada Lovelace"
id=$(keydesk license list --json | field id)
key=$(keydesk license show "$id" --json | field key)
show keydesk addon add "$key" hrm
show keydesk license change-tier "$key" pos
show keydesk activation add "$key" example.com
show keydesk sync

chapter "The customer's site asks the server: POS and HRM hold, Shop does not"
validate pos true
validate hrm true
validate shop false

chapter "Downgrade: POS goes, and the HRM add-on stays"
show keydesk license change-tier "$key" crm
show keydesk sync
validate pos false
validate hrm true

chapter "Sign an offline key, and verify it with the public key alone"
announce keydesk offline issue "$key"
keydesk offline issue "$key" --json | field token | tee ada.lic
show keydesk offline verify ada.lic --public-key "$(keydesk key public --json | field hex)"

chapter "Done. The workspace and the server were temporary. Explore with: $binary --help"
