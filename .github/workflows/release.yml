name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  release:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - name: Check that the tag is the version
        run: test "v$(cargo pkgid promptshelf | sed 's/.*[#@]//')" = "$GITHUB_REF_NAME"
      - name: Build the archive and the image
        run: |
          # Ubuntu would refuse the empty root folder in which the binary is tried.
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
          archive="$(scripts/package)"
          image="$(scripts/image "$archive")"
          mkdir release
          cp "$archive" release/
          docker save "$image" promptshelf:latest | gzip >"release/${image/:/-}-image.tar.gz"
          cd release && sha256sum -- *.tar.gz >SHA256SUMS
        shell: bash
      - name: Publish them
        run: gh release create "$GITHUB_REF_NAME" release/* --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
