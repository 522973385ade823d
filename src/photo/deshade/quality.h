/* Why a pixel's albedo cannot be trusted. */
#pragma once

#include "photo/group.h"

/* A pixel's code is the sum of its reasons. These numbers are written to files. */
enum {
    DOUBT_FILLED = 1,      /* most of its albedo is its neighbours' */
    DOUBT_SHADOWED = 2,    /* the sun does not reach it */
    DOUBT_SATURATED = 4,   /* the sensor's range, or the albedo's, ends there */
    DOUBT_GRAZING = 8,     /* the sun is so low on it that a small error of slope is a large one */
    DOUBT_CLOUD = 16,      /* by a mask */
    DOUBT_NO_TERRAIN = 32, /* so it has no albedo */
    DOUBT_NO_SIGNAL = 64,  /* some band is no brighter than the haze, or than zero */
    DOUBT_REASONS = 7,
    DOUBT_NO_IMAGE = 255,
};

/* For a group of one photograph, new planes on any grid: its albedo, under clouds too, and one of
 * codes, with NaN where there is no image. */
bool photo_group_assess(struct planes *albedo, struct planes *quality,
                        const struct photo_group *group, const struct grid *grid,
                        struct error *error);
