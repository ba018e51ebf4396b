#!/usr/bin/env bash
# Proves that built programs work on this system: the real keyring, a server, backups and the window.
# It leaves entries in the keyring, so it is for a machine or a session that is thrown away. On Windows, use Git Bash.
set -euo pipefail

if (($# != 2)); then
  echo "Usage: scripts/smoke.sh KEYDESK KEYDESK_DESKTOP" >&2
  exit 2
fi
absolute() { echo "$(cd "$(dirname "$1")" && pwd)/$(basename "$1")"; }
cli=$(absolute "$1")
desktop=$(absolute "$2")
catalog=$(absolute "$(dirname "${BASH_SOURCE[0]}")/../tests/fixtures/catalogs/suite.toml")
scratch=$(mktemp -d)
running=

stop() {
  [[ -n $running ]] || return 0
  kill "$running" 2>/dev/null || true
  wait "$running" 2>/dev/null || true
  running=
}
trap 'stop; cd /; rm -rf "$scratch" || true' EXIT

fail() {
  printf 'The smoke test failed: %s\n' "$*" >&2
  exit 1
}

# The first string of that name in the JSON on standard input.
field() { grep -o "\"$1\": *\"[^\"]*\"" | sed -n '1s/.*"\([^"]*\)"$/\1/p'; }

# await WORDS FILE_OR_FOLDER: until the running program has written them there.
await() {
  for _ in {1..120}; do
    grep -rqs "$1" "$2" && return
    kill -0 "$running" 2>/dev/null || break
    sleep 1
  done
  fail "\"$1\" never came. $(grep -rh '' "$2")"
}

# Each command is a process of its own, so signing and syncing read back what an earlier one put in the keyring.
try_folder() {
  local folder=$1 key token public
  desk() { "$cli" --home "$folder/desk" "$@"; }
  printf '\n## In %s\n' "$folder"
  desk init --issuer "Example Software"
  desk catalog apply "$catalog"
  key=$(desk license issue --tier crm --email ada@example.com --json | field key)
  desk check "$key" --product crm
  public=$(desk key public --json | field hex)
  desk offline issue "$key" --json | field token >ada.lic
  desk offline verify ada.lic --public-key "$public"
  desk backup "$folder/desk.keydesk"
  echo "Not a database any more." >"$folder/desk/keydesk.db"
  desk restore "$folder/desk.keydesk"
  desk status

  token=$("$cli" server token --data "$folder/server" --role admin --name smoke)
  : >server.log
  "$cli" server run --data "$folder/server" --listen 127.0.0.1:0 >>server.log 2>&1 &
  running=$!
  await "Listening on" server.log
  KEYDESK_TOKEN=$token desk connect "$(sed -n 's/^Listening on //p' server.log)"
  desk sync
  desk plugin export plugin.zip
  desk release add crm plugin.zip
  mkdir "$folder/saved"
  "$cli" server backup "$folder/saved" --data "$folder/server"
  stop
  "$cli" server restore "$folder/saved" --data "$folder/restored"
  cmp plugin.zip "$folder/restored/packages/"*.zip
}

mkdir -p "$scratch/middle/start"
cd "$scratch/middle/start"
# On Windows, the first is written as people type it: C:\Users\…
own="$scratch/Zoë Ng"
if command -v cygpath >/dev/null; then own=$(cygpath -w "$own"); fi
for folder in "$own" ../../up '50%20off' '#1 [eu]'; do
  try_folder "$folder"
done

# The host logs this only when the page has loaded and asked for the workspace.
printf '\n## The window\n'
"$desktop" --home "$own/desk" &
running=$!
await "the workspace is open" "$own/desk/logs"
echo "The window opened the workspace."
