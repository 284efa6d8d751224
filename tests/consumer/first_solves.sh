#!/usr/bin/env bash
# usage: first_solves.sh BUILD
#
# A newcomer's first commands, in a folder where nothing is compiled yet.
set -euo pipefail
export SADDLE_BUILD_DIR=$1
cd "$(dirname "$0")/../.."
trap 'echo "$0: line $LINENO failed" >&2' ERR

solves() { [[ $("$@") == *"Status      optimal"* ]]; }

solves ./run solve -q data/portfolio.qps
solves "$1/saddle" solve -q data/transport.mps
code=0
./run solve -q data/infeasible.mps >/dev/null || code=$?
((code == 3))
[[ ! -e $1/libsaddle.a ]]

solves "$1/saddle" solve -q data/distance.cbf
[[ -e $1/libsaddle.a && $(head -c 2 "$1/saddle") != '#!' ]]

# saddle-qp would use up a pipe before it hands over.
for name in - /dev/stdin; do
  rm "$1/libsaddle.a"
  cat data/distance.cbf | solves ./run solve -q "$name"
done
