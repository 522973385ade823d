#!/bin/bash
# Viewsheds at 2048x2048, file to file, beside gdal_viewshed and GRASS: the time, and the
# intersection over union with a brute-force march. GRASS is timed without its import and export.
set -euo pipefail
export LC_ALL=C
terralut=$(realpath "$1")
overlap=$(dirname "$terralut")/tests/bench/overlap
data=${TERRALUT_DATA:-}/terrain
if [ ! -f "$data/davos_srtm1.tif" ] || ! command -v gdal_viewshed >/dev/null; then
    echo "skipped: needs gdal-bin, and the terrain under TERRALUT_DATA"
    exit 0
fi
data=$(realpath "$data")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# seconds RUNS COMMAND...: of the quickest run.
seconds() {
    local TIMEFORMAT=%R
    for ((run = 0; run < $1; run++)); do
        rm -f new.tif
        { time "${@:2}" >log 2>&1; } 2>&1 || { cat log >&2; exit 1; }
    done | sort -n | sed -n 1p
}

# compare DTM X Y TARGET_ABOVE [grass]
compare() {
    local files=(ours.tif gdal.tif) ours gdal grass=-
    ours=$(seconds 7 "$terralut" viewshed "$1.tif" --observer "$2,$3" --target-above "$4" -o new.tif)
    mv new.tif ours.tif
    gdal=$(seconds 7 gdal_viewshed -q -ox "$2" -oy "$3" -oz 2 -tz "$4" -cc 0.87 "$1.tif" new.tif)
    mv new.tif gdal.tif
    if [ -n "${5:-}" ] && command -v grass >/dev/null; then
        local module=(grass "$1/PERMANENT" --exec)
        { grass -c "$1.tif" -e "$1" && "${module[@]}" r.in.gdal input="$1.tif" output=dem; } >log 2>&1
        grass=$(seconds 1 "${module[@]}" r.viewshed -bcr input=dem output=seen coordinates="$2,$3" \
            observer_elevation=2 target_elevation="$4" refraction_coeff=0.13 memory=2000)
        "${module[@]}" r.out.gdal --overwrite input=seen output=grass.tif >log 2>&1
        files+=(grass.tif)
    fi
    echo "$1 $2,$3 $4 $ours $gdal $grass $("$overlap" "$1.tif" "$2" "$3" "$4" "${files[@]}") -" | awk '{
        printf "%-6s %-20s %6s %6s %6s %6s %6.2fx %7s %7s %7s\n", $1, $2, $3, $4, $5, $6, $4 / $5, $7, $8, $9 }'
}

gdalwarp -q -t_srs EPSG:32632 -r cubic -ot Float32 -tr 20 20 -te 548500 5162000 589460 5202960 \
    "$data/davos_srtm1.tif" srtm.tif
gdal_translate -q -r cubic -outsize 2048 2048 -a_ullr 564000 147000 565024 145976 \
    "$data/slovenia_lidar_1m.tif" lidar.tif
printf '%-6s %-20s %6s %6s %6s %6s %7s %7s %7s %7s\n' "" observer target "ours,s" gdal GRASS ratio ours gdal GRASS
compare srtm 560610 5187110 2 "${WITH_GRASS-grass}"
compare srtm 560610 5187110 0
compare srtm 568990 5182470 0
compare lidar 564512.25 146487.75 2 "${WITH_GRASS-grass}"
compare lidar 564512.25 146487.75 0
compare lidar 564200.25 146799.75 0
