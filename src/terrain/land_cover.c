#include "terrain/land_cover.h"

static const float COLOURS[COVER_COUNT][3] = {
    { 0.015F, 0.045F, 0.06F }, { 0.025F, 0.05F, 0.022F }, { 0.09F, 0.13F, 0.045F },
    { 0.2F, 0.17F, 0.12F },    { 0.22F, 0.21F, 0.2F },    { 0.85F, 0.86F, 0.88F },
};

static enum cover cover_at(const struct terrain *terrain, int column, int row)
{
    const float *heights = terrain->height_m;
    const int width = terrain->width;
    const struct metric_knot place = terrain_at(terrain, column, row);
    const double here_m = heights[cell_index(column, row, width)];
    const double across_m =
        heights[cell_index(min_int(column + 1, width - 1), row, width)] - here_m;
    const double down_m =
        heights[cell_index(column, min_int(row + 1, terrain->height - 1), width)] - here_m;
    const double slope =
        hypot(across_m, down_m) / hypot(place.axes.row_east_m, place.axes.row_north_m);
    const double tree_line_m = fmin(3800, 2150 + 90 * (47 - fabs(place.latitude_deg)));
    if (slope == 0)
        return COVER_WATER;
    if (!(slope < 1))
        return COVER_ROCK;
    if (here_m < tree_line_m)
        return COVER_FOREST;
    return here_m < tree_line_m + 500   ? COVER_GRASS
           : here_m < tree_line_m + 800 ? COVER_SOIL
                                        : COVER_SNOW;
}

bool terrain_land_cover(const struct terrain *terrain, struct rect rect, float *albedo,
                        uint16_t *material, struct error *error)
{
    (void)error;
#pragma omp parallel for
    for (int row = 0; row < rect.height; row++)
        for (int column = 0; column < rect.width; column++) {
            const enum cover cover = cover_at(terrain, rect.x + column, rect.y + row);
            const size_t cell = cell_index(column, row, rect.width);
            for (size_t band = 0; albedo && band < 3; band++)
                albedo[band * area(rect.width, rect.height) + cell] = COLOURS[cover][band];
            if (material)
                material[cell] = (uint16_t)cover;
        }
    return true;
}
