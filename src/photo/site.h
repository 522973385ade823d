/* The terrain as the photographs need it, and the record of what was found on it. */
#pragma once

#include <glib.h>

#include "photo/deshade/light.h"
#include "photo/photo.h"
#include "photo/read/box.h"

struct photo_site {
    struct grid terrain; /* the DTM's own */
    struct grid work;    /* on which light is worked out: the same, unless the imagery is coarse */
    struct metric_knot centre; /* of the work grid */
    bool on_earth;             /* so that a time gives a sun */
    double relief_m;
    struct height_source heights;
    const struct reporter *reporter;
    GString *provenance;
};

/* Chooses the work grid for imagery with pixels of this size, and measures it. */
bool site_survey(struct photo_site *site, struct grid_point pixel, struct error *error);

/* Tells the user "key: text", and keeps it for the scene. */
void site_record(struct photo_site *site, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A north-up grid over `box`, with cells that are square on the ground. */
struct grid site_overview(const struct photo_site *site, struct grid_box box, int longer_side);

/* The heights of some cells, and of enough around them to cast their shadows. */
struct terrain_crop {
    struct grid grid; /* of the cells themselves */
    struct rect rect; /* where they lie in `terrain` */
    struct terrain terrain;
    float *height_m;
    struct metric *metric;
};

/* `rect` counts cells of `grid`. There is always something to close. */
bool terrain_crop_open(struct terrain_crop *crop, const struct photo_site *site,
                       const struct grid *grid, struct rect rect, double sun_elevation_deg,
                       struct error *error);
void terrain_crop_close(struct terrain_crop *crop);
#define LOCAL_CROP __attribute__((cleanup(terrain_crop_close))) struct terrain_crop

/* How much of the light to work out. */
enum lighting { LIGHT_BY_SLOPE, LIGHT_WITH_SHADOWS, LIGHT_IN_FULL };

/* New planes, as light_on_ground() fills them. */
bool terrain_crop_light(struct planes *light, const struct terrain_crop *crop, struct sun sun,
                        enum lighting lighting, struct error *error);
