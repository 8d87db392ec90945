#!/usr/bin/env bash
# The image's arguments are those of `russet`. A plain `run` sets up the folder at its first start.
set -euo pipefail

# Seconds, as server.stopTimeout is by default.
SAVE_TIME=150

main() {
  [ "${1-}" = run ] || exec russet "$@"
  [ -w . ] || refuse "user $(id -u) cannot write to $PWD; chown the folder, or run the container as its owner"
  if [ $# = 1 ] && [ ! -e russet.yml ]; then
    has_server || refuse "there is no server in $PWD; put its jar there, or mount your server's folder"
    russet init
  fi
  supervise "$@"
}

refuse() {
  echo "russet: $1" >&2
  exit 2
}

has_server() {
  [ -n "${RUSSET_SERVER_JAR-}${RUSSET_SERVER_COMMAND-}${RUSSET_SERVER_ADDRESS-}" ] ||
    [ -e run.sh ] || compgen -G '*.[jJ][aA][rR]' >/dev/null
}

# Not exec: if Russet were killed, the container would end with it, in the middle of the server's last save.
supervise() {
  local mark="_RUSSET_ENTRYPOINT=$$" pid status=0
  env "$mark" russet "$@" <&0 &
  pid=$!
  trap 'kill -TERM "$pid" 2>/dev/null || true' TERM INT HUP
  # A signal ends a wait early. The last one gives the status.
  while kill -0 "$pid" 2>/dev/null; do wait "$pid" || true; done
  wait "$pid" || status=$?

  SECONDS=0
  while ((SECONDS < SAVE_TIME)) && grep -qszx "$mark" /proc/[0-9]*/environ; do sleep 0.2; done
  exit "$status"
}

main "$@"
