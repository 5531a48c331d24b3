#!/bin/sh
# irt as one file: this script, then a gzipped tar of Deno and the program. It unpacks once.
# After that it starts no process but irt, so it may use only what is built into the shell.
irt_name=@NAME@

irt_is_whole() {
  [ -O "$1" ] && [ -x "$1/$irt_name/deno" ] && [ -f "$1/$irt_name/program/cli.js" ]
}

# Unpacks beside the final place and renames, so that several may start at once.
irt_unpack() (
  PATH=/usr/bin:/bin:$PATH
  umask 077
  mkdir -p "$1" 2>/dev/null && [ -O "$1" ] && [ ! -h "$1" ] &&
    draft=$(mktemp -d "$1/unpacking.XXXXXX" 2>/dev/null) || exit 1
  trap 'rm -rf "$draft"' EXIT
  trap 'exit 130' HUP INT TERM
  # Where no program may run, as under noexec, no file counts as executable.
  : >"$draft/probe" && chmod +x "$draft/probe" && [ -x "$draft/probe" ] || exit 1
  mkdir "$draft/$irt_name" &&
    tail -n +@LINE@ <"$0" | (cd "$draft/$irt_name" && tar -xzmof -) || exit 1
  # The rename fails if another has been quicker, or if the folder there has lost files.
  mv "$draft/$irt_name" "$1/" 2>/dev/null || irt_is_whole "$1" || {
    mv "$1/$irt_name" "$draft/damaged" 2>/dev/null
    mv "$draft/$irt_name" "$1/" 2>/dev/null
  }
  irt_is_whole "$1"
)

if ! [ "${PWD-}" -ef . ] && [ -z "$(pwd -P 2>/dev/null)" ]; then
  echo "irt: The working folder has been deleted. Change to one that exists" >&2
  exit 1
fi
irt_cache=
case ${XDG_CACHE_HOME-} in
  /*) irt_cache=$XDG_CACHE_HOME/irt ;;
  *) [ -d "${HOME-}" ] && irt_cache=$HOME/@CACHE@/irt ;;
esac
if [ -z "$irt_cache" ] || ! { irt_is_whole "$irt_cache" || irt_unpack "$irt_cache"; }; then
  irt_cache=${TMPDIR:-/tmp}/irt-cache-$(PATH=/usr/bin:/bin:$PATH id -u)
  { [ ! -h "$irt_cache" ] && irt_is_whole "$irt_cache"; } || irt_unpack "$irt_cache" || {
    echo "irt: cannot unpack itself. Either this file is damaged, or XDG_CACHE_HOME must name" \
      "a folder of yours that has 120 MB free and lets programs run." >&2
    exit 1
  }
  # Deno does not start without a place for its own cache.
  [ -w "${HOME-}" ] || export DENO_DIR="${DENO_DIR:-$irt_cache/deno}"
fi
export DENO_NO_UPDATE_CHECK=1
exec "$irt_cache/$irt_name/deno" run --quiet --allow-all --no-config \
  "$irt_cache/$irt_name/program/cli.js" "$@"
