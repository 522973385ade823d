/* overlap DTM X Y TARGET_ABOVE VIEWSHED...: each viewshed's intersection over union with a
 * brute-force march, on every seventh column and row. The observer stands 2 m above X, Y. */
#include <stdio.h>
#include <stdlib.h>

#include "raster/gdal/gdal.h"
#include "raster/gdal/grid.h"
#include "support/sight_march.h"

enum { EVERY = 7, FIRST_FILE = 5 };

static float *read_band(const char *path, struct grid *grid)
{
    struct error error;
    GDALDatasetH dataset = raster_open(path, &error);
    if (dataset)
        grid_of_raster(dataset, grid);
    float *values =
        dataset ? allocate(area(grid->width, grid->height), sizeof *values, &error) : NULL;
    if (!values ||
        !raster_read(dataset, 1, grid_rect(grid), 1, values, (size_t)grid->width, &error)) {
        fprintf(stderr, "%s\n", error.message);
        exit(1);
    }
    raster_close(dataset);
    return values;
}

int main(int count, char **words)
{
    if (count <= FIRST_FILE)
        return 2;
    struct grid grid;
    float *truth = read_band(words[1], &grid), *height_m = read_band(words[1], &grid);
    const struct march_ground ground = { grid.width, grid.height, height_m, grid.transform[1] };
    const struct grid_point eye =
        grid_from_map(&grid, strtod(words[2], NULL), strtod(words[3], NULL));
    const double target_m = strtod(words[4], NULL);
#pragma omp parallel for schedule(dynamic)
    for (int y = 0; y < ground.height; y += EVERY)
        for (int x = 0; x < ground.width; x += EVERY)
            truth[cell_index(x, y, ground.width)] =
                march_needed_m(&ground, eye.x - 0.5, eye.y - 0.5, 2, x, y) <= target_m ? 1 : 0;
    for (int i = FIRST_FILE; i < count; i++) {
        float *seen = read_band(words[i], &grid);
        double both = 0, either = 0;
        for (int y = 0; y < ground.height; y += EVERY)
            for (int x = 0; x < ground.width; x += EVERY) {
                const size_t at = cell_index(x, y, ground.width);
                both += seen[at] > 0 && truth[at] > 0;
                either += seen[at] > 0 || truth[at] > 0;
            }
        printf("%.4f%c", both / either, i + 1 < count ? ' ' : '\n');
        free(seen);
    }
    free(truth);
    free(height_m);
    return 0;
}
