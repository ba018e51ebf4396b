# shellcheck shell=bash
# System packages: installed on Debian and Ubuntu, named everywhere else.

# group | Debian package | how to tell that it is there | what to ask for on other systems
requirements() {
  cat <<'TABLE'
build|build-essential|has cc && has make|a C compiler and make (Xcode command line tools on macOS)
build|curl|has curl|curl
test|python3-nacl|has_python_module nacl|Python 3 with PyNaCl
bench|python3-nacl|has_python_module nacl|Python 3 with PyNaCl
test|zbar-tools|has zbarimg|zbar (zbarimg)
test|librsvg2-bin|has rsvg-convert|librsvg (rsvg-convert)
test|sqlite3|has sqlite3|sqlite3
test|php-cli|has php|PHP 7.4 or newer, with sodium
test|php-curl|has_php_module curl|PHP's curl extension
test|php-sqlite3|has_php_module pdo_sqlite|PHP's pdo_sqlite extension
test|phpunit|has phpunit|PHPUnit
test|chromium|has chromium || has chromium-browser || has google-chrome|Chromium or Google Chrome, on the PATH
test|nginx-light|has nginx || [[ -x /usr/sbin/nginx ]]|nginx
test|caddy|has caddy|Caddy
test|pebble|has pebble && has pebble-challtestsrv|Pebble, the ACME test authority
test|pgbouncer|has pgbouncer || [[ -x /usr/sbin/pgbouncer ]]|PgBouncer
compat|git|has git|git
compat|python3-venv|has_python_module ensurepip|Python 3.11 or newer, with venv
compat|postgresql|has initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb'|the PostgreSQL server (initdb, postgres)
bench|sqlite3|has sqlite3|sqlite3
bench|postgresql|has initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb'|the PostgreSQL server (initdb, postgres)
bench|wrk|has wrk|wrk
lint|php-codesniffer|has phpcs|PHP_CodeSniffer
lint|shellcheck|has shellcheck|ShellCheck
lint|python3-venv|has ruff || has_python_module ensurepip|Python 3 with venv, or ruff
TABLE
  is_linux || return 0
  cat <<'TABLE'
build|pkg-config|has pkg-config|pkg-config
build|ca-certificates|compgen -G '/etc/ssl/certs/*'|CA certificates
window|libwebkit2gtk-4.1-dev|pkg-config --exists webkit2gtk-4.1|WebKitGTK 4.1 headers (webkit2gtk4.1-devel on Fedora, webkit2gtk-4.1 on Arch)
window|librsvg2-dev|pkg-config --exists librsvg-2.0|librsvg headers (librsvg2-devel on Fedora, librsvg on Arch)
keyring|gnome-keyring|has gnome-keyring-daemon|GNOME Keyring
keyring|dbus-x11|has dbus-launch && has dbus-daemon|D-Bus (dbus-daemon, dbus-launch, dbus-send)
driver|webkit2gtk-driver|has WebKitWebDriver|WebKitWebDriver, from WebKitGTK
driver|xvfb|has Xvfb|Xvfb
driver|xauth|has xauth|xauth
driver|xdotool|has xdotool|xdotool
test|libsecret-tools|has secret-tool|libsecret (secret-tool)
TABLE
}

has_python_module() { python3 -c "import $1" || /usr/bin/python3 -c "import $1"; }

has_php_module() { php -r "exit(extension_loaded('$1') ? 0 : 1);"; }

# need_packages GROUP...
need_packages() {
  local row group package probe packages=() names=()
  while IFS= read -r row; do
    IFS='|' read -r group package probe <<<"${row%|*}"
    [[ " $* " == *" $group "* ]] || continue
    eval "$probe" </dev/null >/dev/null 2>&1 && continue
    packages+=("$package")
    names+=("${row##*|}")
  done < <(requirements)

  ((${#packages[@]} > 0)) || return 0
  has_apt || fail "Install these, then run this again:$(printf '\n  - %s' "${names[@]}")"
  apt_install "${packages[@]}"
}

apt_install() {
  local package packages=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  if ((EUID != 0)); then
    has sudo || fail "There is no sudo here. As root, run: apt-get install $*"
    as_root=(sudo "${as_root[@]}")
  fi
  say "Installing $*"
  # One broken third-party source fails the update, though the packages needed here may still be found.
  "${as_root[@]}" apt-get update -qq || say "Some package lists could not be updated; trying with the rest."
  for package in "$@"; do
    # Newer releases renamed the driver's package.
    if [[ $package == webkit2gtk-driver && -n $(apt-cache search --names-only '^webkitgtk-webdriver$') ]]; then
      package=webkitgtk-webdriver
    fi
    packages+=("$package")
  done
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${packages[@]}"
  # Debian starts these for all the world to reach, and the tests run their own.
  for package in "${packages[@]}"; do
    if [[ -d /run/systemd/system && $package =~ ^(nginx-light|caddy|pgbouncer)$ ]]; then
      "${as_root[@]}" systemctl disable --now "${package%-light}"
    fi
  done
}
