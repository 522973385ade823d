/* Perspective scenes of analytic ground, against straight rays marched over a sphere. */
#include <stdlib.h>

#include "prepare/open.h"
#include "prepare/perspective/perspective.h"
#include "support/memory_scene.h"
#include "support/suite.h"
#include "terrain/normals.h"

enum { SIDE = 401, CELLS = SIDE * SIDE, WIDTH = 64, HEIGHT = 48 };

/* Heights by metres east and north of the grid's centre. */
typedef double shape(double east_m, double north_m);

static double plain(double east_m, double north_m)
{
    return 100 + 0 * (east_m + north_m);
}

static double ramp(double east_m, double north_m)
{
    return 100 + 0.1 * east_m + 0.2 * north_m;
}

static double hill(double east_m, double north_m)
{
    return 600 * exp(-(pow(east_m - 300, 2) + pow(north_m - 2000, 2)) / (2 * 600 * 600));
}

static void add_bank(struct scene *scene, const char *name, struct coding coding,
                     const float *values)
{
    static uint16_t codes[CELLS];
    struct error error;
    coding_encode_all(&coding, values, codes, CELLS);
    assert_ok(memory_scene_add(scene, name, 1, coding, codes, &error), error);
}

/* Its coordinates are metres from the centre, and its albedo is a chessboard of 0.1 and 0.9. */
static struct scene *plan_of(shape *ground, double cell_m)
{
    static float height_m[CELLS], albedo[CELLS], material[CELLS];
    static uint16_t normals[2 * CELLS];
    struct scene_facts facts = { SIDE, SIDE, 1, .georeferenced = true,
                                 .transform = { -cell_m * SIDE / 2, cell_m, 0, cell_m * SIDE / 2, 0,
                                                -cell_m } };
    metric_uniform(&facts.metric, SIDE, SIDE, cell_m, 0, 0);
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            height_m[y * SIDE + x] = (float)ground((x - 200) * cell_m, (200 - y) * cell_m);
            albedo[y * SIDE + x] = (x + y) % 2 ? 0.1F : 0.9F;
            material[y * SIDE + x] = x + y > 400 ? 7 : 2;
        }
    terrain_normals(&(struct terrain){ SIDE, SIDE, height_m, &facts.metric },
                    (struct rect){ 0, 0, SIDE, SIDE }, normals, normals + CELLS);
    struct error error;
    struct scene *plan = memory_scene_new(&facts, &error);
    assert_ok(plan && memory_scene_add(plan, "normal", 2, CODING_OF_NORMALS, normals, &error),
              error);
    add_bank(plan, "height", (struct coding){ CODING_LINEAR, 60000, -1400, 1600 }, height_m);
    add_bank(plan, "albedo", (struct coding){ CODING_LINEAR, UINT16_MAX, 0, 1 }, albedo);
    add_bank(plan, "material", (struct coding){ CODING_CLASS, 7, 0, 7 }, material);
    return plan;
}

#define ONE(value) ((struct numbers){ .count = 1, .at = { value } })
#define TWO(x, y) ((struct place){ .count = 2, .at = { x, y } })
#define THREE(x, y, z) ((struct place){ .count = 3, .at = { x, y, z } })

static struct camera_options from_centre(double altitude_m, double heading_deg, double pitch_deg)
{
    return (struct camera_options){ .place = THREE(0, 0, altitude_m),
                                    .heading_deg = ONE(heading_deg),
                                    .pitch_deg = ONE(pitch_deg),
                                    .fov_deg = ONE(60),
                                    .size = (struct numbers){ 2, { WIDTH, HEIGHT } },
                                    .supersample = 1 };
}

static struct scene *try_view(shape *ground, double cell_m, struct camera_options options,
                              struct error *error)
{
    struct scene *plan = plan_of(ground, cell_m);
    struct subject subject = { .scene = scene_hold(plan) };
    struct scene *view =
        subject_place_camera(&subject, &options, error) ? subject_view(&subject, error) : NULL;
    subject_close(&subject);
    scene_release(plan);
    return view;
}

static struct scene *view_of(shape *ground, double cell_m, struct camera_options options)
{
    struct error error;
    struct scene *view = try_view(ground, cell_m, options, &error);
    assert_ok(view, error);
    return view;
}

static double value_at(struct scene *view, const char *name, int plane, int x, int y)
{
    struct error error;
    uint16_t code;
    const struct bank *bank = scene_bank(view, name, &error);
    assert_ok(bank && scene_read(view, bank, plane, 0, (struct rect){ x, y, 1, 1 }, &code, &error),
              error);
    return coding_decode(&bank->coding, code);
}

