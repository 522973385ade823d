#include "prepare/dtm/terraces.h"

#include <glib.h>
#include <string.h>

#include "base/maths.h"

static bool is_rounded(const float *height_m, size_t count, double unit_m, double offset_m)
{
    for (size_t i = 0; i < count; i++) {
        const double units = (height_m[i] - offset_m) / unit_m;
        if (fabs(units - rint(units)) > 0.01)
            return false;
    }
    return true;
}

/* How far a cell lies below the line between two opposite neighbours. 0 next to a void. */
static float sag_m(const float *cell, ptrdiff_t stride)
{
    const float sag = (cell[-stride] + cell[stride]) / 2 - *cell;
    return isnan(sag) ? 0 : sag;
}

static void relax(const float *rounded, const float *from, float *to, int width, int height,
                  float slack_m)
{
#pragma omp parallel for
    for (int row = 0; row < height; row++)
        for (int column = 0; column < width; column++) {
            const size_t i = cell_index(column, row, width);
            const float across = column > 0 && column < width - 1 ? sag_m(from + i, 1) : 0;
            const float down = row > 0 && row < height - 1 ? sag_m(from + i, width) : 0;
            const float moved_m = from[i] + 0.4F * (across + down) - rounded[i];
            to[i] = rounded[i] + (float)clamp(moved_m, -slack_m, slack_m);
        }
}

bool terraces_smooth(float *height_m, int width, int height, double unit_m, double offset_m,
                     struct error *error)
{
    const size_t count = area(width, height);
    if (!is_rounded(height_m, count, unit_m, offset_m))
        return true;
    g_autofree float *rounded = allocate(2 * count, sizeof *rounded, error);
    if (!rounded)
        return false;
    memcpy(rounded, height_m, count * sizeof *rounded);
    const float slack_m = (float)fabs(unit_m) / 2;
    for (int pass = 0; pass < TERRACE_REACH_CELLS; pass += 2) {
        relax(rounded, height_m, rounded + count, width, height, slack_m);
        relax(rounded, rounded + count, height_m, width, height, slack_m);
    }
    return true;
}
