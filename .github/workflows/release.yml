name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      # Each runner can start the executable that it builds.
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: macos-15, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      IRT_BIN: ${{ github.workspace }}/dist/irt-${{ matrix.target }}${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - run: deno task compile --no-fallback --target ${{ matrix.target }} --output "$IRT_BIN"
      - name: Check that the tag names this version
        run: test "$("$IRT_BIN" --version)" = "irt ${GITHUB_REF_NAME#v}"
      - name: Test the executable by itself
        run: deno task test:self
      - name: Test the executable with Deno on the path
        run: deno test -A --no-check --parallel tests/e2e/ tests/install/self_evaluator_test.ts
      - name: Test its permissions
        run: deno test -A --no-check --parallel tests/evaluator/permissions/
      - name: Test the installer
        run: deno test -A --no-check tests/install/installer_test.ts
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist/irt-*
          if-no-files-found: error

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - run: deno task pack
      - name: Give the installers this release's address
        run: |
          address="$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases/download/$GITHUB_REF_NAME"
          for script in install.sh install.ps1; do
            sed -E "s|(release ?= ?)''|\1'$address'|" "$script" > "dist/$script"
            grep -qF "$address" "dist/$script"
          done
      - run: sha256sum irt-* install.* > SHA256SUMS
        working-directory: dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
