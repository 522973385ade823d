#include <stdio.h>
#include <stdlib.h>

#include "raster/gdal/gdal.h"
#include "support/suite.h"

enum { SIDE = 300 };

#define BLACK_3_5 "--program thermal --set band=3,5 --set emissivity=1 --set extinction=0 --float"

/* Two rows of these four values, on cells of that size. */
static void write_grid(const char *name, int cell_m, const char *values)
{
    char text[300];
    snprintf(text, sizeof text,
             "ncols 4\nnrows 2\nxllcorner 500000\nyllcorner 5000000\ncellsize %d\n"
             "NODATA_value -9999\n%s\n%s\n",
             cell_m, values, values);
    scratch_file(name, text);
}

static const struct outcome *prepare(const char *flags)
{
    write_grid("dem.asc", 30, "100 101 102 103");
    return run("terralut prepare dem.asc --crs EPSG:32632 %s -o scene.tif", flags);
}

static void read_values(const char *path, int band, int width, int height, float *values)
{
    struct error error;
    GDALDatasetH dataset = raster_open(path, &error);
    assert_ok(dataset && raster_read(dataset, band, (struct rect){ 0, 0, width, height }, 1, values,
                                     (size_t)width, &error),
              error);
    raster_close(dataset);
}

static void render_row(const char *flags, float values[4])
{
    assert_runs("terralut render scene.tif %s -o out.tif", flags);
    read_values(scratch_path("out.tif"), 1, 4, 1, values);
}

START_TEST(a_temperature_raster_gives_the_thesis_radiances)
{
    static const double RADIANCES[] = { 0.644, 2.951, 112.7, 12272 };
    float values[4];
    write_grid("kelvin.asc", 30, _i ? "0 40 200 920" : "273.15 313.15 473.15 1193.15");
    if (_i)
        scratch_file("kelvin.asc.aux.xml", "<PAMDataset><PAMRasterBand band=\"1\"><UnitType>degC"
                                           "</UnitType></PAMRasterBand></PAMDataset>");
    ck_assert_int_eq(prepare("--temperature kelvin.asc")->status, 0);
    render_row(BLACK_3_5, values);
    for (int i = 0; i < 4; i++)
        ck_assert_double_eq_tol(values[i] / RADIANCES[i], 1, 0.005);
}
END_TEST

START_TEST(one_temperature_serves_for_all_the_ground)
{
    float values[4];
    ck_assert_int_eq(prepare("--temperature 473.15")->status, 0);
    render_row(BLACK_3_5, values);
    for (int i = 0; i < 4; i++)
        ck_assert_double_eq_tol(values[i], 112.7, 0.1);
}
END_TEST

START_TEST(gaps_take_the_heat_balance)
{
    float values[4], modelled[4];
    ck_assert_int_eq(prepare("")->status, 0);
    render_row("--program temperature --float", modelled);
    write_grid("kelvin.asc", 30, _i ? "900 -9999 900 900" : "330 -9999 340 350");
    assert_contains(prepare("--temperature kelvin.asc")->err, "no data for 25%");
    render_row("--program temperature --float", values);
    ck_assert_double_eq_tol(values[1], modelled[1], 0.05);
    ck_assert_double_eq_tol(values[2], _i ? 900 : 340, 0.05);
    render_row(BLACK_3_5, values);
    ck_assert_int_eq(prepare("")->status, 0);
    render_row(BLACK_3_5, modelled);
    ck_assert_double_eq_tol(values[1] / modelled[1], 1, 0.01);
}
END_TEST

START_TEST(classes_are_never_mixed)
{
    float values[4];
    write_grid("cover.asc", 60, "10 80 70 70");
    scratch_file("wet.lut", "pass display = a(material: is_water(legend, x))\n");
    ck_assert_int_eq(prepare("--material cover.asc --legend worldcover")->status, 0);
    render_row("--program wet.lut --float", values);
    for (int i = 0; i < 4; i++)
        ck_assert_double_eq(values[i], i >= 2);
}
END_TEST

