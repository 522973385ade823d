#include "optics/surface/pyramids.h"

#include <stdbool.h>

#include "base/maths.h"

/* Two Fibonacci numbers, whose lattice covers a square evenly. */
enum { RAYS = 10946, RAY_STRIDE = 6765 };

/* The sun is in the north. */
enum face { SUNWARD, AVERTED, EAST_SIDE, WEST_SIDE, TOP, FACES };

/* A level ray would never come down. */
#define GRAZING_DEG 0.1

/* One pyramid on a base of 1, about the origin: the points where dot(normal, point) <= reach. */
struct solid {
    struct vector normals[FACES];
    double reaches[FACES];
};

static struct solid solid_of(struct pyramids field)
{
    const double slope_rad = atan(2 * field.aspect), out = sin(slope_rad), up = cos(slope_rad);
    return (struct solid){
        { { 0, out, up }, { 0, -out, up }, { out, 0, up }, { -out, 0, up }, { 0, 0, 1 } },
        { out / 2, out / 2, out / 2, out / 2, field.aspect * field.truncation },
    };
}

/* The face by which a line enters the solid, or FACES if it misses. Moves `point` there. */
static enum face enter(const struct solid *solid, struct vector *point, struct vector way)
{
    double in = -INFINITY, out = INFINITY;
    enum face entered = FACES;
    for (enum face face = SUNWARD; face < FACES; face++) {
        const double closing = dot(solid->normals[face], way);
        const double room = solid->reaches[face] - dot(solid->normals[face], *point);
        if (closing < 0 && room / closing >= in) {
            in = room / closing;
            entered = face;
        } else if (closing > 0) {
            out = fmin(out, room / closing);
        } else if (closing == 0 && room < 0) {
            return FACES;
        }
    }
    const struct vector at = { point->east + in * way.east, point->north + in * way.north,
                               point->up + in * way.up };
    if (in > out + 1e-12 || !(at.up > -1e-9))
        return FACES;
    *point = at;
    return entered;
}

/* Follows a falling ray from cell to cell. `point` stays relative to the cell that it is in. */
static enum face land(const struct solid *solid, struct vector *point, struct vector way)
{
    while (point->up >= 0) {
        const enum face face = enter(solid, point, way);
        if (face != FACES)
            return face;
        const double east = copysign(0.5, way.east), north = copysign(0.5, way.north);
        const double to_east = way.east != 0 ? (east - point->east) / way.east : INFINITY;
        const double to_north = way.north != 0 ? (north - point->north) / way.north : INFINITY;
        const double step = fmin(to_east, to_north);
        *point = (struct vector){ step == to_east ? -east : point->east + step * way.east,
                                  step == to_north ? -north : point->north + step * way.north,
                                  point->up + step * way.up };
    }
    return TOP;
}

/* The tangent of the lowest sun that reaches a point of a sunward face. Only the next pyramid can
 * shade it, and along the row that one is highest where its own side or top begins. The other
 * faces lie in one plane with their neighbours', or face away, so nothing shades them. */
static double skyline(struct pyramids field, struct vector point)
{
    const double edge = fmax(fabs(point.east), (1 - field.truncation) / 2);
    return (field.aspect * (1 - 2 * edge) - point.up) / fmax(1 - edge - point.north, 1e-12);
}

void pyramids_measure(struct pyramids field, double view_azimuth_deg, double view_elevation_deg,
                      const double *sun_elevations_deg, int count, struct pyramid_light *lights)
{
    const struct solid solid = solid_of(field);
    const struct vector eye = direction_towards(
        view_azimuth_deg, clamp(view_elevation_deg, GRAZING_DEG, 180 - GRAZING_DEG));
    const struct vector way = { -eye.east, -eye.north, -eye.up };
    int seen[FACES] = { 0 };
    float skylines[RAYS];
    for (int ray = 0; ray < RAYS; ray++) {
        struct vector point = { (ray + 0.5) / RAYS - 0.5,
                                (ray * RAY_STRIDE % RAYS + 0.25) / RAYS - 0.5, solid.reaches[TOP] };
        const enum face face = point.up > 0 ? land(&solid, &point, way) : TOP;
        if (face == SUNWARD)
            skylines[seen[face]] = (float)skyline(field, point);
        seen[face]++;
    }
    for (int i = 0; i < count; i++) {
        const struct vector sun = direction_towards(0, sun_elevations_deg[i]);
        const float rise = (float)tan(radians(sun_elevations_deg[i]));
        int sunny = 0;
        for (int ray = 0; ray < seen[SUNWARD]; ray++)
            sunny += skylines[ray] <= rise;
        lights[i] = (struct pyramid_light){ 0 };
        for (enum face face = SUNWARD; face < FACES; face++) {
            const double facing = dot(solid.normals[face], sun);
            const double share = facing > 0 ? (face == SUNWARD ? sunny : seen[face]) : 0;
            const double mirrored = 2 * facing * dot(solid.normals[face], eye) - dot(sun, eye);
            lights[i].diffuse += share / RAYS * facing;
            lights[i].specular += share / RAYS * pow(fmax(mirrored, 0), field.shininess);
        }
    }
}
