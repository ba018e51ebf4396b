# shellcheck shell=bash
# The first release's `keydesk` ("format 1"), built from git history for the compatibility tests.

FORMAT1_COMMIT=fa7e7da0fcf03a9794872d9abef5d5fb1f8c8082

# Exports KEYDESK_FORMAT1_BIN, unless it is set already.
need_format1() {
  [[ -z ${KEYDESK_FORMAT1_BIN:-} ]] || return 0
  export KEYDESK_FORMAT1_BIN="$LOCAL_TOOLS/format1/keydesk"
  [[ ! -x $KEYDESK_FORMAT1_BIN ]] || return 0

  local work="$LOCAL_TOOLS/format1/build"
  need_commit "$FORMAT1_COMMIT"
  rm -rf "$work"
  mkdir -p "$work"
  git archive "$FORMAT1_COMMIT" | tar -x -C "$work"
  # Dependencies are shared through the build folder, while the program lands in a target folder of its own and leaves
  # today's alone. Cargo tells the two releases' crates apart by their versions.
  CARGO_BUILD_BUILD_DIR="${CARGO_BUILD_BUILD_DIR:-$(dirname "$BIN_DIR")}" \
    step cargo build --locked --bin keydesk --manifest-path "$work/Cargo.toml" --target-dir "$work/target"
  mv "$work/target/debug/keydesk" "$KEYDESK_FORMAT1_BIN"
  rm -rf "$work"
}

need_commit() {
  git cat-file -e "$1^{commit}" 2>/dev/null && return
  local problem="The compatibility tests build the first release from commit ${1:0:7}"
  if [[ $(git rev-parse --is-shallow-repository) == true ]]; then
    fail "$problem, which this shallow clone lacks. Run: git fetch --unshallow"
  fi
  fail "$problem, which git cannot find here. Use a full clone, or name that release's keydesk in KEYDESK_FORMAT1_BIN."
}
