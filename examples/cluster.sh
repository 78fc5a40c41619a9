#!/bin/sh
# A star cluster, from advice to its energy plot, in the current folder: cluster.sh [STARS]
set -e
python3 "$(dirname "$0")/plummer.py" "${1:-256}" > stars.csv
regsum advise stars.csv --dim 3 --gravity 1 --time 3 --error 1e-5 --budget 20 -o advice.txt
cat advice.txt
eval "$(tail -n 1 advice.txt) --trajectory paths.csv --diagnostics energy.csv -o final.csv"
regsum report run paths.csv energy.csv -o cluster.png