static struct vector way_through(const struct camera *camera, int x, int y)
{
    const struct vector ahead = direction_towards(camera->heading_deg, camera->pitch_deg);
    const struct vector right = direction_towards(camera->heading_deg + 90, 0);
    const struct vector top = direction_towards(camera->heading_deg, camera->pitch_deg + 90);
    const double f = camera->width / 2.0 / tan(radians(camera->fov_deg / 2));
    const double u = x + 0.5 - camera->width / 2.0, v = camera->height / 2.0 - y - 0.5;
    const double length = sqrt(f * f + u * u + v * v);
    return (struct vector){ (f * ahead.east + u * right.east + v * top.east) / length,
                            (f * ahead.north + u * right.north + v * top.north) / length,
                            (f * ahead.up + v * top.up) / length };
}

static double clearance_m(shape *ground, double altitude_m, struct vector way, double depth_m)
{
    const double level = hypot(way.east, way.north);
    const double up_m = EARTH_RADIUS_M + altitude_m + way.up * depth_m;
    const double arc_m = EARTH_RADIUS_M * atan2(level * depth_m, up_m);
    return hypot(level * depth_m, up_m) - EARTH_RADIUS_M -
           ground(arc_m * way.east / level, arc_m * way.north / level);
}

/* NaN when the ray meets nothing within reach, or meets it too flatly to have one answer. */
static double exact_depth_m(shape *ground, double altitude_m, struct vector way, double reach_m)
{
    double near_m = 0, far_m = 0, last_m = INFINITY;
    for (int step = 1; step <= 400 && far_m == 0; step++) {
        const double now_m = clearance_m(ground, altitude_m, way, reach_m * step / 400);
        if (now_m > last_m && last_m < 1)
            return NAN;
        *(now_m > 0 ? &near_m : &far_m) = reach_m * step / 400;
        last_m = now_m;
    }
    for (int round = 0; round < 30 && far_m > 0; round++) {
        const double middle_m = (near_m + far_m) / 2;
        *(clearance_m(ground, altitude_m, way, middle_m) > 0 ? &near_m : &far_m) = middle_m;
    }
    return far_m > 0 && clearance_m(ground, altitude_m, way, far_m * 1.01) < -0.5 ? far_m : NAN;
}

static const struct {
    shape *ground;
    double cell_m, altitude_m, heading_deg, pitch_deg;
} DEPTH_CASES[] = {
    { plain, 20, 600, 0, -90 }, { plain, 1000, 4000, 70, -10 }, { ramp, 20, 400, 200, -35 },
    { ramp, 20, 250, 20, 0 },   { hill, 20, 300, 5, -5 },       { hill, 20, 1500, 350, -35 },
};

START_TEST(depth_is_within_three_parts_in_a_thousand)
{
    const double altitude_m = DEPTH_CASES[_i].altitude_m, cell_m = DEPTH_CASES[_i].cell_m;
    struct scene *view =
        view_of(DEPTH_CASES[_i].ground, cell_m,
                from_centre(altitude_m, DEPTH_CASES[_i].heading_deg, DEPTH_CASES[_i].pitch_deg));
    int compared = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            const double exact_m =
                exact_depth_m(DEPTH_CASES[_i].ground, altitude_m,
                              way_through(&view->facts.camera, x, y), 199 * cell_m);
            if (isnan(exact_m))
                continue;
            ck_assert_double_eq_tol(value_at(view, "depth", 0, x, y) / exact_m, 1, 0.003);
            compared++;
        }
    ck_assert_int_gt(compared, WIDTH * HEIGHT / 3);
    scene_release(view);
}
END_TEST

/* From 1000 m up, the horizon is acos(R / (R + 1000 m)) = 1.015 degrees down. */
START_TEST(the_horizon_dips_with_the_curve_of_the_earth)
{
    struct camera_options options = from_centre(1100, 30, -1.015);
    options.fov_deg = ONE(0.3);
    struct scene *view = view_of(plain, 1000, options);
    ck_assert_double_eq(value_at(view, "ground", 0, WIDTH / 2, HEIGHT / 2 - 1), 0);
    ck_assert_double_eq(value_at(view, "ground", 0, WIDTH / 2, HEIGHT / 2), 1);
    scene_release(view);
}
END_TEST

