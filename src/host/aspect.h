/* The light and the air: what changes from frame to frame. */
#pragma once

#include "scene/scene.h"

struct aspect {
    double sun_azimuth_deg, sun_elevation_deg;
    double visibility_km;
};

#define ASPECT_DEFAULT ((struct aspect){ 225, 25, 60 })
#define VISIBILITY_LEAST_KM 0.001
#define VISIBILITY_MOST_KM 1e12

static inline bool aspects_equal(const struct aspect *a, const struct aspect *b)
{
    return a->sun_azimuth_deg == b->sun_azimuth_deg &&
           a->sun_elevation_deg == b->sun_elevation_deg && a->visibility_km == b->visibility_km;
}

/* Any azimuth will do. Fails on an elevation past the zenith or the nadir. */
bool aspect_set_sun(struct aspect *aspect, double azimuth_deg, double elevation_deg,
                    struct error *error);

/* Moves the sun to an instant. Fails on a scene with no place on Earth. */
bool aspect_set_time(struct aspect *aspect, const struct scene_facts *facts, double unix_s,
                     struct error *error);