START_TEST(classes_colour_a_scene_without_imagery)
{
    float values[4];
    write_grid("cover.asc", 30, "1 2 3 9");
    scratch_file("legend.csv", "1,Snow\n2,Pine forest\n3,Zork\n");
    const struct outcome *outcome = prepare("--material cover.asc --legend legend.csv");
    assert_contains(outcome->err, "\"Zork\"");
    assert_contains(outcome->err, "lacks, such as 9");
    render_row("--program albedo --float", values);
    ck_assert(values[0] > 0.7 && values[1] < 0.06);
    ck_assert_double_eq_tol(values[3], 0.2, 0.005);
}
END_TEST

static const struct {
    const char *flags, *message;
    int status;
} FAULTS[] = {
    { "--temperature small.asc", "small.asc runs from 5 to 20, which is not ground in kelvin", 1 },
    { "--temperature 0", "--temperature takes kelvin", 2 },
    { "--temperature void.asc", "void.asc has no data over the terrain", 1 },
    { "--material small.asc", "small.asc does not name its classes", 1 },
    { "--material small.asc --legend bad.csv", "bad.csv:2: this row names no material", 1 },
    { "--material small.asc --legend nlcd", "lists none of the classes in small.asc", 1 },
    { "--material small.asc --legend nlc", "neither a file nor worldcover", 1 },
    { "--legend nlcd", "--legend needs --material", 2 },
};

START_TEST(faults_name_their_cause)
{
    write_grid("small.asc", 30, "5 10 15 20");
    write_grid("void.asc", 30, "-9999 -9999 -9999 -9999");
    scratch_file("bad.csv", "5,rock\n10\n");
    const struct outcome *outcome = prepare(FAULTS[_i].flags);
    assert_contains(outcome->err, FAULTS[_i].message);
    ck_assert_int_eq(outcome->status, FAULTS[_i].status);
}
END_TEST

static double correlation_with_landsat(const char *flags)
{
    static float ours[SIDE * SIDE], theirs[SIDE * SIDE];
    const double count = SIDE * SIDE;
    double x = 0, y = 0, xx = 0, yy = 0, xy = 0;
    assert_runs("terralut render %s --sun 159.5,26.2 %s --float -o out.tif",
                data_path("pennsylvania/dem.tif"), flags);
    read_values(scratch_path("out.tif"), 1, SIDE, SIDE, ours);
    read_values(data_path("pennsylvania/nov_thermal.tif"), 2, SIDE, SIDE, theirs);
    for (int i = 0; i < SIDE * SIDE; i++) {
        x += ours[i];
        y += theirs[i];
        xx += (double)ours[i] * ours[i];
        yy += (double)theirs[i] * theirs[i];
        xy += (double)ours[i] * theirs[i];
    }
    return (xy - x * y / count) / sqrt((xx - x * x / count) * (yy - y * y / count));
}

START_TEST(the_heat_balance_follows_a_real_thermal_image)
{
    const double modelled = correlation_with_landsat("--program temperature");
    const double still_air = correlation_with_landsat("--program temperature --set lapse=0");
    const double cosine = correlation_with_landsat("--program shade");
    printf("Correlation with Landsat 7 band 6: heat balance %.3f, with lapse=0 %.3f, "
           "cos(incidence) %.3f\n",
           modelled, still_air, cosine);
    fflush(stdout);
    ck_assert_double_gt(modelled, 0.3);
    ck_assert_double_gt(still_air, 0.9 * cosine);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_temperature_raster_gives_the_thesis_radiances, 0, 2);
    tcase_add_test(tests, one_temperature_serves_for_all_the_ground);
    tcase_add_loop_test(tests, gaps_take_the_heat_balance, 0, 2);
    tcase_add_test(tests, classes_are_never_mixed);
    tcase_add_test(tests, classes_colour_a_scene_without_imagery);
    tcase_add_loop_test(tests, faults_name_their_cause, 0, COUNT_OF(FAULTS));
    add_data_test(tests, the_heat_balance_follows_a_real_thermal_image);
}
