#include "photo/register/landform.h"

#include "photo/deshade/light.h"

/* The landforms come first, then the shading and its changes along a row and down a column. */
enum { SHADING = LANDFORM_PLANES, TERMS = SHADING + 3, SWEEPS = 2000 };

/* On parallel ridges, cover and a shift cannot be told apart. This leaves those to the shift. */
static const double LANDFORM_PENALTY = 0.01;

/* Against the shading's share of the texture. Below it, the fit would add only its own noise. */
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

/* Normal equations, with the right-hand side in the last column. */
struct equations {
    double at[TERMS][TERMS + 1];
};

static void add_cell(struct equations *equations, const double values[TERMS + 1])
{
    for (int i = 0; i <= TERMS; i++)
        if (isnan(values[i]))
            return;
    for (int i = 0; i < TERMS; i++)
        for (int j = 0; j <= TERMS; j++)
            equations->at[i][j] += values[i] * values[j];
}

static struct equations gather(const struct planes *texture, const struct planes *shading,
                               const struct planes *forms)
{
    struct equations equations = { 0 };
    const int width = texture->width;
    for (int row = 1; row < texture->height - 1; row++)
        for (int column = 1; column < width - 1; column++) {
            const size_t cell = cell_index(column, row, width);
            const float *shade = shading->at + cell;
            add_cell(&equations,
                     (const double[]){ plane_at(forms, LANDFORM_CONVEXITY)[cell],
                                       plane_at(forms, LANDFORM_LEVELNESS)[cell], *shade,
                                       shade[1] - shade[-1], shade[width] - shade[-width],
                                       texture->at[cell] });
        }
    for (int i = 0; i < LANDFORM_PLANES; i++)
        equations.at[i][i] *= 1 + LANDFORM_PENALTY;
    return equations;
}

/* Gauss-Seidel, which needs no care for a term that is absent or repeats another. */
static void solve(double weights[TERMS], const struct equations *equations)
{
    for (int step = 0; step < SWEEPS * TERMS; step++) {
        const int term = step % TERMS;
        const double *row = equations->at[term];
        double left = row[TERMS];
        for (int i = 0; i < TERMS; i++)
            left -= row[i] * weights[i];
        if (row[term] > 0)
            weights[term] += left / row[term];
    }
}

static bool landforms_show(const double weights[TERMS], const struct equations *equations)
{
    double explained = 0;
    for (int i = 0; i < LANDFORM_PLANES; i++)
        for (int j = 0; j < LANDFORM_PLANES; j++)
            explained += weights[i] * weights[j] * equations->at[i][j];
    return explained >
           LANDFORM_SHARE_LEAST * pow(weights[SHADING], 2) * equations->at[SHADING][SHADING];
}

static void subtract_landforms(const struct planes *texture, const struct planes *detail,
                               const double weights[TERMS])
{
    for (int form = 0; form < LANDFORM_PLANES; form++) {
        const float *values = plane_at(detail, form);
        for (size_t i = 0; i < plane_cells(texture); i++)
            if (!isnan(values[i]))
                texture->at[i] -= (float)(weights[form] * values[i]);
    }
}

bool landforms_discount(const struct planes *texture, const struct planes *shading,
                        const struct planes *forms, double sigma_cells, struct error *error)
{
    struct planes shading_texture = { 0 }, detail = { 0 };
    const bool ok = planes_texture(&shading_texture, shading, sigma_cells, error) &&
                    planes_clone(&detail, forms, error) &&
                    planes_band_pass(&detail, sigma_cells, error);
    if (ok) {
        const struct equations equations = gather(texture, &shading_texture, &detail);
        double weights[TERMS] = { 0 };
        solve(weights, &equations);
        if (landforms_show(weights, &equations))
            subtract_landforms(texture, &detail, weights);
    }
    planes_free(&shading_texture);
    planes_free(&detail);
    return ok;
}
