#!/bin/sh
# The vortex sheet behind an elliptically loaded wing rolls up, at orders 0 and 4 with one eps.
# Usage: wing.sh [BLOBS [STEPS]]. It writes wing.png, and its data, in the current folder.
set -eu
export LC_NUMERIC=C
blobs=${1:-1000}
steps=${2:-300}

# The span is x = -cos a, and the load is sin a. A blob takes the load's fall across its piece.
awk -v n="$blobs" 'BEGIN {
    print "x,y,gamma"
    h = atan2(0, -1) / n
    for (j = 0; j < n; j++)
        printf "%.17g,0,%.17g\n", -cos((j + 0.5) * h), sin(j * h) - sin((j + 1) * h)
}' >wing.csv

for order in 0 4; do
    regsum run wing.csv --vortex --dim 2 --order $order --eps 0.1 --time 3 --steps "$steps" \
        --trajectory order-$order.csv --every $((steps / 3)) -o final-$order.csv
done
regsum report run order-0.csv order-4.csv -o wing.png
