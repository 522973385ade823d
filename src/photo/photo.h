/* From photographs to albedo: open them, fit once for the whole scene, then read any piece. */
#pragma once

#include "base/report.h"
#include "photo/options.h"
#include "photo/read/box.h"
#include "terrain/terrain.h"

/* A box in the terrain's coordinates. */
struct footprint {
    struct grid_box box;
    struct grid_point cell; /* of the finest photograph; positive */
};

/* Heights on any grid in the terrain's CRS, with NaN in voids and beyond the DTM's edge. */
struct height_source {
    bool (*read)(void *context, const struct grid *grid, float *height_m, struct error *error);
    void *context;
};

/* True for --image, and for an --albedo that is a file. */
bool photo_is_wanted(const struct photo_options *options);

/* Opens and places the files, and reads no pixels. Fails, with the distance, when one misses
 * `terrain_grid`, the DTM's own whole grid. Only `reporter` must outlive the call. */
struct photo *photo_open(const struct photo_options *options, const struct grid *terrain_grid,
                         const struct reporter *reporter, struct error *error);
void photo_close(struct photo *photo);

/* Of all the files together, and after the fit also of where they were moved to. It may reach
 * beyond the terrain. */
struct footprint photo_footprint(const struct photo *photo);
int photo_bands(const struct photo *photo);

/* Finds the sun, the shift, the mosaic's gains and the light, in bounded memory, and reports them.
 * It looks at all the imagery on the terrain, so that every crop of a scene gets the same fit.
 * The context of `heights` must outlive the photo. */
bool photo_fit(struct photo *photo, const struct height_source *heights, struct error *error);

/* After the fit: "key: value" lines, each ended by "\n". Owned by the photo. */
const char *photo_provenance(const struct photo *photo);

/* After the fit: linear albedo for `rect` of any grid in the terrain's CRS, as photo_bands() whole
 * planes, with NaN where there is no imagery. Values lie from 0 to PHOTO_ALBEDO_MOST. It reads the
 * terrain that it needs by itself, and pieces meet without seams. */
bool photo_albedo(struct photo *photo, const struct grid *grid, struct rect rect, float *albedo,
                  struct error *error);

#define PHOTO_ALBEDO_MOST 1.5
