#!/bin/bash
# The cost of 16 spectral bands against that of one, as linear values on one core.
set -euo pipefail
export LC_ALL=C
terralut=$1

frame_ms() {
    "$terralut" bench --program spectral --set "sensor=$1" --float --threads 1 --frames 15 --json |
        awk -F '[:,]' '/"ms_per_frame"/ && !seen++ { print $2 + 0 }'
}

sixteen=$(seq 0.4 0.025 0.776 | awk '{ printf "%s%g-%g", (NR > 1 ? "," : ""), $1, $1 + 0.025 }')
echo "$(frame_ms 0.55-0.575) $(frame_ms "$sixteen")" |
    awk '{ printf "1 band %.1f ms, 16 bands %.1f ms: %.1fx\n", $1, $2, $2 / $1 }'
