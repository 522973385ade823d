#include "photo/register/offset.h"

#include <stdlib.h>

#include "photo/register/landform.h"

static const double SEARCH_TEXTURE_CELLS = 2.5, FINE_TEXTURE_CELLS = 0.8;
static const double CORRELATION_LEAST = 0.1, LEAD_LEAST = 1.4, CHANCE_MULTIPLE = 10;
/* Shading has only the edges of shadows to set aside, and an image those of fields too. */
static const double IMAGE_CALM_SHARE = 0.25, SHADING_CALM_SHARE = 0.75;
enum { PEAK_RADIUS_CELLS = 3 };

/* Scales a texture to a mean square of 1, puts 0 for no data, and returns how many cells had it. */
static double standardise(const struct planes *texture)
{
    double squares = 0, count = 0;
    for (size_t i = 0; i < plane_cells(texture); i++)
        if (!isnan(texture->at[i])) {
            squares += texture->at[i] * texture->at[i];
            count++;
        }
    const float scale = squares > 1e-10 * count ? (float)sqrt(count / squares) : 0;
    for (size_t i = 0; i < plane_cells(texture); i++)
        texture->at[i] = isnan(texture->at[i]) ? 0 : texture->at[i] * scale;
    return count;
}

static double agreement(const struct planes *image, const struct planes *shading, int columns,
                        int rows)
{
    const int width = image->width, first = max_int(0, -columns);
    double sum = 0;
    for (int row = max_int(0, -rows); row < image->height - max_int(0, rows); row++)
        if (abs(columns) < width)
            sum += sum_of_products(image->at + cell_index(first, row, width),
                                   shading->at + cell_index(first + columns, row + rows, width),
                                   width - abs(columns));
    return sum;
}

/* Puts the correlation at each offset into `surface`, where it beats what is there. */
static bool correlate(const struct planes *surface, const struct planes *texture, double cells,
                      const struct planes *shading, double texture_cells, struct strike strike,
                      struct error *error)
{
    LOCAL_PLANES other = { 0 };
    if (!planes_texture(&other, shading, texture_cells, error) ||
        !ridges_cancel(&other, strike, error) ||
        !ridges_limit(&other, strike, SHADING_CALM_SHARE, error))
        return false;
    const double shared = fmax(fmin(standardise(&other), cells), 1);
    const int side = surface->width, reach = side / 2;
#pragma omp parallel for
    for (int i = 0; i < side * side; i++) {
        const float found =
            (float)(agreement(texture, &other, i % side - reach, i / side - reach) / shared);
        surface->at[i] = fmaxf(surface->at[i], found);
    }
    return true;
}

static bool is_peak(const struct planes *surface, int x, int y)
{
    const float *middle = surface->at + cell_index(x, y, surface->width);
    for (int i = 0; i < 9; i++)
        if (middle[(i / 3 - 1) * surface->width + i % 3 - 1] > *middle)
            return false;
    return true;
}

/* The top of the quadric through a peak's nine cells. Ridges make peaks long and slanted. */
static void refine_peak(struct offset *offset, const float *peak, int side)
{
    const double dx = (peak[1] - peak[-1]) / 2, dy = (peak[side] - peak[-side]) / 2;
    const double dxx = peak[1] + peak[-1] - 2 * *peak, dyy = peak[side] + peak[-side] - 2 * *peak;
    const double dxy = (peak[side + 1] + peak[-side - 1] - peak[side - 1] - peak[1 - side]) / 4;
    const double determinant = dxx * dyy - dxy * dxy;
    if (determinant > 0) {
        offset->columns += clamp((dxy * dy - dyy * dx) / determinant, -1, 1);
        offset->rows += clamp((dxy * dx - dxx * dy) / determinant, -1, 1);
    }
}

static struct offset read_surface(const struct planes *surface, double cells, bool by_strike)
{
    const int side = surface->width, reach = side / 2;
    int best = side * side / 2;
    for (int i = 0; i < side * side; i++)
        best = surface->at[i] > surface->at[best] ? i : best;
    const int best_x = best % side, best_y = best / side;
    struct offset offset = { best_x - reach, best_y - reach, surface->at[best],
                             .by_strike = by_strike };
    if (abs(best_x - reach) == reach || abs(best_y - reach) == reach)
        return offset;
    refine_peak(&offset, surface->at + best, side);
    for (int y = 1; y < side - 1; y++)
        for (int x = 1; x < side - 1; x++)
            if (hypot(x - best_x, y - best_y) > PEAK_RADIUS_CELLS && is_peak(surface, x, y))
                offset.rival = fmax(offset.rival, surface->at[cell_index(x, y, side)]);
    /* Without the ridges little is left to match, and chance alone sets the bar. */
    offset.trusted = offset.correlation >
                         fmax(by_strike ? 0 : CORRELATION_LEAST, CHANCE_MULTIPLE / sqrt(cells)) &&
                     offset.correlation > LEAD_LEAST * offset.rival;
    return offset;
}

static bool search(struct offset *offset, const struct planes *image, const struct planes *shadings,
                   const struct planes *forms, int reach_cells, double texture_cells,
                   struct strike strike, struct error *error)
{
    LOCAL_PLANES texture = { 0 }, surface = { 0 };
    const int side = 2 * reach_cells + 3;
    bool ok =
        planes_new(&surface, side, side, 1, error) &&
        planes_texture(&texture, image, texture_cells, error) &&
        ridges_cancel(&texture, strike, error) &&
        (!forms || landforms_discount(&texture, shadings, forms, texture_cells, strike, error)) &&
        ridges_limit(&texture, strike, IMAGE_CALM_SHARE, error);
    const double cells = ok ? standardise(&texture) : 0;
    int best_shading = 0;
    float best = -INFINITY;
    for (int i = 0; ok && i < shadings->count; i++) {
        const struct planes shading = plane_view(shadings, i);
        ok = correlate(&surface, &texture, cells, &shading, texture_cells, strike, error);
        const float most = (float)percentile(surface.at, plane_cells(&surface), 1);
        best_shading = most > best ? i : best_shading;
        best = most;
    }
    if (ok)
        *offset = read_surface(&surface, cells, strike_is_found(strike));
    offset->shading = best_shading;
    return ok;
}

bool offset_find(struct offset *offset, const struct planes *image, const struct planes *shadings,
                 int reach_cells, struct error *error)
{
    const struct strike strike = strike_measure(shadings);
    *offset = (struct offset){ 0 };
    if (strike_is_found(strike) &&
        !search(offset, image, shadings, NULL, reach_cells, FINE_TEXTURE_CELLS, strike, error))
        return false;
    return offset->trusted || search(offset, image, shadings, NULL, reach_cells,
                                     SEARCH_TEXTURE_CELLS, (struct strike){ 0 }, error);
}

bool offset_refine(struct offset *offset, const struct planes *image, const struct planes *shadings,
                   const struct planes *forms, struct error *error)
{
    LOCAL_PLANES own = { 0 }, other = { 0 };
    if (!planes_clone(&own, image, error) || !planes_clone(&other, shadings, error))
        return false;
    planes_join_gaps(&own, &other);
    return search(offset, &own, &other, forms, 1, FINE_TEXTURE_CELLS, strike_measure(&other),
                  error);
}
