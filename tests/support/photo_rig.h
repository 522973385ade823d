/* Synthetic terrain and photographs, and a way to turn them into albedo. The light is worked out
 * here by marching rays, and shares no code with the product's. */
#pragma once

#include <gdal.h>

#include "optics/sun/position.h"
#include "photo/planes.h"
#include "raster/gdal/grid.h"

/* The terrain is RIG_SIDE cells of RIG_CELL_M, on the central meridian of UTM zone 32. */
enum { RIG_SIDE = 160, RIG_CELL_M = 30, RIG_CELLS = RIG_SIDE * RIG_SIDE };
enum { RIG_WEST_M = 497600, RIG_NORTH_M = 5200000 };

/* Functions of a place, counted in the terrain's cells from its outer corner. */
typedef double rig_height(double column, double row);
typedef double rig_paint(int band, double column, double row);

rig_height rig_plain, rig_mountains;
rig_paint rig_fields; /* an albedo from 0.05 to 0.5 */

/* Lays the terrain that the other calls use. */
void rig_terrain(rig_height *height_m);

struct rig_light {
    struct sun sun;
    double sky; /* on level ground, against the beam on a surface that faces it */
};

/* The cosine of incidence, or 0 in shadow. */
double rig_beam(struct sun sun, double column, double row);

/* Against open level ground. */
double rig_irradiance(struct rig_light light, double column, double row);

/* Gaussian, and the same for the same place. */
double rig_noise(int band, double column, double row);

/* A Float32 GeoTIFF in the scratch folder, over `cells` of the terrain, `fineness` pixels to each.
 */
void rig_write(const char *name, int bands, struct rect cells, int fineness, rig_paint *paint);

void rig_write_as(const char *name, GDALDataType type, int bands, struct rect cells, int fineness,
                  rig_paint *paint);

#define RIG_WHOLE ((struct rect){ 0, 0, RIG_SIDE, RIG_SIDE })

struct rig_result {
    bool ok;
    struct error error;
    char notes[4096], warnings[4096];
    struct planes albedo;
};

/* `flags` are prepare's, as in "--image a.tif --register". The albedo has `fineness` cells to each
 * of the terrain's, and is read in pieces of `piece` cells a side, or whole for 0. The result stays
 * valid until the next call. */
const struct rig_result *rig_try(const char *flags, int fineness, int piece);

/* On the terrain's own grid. It must succeed. */
const struct rig_result *rig_albedo(const char *flags);

/* The size of the relative error that `share` of the cells stay below. Cells where `truth` is NaN
 * do not count, and a cell without albedo is wrong without limit. */
double rig_error(const struct planes *albedo, rig_paint *truth, double share);

/* The number that follows `label` in `text`. */
double rig_number_after(const char *text, const char *label);
