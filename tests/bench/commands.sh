#!/bin/bash
# Whole commands, file to file, on the Davos terrain beside gdaldem, SAGA and GRASS. Every tool may
# use all cores. GRASS is timed without its import and export.
set -euo pipefail
export LC_ALL=C
terralut=$(realpath "$1")
dtm=${TERRALUT_DATA:-}/terrain/davos_srtm1.tif
if [ ! -f "$dtm" ] || ! command -v gdalwarp >/dev/null; then
    echo "skipped: needs gdal-bin, and terrain/davos_srtm1.tif under TERRALUT_DATA"
    exit 0
fi
dtm=$(realpath "$dtm")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# best RUNS COMMAND...: the wall and CPU seconds of the quickest run.
best() {
    local runs=$1 TIMEFORMAT='%R %U %S'
    shift
    rm -f timings
    for ((run = 0; run < runs; run++)); do
        { time "$@" >log 2>&1; } 2>>timings || { cat log >&2; exit 1; }
    done
    sort -n timings | awk 'NR == 1 { print $1, $2 + $3 }'
}

# row CASE PEER OURS THEIRS
row() {
    echo "$3 $4" | awk -v name="$1" -v peer="$2" '{
        printf "%-28s %-10s %8.3f %8.3f %7.1fx %8.1fx\n", name, peer, $1, $3, $3 / $1, $4 / $2 }'
}

present() {
    command -v "$1" >/dev/null || { echo "skipped: $1 is not installed (package $2)"; return 1; }
}

# each PARTS TOTAL FIXED
each() {
    echo "$2 $3" | awk -v parts="$1" '{ print ($1 - $3) / parts, ($2 - $4) / parts }'
}

warp() {
    gdalwarp -q -t_srs EPSG:32632 -r cubic -ot Float32 "${@:2}" "$dtm" "$1"
}

warp 4096.tif -tr 10 10 -te 548500 5162000 589460 5202960
warp 1024.tif -tr 20 20 -te 555000 5172000 575480 5192480
printf '%-28s %-10s %8s %8s %8s %9s\n' case peer 'ours, s' 'peer, s' ratio 'CPU ratio'

ours=$(best 7 "$terralut" render 4096.tif --program shade --sun 315,45 -o ours.tif)
theirs=$(best 7 gdaldem hillshade -q -az 315 -alt 45 4096.tif theirs.tif)
row "shade, 4096x4096" gdaldem "$ours" "$theirs"

if present saga_cmd saga; then
    ours=$(best 7 "$terralut" render 1024.tif --program shadow --sun 135,15 -o ours.tif)
    theirs=$(best 3 saga_cmd ta_lighting 0 -ELEVATION 1024.tif -SHADE theirs.tif -METHOD 3 \
        -AZIMUTH 135 -DECLINATION 15)
    row "shadow, 1024x1024" SAGA "$ours" "$theirs"
fi

present grass grass-core || exit 0
grass -c 1024.tif -e location >log 2>&1
# The modules run outside a session, so that GRASS's start is not timed.
GISBASE=$(grass --config path)
export GISBASE GISRC=$folder/gisrc GRASS_OVERWRITE=1
printf 'GISDBASE: %s\nLOCATION_NAME: location\nMAPSET: PERMANENT\n' "$folder" >"$GISRC"
module() {
    LD_LIBRARY_PATH=$GISBASE/lib "$GISBASE/bin/$1" "${@:2}" --quiet
}
module r.in.gdal input=1024.tif output=dem
module r.slope.aspect elevation=dem slope=slope aspect=aspect

# sky-view sweeps 16 directions. What shade also does (starting, reading, normals and writing) is
# taken off.
bare=$(best 7 "$terralut" render 1024.tif --program shade -o ours.tif)
ours=$(best 7 "$terralut" render 1024.tif --program sky-view -o ours.tif)
theirs=$(best 1 module r.horizon elevation=dem start=11.25 step=90 output=horizon)
row "horizons, each direction" r.horizon "$(each 16 "$ours" "$bare")" "$(each 4 "$theirs" "0 0")"

for day in "2026-03-21 80" "2026-06-21 172" "2026-12-21 355"; do
    ours=$(best 5 "$terralut" insolation 1024.tif --date "${day% *}" --step 30m --turbidity 3 -o ours.tif)
    theirs=$(best 1 module r.sun elevation=dem slope=slope aspect=aspect day="${day#* }" step=0.5 \
        insol_time=hours glob_rad=energy nprocs="$(nproc)")
    row "insolation, ${day% *}" r.sun "$ours" "$theirs"
done
