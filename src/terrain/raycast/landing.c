/* From a fan's lattice to each ray's own meeting with the ground. Loops that only fetch stand apart
 * from those that only reckon, so that the latter are vectorised. */
#include <string.h>

#include "terrain/raycast/fan.h"

/* A blended depth is trusted if the surface moves it by less than this share. Among depths that
 * differ widely it could fall on hidden ground by chance, so only a plane passes there. */
#define CORRECTION_MOST 1.5e-3F
#define WIDE_SPREAD 0.04F
#define WIDE_CORRECTION_MOST 5e-5F

struct guesses {
    _Alignas(CACHE_LINE_BYTES) int32_t at[RUN_SAMPLES];
    float left[RUN_SAMPLES][2], right[RUN_SAMPLES][2]; /* whatever was last fetched */
    float across[RUN_SAMPLES], down[RUN_SAMPLES];
    float level[RUN_SAMPLES], depth_m[RUN_SAMPLES], allowed_m[RUN_SAMPLES];
    float along_m[RUN_SAMPLES], altitude_m[RUN_SAMPLES], climb[RUN_SAMPLES];
};

IN_LOOP void fetch_squares(const float *values, int pitch, struct guesses *guess, int count)
{
#pragma GCC unroll 4
    for (int i = 0; i < count; i++) {
        const float *corner = values + guess->at[i];
        memcpy(guess->left[i], corner, sizeof guess->left[i]);
        memcpy(guess->right[i], corner + pitch, sizeof guess->right[i]);
    }
}

/* False if all is sky. */
IN_LOOP bool guess_depths(const struct fan *fan, const struct ray_run *rays, struct guesses *guess,
                          struct landings *out)
{
    const int count = rays->count, pitch = fan_pitch(fan);
    const float last_column = (float)(fan->columns - 2), last_tier = (float)(fan->tiers - 2);
    const float first_bearing = fan->first_bearing, columns_per_unit = fan->columns_per_unit;
    const float first_rise = fan->first_rise, tiers_per_unit = fan->tiers_per_unit;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float right = rays->right[i], ahead = rays->ahead[i];
        guess->level[i] = sqrtf(right * right + ahead * ahead);
        const float x = (square_angle(right, ahead) - first_bearing) * columns_per_unit;
        const float y = (square_angle(rays->up[i], guess->level[i]) - first_rise) * tiers_per_unit;
        const int column = (int)lane_clamp(x, 0, last_column),
                  tier = (int)lane_clamp(y, 0, last_tier);
        guess->at[i] = column * pitch + tier;
        guess->across[i] = x - (float)column;
        guess->down[i] = y - (float)tier;
    }
    fetch_squares(fan->nearness, pitch, guess, count);
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float a = guess->left[i][0], b = guess->left[i][1];
        const float c = guess->right[i][0], d = guess->right[i][1];
        const float most = max_float(max_float(fabsf(a), fabsf(b)), max_float(fabsf(c), fabsf(d)));
        const float least = min_float(min_float(a, b), min_float(c, d));
        const float blend = mix_float(mix_float(a, b, guess->down[i]),
                                      mix_float(c, d, guess->down[i]), guess->across[i]);
        const float share =
            most - least < WIDE_SPREAD * least ? CORRECTION_MOST : WIDE_CORRECTION_MOST;
        guess->depth_m[i] = 1 / lane_at_least(1e-9F, blend);
        guess->allowed_m[i] = lane_pick(least > 0, share * guess->depth_m[i], 0);
        /* Sky below ground is a cut side, which may lie anywhere before it. */
        out->depth_m[i] = lane_pick(((a != 0) | (b == 0)) & ((c != 0) | (d == 0)),
                                    1 / lane_at_least(1e-9F, most), 0);
        out->landing[i] = most > 0 ? LANDS_UNKNOWN : LANDS_ON_SKY;
    }
    static const int32_t SKY[RUN_SAMPLES];
    return memcmp(out->landing, SKY, (size_t)count * sizeof SKY[0]) != 0;
}

