#!/bin/bash
# A frame from Python against one from C: the median of 200, for a 1920x1080 plan of Davos.
set -euo pipefail
dtm=${TERRALUT_DATA:-}/terrain/davos_srtm1.tif
[ -f "$dtm" ] || { echo "skipped: needs terrain/davos_srtm1.tif under TERRALUT_DATA"; exit 0; }
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
build=$(dirname "$1")

gdal_translate -q -ot Float32 -r cubic -outsize 1920 1080 "$dtm" "$folder/dtm.tif"
"$1" prepare "$folder/dtm.tif" --albedo landcover --horizons 8 -o "$folder/plan.tif" 2>/dev/null
# Idle threads must not spin while the other process draws.
OMP_WAIT_POLICY=passive TERRALUT_LIBRARY=$(ls "$build"/libterralut.so.*) \
    sh tests/python/python tests/bench/python.py "$build/tests/bench/library" "$folder/plan.tif"
