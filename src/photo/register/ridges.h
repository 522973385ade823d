/* Parallel ridges match themselves a ridge away and anywhere along their length, and their cover
 * passes for a shift across them. Only their irregularities say where a photograph lies. */
#pragma once

#include "photo/planes.h"

/* A step of one cell along the ridges, or of nothing where the ground has no one direction. */
struct strike {
    double columns, rows;
};

static inline bool strike_is_found(struct strike strike)
{
    return strike.columns != 0 || strike.rows != 0;
}

struct strike strike_measure(const struct planes *shadings);

/* Leaves only what changes along the strike. Without one it does nothing. */
bool ridges_cancel(const struct planes *planes, struct strike strike, struct error *error);

/* What is left is faint beside the edges of fields, so this weighs each cell against the
 * variance around it. The calmest `calm_share` of the cells keep half their weight or more. */
bool ridges_limit(const struct planes *texture, struct strike strike, double calm_share,
                  struct error *error);
