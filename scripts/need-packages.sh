#!/bin/sh
# Installs those of the named Debian packages whose tools are missing.
set -eu

is_present() {
  case "$1" in
    gcc-arm-none-eabi) command -v arm-none-eabi-gcc ;;
    libnewlib-arm-none-eabi) test -f "$(arm-none-eabi-gcc -print-file-name=libc.a)" ;;
    procps) command -v ps ;;
    *) command -v "$1" ;;
  esac >/dev/null 2>&1
}

missing=""
for package in "$@"; do
  is_present "$package" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null; then
  # The command that needs a tool gives the line that installs it here.
  echo "Not installed, and there is no apt to do it:$missing" >&2
  exit 0
fi

sudo=""
[ "$(id -u)" -eq 0 ] || sudo="sudo"
echo "Installing$missing" >&2
$sudo apt-get -qq update || echo "Could not refresh the package lists; trying the old ones." >&2
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
  install -y --no-install-recommends $missing >/dev/null
