/* Any bytes as a file of places. OGR tells GPX, GeoJSON and KML by what is in them. */
#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "raster/vector/features.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct metric METRIC = { .radius_m = EARTH_RADIUS_M };
    const struct locator locator = { { 100, 100, { 0, 10, 0, 0, 0, -10 }, NULL }, &METRIC };
    const int file = memfd_create("places", 0);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    struct error error;
    LOCAL_FEATURES features = { 0 };
    if (write(file, data, size) == (ssize_t)size &&
        features_read(path, &locator, &features, &error))
        for (int i = 0; i < features.count; i++) {
            double height_m = 0;
            struct grid_point cell;
            assert(features.at[i].name && features.at[i].part_count > 0);
            if (feature_number(&features, &features.at[i], "height", &height_m, &error))
                assert(isfinite(height_m));
            if (feature_point_inside(&features, &features.at[i], &locator, &cell, &error))
                assert(cell.x >= 0 && cell.x <= 100);
        }
    close(file);
    return 0;
}
