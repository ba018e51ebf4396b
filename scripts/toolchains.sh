# shellcheck shell=bash
# Rust, Node and ruff. What the system has is used when it is new enough, and its defaults are never changed.

RUST_MINIMUM=1.95.0
LOCAL_TOOLS="$PWD/.dev"
CARGO_BIN="${CARGO_HOME:-$HOME/.cargo}/bin"
export PATH="$LOCAL_TOOLS/node/node_modules/.bin:$PATH:$CARGO_BIN:$LOCAL_TOOLS/venv/bin"

rust_is_usable() { has cargo && at_least "$(rustc --version 2>/dev/null | cut -d ' ' -f 2)" "$RUST_MINIMUM"; }

need_rust() {
  rust_is_usable && return
  if ! has rustup; then
    has_apt || fail "Install Rust $RUST_MINIMUM or newer from https://rustup.rs, then run this again."
    say "Installing rustup"
    curl --proto '=https' --tlsv1.2 -fsSL https://sh.rustup.rs | sh -s -- -y --no-modify-path --default-toolchain none
  fi
  if ! rustup run "$RUST_MINIMUM" rustc --version >/dev/null 2>&1; then
    step rustup toolchain install "$RUST_MINIMUM" --profile minimal --no-self-update
  fi
  # Ahead of any older Rust that the distribution installed.
  PATH="$(dirname "$(rustup which --toolchain "$RUST_MINIMUM" cargo)"):$PATH"
  export RUSTUP_TOOLCHAIN="$RUST_MINIMUM"
  hash -r
}

need_rust_linters() {
  cargo clippy --version >/dev/null 2>&1 && cargo fmt --version >/dev/null 2>&1 && return
  has rustup || fail "Install clippy and rustfmt for your Rust, then run this again."
  step rustup component add clippy rustfmt
}

# Vite runs on 20.19 and later 20s, and from 22.12 on.
node_is_usable() {
  local version
  has npm && version=$(node --version 2>/dev/null) || return 1
  version=${version#v}
  at_least "$version" 22.12.0 || { [[ $version == 20.* ]] && at_least "$version" 20.19.0; }
}

need_node() {
  if ! node_is_usable; then
    has_apt || fail "Install Node.js 20.19+ or 22.12+ with npm, then run this again."
    has npm || apt_install npm
  fi
  if ! node_is_usable; then
    # A distribution's old npm may not run on a new Node, so a matching one comes along.
    mkdir -p "$LOCAL_TOOLS/node"
    step npm install --prefix "$LOCAL_TOOLS/node" --no-audit --no-fund node@22 npm@10
    hash -r
    node_is_usable || fail "Could not set up Node.js in .dev/. Install Node.js 22.12 or newer, then run this again."
  fi
  need_node_modules
}

need_node_modules() {
  local installed=node_modules/.installed-lock.json
  cmp -s package-lock.json "$installed" && return
  step npm ci --no-audit
  cp package-lock.json "$installed"
}

need_ruff() {
  has ruff && return
  step python3 -m venv "$LOCAL_TOOLS/venv"
  step "$LOCAL_TOOLS/venv/bin/pip" install --quiet "$(grep ^ruff= tests/peers/requirements.txt)"
}

# Other people's programs that the server is tested against, in an environment of their own.
need_peers() {
  local python=python3 wanted=tests/peers/requirements.txt installed="$LOCAL_TOOLS/peers/installed.txt"
  cmp -s "$wanted" "$installed" && return
  python3 -c 'import ensurepip' 2>/dev/null || python=/usr/bin/python3
  step "$python" -m venv --clear "$LOCAL_TOOLS/peers"
  step "$LOCAL_TOOLS/peers/bin/pip" install --quiet --requirement "$wanted"
  cp "$wanted" "$installed"
}