START_TEST(view_banks_hold_the_ray_and_its_angle_to_the_ground)
{
    struct scene *view = view_of(ramp, 20, from_centre(700, 130, -50));
    const struct vector normal = { -0.1 / sqrt(1.05), -0.2 / sqrt(1.05), 1 / sqrt(1.05) };
    for (int x = 0, y = 0; y < HEIGHT; x += 5, y += 4) {
        const struct vector way = way_through(&view->facts.camera, x, y);
        ck_assert_double_eq_tol(value_at(view, "view_east", 0, x, y), way.east, 1e-4);
        ck_assert_double_eq_tol(value_at(view, "view_north", 0, x, y), way.north, 1e-4);
        ck_assert_double_eq_tol(value_at(view, "view_up", 0, x, y), way.up, 1e-4);
        ck_assert_double_eq_tol(value_at(view, "emergence", 0, x, y), -dot(way, normal), 2e-3);
        const struct vector mirror = direction_from_pair(value_at(view, "mirror", 0, x, y),
                                                         value_at(view, "mirror", 1, x, y));
        ck_assert_double_eq_tol(dot(mirror, normal), -dot(way, normal), 2e-3);
    }
    scene_release(view);
}
END_TEST

START_TEST(a_chessboard_is_sharp_close_up_and_grey_far_away)
{
    struct scene *near = view_of(plain, 20, from_centre(150, 0, -90));
    ck_assert_double_gt(value_at(near, "albedo", 0, WIDTH / 2, HEIGHT / 2), 0.8);
    scene_release(near);
    struct scene *far = view_of(plain, 20, from_centre(600, 33, -20));
    int compared = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            if (value_at(far, "ground", 0, x, y) == 1 && value_at(far, "depth", 0, x, y) > 2300) {
                ck_assert_double_eq_tol(value_at(far, "albedo", 0, x, y), 0.5, 0.05);
                compared++;
            }
    ck_assert_int_gt(compared, 100);
    scene_release(far);
}
END_TEST

/* The border is a staircase of cells along the line east - north = 10 m. Nearest cells would put
 * its steps 10 m off that line. */
START_TEST(classes_never_mix_and_their_borders_are_rounded)
{
    struct scene *view = view_of(plain, 20, from_centre(150, 0, -90));
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            const struct vector way = way_through(&view->facts.camera, x, y);
            const double beyond_m = (way.east - way.north) * 50 / -way.up - 10;
            const double material = value_at(view, "material", 0, x, y);
            ck_assert(material == 2 || material == 7);
            if (fabs(beyond_m) > 2.5)
                ck_assert_double_eq(material, beyond_m > 0 ? 7 : 2);
        }
    scene_release(view);
}
END_TEST

/* The picture spans three cells, so facets would show as equal normals and then a step. */
START_TEST(normals_turn_smoothly_within_a_cell)
{
    struct camera_options options = from_centre(650, 0, -90);
    options.place = THREE(300, 2000, 650);
    struct scene *view = view_of(hill, 20, options);
    const double turn = 600.0 / (600 * 600) * (100 * tan(radians(30)) / WIDTH) / 2;
    for (int x = 4; x < WIDTH; x += 4)
        ck_assert_double_eq_tol(value_at(view, "normal", 0, x, 20) -
                                    value_at(view, "normal", 0, x - 4, 20),
                                4 * turn, turn);
    scene_release(view);
}
END_TEST

START_TEST(a_camera_can_stand_above_the_ground_and_look_at_a_point)
{
    const struct camera_options options = { .place = TWO(-1000, 0),
                                            .above_m = ONE(1200),
                                            .look_at = TWO(0, 1000),
                                            .size = (struct numbers){ 2, { WIDTH, HEIGHT } } };
    struct scene *view = view_of(ramp, 20, options);
    ck_assert_double_eq_tol(view->facts.camera.altitude_m, 1200, 0.05);
    ck_assert_double_eq_tol(view->facts.camera.heading_deg, 45, 0.01);
    ck_assert_double_eq_tol(view->facts.camera.pitch_deg, degrees(atan2(-900, 1414.2)), 0.02);
    ck_assert_int_eq(view->facts.width, 2 * WIDTH);
    scene_release(view);
}
END_TEST

