# Shared by the scripts: the checkout's root, messages, and installing Debian packages.
set -euo pipefail

ROOT="$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)"
TARGET_DIR="${CARGO_TARGET_DIR:-$ROOT/target}"
# Where scripts/setup puts a newer Node.js, if the system's is too old for the browser tests.
NODE_DIR="${XDG_CACHE_HOME:-$HOME/.cache}/promptshelf/node"
PATH="$NODE_DIR/node_modules/node/bin:$PATH"
cd "$ROOT"

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }
is_root() { [ "$(id -u)" -eq 0 ]; }

as_root() {
  if is_root; then
    "$@"
  elif have sudo; then
    sudo "$@"
  else
    fail "this step needs root, and sudo is missing. Run as root: $*"
  fi
}

# install_packages WHAT PACKAGE...
install_packages() {
  local what="$1"
  shift
  have apt-get || fail "$what is missing. Install it (on Debian: $*) and run this again."
  say "Installing $what: apt-get install $*"
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}
