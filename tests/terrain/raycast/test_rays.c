/* The maximum mipmap against a plain march, on ground as rough as noise. */
#include <stdlib.h>

#include "support/memory_scene.h"
#include "support/suite.h"
#include "terrain/raycast/hits.h"

enum { WIDTH = 101, HEIGHT = 70 };

static float heights_m[WIDTH * HEIGHT];
static struct metric metric;
static struct relief relief;
static uint64_t draws;

static double uniform(double low, double high)
{
    return mix(low, high, (double)(scramble(draws++) >> 11) / 0x1p53);
}

/* A bowl with a rim 500 m high, lined with bumps and needles. */
static void build_bowl(double cell_m)
{
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            const bool rim = x == 0 || y == 0 || x == WIDTH - 1 || y == HEIGHT - 1;
            const double needle_m = uniform(0, 1) < 0.01 ? 150 : 0;
            heights_m[y * WIDTH + x] =
                (float)(rim ? 500
                            : 40 + 40 * sin(x / 7.0) * cos(y / 5.0) + uniform(0, 20) + needle_m);
        }
    metric_uniform(&metric, WIDTH, HEIGHT, cell_m, 0, 0);
    struct error error;
    assert_ok(relief_init(&relief, &(struct terrain){ WIDTH, HEIGHT, heights_m, &metric }, &error),
              error);
}

static double clearance_m(const struct leg *leg, double along_m)
{
    const double x = leg->x + leg->x_per_m * along_m, y = leg->y + leg->y_per_m * along_m;
    const int column = (int)clamp(x, 0, WIDTH - 2), row = (int)clamp(y, 0, HEIGHT - 2);
    const float *corner = &heights_m[row * WIDTH + column];
    const double u = x - column, v = y - row;
    const double ground_m = corner[0] * (1 - u) * (1 - v) + corner[1] * u * (1 - v) +
                            corner[WIDTH] * (1 - u) * v + corner[WIDTH + 1] * u * v;
    return leg->height_m + leg->climb * along_m + leg->bend * along_m * along_m - ground_m;
}

/* The hit is on the surface, and a march in steps of 1/50 cell meets nothing before it. */
static void assert_first_hit(const struct leg *leg)
{
    struct contact contact;
    if (relief_meet(&relief, leg, 0, 1e4, &contact) != MEETS_GROUND)
        ck_abort_msg("leak from %g,%g", leg->x, leg->y);
    if (!(fabs(clearance_m(leg, contact.along_m)) <= 1e-6))
        ck_abort_msg("a hit off the surface, from %g,%g", leg->x, leg->y);
    for (int step = 0; step * 0.2 < contact.along_m; step++)
        if (clearance_m(leg, step * 0.2) < -1e-6)
            ck_abort_msg("missed ground at %g m, from %g,%g", step * 0.2, leg->x, leg->y);
}

START_TEST(hits_equal_a_plain_march)
{
    build_bowl(10);
    for (int i = 0; i < 5000; i++) {
        const double way = uniform(0, 2 * M_PI);
        struct leg leg = { uniform(1, WIDTH - 2), uniform(1, HEIGHT - 2),       cos(way) / 10,
                           sin(way) / 10,         .climb = uniform(-0.5, 0.05), uniform(0, 5e-5) };
        leg.height_m = uniform(0.01, 100) - clearance_m(&leg, 0);
        assert_first_hit(&leg);
    }
    relief_free(&relief);
}
END_TEST

START_TEST(no_ray_leaks_along_edges_or_through_corners)
{
    build_bowl(10);
    for (int i = 0; i < 5000; i++) {
        const int east = i % 5 - 2, south = i / 5 % 5 - 2;
        struct leg leg = { floor(uniform(30, 70)), floor(uniform(25, 45)), east / 10.0,
                           south / 10.0, .height_m = 400 };
        /* Aimed exactly at a corner that four patches share. */
        const double reach_m = 10 * floor(uniform(1, 10));
        leg.climb = -clearance_m(&leg, reach_m) / reach_m;
        assert_first_hit(&leg);
    }
    relief_free(&relief);
}
END_TEST

static const struct camera CAMERAS[] = {
    { 50.5, 35.5, 300, 0, -90, 120, 160, 120, 1 },  { 20.3, 20.8, 270, 117, -25, 60, 240, 90, 1 },
    { 80.5, 50.5, 280, 270, -40, 170, 200, 80, 1 }, { 50, 30, 290, 45, -1, 2, 180, 120, 1 },
    { -30, 100, 4000, 50, -8, 70, 200, 100, 1 },    { 50, 35, 260, 180, 80, 150, 100, 100, 1 },
};

static struct hits cast(const struct camera *camera, bool fanned, enum isa cap)
{
    static struct caster caster;
    struct hits hits = { 0 };
    struct error error;
    caster = (struct caster){ .isa = kernels_for(cap).isa };
    eye_init(&caster.eye, &relief, camera_place(camera), camera->altitude_m, camera->heading_deg);
    assert_ok(caster_aim(&caster, camera, fanned, &error) &&
                  hits_cast(&hits, &caster, 0, caster.lens.height / caster.step, NULL, &error),
              error);
    ck_assert(caster.fanned == fanned);
    caster_free(&caster);
    return hits;
}

