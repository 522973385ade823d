/* The air against published figures, fine integration and a photon count. */
#include "optics/air/backdrop.h"
#include "support/suite.h"

#define GROUND_ALBEDO 0.15
#define EARTH_M AIR_EARTH_RADIUS_M

static struct air air_with(double wavelength_nm, double visibility_km)
{
    return air_of((struct air_conditions){ wavelength_nm, visibility_km, 0, 1500 });
}

static double extinction_per_m(const struct air *air, double altitude_m)
{
    const struct scatterers local = air_at(air, altitude_m);
    return local.molecules_per_m + local.haze_per_m;
}

static double beam(struct air air, double elevation_deg, double altitude_m)
{
    const struct sun_path path = air_sun_path(&air, sin(radians(elevation_deg)));
    return air_sunbeam(&air, &path, altitude_m, air_at(&air, altitude_m)).direct;
}

static double altitude_along(double altitude_m, double up, double along_m)
{
    return hypot(along_m * sqrt(1 - up * up), EARTH_M + altitude_m + along_m * up) - EARTH_M;
}

/* Out to space, in 1000 steps. */
static double summed_depth(const struct air *air, double altitude_m, double up)
{
    double depth = 0;
    for (int i = 0; i < 1000; i++) {
        const double at_m = altitude_along(altitude_m, up, 1.5 * pow(i + 0.5, 2));
        const double ozone_per_m = at_m > 12e3 && at_m < 35e3 ? air->ozone_depth / 23e3 : 0;
        depth += (extinction_per_m(air, at_m) + ozone_per_m) * 3 * (i + 0.5);
    }
    return depth;
}

START_TEST(contrast_falls_to_two_percent_at_the_visibility)
{
    const struct air air = air_of((struct air_conditions){ 550, 23, 800, 1500 });
    ck_assert_double_eq_tol(exp(-23e3 * extinction_per_m(&air, 800)), 0.02, 1e-5);
    ck_assert_double_eq_tol(air_at(&air, 2300).haze_per_m / air.haze_per_m, exp(-1), 1e-9);
}
END_TEST

/* Hansen and Travis: 0.008569 w^-4 (1 + 0.0113 w^-2 + 0.00013 w^-4), with w in micrometres. */
START_TEST(clean_air_has_the_published_rayleigh_depth)
{
    const double w = 0.45 + 0.085 * _i;
    struct air air = air_with(1000 * w, 1e6);
    air.ozone_depth = 0;
    const double depth = 0.008569 * pow(w, -4) * (1 + 0.0113 * pow(w, -2) + 0.00013 * pow(w, -4));
    ck_assert_double_eq_tol(-log(beam(air, 90, 0)) / depth, 1, 0.01);
}
END_TEST

START_TEST(the_beam_matches_a_fine_integration_down_to_below_the_level)
{
    const double elevations_deg[] = { 90, 30, 10, 3, 1, 0, -1 };
    const struct air air = air_with(550, 40);
    for (size_t i = 0; i < COUNT_OF(elevations_deg); i++)
        ck_assert_double_eq_tol(-log(beam(air, elevations_deg[i], 3000)) /
                                    summed_depth(&air, 3000, sin(radians(elevations_deg[i]))),
                                1, 0.015);
}
END_TEST

START_TEST(summits_stay_lit_after_the_valley_is_dark)
{
    const struct air red = air_with(620, 200);
    ck_assert_double_gt(beam(red, -1, 4000), 0.03);
    ck_assert_double_lt(beam(red, -1, 0), 1e-4);
    ck_assert_double_lt(beam(red, -4, 4000), 1e-12);
}
END_TEST

/* The slides' double integral for the molecules, looking along the sun's azimuth. */
static double summed_airlight(const struct air *air, double sun_deg, double view_deg)
{
    const double up = sin(radians(view_deg)), cosine = cos(radians(view_deg - sun_deg));
    double light = 0, depth = 0;
    for (int i = 0; i < 300; i++) {
        const double along_m = 10 * pow(i + 0.5, 2), step_m = 20 * (i + 0.5);
        const double at_m = altitude_along(2000, up, along_m);
        const double sun_up =
            ((EARTH_M + 2000) * sin(radians(sun_deg)) + along_m * cosine) / (EARTH_M + at_m);
        const double gain = extinction_per_m(air, at_m) * step_m;
        light += air_at(air, at_m).molecules_per_m * step_m / 4 *
                 exp(-depth - gain / 2 - summed_depth(air, at_m, sun_up));
        depth += gain;
    }
    return light;
}

START_TEST(single_scattering_matches_the_double_integral)
{
    const double angles_deg[][2] = { { 60, 80 }, { 25, 2 }, { 3, 20 }, { 1, 0 }, { -3, 8 } };
    const struct air air = air_with(_i % 2 ? 620 : 450, 60);
    struct sky sky;
    sky_init(&sky, air, angles_deg[_i][0], GROUND_ALBEDO);
    const struct sight_line line = { 2000, sin(radians(angles_deg[_i][1])), 1, INFINITY };
    ck_assert_double_eq_tol(sky_airlight(&sky, &line).molecules /
                                summed_airlight(&air, angles_deg[_i][0], angles_deg[_i][1]),
                            1, 0.05);
}
END_TEST

