/* The report's pictures: the whole scene, and close-ups in which single pixels show. */
#pragma once

#include <stdio.h>

#include "analysis/compare/comparison.h"

/* The machine, the reference and the error map, whole and close up. */
bool pictures_write_comparison(FILE *page, const struct comparison *comparison,
                               struct error *error);

/* The same close-up, at some of a series' lengths. */
bool pictures_write_series(FILE *page, const struct comparison *comparison, enum series_name name,
                           struct error *error);
