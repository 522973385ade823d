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

# screen_shows PNG: whether the whole screen equals it. Xvfb's file ends with its pixels, as BGRX.
screen_shows() {
    gdal_translate -q -of ENVI -co INTERLEAVE=BIP -b 3 -b 2 -b 1 -b 1 "$1" wanted.raw
    tail -c "$(wc -c < wanted.raw)" Xvfb_screen0 | cmp -l - wanted.raw | awk '$1 % 4 { exit 1 }'
}
