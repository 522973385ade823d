/* A pinhole camera with square pixels and no roll: the ray through each point of its picture. */
#pragma once

#include "scene/scene.h"
#include "terrain/raycast/eye.h"

struct lens {
    int width, height; /* in bank pixels */
    double pixel;      /* the side of one, on a plane a unit from the pinhole */
    double pitch_sine, pitch_cosine, heading_sine, heading_cosine;
};

static inline struct lens lens_of(const struct camera *camera)
{
    const int width = camera->width * camera->supersample;
    const double pitch = radians(camera->pitch_deg), heading = radians(camera->heading_deg);
    return (struct lens){ .width = width,
                          .height = camera->height * camera->supersample,
                          .pixel = 2 * tan(radians(camera->fov_deg) / 2) / width,
                          .pitch_sine = sin(pitch),
                          .pitch_cosine = cos(pitch),
                          .heading_sine = sin(heading),
                          .heading_cosine = cos(heading) };
}

/* `x` and `y` count bank pixels from the picture's top left corner. */
static inline struct ray lens_ray(const struct lens *lens, double x, double y)
{
    const double across = (x - 0.5 * lens->width) * lens->pixel;
    const double above = (0.5 * lens->height - y) * lens->pixel;
    const double scale = 1 / sqrt(1 + across * across + above * above);
    return (struct ray){ across * scale, (lens->pitch_cosine - above * lens->pitch_sine) * scale,
                         (lens->pitch_sine + above * lens->pitch_cosine) * scale };
}

static inline struct vector lens_direction(const struct lens *lens, double x, double y)
{
    const struct ray ray = lens_ray(lens, x, y);
    return (struct vector){ ray.ahead * lens->heading_sine + ray.right * lens->heading_cosine,
                            ray.ahead * lens->heading_cosine - ray.right * lens->heading_sine,
                            ray.up };
}

/* The components along `axis` of the rays through `count` pixels of a row. */
void lens_components(const struct lens *lens, struct vector axis, int x, int y, int count,
                     float *components);

/* No ray of the picture has a component outside these. */
void lens_bounds(const struct lens *lens, struct vector *least, struct vector *most);

static inline struct cell_point camera_place(const struct camera *camera)
{
    return (struct cell_point){ camera->column - 0.5, camera->row - 0.5 };
}
