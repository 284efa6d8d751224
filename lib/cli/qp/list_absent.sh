#!/usr/bin/env bash
# usage: list_absent.sh NM SCRIPT OBJECT...
#
# Writes a linker script, by which each function of Saddle's that the objects call is
# saddle_hand_over unless one of them defines it. Absent data stays an error of the link.
set -euo pipefail

undefined() { "$1" --undefined-only --no-sort "${@:3}"; }

paste <(undefined "$@") <(undefined "$@" --demangle) |
  awk '$2 ~ /^_ZNK?6saddle/ && /\(/ { print "PROVIDE(" $2 " = saddle_hand_over);" }' | sort -u >"$2"
