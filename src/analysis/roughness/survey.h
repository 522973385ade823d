/* A field of pyramids, measured from every side: as a table and as a polar plot (docs/surfaces.md).
 */
#pragma once

#include <stdio.h>

#include "base/error.h"
#include "optics/surface/pyramids.h"

enum {
    SURVEY_STEP_DEG = 5,
    SURVEY_AZIMUTHS = 180 / SURVEY_STEP_DEG,
    SURVEY_ELEVATIONS = 180 / SURVEY_STEP_DEG + 1,
    SURVEY_SUNS_MOST = 90 / SURVEY_STEP_DEG,
};

struct pyramid_survey {
    struct pyramids field;
    int suns;
    double sun_elevations_deg[SURVEY_SUNS_MOST];
    struct pyramid_light lights[SURVEY_AZIMUTHS][SURVEY_ELEVATIONS][SURVEY_SUNS_MOST];
};

/* Fills the lights from the rest. */
void survey_measure(struct pyramid_survey *survey);

/* Without a path it prints CSV. With `json` it prints JSON, and also writes any path. */
bool survey_write_table(const struct pyramid_survey *survey, const char *path, bool json,
                        FILE *screen, struct error *error);

/* Of the first sun. */
bool survey_write_plot(const struct pyramid_survey *survey, const char *path, struct error *error);
