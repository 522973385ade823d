/* Columns, not rays: all rays in one vertical plane share one walk over the ground. A fan of such
 * planes gives a lattice of depths by bearing and rise. Pitch, roll and any lens only resample it.
 */
#pragma once

#include "terrain/raycast/lens.h"

struct fan {
    int columns, tiers;
    /* Both angles are measured as square_angle() does. */
    float first_bearing, columns_per_unit, first_rise, tiers_per_unit;
    float *nearness; /* [column][tier]: one over the depth, 0 for the sky, negative in doubt */
    float *tier_level, *tier_up;                   /* each tier's ray */
    float tracks[EYE_TRACKS + 1][EYE_LEGS + 1][2]; /* the eye's */
    struct reserve memory;
};

/* From one column to the next: room to write past the last tier, in an odd number of cache lines.
 */
static inline int fan_pitch(const struct fan *fan)
{
    return ((fan->tiers / 16 + 2) | 1) * 16;
}

/* An angle from the `along` axis, measured round a square from -4 to 4: it is the tangent up to 1,
 * so a level camera's pixels are evenly spaced in it. */
IN_LOOP float square_angle(float across, float along)
{
    const float a = fabsf(across), b = fabsf(along);
    const float share = min_float(a, b) / max_float(max_float(a, b), 1e-30F);
    const float front = a > b ? 2 - share : share;
    return copysignf(along < 0 ? 4 - front : front, across);
}

/* Lays out a fan for samples `step` bank pixels apart. False where single precision or the series
 * for the body's curve would not do, or where plain rays are less work. */
bool fan_plan(struct fan *fan, const struct eye *eye, const struct lens *lens, int step);

/* Uses the memory of the fan's last sweep, if it can. Free that even after a failure. */
bool fan_sweep(struct fan *fan, const struct eye *eye, enum isa isa, struct error *error);

enum landing { LANDS_ON_SKY, LANDS_ON_GROUND, LANDS_UNKNOWN };

/* Where a run's rays meet the ground. */
struct landings {
    _Alignas(CACHE_LINE_BYTES) int32_t landing[RUN_SAMPLES]; /* enum landing */
    float depth_m[RUN_SAMPLES];           /* where unknown, about the least that it can be */
    float x[RUN_SAMPLES], y[RUN_SAMPLES]; /* cells from the eye's place */
    float onward_x[RUN_SAMPLES], onward_y[RUN_SAMPLES]; /* cells for each metre along the ground */
    float closing[RUN_SAMPLES]; /* the clearance lost in each metre along the ray */
    bool all_sky;               /* and nothing else is filled in */
};

/* Blends a depth from the lattice, and corrects it against the surface itself. Where the two
 * disagree, as at a silhouette, the landing is unknown. */
void fan_land(const struct fan *fan, const struct eye *eye, enum isa isa,
              const struct ray_run *rays, struct landings *landings);
