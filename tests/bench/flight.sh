#!/bin/bash
# A camera that moves over Davos at 2048x2048, beside release 1 and Embree.
set -euo pipefail
terralut=$1
dtm=${TERRALUT_DATA:-}/terrain/davos_srtm1.tif
if [ ! -f "$dtm" ] || ! command -v gdalwarp >/dev/null || ! release=$("$(dirname "$0")/release-1"); then
    echo "skipped: needs gdal-bin, the git history, and terrain/davos_srtm1.tif under TERRALUT_DATA"
    exit 0
fi
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
plan=$folder/plan.tif
gdalwarp -q -t_srs EPSG:32632 -te 548500 5162000 589460 5202960 -ts 2048 2048 -r cubic -ot Float32 \
    "$dtm" "$folder/dtm.tif"
"$release" prepare "$folder/dtm.tif" --albedo landcover --horizons 16 -o "$plan" 2>/dev/null

frame_ms() { "$1" bench "$plan" --view auto --json "${@:2}" | grep -o '"ms_per_frame": *[0-9.]*' | grep -o '[0-9.]*$'; }
row() { awk -v name="$1" -v ms="$2" -v rival="$3" -v other="$4" \
    'BEGIN { printf "%-42s %7.1f ms  %5.2f x %s (%.1f ms)\n", name, ms, other / ms, rival, other }'; }
now_ms() { echo $(($(date +%s%N) / 1000000)); }

grep -m1 'model name' /proc/cpuinfo | sed 's/.*: //' || true
for isa in avx512 avx2; do
    grep -q "${isa/512/512bw}" /proc/cpuinfo || { echo "$isa: not on this processor"; continue; }
    export TERRALUT_ISA=$isa
    row "$isa: a new sun, 1080p" "$(frame_ms "$terralut" --frames 50)" "release 1" "$(frame_ms "$release" --frames 25)"
    row "$isa: a new camera, 720p, one sample" "$(frame_ms "$terralut" --move --size 1280x720 --supersample 1)" \
        "30 frames a second" 33.333
    row "$isa: a new camera, 720p, default" "$(frame_ms "$terralut" --move --size 1280x720)" "30 frames a second" 33.333
    if embree_ms=$("$(dirname "$terralut")/tests/bench/embree" "$plan" "max_isa=$isa"); then
        row "$isa: a new camera, 1080p, one sample" "$(frame_ms "$terralut" --move --supersample 1 --frames 40)" \
            "Embree's rays" "$embree_ms"
    fi
done
unset TERRALUT_ISA

# Release 1 starts a process for each frame, so every twelfth frame stands for the rest.
printf 'frame,x,y,z,heading,pitch\n0,552000,5174000,3500,100,-8\n119,555570,5174000,3500,123.8,-8\n' >"$folder/path.csv"
begin=$(now_ms)
"$terralut" render "$plan" --path "$folder/path.csv" --frames 120 --size 1280x720 -o "$folder/flight.y4m" 2>/dev/null
middle=$(now_ms)
for frame in $(seq 0 12 119); do
    "$release" render "$plan" --camera $((552000 + 30 * frame)),5174000,3500 --heading $((100 + frame / 5)) \
        --pitch -8 --size 1280x720 -o "$folder/frame.y4m" 2>/dev/null
done
row "render --path, 120 frames of 720p" $((middle - begin)) "release 1" $((12 * ($(now_ms) - middle)))
