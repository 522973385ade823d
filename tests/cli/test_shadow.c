/* The `shadow` and `sky-view` programs, from file to file. */
#include "prepare/open.h"
#include "support/grounds.h"
#include "support/ray_march.h"
#include "support/suite.h"

static const float *shadow_of(const char *words, double azimuth_deg, double elevation_deg,
                              int width, int height)
{
    assert_runs("terralut render %s --program shadow --sun %.9g,%.9g --float -o shadow.tif", words,
                azimuth_deg, elevation_deg);
    return scratch_band("shadow.tif", 1, width, height);
}

/* 1,000 m high, and 5 km east of the grid's middle. */
static double ridge_m(double east_m, double north_m)
{
    (void)north_m;
    return fmax(0, 1000 - fabs(east_m - 11000));
}

START_TEST(a_ridge_outside_the_crop_still_casts_its_shadow)
{
    ground_save(ground_of(241, 41, 50, ridge_m), "ridge.tif", 46);
    assert_runs("terralut prepare ridge.tif --extent -225,-225,225,225 -o crop.tif");
    const char *words = _i ? "crop.tif" : "ridge.tif --extent -225,-225,225,225";
    const float *low = shadow_of(words, 90, 10, 9, 9), *high = shadow_of(words, 90, 13, 9, 9);
    for (int cell = 0; cell < 9 * 9; cell++)
        ck_assert(low[cell] == 0 && high[cell] > 0.9999);
}
END_TEST

static double disc_share_above(double edge_radii)
{
    double above = 0, all = 0;
    for (int strip = 0; strip < 2000; strip++) {
        const double y = (strip + 0.5) / 1000 - 1;
        all += sqrt(1 - y * y);
        above += y > edge_radii ? sqrt(1 - y * y) : 0;
    }
    return above / all;
}

/* Horizons are stored to 0.025 degrees, which is up to 3% of the disc. */
START_TEST(the_penumbra_is_the_suns_disc_sinking_behind_the_ridge)
{
    ground_save(ground_of(1201, 5, 10, ridge_m), "ridge.tif", 46);
    const float *lit =
        shadow_of(_i ? "ridge.tif --machine reference" : "ridge.tif", 90, 11, 1201, 5);
    int partial = 0;
    for (int x = 500; x < 700; x++) {
        const double distance_m = 11000 - 10 * x;
        const double crest_deg = degrees(atan(1000 / distance_m - distance_m / 2 / EARTH_RADIUS_M));
        const double share = lit[cell_index(x, 2, 1201)];
        ck_assert_double_eq_tol(share, disc_share_above((crest_deg - 11) / 0.2665), 0.035);
        partial += share > 0.001 && share < 0.999;
    }
    ck_assert_int_ge(partial, 23); /* 5,145 m x 0.533 degrees / (sin 11 cos 11) is 255 m */
}
END_TEST

static double peak_m(double east_m, double north_m)
{
    return fmax(0, 300 - 3 * hypot(east_m - 600, north_m + 600));
}

START_TEST(shadows_fall_south_at_sydneys_noon)
{
    ground_save(ground_of(121, 121, 10, peak_m), "peak.tif", -33.87);
    assert_runs(
        "terralut render peak.tif --program shadow --time 2023-06-21T12:00Z --float -o s.tif");
    const float *lit = scratch_band("s.tif", 1, 121, 121);
    /* At 32.7 degrees, the shadow is 467 m long. */
    ck_assert_float_eq(lit[cell_index(60, 100, 121)], 0);
    ck_assert_float_gt(lit[cell_index(60, 109, 121)], 0.999F);
    ck_assert_float_gt(lit[cell_index(60, 30, 121)], 0.999F);
}
END_TEST

