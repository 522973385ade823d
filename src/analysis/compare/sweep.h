/* The same measurement over many suns and visibilities, and over many word lengths. */
#pragma once

#include "analysis/compare/trial.h"
#include "base/report.h"

enum { SWEEP_AZIMUTHS = 8, SWEEP_ELEVATIONS = 6, SWEEP_VISIBILITIES = 3 };
enum { SWEEP_ASPECTS = SWEEP_AZIMUTHS * SWEEP_ELEVATIONS * SWEEP_VISIBILITIES };
enum { SWEEP_WORD_LENGTHS = 11, SWEEP_NORMAL_LENGTHS = 7 };

/* Two display codes are under one step of CIE lightness, about the least that the eye can see. */
enum { SMOOTH_CODES = 2 };
#define SMOOTH_SHARE 0.99

struct score {
    struct error_size size;
    double share_within_1;
    int bulk_error; /* SMOOTH_SHARE of the pixels are within it */
};

struct score score_of(const struct difference *difference);

/* Azimuth changes least often, because a bare DTM needs a new horizon for each. */
static inline int sweep_place(int azimuth, int elevation, int visibility)
{
    return (azimuth * SWEEP_ELEVATIONS + elevation) * SWEEP_VISIBILITIES + visibility;
}

/* The trial's machine against the reference. */
struct sun_sweep {
    int stride;
    struct aspect aspects[SWEEP_ASPECTS];
    struct score scores[SWEEP_ASPECTS];
    int worst;                /* by maximum error, then by RMS */
    struct score worst_score; /* measured again, on every pixel */
};

/* For free(). */
struct sun_sweep *sweep_sun(const struct trial *trial, bool every_pixel,
                            const struct reporter *reporter, struct error *error);

struct bits_series {
    int count;
    struct machine machines[SWEEP_WORD_LENGTHS];
    int bits[SWEEP_WORD_LENGTHS];
    struct score scores[SWEEP_WORD_LENGTHS];
    int smooth_from_bits; /* with these or more, bulk_error is within SMOOTH_CODES; or 0 */
};

/* The classic processor, with one length varied and the other at its longest. Words are measured
 * against the reference on the same normals, and normals against exact ones. */
enum series_name { SERIES_WORDS, SERIES_FITTED_NORMALS, SERIES_UNFITTED_NORMALS, SERIES_COUNT };

struct bits_sweep {
    int stride;
    struct bits_series series[SERIES_COUNT];
};

/* For free(). */
struct bits_sweep *sweep_bits(const struct trial *trial, const struct reporter *reporter,
                              struct error *error);
