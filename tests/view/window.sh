# Drives `terralut view` with xdotool. Sourced by a script that runs under its own Xvfb.
. "$ROOT/tests/view/terrain.sh"

# SDL starts D-Bus and never shuts it down.
echo leak:libdbus-1 > leaks.txt
export LSAN_OPTIONS="suppressions=$PWD/leaks.txt:print_suppressions=0"

# Software OpenGL is slow to start.
export SDL_RENDER_DRIVER=software SDL_FRAMEBUFFER_ACCELERATION=0

# await COMMAND...: until it succeeds, for two minutes at most.
await() {
    for _ in $(seq 600); do
        if "$@"; then return; fi
        kill -0 "$viewer" || break
        sleep 0.2
    done
    echo "gave up waiting for: $*" >&2
    return 1
}

find_window() {
    window=$(xdotool search --onlyvisible --name terralut)
}

view() {
    terralut view "$@" > commands &
    viewer=$!
    trap 'kill "$viewer" 2> /dev/null || true' EXIT
    await find_window
    xdotool mousemove --window "$window" 400 200
}

# drag BUTTON RIGHT DOWN
drag() {
    xdotool mousemove --window "$window" 400 200 mousedown "$1" \
        mousemove_relative -- "$2" "$3" mouseup "$1"
}

has_printed() {
    [ "$(wc -l < commands)" -ge "$1" ]
}

save() {
    saves=$((${saves:-0} + 1))
    xdotool key s
    await has_printed "$saves"
}

# Fails unless the viewer ends with 0.
quit() {
    xdotool key "$1"
    wait "$viewer"
}

# Runs every printed command, and compares what it writes with the saved frame, byte for byte.
check_commands() {
    mkdir saved
    mv terralut-*.png saved
    sh -e commands
    for frame in saved/*.png; do cmp "$frame" "${frame#saved/}" >&2; done
    [ -z "$(cksum saved/*.png | cut -d ' ' -f 1 | sort | uniq -d)" ] # each step changed the frame
    cat commands
}

# Xvfb's file ends with its 640 x 360 pixels, as BGRX.
screen_pixels() {
    tail -c $((640 * 360 * 4)) Xvfb_screen0
}

# screen_shows PNG: whether the whole screen equals it. Any complaint from cmp is a difference.
screen_shows() {
    gdal_translate -q -of ENVI -co INTERLEAVE=BIP -b 3 -b 2 -b 1 -b 1 "$1" wanted.raw &&
        screen_pixels | cmp -l - wanted.raw 2>&1 | awk '$1 % 4 || /cmp/ { exit 1 }'
}

# screen_has CONDITION LEFT TOP RIGHT BOTTOM: tests a box, given in points of 3/4 of a pixel.
# `card` is the share of it that has a panel's colour, and `marks` the share that is bright.
screen_has() {
    screen_pixels | od -An -v -tu1 -w2560 | awk -v left="$2" -v top="$3" -v right="$4" -v bottom="$5" '
        NR > top * 0.75 && NR <= bottom * 0.75 {
            for (x = int(left * 0.75); x < right * 0.75; x++) {
                blue = $(4 * x + 1); green = $(4 * x + 2); red = $(4 * x + 3); all++
                card += green >= 24 && green <= 40 && red < green && blue > green && blue < 50
                marks += green > 100
            }
        }
        END { card /= all; marks /= all; exit !('"$1"') }'
}

panel_at() {
    screen_has 'card > 0.5 && marks > 0.01' "$@"
}

picture_at() {
    screen_has 'card < 0.05' "$@"
}

# toggles KEY LEFT TOP RIGHT BOTTOM: the key brings a panel with content there, and takes it away.
toggles() {
    key=$1
    shift
    await picture_at "$@"
    xdotool key "$key"
    await panel_at "$@"
    xdotool key "$key"
    await picture_at "$@"
}
