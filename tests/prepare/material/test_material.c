#include <stdio.h>
#include <stdlib.h>

#include "raster/gdal/gdal.h"
#include "support/suite.h"

enum { LANDSAT_PIXELS_MOST = 508 * 417 };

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

static const struct landsat {
    const char *dtm, *image, *thermal, *clear, *sun, *colours;
    int thermal_band, width, height;
} LANDSAT[] = {
    { "pennsylvania/dem.tif", "pennsylvania/nov.tif", "pennsylvania/nov_thermal.tif", NULL,
      "159.5,26.2", "1,2,3", 2, 300, 300 },
    { "pennsylvania/dem.tif", "pennsylvania/july.tif", "pennsylvania/july_thermal.tif",
      "pennsylvania/july_clear.tif", "125.8,61.4", "1,2,3", 2, 300, 300 },
    { "talca/dem.tif", "talca/landsat7.tif", "talca/landsat7.tif", NULL, "64.58,48.98", "3,2,1", 6,
      508, 417 },
};

/* Of scene.tif, wherever both have data and no cloud. */
static double correlation_with(const struct landsat *landsat, const char *program)
{
    static float ours[LANDSAT_PIXELS_MOST], theirs[LANDSAT_PIXELS_MOST], clear[LANDSAT_PIXELS_MOST];
    const int width = landsat->width, height = landsat->height;
    double count = 0, x = 0, y = 0, xx = 0, yy = 0, xy = 0;
    assert_runs("terralut render scene.tif --sun %s --program %s --float -o out.tif", landsat->sun,
                program);
    read_values(scratch_path("out.tif"), 1, width, height, ours);
    read_values(data_path(landsat->thermal), landsat->thermal_band, width, height, theirs);
    if (landsat->clear)
        read_values(data_path(landsat->clear), 1, width, height, clear);
    for (int i = 0; i < width * height; i++) {
        if (isnan(ours[i]) || !(theirs[i] > 0) || (landsat->clear && clear[i] == 0))
            continue;
        count++;
        x += ours[i];
        y += theirs[i];
        xx += (double)ours[i] * ours[i];
        yy += (double)theirs[i] * theirs[i];
        xy += (double)ours[i] * theirs[i];
    }
    ck_assert_double_gt(count, 0.5 * width * height);
    return (xy - x * y / count) / sqrt((xx - x * x / count) * (yy - y * y / count));
}

START_TEST(the_heat_balance_follows_a_real_thermal_image)
{
    assert_runs("terralut prepare %s -o scene.tif", data_path(LANDSAT->dtm));
    const double cosine = correlation_with(LANDSAT, "shade");
    const double modelled = correlation_with(LANDSAT, "temperature");
    printf("Correlation with November's band 6 from the DTM alone: %.3f\n", modelled);
    fflush(stdout);
    ck_assert_double_gt(modelled, cosine);
    ck_assert_double_gt(correlation_with(LANDSAT, "temperature --set lapse=0"), 0.9 * cosine);
}
END_TEST

static void assert_beats_the_cosine(const struct landsat *landsat, int bands)
{
    char image[1000];
    snprintf(image, sizeof image, "%s --bands %s%s", data_path(landsat->image), landsat->colours,
             bands == 4 ? ",4" : "");
    assert_runs("terralut prepare %s --image %s --image-sun %s --horizons 16 -o scene.tif",
                data_path(landsat->dtm), image, landsat->sun);
    const double modelled = correlation_with(landsat, "temperature");
    const double cosine = correlation_with(landsat, "shade");
    printf("Correlation with band 6, from %d bands of %s: heat balance %.3f, cosine %.3f\n", bands,
           landsat->image, modelled, cosine);
    fflush(stdout);
    ck_assert_double_gt(modelled, fmax(cosine, 0.5));
}

START_TEST(with_imagery_the_heat_balance_beats_the_cosine)
{
    for (size_t i = 0; i < COUNT_OF(LANDSAT); i++)
        for (int bands = 3; bands <= 4; bands++)
            assert_beats_the_cosine(&LANDSAT[i], bands);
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
    add_data_test(tests, with_imagery_the_heat_balance_beats_the_cosine);
}
