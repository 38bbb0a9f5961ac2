# Builds the release binary with its wasm inside, and sets BINARY to its path.
build_release() {
  say "Building the release binary (the first build takes about 16 minutes on two cores)"
  env -u RUSTC_WORKSPACE_WRAPPER cargo build --release --locked
  BINARY="$TARGET_DIR/release/promptshelf"
  grep -qaF 'pkg/promptshelf_bg.wasm' "$BINARY" || fail "the binary has no wasm. Unset LEPTOS_OUTPUT_NAME and run scripts/setup."
}

# Starts that build beside the script's other steps, since each leaves a core idle at times.
# `build_release` then waits for it on cargo's lock, and reports any error.
start_release_build() {
  env -u RUSTC_WORKSPACE_WRAPPER cargo build --release --locked --quiet >/dev/null 2>&1 &
}

stop_release_build() { kill $(jobs -pr) 2>/dev/null || true; }
