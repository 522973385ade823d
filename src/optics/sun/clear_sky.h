/* Broadband sunlight under a cloudless sky. */
#pragma once

#include "optics/sun/position.h"

#define GROUND_ALBEDO_BARE 0.2

struct irradiance {
    double beam_w_m2;    /* on a surface that faces the sun */
    double diffuse_w_m2; /* from the rest of the sky, on open level ground */
};

double above_the_air_w_m2(struct sun sun);

struct clear_air {
    double altitude_m;
    double water_cm;      /* precipitable, above the ground */
    double aerosol_depth; /* at 1 um: Angstrom's beta */
    double ground_albedo; /* of the landscape, whose light the sky sends back */
};

/* What is usual for the latitude, the altitude and the season. */
struct clear_air clear_air_usual(double latitude_deg, double altitude_m, double unix_s);

/* Gueymard's two-band model REST2 (2008), with one air mass for all that absorbs. */
struct irradiance clear_air_irradiance(const struct clear_air *air, struct sun sun);

/* The model of the European Solar Radiation Atlas (Rigollier, Bauer and Wald 2000). `turbidity` is
 * Linke's factor: the air dims the beam as much as that many clean, dry atmospheres would. */
double clear_sky_beam_w_m2(struct sun sun, double turbidity, double altitude_m);
double clear_sky_diffuse_w_m2(struct sun sun, double turbidity);
