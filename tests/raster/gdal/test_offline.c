/* A local file never reaches the network or runs code. Every address here is that of a loopback
 * server which the test itself starts. */
#include <cpl_string.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/gdal_scope.h"
#include "base/maths.h"
#include "raster/gdal/gdal.h"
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

START_TEST(a_fetched_file_stays_readable)
{
    GDALDatasetH dataset = raster_open(loopback_start(), &(struct error){ 0 });
    ck_assert_ptr_nonnull(dataset);
    VSICurlClearCache();
    unlink(scratch_path("called"));
    float value = 0;
    struct error error;
    assert_ok(raster_read(dataset, 1, (struct rect){ 3, 31, 1, 1 }, 1, &value, 1, &error), error);
    ck_assert_float_eq(value, 35);
    ck_assert(loopback_was_called());
    raster_close(dataset);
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
    { "vrt FITS:\\\"http:${URL#http://}\\\":1 > b.vrt", "b.vrt" },
    { "gdal_translate -q -of ISIS3 -co DATA_LOCATION=GEOTIFF a.tif b.lbl; "
      "sed -i \"s|= b.tif|= \\\"/vsicurl_streaming/$URL\\\"|\" b.lbl; rm b.tif",
      "b.lbl" },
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

/* Every store's endpoint, and every look-up of an instance's credentials, is the test's server. */
static void point_stores_at(const char *host)
{
    static const char *const SETTINGS[][3] = {
        { "AWS_S3_ENDPOINT", "", "" },
        { "OSS_ENDPOINT", "", "" },
        { "CPL_GS_ENDPOINT", "http://", "/" },
        { "SWIFT_STORAGE_URL", "http://", "/v1" },
        { "AZURE_STORAGE_CONNECTION_STRING",
          "DefaultEndpointsProtocol=http;AccountName=a;AccountKey=YQ==;BlobEndpoint=http://",
          "/a" },
        { "CPL_AWS_EC2_API_ROOT_URL", "http://", "" },
        { "CPL_GCE_CREDENTIALS_URL", "http://", "" },
        { "CPL_AZURE_VM_API_ROOT_URL", "http://", "" },
        { "AWS_HTTPS", "NO" },
        { "AWS_VIRTUAL_HOSTING", "FALSE" },
        { "AWS_NO_SIGN_REQUEST", "YES" },
        { "GS_NO_SIGN_REQUEST", "YES" },
        { "CPL_GCE_SKIP", "YES" },
        { "OSS_HTTPS", "NO" },
        { "OSS_VIRTUAL_HOSTING", "FALSE" },
        { "OSS_ACCESS_KEY_ID", "a" },
        { "OSS_SECRET_ACCESS_KEY", "a" },
        { "SWIFT_AUTH_TOKEN", "a" },
    };
    setenv("HOME", scratch_path("."), 1);
    for (size_t i = 0; i < COUNT_OF(SETTINGS); i++) {
        const char *const *row = SETTINGS[i];
        setenv(row[0], CPLSPrintf("%s%s%s", row[1], row[2] ? host : "", row[2] ? row[2] : ""), 1);
    }
}

/* Those with a scheme take the server's address in the name. */
static const char *const STORES[][3] = {
    { "/vsicurl", "/", "http://" },
    { "/vsicurl", "_streaming/", "http://" },
    { "/vsicurl", "?list_dir=yes&url=", "http://" },
    { "/vsiwebhdfs", "/", "http://" },
    { "/vsis3", "/" },
    { "/vsis3", "_streaming/" },
    { "/vsigs", "/" },
    { "/vsigs", "_streaming/" },
    { "/vsiaz", "/" },
    { "/vsiaz", "_streaming/" },
    { "/vsiadls", "/" },
    { "/vsioss", "/" },
    { "/vsioss", "_streaming/" },
    { "/vsiswift", "/" },
    { "/vsiswift", "_streaming/" },
};

static void try_every_access(const char *store, const char *folder)
{
    char name[256];
    VSIStatBufL status;
    snprintf(name, sizeof name, "%s/%s", store, folder);
    CSLDestroy(VSIReadDir(name));
    CSLDestroy(VSIReadDirRecursive(name));
    (void)!VSIStatL(name, &status);
    snprintf(name, sizeof name, "%s/%s/a.tif", store, folder);
    (void)!VSIStatL(name, &status);
    GDALClose(GDALOpenEx(name, GDAL_OF_RASTER, (const char *[]){ "GTiff", NULL }, NULL, NULL));
}

START_TEST(network_file_systems_are_closed_between_enter_and_leave)
{
    char host[64], store[128];
    ck_assert_int_eq(sscanf(loopback_start(), "http://%63[^/]", host), 1);
    point_stores_at(host);
    if (_i % 2)
        setenv("no_proxy", "", 1);
    const char *const *row = STORES[_i / 2];
    if (!row[2]) {
        const char *url = VSIGetActualURL(CPLSPrintf("%s/bucket/a.tif", row[0]));
        ck_assert_msg(url && STARTS_WITH(url, CPLSPrintf("http://%s/", host)), "leads to %s", url);
    }
    snprintf(store, sizeof store, "%s%s%s%s", row[0], row[1], row[2] ? row[2] : "",
             row[2] ? host : "bucket");
    gdal_enter();
    try_every_access(store, "ours");
    gdal_leave();
    ck_assert(!loopback_was_called());

    setenv("no_proxy", "*", 1);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    try_every_access(store, "callers");
    CPLPopErrorHandler();
    ck_assert(loopback_was_called());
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
    tcase_add_test(tests, a_fetched_file_stays_readable);
    tcase_add_loop_test(tests, a_local_file_fetches_nothing, 0, COUNT_OF(REMOTE_REFERENCES));
    tcase_add_test(tests, a_vrt_of_local_files_is_read_and_one_of_itself_is_not);
    tcase_add_test(tests, python_in_a_vrt_is_not_run);
    tcase_add_loop_test(tests, network_file_systems_are_closed_between_enter_and_leave, 0,
                        2 * COUNT_OF(STORES));
    tcase_add_test(tests, cloud_stores_are_known_by_name);
}
