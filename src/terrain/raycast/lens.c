#include "terrain/raycast/lens.h"

enum { SPANS = 64 };

struct lens lens_of(const struct camera *camera)
{
    const int width = camera->width * camera->supersample;
    const int height = camera->height * camera->supersample;
    const double pitch = radians(camera->pitch_deg), roll = radians(camera->roll_deg);
    const double pixel = 2 * (camera->panorama ? M_PI : tan(radians(camera->fov_deg) / 2)) / width;
    return (struct lens){
        .width = width,
        .height = height,
        .panorama = camera->panorama,
        .pixel = pixel,
        .pixel_down = camera->panorama ? fmin(pixel, M_PI / height) : pixel,
        .forward = { 0, cos(pitch), sin(pitch) },
        .rightward = { cos(roll), sin(roll) * sin(pitch), -sin(roll) * cos(pitch) },
        .upward = { sin(roll), -cos(roll) * sin(pitch), cos(roll) * cos(pitch) },
        .heading_sine = sin(radians(camera->heading_deg)),
        .heading_cosine = cos(radians(camera->heading_deg)),
    };
}

struct ray lens_ray(const struct lens *lens, double x, double y)
{
    double across = (x - 0.5 * lens->width) * lens->pixel;
    double above = (0.5 * lens->height - y) * lens->pixel_down, ahead = 1;
    if (lens->panorama) {
        ahead = cos(across) * cos(above);
        across = sin(across) * cos(above);
        above = sin(above);
    }
    const double scale = 1 / sqrt(ahead * ahead + across * across + above * above);
    const struct ray f = lens->forward, r = lens->rightward, u = lens->upward;
    return (struct ray){ (ahead * f.right + across * r.right + above * u.right) * scale,
                         (ahead * f.ahead + across * r.ahead + above * u.ahead) * scale,
                         (ahead * f.up + across * r.up + above * u.up) * scale };
}

struct vector lens_direction(const struct lens *lens, double x, double y)
{
    const struct ray ray = lens_ray(lens, x, y);
    return (struct vector){ ray.ahead * lens->heading_sine + ray.right * lens->heading_cosine,
                            ray.ahead * lens->heading_cosine - ray.right * lens->heading_sine,
                            ray.up };
}

struct ray lens_turned(const struct lens *lens, struct vector way)
{
    return (struct ray){ way.east * lens->heading_cosine - way.north * lens->heading_sine,
                         way.east * lens->heading_sine + way.north * lens->heading_cosine, way.up };
}

static double along(struct ray a, struct ray b)
{
    return a.right * b.right + a.ahead * b.ahead + a.up * b.up;
}

bool lens_project(const struct lens *lens, struct ray ray, double *x, double *y)
{
    const double ahead = along(ray, lens->forward), across = along(ray, lens->rightward);
    const double above = along(ray, lens->upward);
    if (!lens->panorama && !(ahead > 0))
        return false;
    *x = 0.5 * lens->width + (lens->panorama ? atan2(across, ahead) : across / ahead) / lens->pixel;
    *y = 0.5 * lens->height -
         (lens->panorama ? atan2(above, hypot(across, ahead)) : above / ahead) / lens->pixel_down;
    return true;
}

void lens_components(const struct lens *lens, struct vector axis, int x, int y, int count,
                     float *components)
{
    for (int i = 0; i < count; i++)
        components[i] = (float)dot(axis, lens_direction(lens, x + i + 0.5, y + 0.5));
}

static void widen(double value, double margin, double *least, double *most)
{
    *least = fmin(*least, fmax(value - margin, -1));
    *most = fmax(*most, fmin(value + margin, 1));
}

void lens_bounds(const struct lens *lens, struct vector *least, struct vector *most)
{
    /* No ray is farther than this from one of the lattice's. */
    const double margin = hypot(lens->width, lens->height) * lens->pixel / (2 * SPANS);
    *least = (struct vector){ 1, 1, 1 };
    *most = (struct vector){ -1, -1, -1 };
    for (int y = 0; y <= SPANS; y++)
        for (int x = 0; x <= SPANS; x++) {
            const struct vector way = lens_direction(lens, (double)lens->width * x / SPANS,
                                                     (double)lens->height * y / SPANS);
            widen(way.east, margin, &least->east, &most->east);
            widen(way.north, margin, &least->north, &most->north);
            widen(way.up, margin, &least->up, &most->up);
        }
}
