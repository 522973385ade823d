#include "photo/deshade/light.h"

#include <stdlib.h>

#include "terrain/horizon/horizon.h"
#include "terrain/normals.h"

static const double SUN_DIAMETER_DEG = 0.53;

static void decode_normals(const struct planes *ground, const uint16_t *codes)
{
    const size_t cells = plane_cells(ground);
    float *east = plane_at(ground, GROUND_EAST), *north = plane_at(ground, GROUND_NORTH);
    coding_decode_all(&CODING_OF_NORMALS, codes, east, cells);
    coding_decode_all(&CODING_OF_NORMALS, codes + cells, north, cells);
    for (size_t i = 0; i < cells; i++) {
        const struct vector normal = direction_from_pair(east[i], north[i]);
        east[i] = (float)normal.east;
        north[i] = (float)normal.north;
        plane_at(ground, GROUND_UP)[i] = (float)normal.up;
        plane_at(ground, GROUND_SKY_VIEW)[i] = 1;
    }
}

static void clear_voids(const struct planes *ground, const struct terrain *terrain,
                        struct rect rect)
{
    for (int row = 0; row < rect.height; row++)
        for (int column = 0; column < rect.width; column++)
            if (isnan(terrain->height_m[cell_index(rect.x + column, rect.y + row, terrain->width)]))
                for (int plane = 0; plane < GROUND_PLANES; plane++)
                    plane_at(ground, plane)[cell_index(column, row, rect.width)] = NAN;
}

bool ground_measure(struct planes *ground, const struct terrain *terrain, struct rect rect,
                    bool with_sky_view, struct error *error)
{
    if (!planes_new(ground, rect.width, rect.height, GROUND_PLANES, error))
        return false;
    uint16_t *codes = allocate(2 * plane_cells(ground), sizeof *codes, error);
    if (!codes)
        return false;
    terrain_normals(terrain, rect, codes, codes + plane_cells(ground));
    decode_normals(ground, codes);
    free(codes);
    if (with_sky_view && !terrain_sky_view(terrain, rect, plane_at(ground, GROUND_SKY_VIEW), error))
        return false;
    clear_voids(ground, terrain, rect);
    return true;
}

void light_on_ground(const struct planes *light, const struct planes *ground,
                     const float *horizon_deg, struct sun sun)
{
    const struct vector towards = direction_towards(sun.azimuth_deg, sun.elevation_deg);
    for (size_t i = 0; i < plane_cells(ground); i++) {
        const struct vector normal = { plane_at(ground, GROUND_EAST)[i],
                                       plane_at(ground, GROUND_NORTH)[i],
                                       plane_at(ground, GROUND_UP)[i] };
        double beam = dot(normal, towards);
        if (horizon_deg && !isnan(beam))
            beam = clamp(beam, 0, 1) *
                   clamp((sun.elevation_deg - horizon_deg[i]) / SUN_DIAMETER_DEG + 0.5, 0, 1);
        plane_at(light, LIGHT_BEAM)[i] = (float)beam;
        plane_at(light, LIGHT_SKY)[i] = plane_at(ground, GROUND_SKY_VIEW)[i];
    }
}

void light_as_shading(float *shading, const struct planes *light)
{
    for (size_t i = 0; i < plane_cells(light); i++)
        shading[i] = (float)(clamp(plane_at(light, LIGHT_BEAM)[i], 0, 1) +
                             CLEAR_SKY * plane_at(light, LIGHT_SKY)[i]);
}
