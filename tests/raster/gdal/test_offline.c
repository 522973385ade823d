/* A local file never reaches the network or runs code. Every address here is that of a loopback
 * server which the test itself starts. */
#include <cpl_string.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/gdal_scope.h"
#include "base/maths.h"
#include "raster/gdal/offline.h"
#include "support/dtms.h"
#include "support/loopback.h"
#include "support/suite.h"

START_TEST(a_url_on_the_command_line_is_fetched)
{
    loopback_start();
    ck_assert_double_eq_tol(slope_deg(opened("%s", getenv("URL")), 5, 5), 45, 0.01);
    ck_assert(loopback_was_called());
}
END_TEST

static const char *const REMOTE_REFERENCES[][2] = {
    { "vrt /vsicurl/$URL > b.vrt", "b.vrt" },
    { "vrt $URL > b.tif", "b.tif" },
    { "vrt /vsicurl_streaming/$URL > c.vrt; vrt c.vrt > b.vrt", "b.vrt" },
    { "vrt NETCDF:\\\"$URL\\\":z > b.vrt", "b.vrt" },
    { "vrt /vsicurl/$URL > b.vrt; zip -q b.zip b.vrt", "b.zip" },
    { "vrt /vsicurl/$URL > b.vrt", "a.tif --albedo b.vrt" },
    { "vrt /vsicurl/$URL > b.vrt", "a.tif --temperature b.vrt" },
    { "cp a.tif b.tif; vrt /vsicurl/$URL > b.tif.ovr", "b.tif --resolution 80" },
    { "gdalwarp -q -of VRT a.tif c.vrt; sed \"s|>a.tif<|>/vsicurl/$URL<|\" c.vrt > b.vrt",
      "b.vrt" },
    { "sed \"s|<SRS.*</SRS>|<SRS>$URL</SRS>|\" plain.vrt > b.vrt", "b.vrt" },
    { "echo \"<GDAL_WMTS><GetCapabilitiesUrl>$URL</GetCapabilitiesUrl></GDAL_WMTS>\" > b.tif",
      "b.tif" },
    { "echo \"dtm = $URL\" > b.ini", "b.ini" },
    { "printf 'dtm = a.tif\\nalbedo = /vsicurl/%s\\n' $URL > b.ini", "b.ini" },
    { "printf 'dtm = a.tif\\ncrs = %s\\n' $URL > b.ini", "b.ini" },
    { "printf 'dtm = a.tif\\ncrs = /vsicurl_streaming/%s\\n' $URL > b.ini", "b.ini" },
};

START_TEST(a_local_file_fetches_nothing)
{
    loopback_start();
    assert_runs(VRT_OF "%s", REMOTE_REFERENCES[_i][0]);
    const struct outcome *ran = run("terralut prepare %s -o scene.tif", REMOTE_REFERENCES[_i][1]);
    ck_assert_msg(ran->status == 1 || ran->status == 2, "exit %d: %s", ran->status, ran->err);
    ck_assert(!loopback_was_called());
}
END_TEST

START_TEST(a_vrt_of_local_files_is_read_and_one_of_itself_is_not)
{
    loopback_start();
    assert_runs(VRT_OF "vrt \"$PWD/plain.vrt\" > b.vrt; vrt loop.vrt > loop.vrt");
    ck_assert_double_eq(height_gap_m(opened("a.tif"), opened("b.vrt")), 0);
    assert_contains(refusal("loop.vrt"), "refers to itself");
}
END_TEST

START_TEST(python_in_a_vrt_is_not_run)
{
    scratch_file("a.vrt", "<VRTDataset rasterXSize='4' rasterYSize='4'>"
                          "<VRTRasterBand dataType='Float32' subClass='VRTDerivedRasterBand'>"
                          "<PixelFunctionType>f</PixelFunctionType>"
                          "<PixelFunctionLanguage>Python</PixelFunctionLanguage>"
                          "<PixelFunctionCode>def f(*a, **k): open('ran', 'w')</PixelFunctionCode>"
                          "</VRTRasterBand></VRTDataset>");
    const struct outcome *ran =
        run("GDAL_VRT_ENABLE_PYTHON=YES terralut prepare a.vrt --cell-size 1 -o scene.tif");
    assert_contains(ran->err, "Python");
    ck_assert_int_ne(access(scratch_path("ran"), F_OK), 0);
}
END_TEST

START_TEST(network_file_systems_are_closed_between_enter_and_leave)
{
    char name[128];
    snprintf(name, sizeof name, "/vsicurl%s/%s", _i ? "_streaming" : "", loopback_start());
    VSIStatBufL status;
    gdal_enter();
    ck_assert_int_ne(VSIStatL(name, &status), 0);
    ck_assert_ptr_null(VSIFOpenL(name, "rb"));
    gdal_leave();
    ck_assert(!loopback_was_called());
}
END_TEST

/* Only the names are judged here: nothing is opened. */
START_TEST(cloud_stores_are_known_by_name)
{
    ck_assert(offline_names_remote_store("/vsis3/bucket/a.tif"));
    ck_assert(offline_names_remote_store("/vsizip//vsigs_streaming/bucket/a.zip"));
    ck_assert(!offline_names_remote_store("/home/vsis3-notes/a.tif"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_url_on_the_command_line_is_fetched);
    tcase_add_loop_test(tests, a_local_file_fetches_nothing, 0, COUNT_OF(REMOTE_REFERENCES));
    tcase_add_test(tests, a_vrt_of_local_files_is_read_and_one_of_itself_is_not);
    tcase_add_test(tests, python_in_a_vrt_is_not_run);
    tcase_add_loop_test(tests, network_file_systems_are_closed_between_enter_and_leave, 0, 2);
    tcase_add_test(tests, cloud_stores_are_known_by_name);
}
