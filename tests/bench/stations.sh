#!/bin/bash
# The clear sky against stations, and the time that a year takes for a thousand sites and for one.
set -euo pipefail
dtm=${TERRALUT_DATA:-}/terrain/davos_srtm1.tif
if [ ! -f "$dtm" ] || ! command -v gdal_create >/dev/null; then
    echo "skipped: needs gdal-bin, and the terrain and weather under TERRALUT_DATA"
    exit 0
fi
for sky in "" "--turbidity 3"; do
    echo "-- ${sky:-the usual air}"
    # shellcheck disable=SC2086
    python3 "$(dirname "$0")/stations.py" "$1" "$TERRALUT_DATA" $sky
done

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
for count in 1 1000; do
    awk -v count="$count" 'BEGIN { print "latitude,longitude"
        for (i = 0; i < count; i++) print 46.7 + i % 32 / 160 "," 9.7 + i / 5000 }' >"$folder/sites.csv"
    TIMEFORMAT="a year at $count sites: %R s, %U s of CPU"
    time "$1" insolation "$dtm" --sites "$folder/sites.csv" -o "$folder/table.csv" 2>/dev/null
done
