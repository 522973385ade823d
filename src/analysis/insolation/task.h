/* From insolation's flags to its maps or its table, for the command and for the library. */
#pragma once

#include <stdio.h>

#include "analysis/insolation/maps.h"

struct insolation_options {
    char *date, *from, *to, *step, *output, *chart, *sites, *weather;
    int quantity; /* 0, 1 + enum quantity, or one more for "global" */
    int per;      /* enum period_unit */
    int stamp;    /* enum weather_stamp */
    bool json;
    struct place site;
    struct numbers tilt_deg, facing_deg, above_ground_m;
    struct numbers turbidity, water_cm, aerosol_depth, ground_albedo;
    char *zone;
    int threads;
};

extern const struct option insolation_option_table[], insolation_site_option_table[],
    insolation_sky_option_table[];

struct insolation_task {
    const struct insolation_options *options;
    const struct reporter *reporter;
    FILE *screen; /* takes the figures, and a table that has no file */
    bool for_sites, as_picture;
    struct instant first, last;
    struct sun_period period;
    struct periods periods;
    struct weather weather;
    struct daylight daylight;
    const struct subject *subject;
};

/* The quick part: checks the flags, and reads the weather. End it whether or not this succeeds. */
bool insolation_begin(struct insolation_task *job, const struct insolation_options *options,
                      FILE *screen, const struct reporter *reporter, struct error *error);
bool insolation_answer(struct insolation_task *job, const struct subject *subject,
                       struct error *error);
void insolation_end(struct insolation_task *job);
