/* An HTTP server on 127.0.0.1, for tests of what does and does not reach the network. */
#pragma once

#include <stdbool.h>

/* Saves a.tif, a 45 degree ramp, and serves it at $URL until the test ends. Returns that URL. */
const char *loopback_start(void);
bool loopback_was_called(void);

/* Starts a shell line. `vrt SOURCE` prints a VRT of a.tif that reads SOURCE instead. */
#define VRT_OF                                                                                     \
    "gdal_translate -q -of VRT a.tif plain.vrt; vrt() { sed "                                      \
    "\"s|\\\"1\\\">a.tif<|\\\"0\\\">$1<|\" plain.vrt; }; "
