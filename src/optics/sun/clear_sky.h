/* Broadband sunlight under a cloudless sky: the model of the European Solar Radiation Atlas
 * (Rigollier, Bauer and Wald 2000). `turbidity` is Linke's factor: the air dims the beam as much as
 * that many clean, dry atmospheres would. */
#pragma once

#include "optics/sun/position.h"

#define TURBIDITY_DEFAULT 3.0

/* As a share of the pressure at sea level. */
double pressure_share_at(double altitude_m);

/* On a surface that faces the sun. */
double clear_sky_beam_w_m2(struct sun sun, double turbidity, double altitude_m);

/* From the rest of the sky, on open level ground. */
double clear_sky_diffuse_w_m2(struct sun sun, double turbidity);
