#!/bin/bash
# A relief map, file to file, beside gdaldem's multidirectional hillshade.
set -euo pipefail
export LC_ALL=C
terralut=$(realpath "$1")
data=${TERRALUT_DATA:-}/terrain
if [ ! -f "$data/davos_srtm1.tif" ] || ! command -v gdaldem >/dev/null; then
    echo "skipped: needs gdal-bin, and the terrain under TERRALUT_DATA"
    exit 0
fi
data=$(realpath "$data")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# seconds COMMAND...: of the quickest of seven runs.
seconds() {
    local TIMEFORMAT=%R
    for _ in 1 2 3 4 5 6 7; do
        rm -f new.tif
        { time "$@" >log 2>&1; } 2>&1 || { cat log >&2; exit 1; }
    done | sort -n | sed -n 1p
}

alps=(gdalwarp -q -t_srs EPSG:32632 -r cubic -ot Float32 -te 548500 5162000 589460 5202960)
"${alps[@]}" -tr 20 20 "$data/davos_srtm1.tif" alps-2048.tif
"${alps[@]}" -tr 10 10 "$data/davos_srtm1.tif" alps-4096.tif
cp "$data/slovenia_lidar_1m.tif" lidar-1000.tif
printf '%-12s %8s %8s %7s\n' "" "ours,s" gdaldem ratio
for dtm in lidar-1000 alps-2048 alps-4096; do
    ours=$(seconds "$terralut" render $dtm.tif --program relief -o new.tif)
    gdal=$(seconds gdaldem hillshade -q -multidirectional $dtm.tif new.tif)
    echo "$dtm $ours $gdal" | awk '{ printf "%-12s %8s %8s %6.2fx\n", $1, $2, $3, $2 / $3 }'
done
