/* Real photographs, through the command line. */
#include "photo/planes.h"
#include "raster/gdal/gdal.h"
#include "support/photo_rig.h"
#include "support/suite.h"

/* Its snow makes the fitted c negative. The photograph itself reaches 1.28. */
static void check_athabasca(const char *method)
{
    assert_runs("terralut prepare %s --image %s --deshade %s -o a.tif && "
                "terralut render a.tif --program albedo --float -o albedo.tif",
                data_path("athabasca/dem.tif"), data_path("athabasca/landsat8_20200816.tif"),
                method);
    struct error error;
    GDALDatasetH file = raster_open(scratch_path("albedo.tif"), &error);
    assert_ok(file, error);
    static float red[200 * 200];
    assert_ok(raster_read(file, 1, (struct rect){ 0, 0, 200, 200 }, 1, red, 200, &error), error);
    raster_close(file);
    ck_assert_double_lt(percentile(red, COUNT_OF(red), 0.99), 1.28);
    ck_assert_double_eq_tol(percentile(red, COUNT_OF(red), 0.75), 0.9, 0.15);
}

START_TEST(athabasca_does_not_blow_up)
{
    check_athabasca("physical");
    check_athabasca("c");
}
END_TEST

static const struct {
    const char *terrain, *image;
    double azimuth_deg, elevation_deg;
    bool has_shadows;
} SCENES[] = {
    { "athabasca/dem.tif", "athabasca/landsat8_20200816.tif", 154.6, 49.2, true },
    { "baviaanskloof/dem.tif", "baviaanskloof/landsat8_20150923.tif", 47.02, 46.19, true },
    { "pennsylvania/dem.tif", "pennsylvania/nov.tif", 159.5, 26.2, false },
    { "para/dem.tif", "para/landsat5_19880814.tif", 61.97, 49.76, false },
};

static void check_estimate(size_t scene)
{
    const struct outcome *ran =
        run("gdal_translate -q --config GDAL_PAM_ENABLED NO -co PROFILE=GeoTIFF %s bare.tif && "
            "terralut prepare %s --image bare.tif --deshade cosine -o a.tif 2>&1",
            data_path(SCENES[scene].image), data_path(SCENES[scene].terrain));
    ck_assert_double_eq_tol(rig_number_after(ran->out, "image sun: "), SCENES[scene].azimuth_deg,
                            8);
    ck_assert_int_eq(strstr(ran->out, "cannot be trusted") == NULL, SCENES[scene].has_shadows);
    if (SCENES[scene].has_shadows)
        ck_assert_double_eq_tol(rig_number_after(strstr(ran->out, "image sun: "), ", "),
                                SCENES[scene].elevation_deg, 5);
}

START_TEST(an_estimated_sun_is_right_or_says_that_it_may_not_be)
{
    for (size_t scene = 0; scene < COUNT_OF(SCENES); scene++)
        check_estimate(scene);
}
END_TEST

/* The file's own corner is at -60390, -3722700: this copy lies 10 cells east and 5 south of it. */
START_TEST(an_offset_is_found_under_an_unknown_sun)
{
    const struct outcome *ran =
        run("gdal_translate -q --config GDAL_PAM_ENABLED NO -co PROFILE=GeoTIFF "
            "-a_ullr -60150 -3722820 -52140 -3736440 %s bare.tif && "
            "terralut prepare %s --image bare.tif --register --deshade none -o a.tif 2>&1",
            data_path(SCENES[1].image), data_path(SCENES[1].terrain));
    ck_assert_double_eq_tol(rig_number_after(ran->out, "shift: "), -10, 0.5);
    ck_assert_double_eq_tol(rig_number_after(ran->out, "columns, "), -5, 0.5);
}
END_TEST

void add_tests(TCase *tests)
{
    add_data_test(tests, an_offset_is_found_under_an_unknown_sun);
    add_data_test(tests, athabasca_does_not_blow_up);
    add_data_test(tests, an_estimated_sun_is_right_or_says_that_it_may_not_be);
}
