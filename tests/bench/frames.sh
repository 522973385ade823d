#!/bin/bash
# Frame times on the Davos terrain with land-cover colours, beside the floor, float C, OpenCV and
# release 1.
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

echo
released=$("$(dirname "$0")/release-1") || { echo "skipped: the rows against release 1"; exit 0; }
gdalwarp -q -overwrite -t_srs EPSG:32632 -tr 20 20 -te 548500 5162000 589460 5202960 \
    -r cubic -ot Float32 "$dtm" "$folder/dtm.tif"
"$released" prepare "$folder/dtm.tif" --albedo landcover -o "$folder/2048.tif" 2>/dev/null

# figure KEY PROGRAM ARGUMENTS...: one value from bench's JSON.
figure() {
    "$2" bench "$folder/2048.tif" --threads 1 --json "${@:3}" |
        awk -F '[:,]' -v key="\"$1\"" '$1 ~ key { gsub(/[ "]/, "", $2); print $2 }'
}

# against_release PROGRAM: the two take five turns, and each keeps its median.
against_release() {
    local isa
    isa=$(figure isa "$terralut" --program depth --frames 1)
    for _ in 1 2 3 4 5; do
        figure ms_per_frame "$released" --program "$1" --frames 15 >>"$folder/turns0"
        figure ms_per_frame "$terralut" --program "$1" --frames 15 >>"$folder/turns1"
    done
    echo "$(sort -n "$folder/turns0" | sed -n 3p) $(sort -n "$folder/turns1" | sed -n 3p)" |
        awk -v name="$1, $isa" '{ printf "%-28s %14.2f %8.2f %7.2fx\n", name, $1, $2, $1 / $2 }'
    rm "$folder"/turns*
}

export LC_ALL=C
grep -m1 'model name' /proc/cpuinfo | sed 's/.*: //' || true
printf '%-28s %14s %8s %8s\n' 'plan, 2048x2048, one thread' 'release 1, ms' ms ratio
for program in daylight thermal; do
    against_release $program
    TERRALUT_ISA=avx2 against_release $program
done
