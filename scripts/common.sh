# shellcheck shell=bash
# Small things that every part of ./dev uses.

export BIN_DIR="${CARGO_TARGET_DIR:-$PWD/target}/debug"
export RELEASE_DIR="${CARGO_TARGET_DIR:-$PWD/target}/release"

say() { printf '==> %s\n' "$*" >&2; }

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

step() {
  say "$*"
  "$@"
}

has() { command -v "$1" >/dev/null 2>&1; }

is_linux() { [[ $(uname -s) == Linux ]]; }

has_apt() { has apt-get && has dpkg-query; }

has_display() { ! is_linux || [[ -n ${DISPLAY:-}${WAYLAND_DISPLAY:-} ]]; }

# at_least VERSION MINIMUM
at_least() { [[ -n $1 && $(printf '%s\n' "$1" "$2" | sort -V | head -n 1) == "$2" ]]; }
