# Gives this checkout a Rust toolchain with the wasm32 target, by the first route that works.

WASM_TARGET=wasm32-unknown-unknown

has_wasm_target() {
  local libdir
  libdir="$("${1:-rustc}" --print target-libdir --target "$WASM_TARGET" 2>/dev/null)" || return 1
  compgen -G "$libdir/libstd-*.rlib" >/dev/null
}

add_target_with_rustup() {
  have rustup || return 1
  say "Trying: rustup target add $WASM_TARGET"
  local limit=()
  if have timeout; then limit=(timeout 90); fi
  ${limit[@]+"${limit[@]}"} rustup target add "$WASM_TARGET" >/dev/null 2>&1 && has_wasm_target
}

install_debian_rust() {
  local packages=(rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web rust-web-llvm)
  dpkg -s "${packages[@]}" >/dev/null 2>&1 || install_packages "Debian's Rust" "${packages[@]}"
  # rust-lld is a link to a versioned lld that no package depends on.
  [ -e /usr/bin/rust-lld ] || install_packages "the wasm linker" "$(basename "$(readlink /usr/bin/rust-lld)")"
}

compile_std_for_wasm() {
  say "Compiling Rust's standard library for wasm32 (once, a few minutes)"
  local work libdir="/usr/lib/rustlib/$WASM_TARGET/lib"
  work="$(mktemp -d)"
  mkdir "$work/src"
  touch "$work/src/lib.rs"
  printf '[package]\nname = "placeholder"\nversion = "0.0.0"\nedition = "2021"\n' >"$work/Cargo.toml"
  (cd "$work" && PATH="/usr/bin:$PATH" CARGO_TARGET_DIR="$work/target" RUSTC_BOOTSTRAP=1 \
    RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
    /usr/bin/cargo build --quiet --release -Zbuild-std=std,panic_abort --target "$WASM_TARGET")
  local built="$work/target/$WASM_TARGET/release/deps"
  rm -f "$built"/libplaceholder-*
  as_root mkdir -p "$libdir"
  as_root cp "$built"/*.rlib "$built"/*.rmeta "$libdir/"
  rm -rf "$work"
}

use_debian_rust() {
  have rustup || return 0
  rustup toolchain list | grep -q '^debian' || rustup toolchain link debian /usr
  rustup override set debian >/dev/null 2>&1
}

ensure_wasm_target() {
  has_wasm_target && return
  if ! has_wasm_target /usr/bin/rustc; then
    if add_target_with_rustup; then
      say "rustup added the wasm32 target"
      return
    fi
    have apt-get || fail "Rust with the $WASM_TARGET target is missing. Install rustup, then run: rustup target add $WASM_TARGET"
    install_debian_rust
    compile_std_for_wasm
  fi
  use_debian_rust
  has_wasm_target || fail "the rustc on PATH has no $WASM_TARGET target. Put /usr/bin first on PATH, or unset RUSTUP_TOOLCHAIN."
  say "This checkout uses Debian's Rust, which has the wasm32 target"
}
