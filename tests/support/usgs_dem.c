#include "support/usgs_dem.h"

#include <gdal.h>
#include <stdio.h>
#include <stdlib.h>

#include "raster/gdal/gdal.h"
#include "support/suite.h"

enum { BLOCK_BYTES = 1024, BLOCK_USED_BYTES = 1020 };

static void pad_to(FILE *file, long place)
{
    fprintf(file, "%*s", (int)(place - ftell(file)), "");
}

static void end_block(FILE *file)
{
    pad_to(file, (ftell(file) + BLOCK_BYTES - 1) / BLOCK_BYTES * BLOCK_BYTES);
}

/* Places are those of the cells' centres, in seconds of arc. */
void usgs_dem_copy(const char *from, const char *to)
{
    struct error error;
    GDALDatasetH source = raster_open(scratch_path(from), &error);
    assert_ok(source, error);
    const int width = GDALGetRasterXSize(source), height = GDALGetRasterYSize(source);
    double t[6];
    GDALGetGeoTransform(source, t);
    float *cells = calloc(area(width, height), sizeof *cells);
    assert_ok(raster_read(source, 1, (struct rect){ 0, 0, width, height }, 1, cells, (size_t)width,
                          &error),
              error);
    raster_close(source);
    const double step = 3600 * t[1], west = 3600 * t[0] + step / 2, north = 3600 * t[3] - step / 2;
    const double east = west + step * (width - 1), south = north - step * (height - 1);

    FILE *file = fopen(scratch_path(to), "w");
    ck_assert_ptr_nonnull(file);
    fprintf(file, "%144s%6d%6d%6d%6d", "", 1, 1, 0, 0); /* level, regular, geographic, zone */
    pad_to(file, 528);
    fprintf(file, "%6d%6d%6d", 3, 2, 4); /* seconds, metres, corners */
    const double frame[] = { west, south, west, north, east, north, east, south, 0, 9000, 0 };
    for (size_t i = 0; i < COUNT_OF(frame); i++)
        fprintf(file, "%24.6f", frame[i]);
    fprintf(file, "%6d%12.6f%12.6f%12.6f%6d%6d", 0, step, step, 1.0, 1, width);
    pad_to(file, 890);
    fputs(" 3", file); /* WGS 84 */
    for (int column = 0; column < width; column++) {
        end_block(file);
        fprintf(file, "%6d%6d%6d%6d%24.6f%24.6f%24d%24d%24d", 1, column + 1, height, 1,
                west + step * column, south, 0, 0, 9000);
        for (int row = height - 1; row >= 0; row--) {
            if (ftell(file) % BLOCK_BYTES >= BLOCK_USED_BYTES)
                end_block(file);
            fprintf(file, "%6d", (int)cells[cell_index(column, row, width)]);
        }
    }
    end_block(file);
    fclose(file);
    free(cells);
}