START_TEST(a_camera_that_cannot_be_gets_a_message)
{
    const struct {
        struct camera_options options;
        const char *message;
    } cases[] = {
        { { .place = THREE(0, 0, 99) },
          "under the ground: it is at 99.0 m, and the ground there is at 100.0" },
        { { .place = TWO(9000, 0) }, "no ground under it" },
        { { .place = THREE(5e6, 46, 500) }, "km outside the terrain" },
        { { .place = THREE(0, 0, 500), .look_at = THREE(0, 0, 500) }, "the camera's own place" },
        { { .place = THREE(0, 0, 500), .above_m = ONE(2) }, "Leave out Z or --above" },
        { { .size = (struct numbers){ 2, { 16384, 16384 } } }, "Lower --size" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        ck_assert_ptr_null(try_view(plain, 20, cases[i].options, &error));
        assert_contains(error.message, cases[i].message);
    }
}
END_TEST

START_TEST(the_automatic_view_shows_the_hill_under_a_sky)
{
    struct scene *view =
        view_of(hill, 20,
                (struct camera_options){ .size = (struct numbers){ 2, { WIDTH, HEIGHT } },
                                         .supersample = 1 });
    double ground = 0, summit_m = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            if (value_at(view, "ground", 0, x, y) == 1) {
                ground += 1.0 / (WIDTH * HEIGHT);
                summit_m = fmax(summit_m, value_at(view, "height", 0, x, y));
            }
    ck_assert_double_eq_tol(ground, 0.65, 0.2);
    ck_assert_double_gt(summit_m, 550);
    scene_release(view);
}
END_TEST

/* Rolled a quarter turn to the right, the picture's right side looks down. A panorama's first
 * column looks behind, and its top row up. */
START_TEST(roll_and_panorama_turn_the_rays_and_points_project_back)
{
    struct camera camera = { 200.5, 200.5, 900, 90, 0, 90, 200, 100, 2, .roll_deg = 90 };
    ck_assert_double_eq_tol(camera_ray(&camera, 200, 50).up, -M_SQRT1_2, 1e-9);
    struct scene *plan = plan_of(plain, 20);
    double x, y;
    struct target below = { 250.5, 200.5, 400, 0 }; /* 1000 m east and 500 m down */
    ck_assert(camera_project(&plan->facts, &camera, &below, &x, &y));
    ck_assert_double_eq_tol(x, 150, 0.05);
    ck_assert_double_eq_tol(y, 50, 0.05);
    camera.roll_deg = 0;
    camera.panorama = true;
    ck_assert_double_eq_tol(camera_ray(&camera, 0, 50).east, -1, 1e-9);
    ck_assert_double_eq_tol(camera_ray(&camera, 70, 0).up, 1, 1e-9);
    ck_assert(camera_project(&plan->facts, &camera, &below, &x, &y));
    ck_assert_double_eq_tol(y, 50 + degrees(atan(0.5)) / 1.8, 0.05);
    scene_release(plan);
}
END_TEST

/* 1 MB holds neither the plan's 160,000 cells nor the picture's samples. */
START_TEST(little_memory_keeps_the_depth_within_one_percent)
{
    struct error error;
    struct scene *plan = plan_of(ramp, 20);
    struct perspective *perspective = perspective_new_within(plan, 1e6, &error);
    assert_ok(perspective, error);
    const struct camera camera = { 200.5, 200.5, 250, 20, 0, 60, 400, 300, 1 };
    struct scene *view = perspective_view(perspective, &camera, NULL, &error);
    assert_ok(view, error);
    ck_assert_int_lt(view->band_rows, camera.height);
    int far = 0;
    for (int y = 0; y < camera.height; y++)
        for (int x = 0; x < camera.width; x += 37) {
            const double exact_m = exact_depth_m(ramp, 250, way_through(&camera, x, y), 190 * 20);
            if (!isnan(exact_m))
                ck_assert_double_eq_tol(value_at(view, "depth", 0, x, y) / exact_m, 1, 0.01);
            far += exact_m > 2500;
        }
    ck_assert_int_gt(far, 20);
    scene_release(view);
    perspective_release(perspective);
    scene_release(plan);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, depth_is_within_three_parts_in_a_thousand, 0, COUNT_OF(DEPTH_CASES));
    tcase_add_test(tests, roll_and_panorama_turn_the_rays_and_points_project_back);
    tcase_add_test(tests, little_memory_keeps_the_depth_within_one_percent);
    tcase_add_test(tests, the_horizon_dips_with_the_curve_of_the_earth);
    tcase_add_test(tests, view_banks_hold_the_ray_and_its_angle_to_the_ground);
    tcase_add_test(tests, a_chessboard_is_sharp_close_up_and_grey_far_away);
    tcase_add_test(tests, classes_never_mix_and_their_borders_are_rounded);
    tcase_add_test(tests, normals_turn_smoothly_within_a_cell);
    tcase_add_test(tests, a_camera_can_stand_above_the_ground_and_look_at_a_point);
    tcase_add_test(tests, a_camera_that_cannot_be_gets_a_message);
    tcase_add_test(tests, the_automatic_view_shows_the_hill_under_a_sky);
}
