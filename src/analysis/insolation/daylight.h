/* The light that reaches open ground at each moment: from a clear sky, or from a weather file. */
#pragma once

#include "base/report.h"
#include "formats/weather.h"
#include "optics/sun/sky_light.h"

struct weather_spell {
    double end_s; /* it starts where the one before ends */
    struct sky_light light;
    float daylit;  /* the share of it that the sun is up */
    bool measured; /* or else it is a gap, filled by an estimate */
};

struct daylight {
    double turbidity;                              /* Linke's, or NaN for the model with these: */
    double water_cm, aerosol_depth, ground_albedo; /* NaN for what is usual there and then */
    struct weather_spell *spells;                  /* NULL for a clear sky; for free() */
    int spell_count;
};

/* One place's clear sky. Set the first two, and zero the rest. */
enum { SKY_TABLE_NODES = 64 };
struct sky_table {
    double latitude_deg, altitude_m;
    double made_for_s;
    struct sky_light nodes[SKY_TABLE_NODES];
};

struct sky_light daylight_clear(const struct daylight *daylight, struct sky_table *table,
                                struct sun sun, double unix_s);

/* Where and when weather is wanted. */
struct weather_use {
    const char *name;
    double latitude_deg, longitude_deg, start_s, end_s;
};

/* Makes the spells, and reports gaps and doubts. Fails when the file has none of the period. */
bool daylight_take_weather(struct daylight *daylight, const struct weather *weather,
                           const struct weather_use *use, const struct reporter *reporter,
                           struct error *error);

/* The weather's mean over a span. */
struct sky_light daylight_measured(const struct daylight *daylight, double start_s, double end_s);

/* The share of a span's daylight that was measured. 1 at night, and for a clear sky. */
double daylight_coverage(const struct daylight *daylight, double start_s, double end_s);

/* Under this, a sum would be more guess than measurement, and is withheld. */
#define COVERAGE_LEAST 0.5
