/* How rough and shiny ground reflects a beam. Each model gives pi x BRDF x cos(incidence) for
 * ground of albedo 1, so Lambert's law is cos(incidence) itself. */
#pragma once

/* Cosines, each clamped to its range. */
struct surface_angles {
    double incidence; /* normal to sun */
    double emergence; /* normal to eye */
    double phase;     /* sun to eye */
};

/* Lambert at exponent 1. Below this cosine its power law, which has no limit, is held. */
#define MINNAERT_LEAST_COSINE 0.05
double reflect_minnaert(struct surface_angles angles, double exponent);

/* The two-term form of Oren and Nayar (1994), for facets whose slopes spread by `roughness_rad`. */
double reflect_oren_nayar(struct surface_angles angles, double roughness_rad);
double oren_nayar_a(double roughness_rad);
double oren_nayar_b(double roughness_rad);

/* Hapke's (1981, 1986) particulate ground. Left out: macroscopic roughness. */
struct regolith {
    double scattering;  /* a grain's single-scattering albedo, 0 to 1 */
    double surge;       /* the opposition surge's height, B0 */
    double surge_width; /* h: the surge halves where tan(phase / 2) = h */
    double asymmetry;   /* Henyey-Greenstein, negative where grains scatter back */
};

/* Here `scattering` sets the brightness, so the result is not for albedo 1. */
double reflect_hapke(struct surface_angles angles, struct regolith regolith);
double hapke_single(double cos_phase, struct regolith regolith); /* (1 + B) P */
double hapke_h(double cosine, double scattering);                /* Chandrasekhar's H */

/* pi x a cosine-power lobe that reflects all of a beam at normal incidence. */
double phong_lobe(double cosine, double shininess);

/* Slattery's (2001) weights for the forward and backward lobes of a field of pyramids. Truncation
 * runs from 0 (smooth) to 1 (whole pyramids). */
double slattery_forward(double truncation);
double slattery_backward(double truncation);

/* The share of unpolarised light that a smooth face reflects, from outside. */
double fresnel_reflectance(double cos_incidence, double refractive_index);
