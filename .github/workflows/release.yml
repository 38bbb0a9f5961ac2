name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  client:
    strategy:
      matrix:
        # The oldest Ubuntu, since a binary needs at least the glibc that it was built with.
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - name: Keep the line ends as they are committed
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: scripts/package-client
        shell: bash
      - uses: actions/upload-artifact@v4
        with:
          name: shelf-${{ matrix.os }}
          path: target/package/shelf-*.tar.gz
          if-no-files-found: error

  release:
    needs: client
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - name: Check that the tag is the version
        run: test "v$(cargo pkgid promptshelf | sed 's/.*[#@]//')" = "$GITHUB_REF_NAME"
      - uses: actions/download-artifact@v4
        with:
          path: release
          merge-multiple: true
      - name: Build the archive and the image
        run: |
          # Ubuntu would refuse the empty root folder in which the binary is tried.
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
          archive="$(scripts/package)"
          image="$(scripts/image "$archive")"
          cp "$archive" release/
          docker save "$image" promptshelf:latest | gzip >"release/${image/:/-}-image.tar.gz"
          cd release && sha256sum -- *.tar.gz >SHA256SUMS
        shell: bash
      - name: Publish them
        run: gh release create "$GITHUB_REF_NAME" release/* --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
