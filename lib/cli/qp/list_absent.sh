#!/usr/bin/env bash
# usage: list_absent.sh NM SCRIPT OBJECT...
#
# Writes a linker script that gives a stand-in from main.cpp to each function and class of Saddle's
# that the objects use, unless one of them defines it. An absent variable stays an error of the link.
set -euo pipefail

undefined() { "$1" --undefined-only --no-sort "${@:3}"; }

paste <(undefined "$@") <(undefined "$@" --demangle) | awk '
  $2 ~ /^_ZNK?6saddle/ && /\(/ { print "PROVIDE(" $2 " = saddle_hand_over);" }
  $2 ~ /^_ZT[VI]N6saddle/      { print "PROVIDE(" $2 " = saddle_absent_class);" }' | sort -u >"$2"
