/* The ray through each point of a camera's picture, and the reverse: a pinhole with square pixels,
 * or an equirectangular panorama. Places count bank pixels from the top left corner. */
#pragma once

#include "scene/scene.h"
#include "terrain/raycast/eye.h"
#include "terrain/raycast/lanes.h"

struct lens {
    int width, height; /* in bank pixels */
    bool panorama;
    /* The sides of one: on a plane a unit from the pinhole, or in radians. */
    double pixel, pixel_down;
    struct ray forward, rightward, upward; /* the camera's axes */
    double heading_sine, heading_cosine;
};

struct lens lens_of(const struct camera *camera);

struct ray lens_ray(const struct lens *lens, double x, double y);
struct vector lens_direction(const struct lens *lens, double x, double y);

/* A vector in the frame of the heading. */
struct ray lens_turned(const struct lens *lens, struct vector way);

/* False behind a pinhole. The ray may have any length. */
bool lens_project(const struct lens *lens, struct ray ray, double *x, double *y);

/* Up to RUN_SAMPLES points of the picture, and their rays. */
struct ray_run {
    _Alignas(CACHE_LINE_BYTES) float x[RUN_SAMPLES], y[RUN_SAMPLES];
    float right[RUN_SAMPLES], ahead[RUN_SAMPLES], up[RUN_SAMPLES];
    int count;
};

/* Fills the rays from the points. */
void lens_rays(const struct lens *lens, enum isa isa, struct ray_run *run);

/* No ray of the picture has a component outside these. */
void lens_bounds(const struct lens *lens, struct vector *least, struct vector *most);

static inline struct cell_point camera_place(const struct camera *camera)
{
    return (struct cell_point){ camera->column - 0.5, camera->row - 0.5 };
}
