#!/bin/sh
# Installs irt's executable from a release, on Linux or macOS.
#   IRT_RELEASE_URL  the address that the release's files are under; or give it as the argument
#   IRT_INSTALL_DIR  where irt goes (default ~/.local/bin)
set -eu

# A release's own copy of this script has its address here.
release=''

fail() {
  printf 'install.sh: %s\n' "$1" >&2
  exit 1
}

has() {
  command -v "$1" >/dev/null 2>&1
}

target() {
  case $(uname -m) in
    x86_64 | amd64) processor=x86_64 ;;
    aarch64 | arm64) processor=aarch64 ;;
    *) fail "There is no irt for the processor $(uname -m)" ;;
  esac
  case $(uname -s) in
    Linux) echo "$processor-unknown-linux-gnu" ;;
    Darwin) echo "$processor-apple-darwin" ;;
    *) fail "There is no irt for $(uname -s) here. On Windows, use install.ps1" ;;
  esac
}

download() {
  if has curl; then
    curl --fail --silent --show-error --location --output "$draft/$1" --url "$release/$1"
  elif has wget; then
    wget -q -O "$draft/$1" -- "$release/$1"
  else
    fail "curl or wget is needed"
  fi || fail "Cannot download $release/$1"
}

sum_of() {
  if has sha256sum; then
    sha256sum <"$1"
  elif has shasum; then
    shasum -a 256 <"$1"
  else
    fail "sha256sum or shasum is needed"
  fi
}

# A function, so that a script that was cut short on its way does nothing.
main() {
  release=${1:-${IRT_RELEASE_URL:-$release}}
  release=${release%/}
  [ -n "$release" ] || fail "Give the release's address, as the argument or in IRT_RELEASE_URL"
  [ -n "${IRT_INSTALL_DIR:-${HOME:-}}" ] || fail "There is no home folder. Set IRT_INSTALL_DIR"
  folder=${IRT_INSTALL_DIR:-$HOME/.local/bin}
  name=irt-$(target)
  [ ! -d "$folder/irt" ] || fail "$folder/irt is a folder. Set IRT_INSTALL_DIR to another place"

  # The download lies beside its final place, so that one rename replaces an older irt.
  if ! { mkdir -p "$folder" && draft=$(mktemp -d "$folder/.irt.XXXXXX"); } 2>/dev/null; then
    fail "Cannot write to $folder. Set IRT_INSTALL_DIR to a folder of yours"
  fi
  trap 'rm -rf "$draft"' EXIT
  trap 'exit 130' HUP INT TERM

  download SHA256SUMS
  wanted=$(awk -v name="$name" '$2 == name || $2 == "*" name { print $1 }' "$draft/SHA256SUMS")
  [ -n "$wanted" ] || fail "The release's SHA256SUMS does not list $name"
  download "$name"
  actual=$(sum_of "$draft/$name")
  [ "${actual%% *}" = "$wanted" ] || fail "$name does not match its sum, so nothing was installed"

  chmod 755 "$draft/$name"
  version=$("$draft/$name" --version </dev/null) ||
    fail "$name does not run here, so nothing was installed. On Linux it needs glibc"
  mv -f "$draft/$name" "$folder/irt"
  printf 'Installed %s as %s\n' "$version" "$folder/irt"
  case :$PATH: in
    *:"$folder":*) ;;
    *) printf 'Add %s to your PATH\n' "$folder" ;;
  esac
}

main "$@"