/* Where each guess lies on the grid, by the same legs as eye_cast() follows. */
IN_LOOP void follow_tracks(const struct fan *fan, const struct eye *eye, const struct ray_run *rays,
                           struct guesses *guess, struct landings *out)
{
    const int count = rays->count;
    const float radius_m = (float)eye->relief->terrain.metric->radius_m;
    const float eye_m = (float)eye->altitude_m, legs_per_m = (float)(1 / eye->leg_m);
    _Alignas(CACHE_LINE_BYTES) float scale[RUN_SAMPLES], knots[RUN_SAMPLES][4];
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float right = rays->right[i], ahead = rays->ahead[i], up = rays->up[i];
        const float rise_m = guess->depth_m[i] * up, centre_m = radius_m + eye_m + rise_m;
        const float tangent = guess->depth_m[i] * guess->level[i] / centre_m,
                    t2 = tangent * tangent;
        guess->along_m[i] = radius_m * tangent * (1 - t2 * (1 / 3.0F - t2 * 0.2F));
        guess->altitude_m[i] =
            eye_m + rise_m + centre_m * t2 * (0.5F - t2 * (0.125F - t2 * 0.0625F));
        guess->climb[i] = up + guess->level[i] * tangent;
        const float square = fabsf(right) + fabsf(ahead) + 1e-30F, share = right / square;
        const float bearing =
            lane_pick(ahead >= 0, share, copysignf(2, right) - share) * EYE_TRACKS_PER_QUARTER;
        const int track = (int)lane_clamp(bearing + 0.5F * EYE_TRACKS, 0, EYE_TRACKS - 1);
        const float legs = guess->along_m[i] * legs_per_m;
        const int knot = (int)lane_clamp(legs, 0, EYE_LEGS - 1);
        guess->at[i] = (track * (EYE_LEGS + 1) + knot) * 2;
        guess->across[i] = bearing - ((float)track - 0.5F * EYE_TRACKS);
        guess->down[i] = legs - (float)knot;
        scale[i] = square / (guess->level[i] + 1e-30F);
    }
    const float *tracks = (const float *)fan->tracks;
    for (int i = 0; i < count; i++) {
        const float *left = tracks + guess->at[i],
                    *right = left + sizeof fan->tracks[0] / sizeof(float);
        const float share = guess->across[i];
#pragma omp simd
        for (int k = 0; k < 4; k++)
            knots[i][k] = mix_float(left[k], right[k], share);
    }
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float leg_x = (knots[i][2] - knots[i][0]) * scale[i];
        const float leg_y = (knots[i][3] - knots[i][1]) * scale[i];
        out->x[i] = knots[i][0] * scale[i] + leg_x * guess->down[i];
        out->y[i] = knots[i][1] * scale[i] + leg_y * guess->down[i];
        out->onward_x[i] = leg_x * legs_per_m;
        out->onward_y[i] = leg_y * legs_per_m;
    }
}

/* One step of Newton's method, for the guesses that lie in a ring. */
IN_LOOP void correct(const struct eye *eye, const struct ring *ring, struct guesses *guess,
                     struct landings *out, int count)
{
    const struct relief *relief = ring->relief;
    const float from_m = (float)ring->from_m, to_m = (float)ring->to_m,
                scale = (float)relief->scale;
    int32_t any = eye->ring_count == 1;
    for (int i = 0; !any && i < count; i++)
        any = (guess->along_m[i] >= from_m) & (guess->along_m[i] < to_m);
    if (!any)
        return;
    /* Counting from the eye's own patch keeps the near ground's precision. */
    const double eye_x = eye->place.x * relief->scale + relief->shift_x;
    const double eye_y = eye->place.y * relief->scale + relief->shift_y;
    const float base_x = (float)floor(eye_x), rest_x = (float)(eye_x - floor(eye_x));
    const float base_y = (float)floor(eye_y), rest_y = (float)(eye_y - floor(eye_y));
    const int pitch = relief->cells.width;
    const float last_x = (float)(pitch - 2), last_y = (float)(relief->cells.height - 2);
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float x = out->x[i] * scale + rest_x, y = out->y[i] * scale + rest_y;
        const int column = (int)lane_clamp(x + base_x, 0, last_x),
                  row = (int)lane_clamp(y + base_y, 0, last_y);
        guess->at[i] = row * pitch + column;
        guess->across[i] = x - ((float)column - base_x);
        guess->down[i] = y - ((float)row - base_y);
    }
    fetch_squares(relief->height_m, pitch, guess, count);
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float corner_m = guess->left[i][0], u = guess->across[i], v = guess->down[i];
        const float across = guess->left[i][1] - corner_m, down = guess->right[i][0] - corner_m;
        const float twist = guess->right[i][1] - guess->right[i][0] - across;
        const float rise_x = across + twist * v, rise_y = down + twist * u;
        const float way_x = out->onward_x[i] * guess->level[i],
                    way_y = out->onward_y[i] * guess->level[i];
        const float closing = (rise_x * way_x + rise_y * way_y) * scale - guess->climb[i];
        const float more_m = (guess->altitude_m[i] - corner_m - across * u - rise_y * v) / closing;
        const int32_t lands = (fabsf(more_m) < guess->allowed_m[i]) & (closing > 0) &
                              (guess->along_m[i] >= from_m) & (guess->along_m[i] < to_m) &
                              (max_float(fabsf(u - 0.5F), fabsf(v - 0.5F)) < 0.51F);
        const float moved_m = lands ? more_m : 0, depth_m = out->depth_m[i],
                    before = out->closing[i];
        out->landing[i] += lands * (LANDS_ON_GROUND - LANDS_UNKNOWN);
        out->depth_m[i] = lane_pick(lands, guess->depth_m[i] + moved_m, depth_m);
        out->closing[i] = lane_pick(lands, closing, before);
        out->x[i] += way_x * moved_m;
        out->y[i] += way_y * moved_m;
    }
}

IN_LOOP void land(const struct fan *fan, const struct eye *eye, const struct ray_run *rays,
                  struct landings *out)
{
    struct guesses guess;
    out->all_sky = !guess_depths(fan, rays, &guess, out);
    if (out->all_sky)
        return;
    follow_tracks(fan, eye, rays, &guess, out);
    memset(out->closing, 0, sizeof out->closing);
    for (int ring = 0; ring < eye->ring_count; ring++)
        correct(eye, &eye->rings[ring], &guess, out, rays->count);
}

AT_EACH_WIDTH(land, (fan, eye, rays, out), const struct fan *fan, const struct eye *eye,
              const struct ray_run *rays, struct landings *out)

void fan_land(const struct fan *fan, const struct eye *eye, enum isa isa,
              const struct ray_run *rays, struct landings *landings)
{
    land_for(isa, fan, eye, rays, landings);
}
