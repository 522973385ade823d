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

/* From -pi to pi, by its series over the quarter turn either side of 0. */
IN_LOOP float sine_of(float angle)
{
    const float x = fabsf(angle) > (float)M_PI_2 ? copysignf((float)M_PI, angle) - angle : angle;
    const float x2 = x * x, tail = 1 - x2 * (1 / 72.0F) * (1 - x2 * (1 / 110.0F));
    return x * (1 - x2 * (1 / 6.0F) * (1 - x2 * (1 / 20.0F) * (1 - x2 * (1 / 42.0F) * tail)));
}

IN_LOOP float cosine_of(float angle)
{
    return sine_of((float)M_PI_2 - fabsf(angle));
}

IN_LOOP void rays_of(const struct lens *lens, bool panorama, struct ray_run *run)
{
    const float middle_x = 0.5F * (float)lens->width, middle_y = 0.5F * (float)lens->height;
    const float pixel = (float)lens->pixel, pixel_down = (float)lens->pixel_down;
    const struct ray f = lens->forward, r = lens->rightward, u = lens->upward;
    const int count = run->count;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        float across = (run->x[i] - middle_x) * pixel, above = (middle_y - run->y[i]) * pixel_down;
        float ahead = 1;
        if (panorama) {
            const float level = cosine_of(above);
            ahead = cosine_of(across) * level;
            across = sine_of(across) * level;
            above = sine_of(above);
        }
        const float scale = 1 / sqrtf(ahead * ahead + across * across + above * above);
        run->right[i] = (across * (float)r.right + above * (float)u.right) * scale;
        run->ahead[i] =
            (ahead * (float)f.ahead + across * (float)r.ahead + above * (float)u.ahead) * scale;
        run->up[i] = (ahead * (float)f.up + across * (float)r.up + above * (float)u.up) * scale;
    }
}

IN_LOOP void fill_rays(const struct lens *lens, struct ray_run *run)
{
    if (lens->panorama)
        rays_of(lens, true, run);
    else
        rays_of(lens, false, run);
}

AT_EACH_WIDTH(fill_rays, (lens, run), const struct lens *lens, struct ray_run *run)

void lens_rays(const struct lens *lens, enum isa isa, struct ray_run *run)
{
    fill_rays_for(isa, lens, run);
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
