#include "terrain/horizon/horizon.h"

#include <glib.h>
#include <string.h>

#include "base/vectorised.h"
#include "terrain/horizon/sweep.h"
#include "terrain/normals.h"

enum { SKY_DIRECTIONS = 16 };

/* Cells are taken in runs, as a row may be too short to fill a vector. */
enum { RUN_CELLS = 4096 };

static int run_from(size_t first, size_t cells)
{
    return cells - first < RUN_CELLS ? (int)(cells - first) : RUN_CELLS;
}

/* Within 2e-5 radians (Abramowitz and Stegun, 4.4.47). Unlike atanf(), it vectorises. */
static inline float arctangent(float tangent)
{
    const float size = fabsf(tangent), inverse = 1 / size;
    const float x = size > 1 ? inverse : size, square = x * x;
    const float tail = 0.1801410F + square * (-0.0851330F + square * 0.0208351F);
    const float angle = x * (0.9998660F + square * (-0.3302995F + square * tail));
    return copysignf(size > 1 ? (float)M_PI_2 - angle : angle, tangent);
}

VECTORISED static void tangents_to_degrees(float *values, int count)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        values[i] = arctangent(values[i]) * (float)(180 / M_PI);
}

bool terrain_horizon(const struct terrain *terrain, struct rect rect, double azimuth_deg,
                     float *horizon_deg, struct error *error)
{
    if (!horizon_sweep(terrain, rect, azimuth_deg, horizon_deg, error))
        return false;
    const size_t cells = area(rect.width, rect.height);
#pragma omp parallel for
    for (size_t at = 0; at < cells; at += RUN_CELLS)
        tangents_to_degrees(horizon_deg + at, run_from(at, cells));
    return true;
}

/* Dozier and Frew's integral (1990) over one sector of the sky, from the zenith down to the
 * highest of the skyline, the ground's own plane and level. */
VECTORISED static void add_sky_sector(const uint16_t *east_codes, const uint16_t *north_codes,
                                      const float *tangents, struct vector towards, int count,
                                      float *sky_view)
{
    const float per_code = 2 / (float)CODING_OF_NORMALS.top;
    const float towards_east = (float)towards.east, towards_north = (float)towards.north;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float east = (float)east_codes[i] * per_code - 1;
        const float north = (float)north_codes[i] * per_code - 1;
        const float scale = 2 / (1 + east * east + north * north);
        const float up = max_float(1e-4F, scale - 1);
        const float lean = scale * (east * towards_east + north * towards_north);
        const float tangent = max_float(max_float(0, -lean / up), tangents[i]);
        const float cosine_squared = 1 / (1 + tangent * tangent);
        const float open = (float)M_PI_2 - arctangent(tangent);
        const float share = up * cosine_squared + lean * (open - tangent * cosine_squared);
        sky_view[i] = min_float(1, sky_view[i] + max_float(0, share) / SKY_DIRECTIONS);
    }
}

bool terrain_sky_view(const struct terrain *terrain, struct rect rect, float *sky_view,
                      struct error *error)
{
    const size_t cells = area(rect.width, rect.height);
    g_autofree uint16_t *normals = allocate(2 * cells, sizeof *normals, error);
    if (normals)
        terrain_normals(terrain, rect, normals, normals + cells);
    return normals && terrain_sky_view_of(terrain, rect, normals, sky_view, error);
}

bool terrain_sky_view_of(const struct terrain *terrain, struct rect rect, const uint16_t *normals,
                         float *sky_view, struct error *error)
{
    const size_t cells = area(rect.width, rect.height);
    g_autofree float *tangents = allocate(cells, sizeof *tangents, error);
    if (!tangents)
        return false;
    memset(sky_view, 0, cells * sizeof *sky_view);
    for (int sector = 0; sector < SKY_DIRECTIONS; sector++) {
        const double azimuth_deg = 360.0 * (sector + 0.5) / SKY_DIRECTIONS;
        if (!horizon_sweep(terrain, rect, azimuth_deg, tangents, error))
            return false;
#pragma omp parallel for
        for (size_t at = 0; at < cells; at += RUN_CELLS)
            add_sky_sector(normals + at, normals + cells + at, tangents + at,
                           direction_towards(azimuth_deg, 0), run_from(at, cells), sky_view + at);
    }
    return true;
}
