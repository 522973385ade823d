#include "photo/register/landform.h"

#include "photo/deshade/light.h"
#include "photo/least_squares.h"

/* The terms of the fit: the shading, its changes along a row and down a column, then the forms. */
enum { SHADING, FIRST_FORM = 3 };

/* On parallel ridges, cover and a shift cannot be told apart. This leaves those to the shift. */
static const double LANDFORM_PENALTY = 0.001;

/* Landforms that explain less than this, relative to the shading, are left in as mere noise. */
static const double LANDFORM_SHARE_LEAST = 0.01;

/* How fast the normal leans into a step of `stride` cells, which is so many metres long. */
static double convexity_per_m(const struct planes *ground, size_t cell, size_t stride,
                              double east_m, double north_m)
{
    const float *east = plane_at(ground, GROUND_EAST), *north = plane_at(ground, GROUND_NORTH);
    return ((east[cell + stride] - east[cell - stride]) * east_m +
            (north[cell + stride] - north[cell - stride]) * north_m) /
           (2 * (east_m * east_m + north_m * north_m));
}

bool landforms_measure(struct planes *forms, const struct planes *ground, struct cell_axes axes,
                       struct error *error)
{
    if (!planes_new(forms, ground->width, ground->height, LANDFORM_PLANES, error))
        return false;
    for (int row = 1; row < ground->height - 1; row++)
        for (int column = 1; column < ground->width - 1; column++) {
            const size_t cell = cell_index(column, row, ground->width);
            plane_at(forms, LANDFORM_CONVEXITY)[cell] =
                (float)(convexity_per_m(ground, cell, 1, axes.column_east_m, axes.column_north_m) +
                        convexity_per_m(ground, cell, (size_t)ground->width, axes.row_east_m,
                                        axes.row_north_m));
            plane_at(forms, LANDFORM_LEVELNESS)[cell] = plane_at(ground, GROUND_UP)[cell];
        }
    planes_share_gaps(forms);
    return true;
}

static struct least_squares gather(const struct planes *texture, const struct planes *shading,
                                   const struct planes *forms)
{
    struct least_squares equations = { .terms = FIRST_FORM + forms->count };
    const int width = texture->width;
    for (int row = 1; row < texture->height - 1; row++)
        for (int column = 1; column < width - 1; column++) {
            const size_t cell = cell_index(column, row, width);
            const float *shade = shading->at + cell;
            double values[LEAST_SQUARES_TERMS_MOST + 1] = { *shade, shade[1] - shade[-1],
                                                            shade[width] - shade[-width] };
            for (int form = 0; form < forms->count; form++)
                values[FIRST_FORM + form] = plane_at(forms, form)[cell];
            values[equations.terms] = texture->at[cell];
            least_squares_add(&equations, values, 1);
        }
    for (int i = FIRST_FORM; i < equations.terms; i++)
        equations.sums[i][i] *= 1 + LANDFORM_PENALTY;
    return equations;
}

static bool landforms_show(const double *weights, const struct least_squares *equations)
{
    double explained = 0;
    for (int i = FIRST_FORM; i < equations->terms; i++)
        for (int j = FIRST_FORM; j < equations->terms; j++)
            explained += weights[i] * weights[j] * equations->sums[i][j];
    return explained >
           LANDFORM_SHARE_LEAST * pow(weights[SHADING], 2) * equations->sums[SHADING][SHADING];
}

bool landforms_discount(const struct planes *texture, const struct planes *shading,
                        const struct planes *forms, double sigma_cells, struct strike strike,
                        struct error *error)
{
    LOCAL_PLANES shading_texture = { 0 }, detail = { 0 };
    if (!planes_texture(&shading_texture, shading, sigma_cells, error) ||
        !planes_clone(&detail, forms, error) || !planes_band_pass(&detail, sigma_cells, error) ||
        !ridges_cancel(&shading_texture, strike, error) || !ridges_cancel(&detail, strike, error))
        return false;
    const struct least_squares equations = gather(texture, &shading_texture, &detail);
    double weights[LEAST_SQUARES_TERMS_MOST] = { 0 };
    least_squares_solve(&equations, -INFINITY, weights);
    for (int form = 0; form < forms->count && landforms_show(weights, &equations); form++)
        for (size_t i = 0; i < plane_cells(texture); i++)
            if (!isnan(plane_at(&detail, form)[i]))
                texture->at[i] -= (float)(weights[FIRST_FORM + form] * plane_at(&detail, form)[i]);
    return true;
}
