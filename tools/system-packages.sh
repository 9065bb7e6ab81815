#!/usr/bin/env bash
# Install the programs that the tests ("tests") or the image check ("image") need, if missing.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$PATH:/usr/sbin

has() { for each; do command -v "$each" >/dev/null && return; done; }  # any of them

apt_install() {
  has apt-get || return 1
  local sudo=()
  [ "$(id -u)" = 0 ] || sudo=(sudo -n)
  "${sudo[@]}" apt-get update -qq || true  # one stale source should not stop us
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

if [ "$1" = image ]; then
  { has buildah && has debootstrap; } || apt_install buildah debootstrap
  exit
fi

if [ -z "${CHROMIUM:-}" ] && ! has chromium-headless-shell chromium chromium-browser google-chrome; then
  echo "Installing Chromium."
  apt_install --no-install-recommends chromium-headless-shell fonts-dejavu-core ||
    apt_install chromium || .venv/bin/playwright install chromium
fi

if [ -z "${FIREFOX:-}" ] && ! has firefox-esr firefox; then
  echo "Installing Firefox."
  apt_install --no-install-recommends firefox-esr fonts-dejavu-core ||
    echo "Firefox is not to be had, so its tests will be skipped."
fi

if ! has cc; then
  echo "Installing a C compiler, for the exported rules."
  apt_install --no-install-recommends gcc libc6-dev
fi

# Debian has no geckodriver, and conda-forge has.
if ! has geckodriver && [ ! -x .venv/gecko/bin/geckodriver ]; then
  conda=$(command -v micromamba mamba conda | head -1) || true
  { [ -n "$conda" ] && "$conda" create -q -y -p "$PWD/.venv/gecko" -c conda-forge geckodriver >/dev/null; } ||
    echo "geckodriver is not to be had, so Firefox's tests will be skipped."
fi

# Unpacked, not installed: installing would start a web server on this machine.
if ! has nginx && [ ! -x .venv/nginx/usr/sbin/nginx ]; then
  has apt-get && { [ "$(id -u)" != 0 ] || apt-get update -qq || true; }
  (mkdir -p .venv/nginx && cd .venv/nginx && apt-get download -qq nginx && dpkg -x nginx_*.deb .) 2>/dev/null ||
    echo "nginx is not to be had, so its tests will be skipped."
fi
