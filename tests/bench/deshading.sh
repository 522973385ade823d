#!/bin/sh
# How well one date predicts another after each correction, beside GRASS and SAGA.
if [ -z "$TERRALUT_DATA" ]; then
    echo "deshading: skipped, as TERRALUT_DATA is not set"
elif ! /usr/bin/python3 -c 'import numpy, osgeo' 2>/dev/null; then
    echo "deshading: skipped, as python3-gdal is not installed"
else
    exec /usr/bin/python3 "$(dirname "$0")/deshading.py" "$(realpath "$1")" "$(realpath "$TERRALUT_DATA")"
fi
