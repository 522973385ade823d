/* Which cells a plan scene has. */
#pragma once

#include "photo/photo.h"
#include "prepare/dtm/dtm.h"
#include "scene/scene.h"

/* Every crop of one DTM is cut from the same whole grid, so crops meet cell for cell. */
struct layout {
    struct grid whole; /* all of the DTM, at the scene's resolution */
    struct rect scope; /* what the imagery covers, or else all */
    struct rect crop;  /* the scene: the scope, inside --extent */
    bool crs_places_it, placed;
    struct grid_point middle;           /* of the DTM, on the map */
    double latitude_deg, longitude_deg; /* of that point, when the CRS does not say */
};

/* `imagery` may be NULL. `at` is the place of a DTM without a CRS, and may be empty. */
bool layout_choose(struct layout *layout, const struct dtm *dtm, const struct footprint *imagery,
                   const struct ground_options *options, const struct numbers *at,
                   struct error *error);

bool layout_is_cropped(const struct layout *layout);

/* For a grid anywhere on the layout's map. */
bool layout_metric(const struct layout *layout, const struct grid *grid, struct metric *metric,
                   struct error *error);

/* Fills what the layout decides. The CRS is borrowed. */
bool layout_facts(const struct layout *layout, struct scene_facts *facts, struct error *error);

/* The cells of `grid` in an --extent. Fails when there are none. */
bool layout_extent(const struct grid *grid, const char *name, const struct numbers *extent,
                   struct rect *cells, struct error *error);

/* Moves the centre of a scene that has no CRS to --at. */
bool layout_place_at(struct scene_facts *facts, const struct numbers *at, struct error *error);
