/* What the sensor needs the rest of a render for: a program's band, and a flight's motion. */
#include "raster/gdal/gdal.h"
#include "support/suite.h"

enum { SIDE = 100, PIXELS = SIDE * SIDE };

#define FLAT "terralut render flat.asc --crs EPSG:32632 --size 100x100 --sun 140,50 --float "

static void write_flat_ground(void)
{
    scratch_file("flat.asc",
                 "ncols 3\nnrows 3\nxllcorner 498500\nyllcorner 5000000\ncellsize 1000\n"
                 "0 0 0\n0 0 0\n0 0 0\n");
}

static void read_values(const char *name, float values[PIXELS])
{
    struct error error;
    GDALDatasetH dataset = raster_open(scratch_path(name), &error);
    assert_ok(dataset && raster_read(dataset, 1, (struct rect){ 0, 0, SIDE, SIDE }, 1, values, SIDE,
                                     &error),
              error);
    raster_close(dataset);
}

/* The derivative of Planck's law at 300 K, summed over a band. */
static double radiance_per_kelvin(double low_um, double high_um)
{
    double sum = 0;
    for (int i = 0; i < 1000; i++) {
        const double um = mix(low_um, high_um, (i + 0.5) / 1000), x = 14387.77 / (um * 300);
        sum += 1.191043e8 / pow(um, 5) * exp(x) / pow(expm1(x), 2) * x / 300;
    }
    return sum * (high_um - low_um) / 1000;
}

START_TEST(netd_is_the_radiance_of_so_many_kelvin_in_the_programs_band)
{
    static float noisy[PIXELS], clean[PIXELS];
    const int low_um = _i ? 3 : 8, high_um = _i ? 5 : 12;
    write_flat_ground();
    assert_runs(FLAT "--camera 500000,5001500,100 --heading 0 --pitch -80 --program thermal "
                     "--set band=%d,%d --full-scale %d --netd 0.05 -o noisy.tif --clean clean.tif",
                low_um, high_um, _i ? 8 : 80);
    read_values("noisy.tif", noisy);
    read_values("clean.tif", clean);
    double squares = 0;
    for (int i = 0; i < PIXELS; i++)
        squares += pow(noisy[i] - clean[i], 2);
    ck_assert_double_eq_tol(sqrt(squares / PIXELS) / radiance_per_kelvin(low_um, high_um), 0.05,
                            0.0015);
}
END_TEST

START_TEST(netd_is_refused_without_a_thermal_band)
{
    write_flat_ground();
    assert_contains(run(FLAT "--program shade --full-scale 1 --netd 0.05 -o a.tif")->err,
                    "Use --program thermal");
}
END_TEST

/* The camera tilts 20 degrees a second, for half a second. With a focal length of 50 pixels, the
 * ground's edge is drawn out over 50 x 10 degrees in radians, where the picture's centre crosses
 * it. */
START_TEST(a_flight_draws_an_edge_out_by_its_motion)
{
    static float blurred[PIXELS], sharp[PIXELS];
    write_flat_ground();
    scratch_file("ground.lut", "bank ground = 1\npass display = a(ground)\n");
    scratch_file("tilt.csv",
                 "time,x,y,z,heading,pitch\n0,500000,5001500,2,0,-20\n2,500000,5001500,2,0,20\n");
    assert_runs(FLAT "--program ground.lut --fov 90 --path tilt.csv --frames 3 --full-scale 1 "
                     "--exposure-time 0.5 --motion-samples 15 -o b%%d.tif --clean s%%d.tif");
    read_values("b1.tif", blurred);
    read_values("s1.tif", sharp);
    double moved = 0, gained = 0;
    for (int i = SIDE / 2; i < PIXELS; i += SIDE) {
        moved += fabsf(blurred[i] - sharp[i]);
        gained += blurred[i] - sharp[i];
    }
    /* A ramp of length L and a step at its middle enclose L / 4. */
    ck_assert_double_eq_tol(4 * moved, 50 * radians(10), 0.5);
    ck_assert_double_eq_tol(gained, 0, 0.2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, netd_is_the_radiance_of_so_many_kelvin_in_the_programs_band, 0, 2);
    tcase_add_test(tests, netd_is_refused_without_a_thermal_band);
    tcase_add_test(tests, a_flight_draws_an_edge_out_by_its_motion);
}
