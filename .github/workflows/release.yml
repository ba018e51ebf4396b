# Builds installers for a version tag, and attaches them to a draft release. They are not code-signed.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  linux:
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - run: ./dev package
      - uses: actions/upload-artifact@v4
        with:
          name: linux
          path: target/release/bundle/deb/*.deb

  others:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: macos, runner: macos-latest, bundle: dmg, installer: dmg, ending: "" }
          - { name: windows, runner: windows-latest, bundle: nsis, installer: exe, ending: .exe }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup update stable --no-self-update
      - run: npm ci && npm run build
      - run: npx tauri build --bundles ${{ matrix.bundle }} -- --locked
      - run: cargo build --release --locked --bin keydesk
      - run: |
          mkdir out
          cp target/release/bundle/${{ matrix.bundle }}/*.${{ matrix.installer }} out/
          tar -czf out/keydesk-cli-${{ matrix.name }}.tar.gz -C target/release keydesk${{ matrix.ending }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: out/*

  publish:
    needs: [linux, others]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: out
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" out/* --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
