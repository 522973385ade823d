#!/bin/bash
# Time and peak memory at 4, 40 and 400 million cells, on copies of the Davos terrain laid side by
# side. The largest needs about 20 GB in TMPDIR. SIDES and MEMORY (MB) choose other cases.
set -euo pipefail
export LC_ALL=C
terralut=$(realpath "$1")
dtm=${TERRALUT_DATA:-}/terrain/davos_srtm1.tif
if [ ! -f "$dtm" ] || ! command -v gdalbuildvrt >/dev/null || [ ! -x /usr/bin/time ]; then
    echo "skipped: needs gdal-bin, time, and terrain/davos_srtm1.tif under TERRALUT_DATA"
    exit 0
fi
readonly memory=${MEMORY:-3000} tile=2000 cell=10 west=400000 north=5300000
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
gdal_translate -q -srcwin 0 0 $tile $tile "$dtm" "$work/tile.tif"
cd "$work"

# make_dtm SIDE: dem.tif, with that many cells each way.
make_dtm() {
    local span=$(($1 * cell)) step=$((tile * cell)) x y
    rm -f copy_*.vrt
    for ((y = north; y > north - span; y -= step)); do
        for ((x = west; x < west + span; x += step)); do
            gdal_translate -q -of VRT -a_srs EPSG:32632 -a_ullr $x $y $((x + step)) $((y - step)) \
                tile.tif "copy_${x}_$y.vrt"
        done
    done
    gdalbuildvrt -q -te $west $((north - span)) $((west + span)) $north all.vrt copy_*.vrt
    gdal_translate -q -co TILED=YES all.vrt dem.tif
}

# measure CASE SIDE ARGUMENTS...: one row. It fails when the peak is above --memory.
measure() {
    /usr/bin/time -o usage -f '%e %U %S %M' "$terralut" "${@:3}" --memory "$memory" -o out.tif 2>log ||
        { cat log >&2; exit 1; }
    awk -v name="$1" -v side="$2" -v most="$memory" -v bytes="$(stat -c %s out.tif)" '{
        cells = side * side; peak = $4 * 1024 / 1e6
        printf "%-22s %7.0f %8.1f %9.1f %12.1f %9.0f %9.0f\n", name, cells / 1e6, $1,
            $1 / cells * 1e9, ($2 + $3) / cells * 1e9, peak, bytes / 1e6
        exit peak > most }' usage
    rm out.tif
}

printf '%-22s %7s %8s %9s %12s %9s %9s\n' case Mcells seconds ns/cell 'CPU ns/cell' 'peak, MB' 'file, MB'
for side in ${SIDES:-2000 6325 20000}; do
    make_dtm "$side"
    measure 'render shade' "$side" render dem.tif --program shade
    measure 'render daylight' "$side" render dem.tif --sun 250,15
    measure 'prepare, 8 horizons' "$side" prepare dem.tif --horizons 8
done
