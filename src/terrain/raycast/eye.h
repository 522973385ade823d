/* A point that rays start from. Rays are straight, and the ground is curved.
 *
 * All rays of one bearing pass over the same track on the grid, so the eye works out a fan of
 * tracks once, each as a few straight legs, and a ray blends the two beside it. */
#pragma once

#include "terrain/raycast/geodesic.h"
#include "terrain/raycast/relief.h"

enum { EYE_TRACKS_PER_QUARTER = 32, EYE_TRACKS = 4 * EYE_TRACKS_PER_QUARTER, EYE_LEGS = 24 };

/* A unit vector in the frame of the eye's heading: `right` and `ahead` are level. */
struct ray {
    double right, ahead, up;
};

enum { EYE_RINGS_MOST = 12 };

/* The ground between two distances from the eye, along the ground. */
struct ring {
    const struct relief *relief;
    double from_m, to_m;
};

struct eye {
    const struct relief *relief;       /* of the whole terrain */
    struct ring rings[EYE_RINGS_MOST]; /* nearest first; at first one, of that relief */
    int ring_count;
    double high_m; /* of all the rings */
    struct cell_point place;
    double altitude_m;
    double leg_m;
    struct {
        double sine, versine; /* of the angle at the body's centre */
    } arcs[EYE_LEGS + 1];
    struct cell_point tracks[EYE_TRACKS + 1][EYE_LEGS + 1]; /* from `place`, by bearing */
};

void eye_init(struct eye *eye, const struct relief *relief, struct cell_point place,
              double altitude_m, double heading_deg);

/* Puts a finer relief in place of the nearest `to_m`, which must be less than the last call's. */
void eye_add_ring(struct eye *eye, const struct relief *relief, double to_m);

/* Quarter turns right of the heading, from -2 to 2, measured along the square |right| + |ahead| = 1
 * and not along a circle: blending two tracks by it is then exact on an even grid. */
static inline double ray_bearing(struct ray ray)
{
    const double share = ray.right / (fabs(ray.right) + fabs(ray.ahead) + 1e-300);
    return ray.ahead >= 0 ? share : copysign(2, ray.right) - share;
}

/* The grid points where the legs of a bearing's track begin and end. */
void eye_track(const struct eye *eye, double bearing, struct cell_point knots[EYE_LEGS + 1]);

struct ray_hit {
    struct cell_point place;
    double altitude_m;
    double depth_m;
    struct cell_point onward; /* the change in `place` for each metre along the ground */
    double stretch;           /* metres along the ground for each metre that the ray is raised */
};

/* The ray is known to be clear for its first `clear_m` along the ground. */
enum meeting eye_cast(const struct eye *eye, struct ray ray, double clear_m, struct ray_hit *hit);
