/* What every command does with its flags and its files. */
#include <string.h>

#include "support/dtms.h"
#include "support/suite.h"

static double slope_m(double x, double y)
{
    return 500 + 0.2 * x + 0.1 * y;
}

static void save_terrain(void)
{
    dtm_save("dem.tif", (struct dtm_file){ .crs = PLAIN_CRS }, slope_m);
}

/* What makes the files, and a command that would destroy one. */
static const char *const CLASHES[][2] = {
    { "gdal_translate -q -of GPKG -co RASTER_TABLE=dtm dem.tif a.gpkg",
      "render GPKG:a.gpkg:dtm --truth a.gpkg -o a.png" },
    { "gdal_translate -q dem.tif a.nc", "luts shade 'NETCDF:\"a.nc\":Band1' -o a.nc" },
    { "gzip dem.tif && ln dem.tif.gz a.html", "compare dem.tif.gz --report a.html" },
    { "gdal_translate -q -of ENVI dem.tif a.raw", "render a.raw --truth a.hdr -o a.png" },
    { "gdalbuildvrt -q a.vrt dem.tif && gdalbuildvrt -q b.vrt a.vrt", "render b.vrt -o dem.tif" },
    { "zip -q a.zip dem.tif && mv a.zip b.zip && ln -s b.zip b.png",
      "insolation /vsizip/b.zip/dem.tif --date 2026-06-21 -o b.png" },
    { "gdal_translate -q -ot Byte --config GDAL_PAM_ENABLED NO -co WORLDFILE=YES dem.tif a.png && "
      "gdalsrsinfo -o wkt1 dem.tif > a.prj",
      "luts albedo dem.tif --albedo a.png -o a.prj" },
    { "echo 'SUN_AZIMUTH = 3' > dem_MTL.txt",
      "render dem.tif --albedo dem.tif --truth dem_MTL.txt -o a.png" },
    { "terralut prepare dem.tif --horizons 8 -o scene.tif", "render scene.tif -o ./scene.tif" },
};

START_TEST(no_output_is_an_input)
{
    save_terrain();
    assert_runs("%s && touch .sums && cksum * > .sums", CLASHES[_i][0]);
    const struct outcome *outcome = run("terralut %s", CLASHES[_i][1]);
    assert_contains(outcome->err, "would overwrite the input");
    ck_assert_int_eq(outcome->status, 1);
    assert_runs("cksum * | cmp - .sums");
}
END_TEST

START_TEST(the_last_of_a_repeated_flag_wins_with_a_warning)
{
    save_terrain();
    const char *err = run("terralut render dem.tif --program spectral --sun 90,10 --set gain=1 "
                          "--sun=270,30 --set gain=3 -o twice.png")
                          ->err;
    assert_contains(err, "--sun is given twice, so 90,10 gives way to the later 270,30");
    assert_contains(err, "gain=1 gives way to the later gain=3");
    err = run("terralut render dem.tif --program spectral --sun 270.0,30 --sun 270,30 --set gain=3 "
              "--set texture=albedo -o once.png")
              ->err;
    ck_assert_ptr_null(strstr(err, "twice"));
    assert_runs("cmp once.png twice.png");
}
END_TEST

/* At 60 degrees north on WGS 84, a degree is 55.80 km wide and 111.41 km tall. */
START_TEST(a_stretched_picture_names_the_size_that_is_true)
{
    dtm_save("dem.tif",
             (struct dtm_file){ 40, 40, { 10, 0.001, 0, 60.02, 0, -0.001 }, "EPSG:4326" }, slope_m);
    assert_contains(run("terralut render dem.tif -o a.jpg")->err, "--output-size 40x80 gives true");
    ck_assert_ptr_null(strstr(run("terralut render dem.tif -o a.tif")->err, "stretched"));
    ck_assert_ptr_null(
        strstr(run("terralut render dem.tif --output-size 40x80 -o a.png")->err, "stretched"));
    assert_contains(run("gdalinfo a.png")->out, "Size is 40, 80");
}
END_TEST

START_TEST(tables_are_plotted_for_a_pictures_name)
{
    save_terrain();
    assert_runs("terralut luts shade dem.tif --sun 90,30 -o east.png && terralut luts shade "
                "dem.tif --sun 270,30 -o west.png && ! cmp -s east.png west.png");
    assert_contains(run("gdalinfo east.png")->out, "Driver: PNG");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, no_output_is_an_input, 0, COUNT_OF(CLASHES));
    tcase_add_test(tests, the_last_of_a_repeated_flag_wins_with_a_warning);
    tcase_add_test(tests, a_stretched_picture_names_the_size_that_is_true);
    tcase_add_test(tests, tables_are_plotted_for_a_pictures_name);
}
