#!/bin/bash
# Rays a second, and the time to make every bank that daylight reads, for a 1920x1080 view of Davos.
set -euo pipefail
dtm=${TERRALUT_DATA:-}/terrain/davos_srtm1.tif
[ -f "$dtm" ] || { echo "skipped: needs terrain/davos_srtm1.tif under TERRALUT_DATA"; exit 0; }
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

"$1" prepare "$dtm" --albedo landcover --horizons 8 -o "$folder/plan.tif" 2>/dev/null
"$(dirname "$1")/tests/bench/rays" "$folder/plan.tif"
