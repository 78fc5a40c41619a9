#!/bin/sh
# Two equal vortex rings leapfrog: the one behind shrinks, speeds up and passes through the other.
# Usage: rings.sh [NODES [STEPS]]. It writes rings.png, and its data, in the current folder.
set -eu
export LC_NUMERIC=C
nodes=${1:-96}
steps=${2:-400}

# Circles of radius 1 about the x axis, at x = 0 and x = 0.8.
awk -v n="$nodes" 'BEGIN {
    print "x,y,z,gamma,filament"
    h = 2 * atan2(0, -1) / n
    for (ring = 0; ring < 2; ring++)
        for (j = 0; j < n; j++)
            printf "%g,%.17g,%.17g,1,%d\n", 0.8 * ring, cos(j * h), sin(j * h), ring
}' >rings-start.csv

regsum run rings-start.csv --vortex --dim 3 --order 1 --eps 0.2 --time 16 --steps "$steps" \
    --trajectory rings.csv --diagnostics rings-energy.csv -o rings-final.csv
regsum report run rings.csv rings-energy.csv -o rings.png