START_TEST(phase_functions_conserve_light)
{
    double molecules = 0, haze = 0, forward = 0;
    for (int i = 0; i < 20000; i++) {
        const double cosine = (i + 0.5) / 10000 - 1;
        molecules += molecules_phase(cosine) / 20000;
        haze += haze_phase(cosine) / 20000;
        forward += cosine * haze_phase(cosine) / 20000;
    }
    ck_assert_double_eq_tol(molecules, 1, 1e-4);
    ck_assert_double_eq_tol(haze, 1, 1e-4);
    ck_assert_double_eq_tol(forward, HAZE_ASYMMETRY, 0.01);
}
END_TEST

static double uniform(void)
{
    static uint64_t draws;
    return ((double)(scramble(draws++) >> 11) + 0.5) / 0x1p53;
}

static double scattered(double down, double (*phase)(double))
{
    double cosine = 1;
    do
        cosine = 2 * uniform() - 1;
    while (uniform() * phase(1) > phase(cosine));
    return down * cosine +
           sqrt((1 - down * down) * (1 - cosine * cosine)) * cos(2 * M_PI * uniform());
}

/* How often one photon reaches the ground after scattering, under flat, well-mixed air. */
static int arrivals(double molecules, double haze, double down)
{
    int count = 0;
    double depth = 0;
    for (int events = 0; depth >= 0; events++) {
        depth -= down * log(uniform());
        if (depth < molecules + haze) {
            down = scattered(down,
                             uniform() * (molecules + haze) < haze ? haze_phase : molecules_phase);
            continue;
        }
        count += events > 0;
        depth = uniform() < GROUND_ALBEDO ? molecules + haze : -1;
        down = -sqrt(uniform());
    }
    return count;
}

START_TEST(sky_light_matches_a_photon_count)
{
    const double cases[][2] = { { 300, 50 }, { 60, 25 }, { 10, 40 }, { 2, 60 } };
    struct air air = air_with(450, cases[_i][0]);
    air.ozone_depth = 0;
    const double down = sin(radians(cases[_i][1]));
    double counted = 0;
    for (int photon = 0; photon < 20000; photon++)
        counted += down * arrivals(air.molecules_per_m * 8434, air.haze_per_m * 1500, down) / 20000;
    struct sky sky;
    sky_init(&sky, air, cases[_i][1], GROUND_ALBEDO);
    ck_assert_double_eq_tol(sky_irradiance(&sky, 0) / counted, 1, 0.1);
}
END_TEST

/* The sun gives 128,000 lux above the air, the sky some 700 at sunset and 3.4 at civil dusk. */
START_TEST(twilight_is_about_as_bright_as_measured)
{
    struct sky sky;
    sky_init(&sky, air_with(550, 60), 0, GROUND_ALBEDO);
    ck_assert_double_eq_tol(log(128e3 * sky_irradiance(&sky, 0) / 700), 0, log(2));
    sky_init(&sky, air_with(550, 60), -6, GROUND_ALBEDO);
    ck_assert_double_eq_tol(log(128e3 * sky_irradiance(&sky, 0) / 3.4), 0, log(2));
}
END_TEST

START_TEST(the_backdrop_follows_the_sky_that_it_stands_for)
{
    struct sky sky;
    sky_init(&sky, air_with(550, 60), _i ? 25 : 2, GROUND_ALBEDO);
    struct sight_line line = { 2000, 0, cos(radians(40)), 30e3 };
    struct backdrop broad = { &sky, line, 1, BACKDROP_BROAD },
                    glow = { &sky, line, 1, BACKDROP_GLOW };
    line.length_m = INFINITY;
    for (int elevation_deg = 2; elevation_deg <= 40; elevation_deg += 2) {
        line.up = sin(radians(elevation_deg));
        const double place = backdrop_place(2000, line.up), cosine = sight_line_cosine(&sky, &line);
        const struct airlight light = sky_airlight(&sky, &line);
        ck_assert_double_eq_tol((backdrop_value(&broad, place) * backdrop_broad_phase(cosine) +
                                 backdrop_value(&glow, place) * haze_phase(cosine)) /
                                    airlight_radiance(&light, cosine),
                                1, 0.05);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, contrast_falls_to_two_percent_at_the_visibility);
    tcase_add_loop_test(tests, clean_air_has_the_published_rayleigh_depth, 0, 3);
    tcase_add_test(tests, the_beam_matches_a_fine_integration_down_to_below_the_level);
    tcase_add_test(tests, summits_stay_lit_after_the_valley_is_dark);
    tcase_add_loop_test(tests, single_scattering_matches_the_double_integral, 0, 5);
    tcase_add_test(tests, phase_functions_conserve_light);
    tcase_add_loop_test(tests, sky_light_matches_a_photon_count, 0, 4);
    tcase_add_test(tests, twilight_is_about_as_bright_as_measured);
    tcase_add_loop_test(tests, the_backdrop_follows_the_sky_that_it_stands_for, 0, 2);
}
