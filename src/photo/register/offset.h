/* How far a photograph lies from its terrain, by correlating it with the terrain's shading. */
#pragma once

#include "photo/planes.h"

struct offset {
    double columns, rows; /* from a feature in the photograph to the same in the terrain */
    double correlation;   /* at that offset */
    double rival;         /* the best correlation at any other peak */
    bool trusted;
    bool by_strike; /* found from what changes along parallel ridges */
    int shading;    /* the one that matched best */
};

/* Searches up to `reach_cells` each way. `shadings` is one plane for a known sun. For an unknown
 * one it is several, lit from all round, and the best match counts. */
bool offset_find(struct offset *offset, const struct planes *image, const struct planes *shadings,
                 int reach_cells, struct error *error);

/* For an offset of under a cell. Both are cut to one outline, so that no border pulls either way.
 * `forms` are from landforms_measure(), or NULL for an unknown sun. */
bool offset_refine(struct offset *offset, const struct planes *image, const struct planes *shadings,
                   const struct planes *forms, struct error *error);