START_TEST(stored_horizons_join_up_at_north)
{
    enum { SIDE = 96 };
    ground_save(ground_of(SIDE, SIDE, 10, rugged_m), "rugged.tif", 46);
    assert_runs("terralut prepare rugged.tif -o scene.tif");
    const float *north = shadow_of("scene.tif", 0, 20, SIDE, SIDE);
    ck_assert_mem_eq(north, shadow_of("scene.tif", 360, 20, SIDE, SIDE), sizeof(float[SIDE][SIDE]));
    const float *beside = shadow_of("scene.tif", 359.9, 20, SIDE, SIDE);
    double change = 0;
    for (int cell = 0; cell < SIDE * SIDE; cell++)
        change += fabsf(north[cell] - beside[cell]) / (SIDE * SIDE);
    ck_assert(change > 0 && change < 0.003);
}
END_TEST

/* Suns from 5 to 25 degrees, two in each quadrant, and none on a stored azimuth. */
static void assert_shadows_match_a_march(const char *dtm, const char *words, int every_nth,
                                         double least_share)
{
    struct error error;
    char *path = (char *)scratch_path(dtm);
    struct scene *scene =
        scene_open(&(struct texts){ 1, &path }, &(struct prepare_options){ 0 }, NULL, &error);
    assert_ok(scene, error);
    const int width = scene->facts.width, height = scene->facts.height;
    struct ground *ground = ground_of(width, height, 1, NULL);
    assert_ok(scene_read_heights(scene, ground->height_m, &error), error);
    ground->metric = scene->facts.metric;
    scene_release(scene);

    struct agreement agreement = { 0 };
    for (int sun = 0; sun < 8; sun++) {
        const double azimuth_deg = 20 + 45.7 * sun, elevation_deg = 5 + sun * 3 % 8 * 20.0 / 7;
        const float *lit = shadow_of(words, azimuth_deg, elevation_deg, width, height);
        for (int cell = sun; cell < width * height; cell += every_nth)
            agreement_add(&agreement,
                          marched_horizon_deg(&ground->terrain, cell % width, cell / width,
                                              azimuth_deg, 0.5) < elevation_deg,
                          lit[cell] > 0.5);
    }
    assert_agreement(agreement, least_share);
}

START_TEST(shadows_on_steep_ground_match_a_ray_march)
{
    ground_save(ground_of(320, 256, 10, rugged_m), "rugged.tif", 46);
    if (_i)
        assert_runs("terralut prepare rugged.tif -o scene.tif");
    assert_shadows_match_a_march("rugged.tif", _i ? "scene.tif" : "rugged.tif", 7,
                                 _i ? 0.99 : 0.995);
}
END_TEST

START_TEST(shadows_at_davos_match_a_ray_march)
{
    assert_runs("gdal_translate -q -srcwin 600 800 700 500 '%s' davos.tif && "
                "terralut prepare davos.tif -o scene.tif",
                data_path("terrain/davos_srtm1.tif"));
    assert_shadows_match_a_march("davos.tif", "davos.tif", 53, 0.995);
    assert_shadows_match_a_march("davos.tif", "scene.tif", 53, 0.99);
}
END_TEST

static double trench_m(double east_m, double north_m)
{
    (void)north_m;
    return clamp(2 * (fabs(east_m - 400) - 200), 0, 300);
}

/* Between two long walls of elevation e, level ground sees cos e. */
START_TEST(sky_view_in_a_trench_is_a_cosine)
{
    ground_save(ground_of(81, 801, 10, trench_m), "trench.tif", 46);
    assert_runs("terralut render trench.tif --program sky-view --float -o sky.tif");
    ck_assert_double_eq_tol(scratch_band("sky.tif", 1, 81, 801)[cell_index(40, 400, 81)],
                            cos(atan2(300, 350)), 0.003);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_ridge_outside_the_crop_still_casts_its_shadow, 0, 2);
    tcase_add_loop_test(tests, the_penumbra_is_the_suns_disc_sinking_behind_the_ridge, 0, 2);
    tcase_add_test(tests, shadows_fall_south_at_sydneys_noon);
    tcase_add_test(tests, stored_horizons_join_up_at_north);
    tcase_add_loop_test(tests, shadows_on_steep_ground_match_a_ray_march, 0, 2);
    add_data_test(tests, shadows_at_davos_match_a_ray_march);
    tcase_add_test(tests, sky_view_in_a_trench_is_a_cosine);
}