START_TEST(skipping_the_clear_range_changes_no_hit)
{
    build_bowl(_i % 2 ? 10 : 300);
    const struct camera *camera = &CAMERAS[_i];
    struct hits hits = cast(camera, false, ISA_AVX512);
    const struct lens lens = lens_of(camera);
    struct eye eye;
    eye_init(&eye, &relief, camera_place(camera), camera->altitude_m, camera->heading_deg);
    int grounded = 0;
    for (int y = 0; y < lens.height; y++)
        for (int x = 0; x < lens.width; x++) {
            struct ray_hit seen = { 0 };
            grounded += eye_cast(&eye, lens_ray(&lens, x + 0.5, y + 0.5), 0, &seen) == MEETS_GROUND;
            const double depth_m = hits.grid.depth_m[y * lens.width + x];
            if (!(fabs(depth_m - seen.depth_m) <= 1e-6 * seen.depth_m))
                ck_abort_msg("pixel %d,%d: %g m, not %g m", x, y, depth_m, seen.depth_m);
        }
    ck_assert_int_gt(grounded, 100);
    if (_i == 0 || _i == 3)
        ck_assert_int_eq(grounded, area(lens.width, lens.height));
    hits_free(&hits);
    relief_free(&relief);
}
END_TEST

START_TEST(supersampling_gives_the_depths_of_a_larger_picture)
{
    build_bowl(10);
    const int factor = _i, width = 600 / factor, height = 240 / factor, count = 600 * 240;
    const struct camera small = { 9, 9, 400, 125, -25, 12, width, height, factor };
    const struct camera large = { 9, 9, 400, 125, -25, 12, 600, 240, 1 };
    struct hits sampled = cast(&small, true, ISA_AVX512), walked = cast(&large, false, ISA_AVX512);
    int inexact = 0, wrong = 0;
    for (int i = 0; i < count; i++) {
        wrong += !(fabsf(sampled.grid.depth_m[i] / walked.grid.depth_m[i] - 1) < 0.003);
        inexact += sampled.grid.depth_m[i] != walked.grid.depth_m[i];
    }
    /* Only the tip of a needle can slip between the columns. */
    ck_assert_int_le(wrong, 3);
    ck_assert_int_gt(inexact, count / 10);
    hits_free(&sampled);
    hits_free(&walked);
    relief_free(&relief);
}
END_TEST

START_TEST(odd_sides_are_supersampled_to_the_last_pixel)
{
    build_bowl(10);
    struct hits hits =
        cast(&(struct camera){ 9, 9, 400, 125, -25, 12, 21, 9, 3 }, true, ISA_AVX512);
    for (int i = 0; i < 63 * 27; i++)
        ck_assert_float_gt(hits.grid.depth_m[i], 0);
    hits_free(&hits);
    relief_free(&relief);
}
END_TEST

static const struct camera LEANING[] = {
    { 20.3, 20.8, 270, 117, -25, 60, 240, 90, 1, .roll_deg = 35 },
    { 50.5, 35.5, 300, 0, -90, 120, 160, 120, 1 },
    { 80.5, 50.5, 280, 270, -40, 170, 200, 80, 1, .roll_deg = -100 },
    { -30, 100, 4000, 50, -8, 70, 200, 100, 1 },
    { 50, 35, 260, 180, 10, 50, 300, 150, 1, .roll_deg = 5, .panorama = true },
};

START_TEST(a_fan_gives_the_depths_of_single_rays_at_every_vector_width)
{
    build_bowl(300);
    const struct camera *camera = &LEANING[_i];
    const int count = camera->width * camera->height;
    struct hits walked = cast(camera, false, ISA_SCALAR), fanned = cast(camera, true, ISA_SCALAR);
    int wrong = 0, grounded = 0;
    for (int i = 0; i < count; i++) {
        const float exact_m = walked.grid.depth_m[i];
        wrong += !(fabsf(fanned.grid.depth_m[i] - exact_m) <= 0.003F * exact_m);
        grounded += exact_m > 0;
    }
    ck_assert_int_gt(grounded, 1000);
    ck_assert_int_le(wrong, grounded / 1000);
    for (enum isa cap = ISA_AVX2; cap < ISA_COUNT; cap++) {
        struct hits wide = cast(camera, true, cap);
        ck_assert_mem_eq(wide.grid.depth_m, fanned.grid.depth_m, count * sizeof(float));
        ck_assert_mem_eq(wide.grid.footprint, fanned.grid.footprint, count * sizeof(uint32_t));
        hits_free(&wide);
    }
    hits_free(&walked);
    hits_free(&fanned);
    relief_free(&relief);
}
END_TEST

START_TEST(a_void_is_a_hole_with_no_walls)
{
    build_bowl(10);
    relief_free(&relief);
    heights_m[30 * WIDTH + 40] = NAN;
    struct error error;
    assert_ok(relief_init(&relief, &(struct terrain){ WIDTH, HEIGHT, heights_m, &metric }, &error),
              error);
    struct contact contact;
    const struct leg down = { 39.5, 30.2, 0.1, 0, 300, -1000, 0 };
    ck_assert_int_eq(relief_meet(&relief, &down, 0, 1e4, &contact), MEETS_CUT);
    const struct leg beside = { 38.5, 30.2, 0.1, 0, 300, -1000, 0 };
    assert_first_hit(&beside);
    relief_free(&relief);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, hits_equal_a_plain_march);
    tcase_add_test(tests, no_ray_leaks_along_edges_or_through_corners);
    tcase_add_loop_test(tests, skipping_the_clear_range_changes_no_hit, 0, COUNT_OF(CAMERAS));
    tcase_add_loop_test(tests, supersampling_gives_the_depths_of_a_larger_picture, 2, 5);
    tcase_add_test(tests, odd_sides_are_supersampled_to_the_last_pixel);
    tcase_add_loop_test(tests, a_fan_gives_the_depths_of_single_rays_at_every_vector_width, 0,
                        COUNT_OF(LEANING));
    tcase_add_test(tests, a_void_is_a_hole_with_no_walls);
}
