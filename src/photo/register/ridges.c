#include "photo/register/ridges.h"

/* Of the squared change along the strike to that across it. One sun on ground that has no
 * direction gives a third. */
static const double ALONG_SHARE_MOST = 0.15;
static const double ENERGY_CELLS = 1.5;

/* Scharr's weights, which keep a slanted direction true. */
static double change(const float *at, int step, int side)
{
    return 10 * (at[step] - at[-step]) +
           3 * (at[step + side] - at[side - step] + at[step - side] - at[-step - side]);
}

struct strike strike_measure(const struct planes *shadings)
{
    const int width = shadings->width;
    double xx = 0, xy = 0, yy = 0;
    for (int plane = 0; plane < shadings->count; plane++)
        for (int row = 2; row < shadings->height - 2; row++)
            for (int column = 2; column < width - 2; column++) {
                const float *at = plane_at(shadings, plane) + cell_index(column, row, width);
                const double x = change(at, 1, width), y = change(at, width, 1);
                if (!isnan(x + y))
                    xx += x * x, xy += x * y, yy += y * y;
            }
    const double lead = hypot(xx - yy, 2 * xy), across = atan2(2 * xy, xx - yy) / 2;
    return xx + yy - lead < ALONG_SHARE_MOST * (xx + yy + lead)
               ? (struct strike){ -sin(across), cos(across) }
               : (struct strike){ 0 };
}

bool ridges_cancel(const struct planes *planes, struct strike strike, struct error *error)
{
    if (!strike_is_found(strike))
        return true;
    LOCAL_PLANES changes = { 0 };
    const int width = planes->width;
    if (!planes_new(&changes, width, planes->height, planes->count, error))
        return false;
    for (int plane = 0; plane < planes->count; plane++)
        for (int row = 1; row < planes->height - 1; row++)
            for (int column = 1; column < width - 1; column++) {
                const size_t cell = cell_index(column, row, width);
                const float *at = plane_at(planes, plane) + cell;
                plane_at(&changes, plane)[cell] = (float)(strike.columns * change(at, 1, width) +
                                                          strike.rows * change(at, width, 1));
            }
    planes_paste(planes, &changes, 0, 0);
    return true;
}

bool ridges_limit(const struct planes *texture, struct strike strike, double calm_share,
                  struct error *error)
{
    if (!strike_is_found(strike))
        return true;
    LOCAL_PLANES energy = { 0 };
    if (!planes_clone(&energy, texture, error))
        return false;
    for (size_t i = 0; i < plane_cells(&energy); i++)
        energy.at[i] *= energy.at[i];
    if (!planes_blur(&energy, ENERGY_CELLS, error))
        return false;
    const float calm = (float)percentile(energy.at, plane_cells(&energy), calm_share) + 1e-8F;
    for (size_t i = 0; i < plane_cells(&energy); i++)
        texture->at[i] *= calm / (energy.at[i] + calm);
    return true;
}
