/* Slattery's (2001) rough surface: an endless field of square pyramids with their tops cut off,
 * which shadow and mask each other. Light is reflected once. */
#pragma once

struct pyramids {
    double aspect;     /* a whole pyramid's height over its base */
    double truncation; /* the share of that height that is left: 0 is smooth */
    double shininess;  /* the cosine power of each face's highlight */
};

struct pyramid_light {
    double diffuse;  /* 1 for a white face square to the sun */
    double specular; /* 1 for a face that mirrors the sun into the eye */
};

/* The mean over all that a far eye sees, under each of `count` suns. They shine along the rows,
 * from azimuth 0. A view's elevation runs on over the zenith to 180. */
void pyramids_measure(struct pyramids field, double view_azimuth_deg, double view_elevation_deg,
                      const double *sun_elevations_deg, int count, struct pyramid_light *lights);
