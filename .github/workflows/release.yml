# For a version tag: tests, builds and tries the programs on all three systems, then attaches them to a draft release.
# Run by hand, it does all but the last. No publisher signs them; those for macOS are signed ad hoc.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  # Every test, on the system that they are written for.
  test:
    runs-on: ubuntu-latest
    container:
      image: debian:12
      # The tests of a full disk mount one, in a namespace of their own.
      options: --init --security-opt seccomp=unconfined --security-opt apparmor=unconfined --cap-add SYS_ADMIN
    steps:
      # The compatibility tests build the first release from history, and without git a checkout has none.
      - name: Install git
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends git ca-certificates
          git config --system --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: ./dev test

  # Built on an old Ubuntu, so that the package runs with its C library and any later one.
  linux:
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - run: ./dev package
      - name: Install the package
        run: |
          sudo apt-get update
          sudo apt-get install -y ./target/release/bundle/deb/*.deb gnome-keyring dbus-x11 xvfb
      - name: Open a workspace with what was installed
        run: |
          xvfb-run --auto-servernum dbus-run-session -- bash -ec '
            printf smoke | gnome-keyring-daemon --unlock --components=secrets
            scripts/smoke.sh /usr/bin/keydesk /usr/bin/keydesk-desktop'
      - uses: actions/upload-artifact@v4
        with:
          name: linux
          path: target/release/bundle/deb/*.deb
          if-no-files-found: error

  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install the tools
        run: |
          rustup update stable --no-self-update
          rustup target add aarch64-apple-darwin x86_64-apple-darwin
          brew install php postgresql@17
          echo "$(brew --prefix postgresql@17)/bin" >>"$GITHUB_PATH"
          python -m pip install pynacl
          npm ci
          npm run build
      # Left to Linux: the command line's tests, which need D-Bus and GNOME Keyring; the window's, which drive
      # WebKitGTK; and those of the clients and peers.
      - name: Test
        run: |
          cargo test --locked --no-fail-fast --workspace --exclude keydesk
          npm test --workspace ui
        env:
          KEYDESK_TEST_PYTHON: python
          # PostgreSQL does not start on macOS without a locale.
          LC_ALL: en_US.UTF-8
      - name: Build for Apple Silicon and Intel
        run: |
          npx tauri build --target universal-apple-darwin --bundles dmg -- --locked
          cargo build --release --locked -p keydesk --target aarch64-apple-darwin --target x86_64-apple-darwin
          lipo -create -output target/keydesk target/{aarch64,x86_64}-apple-darwin/release/keydesk
          codesign --force --sign - target/keydesk
          mkdir out
          cp target/universal-apple-darwin/release/bundle/dmg/*.dmg out/
          tar -czf out/keydesk-cli-macos.tar.gz -C target keydesk
      - name: Open a workspace with what is in the disk image
        run: |
          hdiutil attach out/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          app="$RUNNER_TEMP/image/Keydesk.app"
          codesign --verify --deep --strict "$app"
          lipo "$app/Contents/MacOS/keydesk-desktop" -verify_arch arm64 x86_64
          security create-keychain -p smoke smoke.keychain
          security set-keychain-settings smoke.keychain
          security default-keychain -s smoke.keychain
          security unlock-keychain -p smoke smoke.keychain
          scripts/smoke.sh target/keydesk "$app/Contents/MacOS/keydesk-desktop"
      - uses: actions/upload-artifact@v4
        with:
          name: macos
          path: out/*
          if-no-files-found: error

  windows:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install the tools
        run: |
          rustup update stable --no-self-update
          choco install sqlite --no-progress -y
          python -m pip install pynacl
          npm ci
          npm run build
      # Left out as on macOS, and two more: the server's own tests start PostgreSQL through Unix calls, and the host's
      # do not start without the manifest that only the program gets. The desk's tests run a real server on SQLite.
      - name: Test
        run: |
          cargo test --locked --no-fail-fast -p keydesk-verify -p keydesk-core -p keydesk-desk
          npm test --workspace ui
        env:
          KEYDESK_TEST_PYTHON: python
      - name: Build
        run: |
          npx tauri build --bundles nsis -- --locked
          cargo build --release --locked -p keydesk
          mkdir out
          cp target/release/bundle/nsis/*.exe out/
          tar -czf out/keydesk-cli-windows.tar.gz -C target/release keydesk.exe
      - name: Install the window
        shell: pwsh
        run: Start-Process -Wait -FilePath (Get-Item out/*.exe).FullName -ArgumentList /S
      - name: Open a workspace with what was installed
        run: |
          installed="$(cygpath "$LOCALAPPDATA")/Keydesk"
          scripts/smoke.sh target/release/keydesk.exe "$installed/keydesk-desktop.exe"
          target/release/keydesk.exe init --issuer "Example Software"
          test ! -e "$installed/keydesk.db"
      - uses: actions/upload-artifact@v4
        with:
          name: windows
          path: out/*
          if-no-files-found: error

  publish:
    if: github.event_name == 'push'
    needs: [test, linux, macos, windows]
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
