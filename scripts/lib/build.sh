# In one build, so that the client shares what is compiled for the server.
PACKAGES=(--package promptshelf --package shelf)

# Builds the release binary with its wasm inside, and sets BINARY to its path. `shelf` is built beside it.
build_release() {
  say "Building the release binary (allow 10 to 25 minutes for the first build on two cores)"
  env -u RUSTC_WORKSPACE_WRAPPER cargo build --release --locked "${PACKAGES[@]}"
  find_binary
}

# Starts that build beside the script's other steps, since each leaves a core idle at times.
# `build_release` then waits for it on cargo's lock, and reports any error.
start_release_build() {
  env -u RUSTC_WORKSPACE_WRAPPER cargo build --release --locked "${PACKAGES[@]}" --quiet >/dev/null 2>&1 &
}

stop_release_build() { kill $(jobs -pr) 2>/dev/null || true; }

# The same with glibc inside, so that it runs on any Linux. Only the last crate is built again.
build_static() {
  say "Building the static binary"
  # Named after its content, so that cargo links again when that changes.
  local glue
  glue="$TARGET_DIR/static-glibc-$(cksum <packaging/static-glibc.c | cut -d ' ' -f 1).o"
  mkdir -p "$TARGET_DIR"
  cc -fPIC -c packaging/static-glibc.c -o "$glue"
  env -u RUSTC_WORKSPACE_WRAPPER cargo rustc --release --locked --package promptshelf --bin promptshelf -- \
    -C target-feature=+crt-static -C strip=symbols -C "link-arg=$glue" -C link-arg=-Wl,--wrap=dlsym
  find_binary
  [[ "$(readelf --program-headers "$BINARY")" != *INTERP* ]] || fail "the binary is not static."
}

find_binary() {
  BINARY="$TARGET_DIR/release/promptshelf"
  grep -qaF 'pkg/promptshelf_bg.wasm' "$BINARY" || fail "the binary has no wasm. Unset LEPTOS_OUTPUT_NAME and run scripts/setup."
}
