# terrain FILE FORMULA: 96 x 64 cells of 30 m, with heights from a formula in the column x and the
# row y. The middle lies where UTM zone 32's central meridian, 9 E, crosses 45 N.
terrain() {
    awk 'BEGIN {
        print "ncols 96\nnrows 64\nxllcorner 498560\nyllcorner 4981990.4\ncellsize 30"
        for (y = 0; y < 64; y++) { for (x = 0; x < 96; x++) printf "%.2f ", '"$2"'; print "" }
    }' > terrain.asc
    gdal_translate -q -a_srs EPSG:32632 terrain.asc "$1"
}

HILLS='900 + 260 * sin(x / 7) * cos(y / 5) + 40 * sin(x / 2 + y / 3)'
