#!/bin/bash
# Frame times on the Davos terrain with land-cover colours, beside the floor, float C and OpenCV.
set -euo pipefail
terralut=$1
dtm=${TERRALUT_DATA:-}/terrain/davos_srtm1.tif
if [ ! -f "$dtm" ] || ! command -v gdalwarp >/dev/null; then
    echo "skipped: needs gdal-bin, and terrain/davos_srtm1.tif under TERRALUT_DATA"
    exit 0
fi
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

for size in "1920 1080" "3840 2160"; do
    gdalwarp -q -overwrite -t_srs EPSG:32632 -te 548000 5170000 586400 5191600 -ts $size \
        -r cubic -ot Float32 "$dtm" "$folder/dtm.tif"
    "$terralut" prepare "$folder/dtm.tif" --albedo landcover -o "$folder/${size% *}.tif" 2>/dev/null
done
"$(dirname "$terralut")/tests/bench/frames" "$folder/1920.tif" "$folder/3840.tif" "$folder"
echo
"$terralut" bench --all --output-size 1920x1080 --threads 1 --frames 30
