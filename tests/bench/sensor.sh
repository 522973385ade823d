#!/bin/bash
# The sensor stage on a 1920x1080 colour frame, on one thread and on all.
exec "$(dirname "$1")/tests/bench/sensor"
