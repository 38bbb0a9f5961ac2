# Builds the release binary with its wasm inside, and sets BINARY to its path.
build_release() {
  say "Building the release binary (the first build takes about 11 minutes on two cores)"
  cargo build --release --locked
  BINARY="$TARGET_DIR/release/promptshelf"
  grep -qaF 'pkg/promptshelf_bg.wasm' "$BINARY" || fail "the binary has no wasm. Unset LEPTOS_OUTPUT_NAME and run scripts/setup."
}
