/* The heights under and around the part of a scene that is being made.
 *
 * A DTM that is small enough is held whole, and then no result depends on the part. Otherwise the
 * part gets a margin at full resolution, and shadows from beyond that come from a coarse copy.
 * With a surround, the margin runs on past the DTM's edge, and voids are filled. */
#pragma once

#include "prepare/plan/layout.h"
#include "terrain/terrain.h"

/* Of the cells that have a height. With none, low is above high. */
struct height_range {
    float low_m, high_m;
    bool voids;
};

struct site {
    struct dtm *dtm;
    struct layout layout;
    float exaggeration;
    bool held_whole;
    struct rect held; /* on the layout's whole grid */
    struct terrain terrain;
    struct terrain bare;         /* the same without buildings */
    struct buildings *buildings; /* or NULL */
    struct metric metric;
    struct surround *far;
    struct rect far_rect; /* these two describe `far` when it is a copy of the site's own DTM */
    int far_step;
    struct dtm *surround; /* or NULL, and then the rest are 0 */
    double surround_cell; /* its side, in the site's cells */
    double cell_m;
    int skirt_cells; /* how much of it is held beyond the DTM's edge */
};

enum { SKIRT_CELLS_FEWEST = 32, SKIRT_CELLS_MOST = 512 };

enum site_reach { REACH_NEIGHBOURS, REACH_SKYLINE };

/* Call once `dtm` and `layout` are set. */
void site_begin(struct site *site, const struct ground_options *options);
void site_close(struct site *site);

/* Makes site->terrain hold `part` of the scene, and gives the part's place in it. */
bool site_load(struct site *site, struct rect part, enum site_reach reach, struct rect *place,
               struct error *error);

/* The heights of a part of the scene, part.width to a row. */
bool site_read(struct site *site, struct rect part, float *height_m, struct error *error);

/* The bare ground of any grid on the layout's map. */
bool site_read_grid(struct site *site, const struct grid *grid, float *height_m,
                    struct error *error);

struct height_range relief_of(const struct terrain *terrain, struct rect rect);
