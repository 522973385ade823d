/* A reflectance model that is a table of measurements (docs/surfaces.md). */
#pragma once

#include "optics/surface/reflectance.h"

enum brdf_angle { BRDF_SUN_ELEVATION, BRDF_VIEW_AZIMUTH, BRDF_VIEW_ELEVATION, BRDF_ANGLES };

struct brdf_sample {
    double angles_deg[BRDF_ANGLES]; /* the azimuth counts from the sun's side */
    double factor;                  /* pi x BRDF */
    double overhead;                /* the factor from the zenith under this sun, or NaN */
};

/* A machine's table reads one bank, so a law of three angles becomes a sum of so many products,
 * each of three curves of one angle. */
enum { BRDF_TERMS = 12, BRDF_KNOTS = 37 };
enum brdf_curve { BRDF_INCIDENCE, BRDF_EMERGENCE, BRDF_PHASE, BRDF_CURVES };

struct brdf {
    int count;
    double curves[BRDF_TERMS][BRDF_CURVES][BRDF_KNOTS]; /* at each 5 degrees */
    struct brdf_sample samples[];
};

/* Folds the views into one side of the sun's plane, sorts them, and averages those that repeat. */
void brdf_arrange(struct brdf *brdf);

/* These need an arranged table with a sample or more. The first is pi x BRDF x cos(incidence). */
double brdf_reflect(const struct brdf *brdf, struct surface_angles angles);
void brdf_fit_curves(struct brdf *brdf);

double brdf_curve_at(const struct brdf *brdf, int term, enum brdf_curve curve, double cosine);
