/* The library inside a program that uses GDAL itself. */
#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <gdal.h>
#include <ini.h>
#include <locale.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <pthread.h>
#include <terralut/terralut.h>
#include <tiffio.h>

#include "base/maths.h"
#include "support/dtms.h"
#include "support/loopback.h"
#include "support/suite.h"

enum { SIDE = 32, CELLS = SIDE * SIDE };

/* Opens, renders and closes. `centre` is the red value in the middle, under a sun overhead. */
static bool render_file(const char *path, const char *option, float *centre, tl_error *error)
{
    float values[3 * CELLS];
    tl_scene *scene = tl_scene_open(path, (const char *[]){ "albedo=0.5", option, NULL }, error);
    tl_renderer *renderer =
        scene ? tl_renderer_new(scene, "illumination", TL_WIDE, 2, error) : NULL;
    const bool ok = renderer && tl_set_sun(renderer, 0, 90, error) &&
                    tl_render_values(renderer, values, COUNT_OF(values), error);
    if (ok)
        *centre = values[tl_scene_width(scene) * (tl_scene_height(scene) + 1) / 2];
    tl_renderer_free(renderer);
    tl_scene_close(scene);
    return ok;
}

/* a.tif slopes at 45 degrees. */
static void assert_renders(const char *path)
{
    tl_error error;
    float centre = 0;
    assert_ok(render_file(path, NULL, &centre, &error), error);
    ck_assert_float_eq_tol(centre, 0.5F * sqrtf(0.5F), 0.002F);
}

static void CPL_STDCALL count_error(CPLErr level, CPLErrorNum number, const char *text)
{
    (void)level, (void)number, (void)text;
    ++*(int *)CPLGetErrorHandlerUserData();
}

static void ignore_tiff_error(const char *module, const char *format, va_list arguments)
{
}

/* All that we could have changed, as text for CPLFree(). */
static char *process_state(void)
{
    char **options = CPLGetConfigOptions(), **own = CPLGetThreadLocalConfigOptions();
    char text[16384];
    FILE *out = fmemopen(text, sizeof text, "w");
    for (int i = 0; i < GDALGetDriverCount(); i++)
        fprintf(out, "%p ", GDALGetDriver(i));
    CSLPrint(options, out);
    fputs("this thread: ", out);
    CSLPrint(own, out);
    char **file_systems = VSIGetFileSystemsPrefixes();
    CSLPrint(file_systems, out);
    fprintf(out, "%lld %d %s %s %d %d %d", GDALGetCacheMax64(), OSRGetPROJEnableNetwork(),
            CPLGetLastErrorMsg(), setlocale(LC_ALL, NULL), ini_max_line, ini_allow_multiline,
            ini_allow_inline_comments);
    fclose(out);
    CSLDestroy(options);
    CSLDestroy(own);
    CSLDestroy(file_systems);
    return CPLStrdup(text);
}

START_TEST(the_caller_keeps_its_drivers_settings_and_handlers)
{
    loopback_start();
    GDALAllRegister();
    GDALDatasetH own = GDALOpen(scratch_path("a.tif"), GA_ReadOnly);
    GDALDriverH unused = GDALGetDriverByName("KRO");
    int errors = 0;
    CPLSetErrorHandlerEx(count_error, &errors);
    CPLError(CE_Failure, CPLE_AppDefined, "the caller's own");
    CPLSetConfigOption("GTIFF_DIRECT_IO", "NO");
    CPLSetThreadLocalConfigOption("GDAL_DISABLE_READDIR_ON_OPEN", "YES");
    OSRSetPROJEnableNetwork(TRUE);
    ck_assert_ptr_nonnull(setlocale(LC_ALL, "C.UTF-8"));
    char *before = process_state();

    tl_error error;
    assert_renders(scratch_file("a.ini", "dtm = a.tif\n"));
    assert_renders(getenv("URL"));
    ck_assert(!tl_scene_open(scratch_file("cut.tif", "II*"), NULL, &error));
    tl_scene *scene = tl_scene_open(scratch_path("a.tif"), NULL, &error);
    assert_ok(scene && tl_scene_save(scene, scratch_path("scene.tif"), &error), error);
    tl_scene_close(scene);

    char *after = process_state();
    ck_assert(strcmp(before, after) == 0);
    ck_assert_int_eq(errors, 1);
    CPLError(CE_Failure, CPLE_AppDefined, "again");
    ck_assert_int_eq(errors, 2);
    GDALClose(GDALCreateCopy(unused, scratch_path("a.kro"), own, FALSE, NULL, NULL, NULL));
    GDALDatasetH copy = GDALOpen(scratch_path("a.kro"), GA_ReadOnly);
    float height = 0;
    ck_assert(copy && GDALDatasetRasterIO(copy, GF_Read, 3, 0, 1, 1, &height, 1, 1, GDT_Float32, 1,
                                          NULL, 0, 0, 0) == CE_None);
    ck_assert_float_eq(height, 35);
    GDALClose(copy);
    GDALClose(own);
    CPLFree(before);
    CPLFree(after);
}
END_TEST

START_TEST(libtiff_keeps_the_callers_handlers)
{
    assert_runs("gdal_create -q -outsize 4 4 -a_srs EPSG:32632 -a_ullr 500000 40 500040 0 a.tif");
    TIFFSetErrorHandler(ignore_tiff_error);
    TIFFSetWarningHandler(ignore_tiff_error);
    tl_error error;
    float centre = 0;
    assert_ok(render_file(scratch_path("a.tif"), NULL, &centre, &error), error);
    ck_assert(TIFFSetErrorHandler(NULL) == ignore_tiff_error);
    ck_assert(TIFFSetWarningHandler(NULL) == ignore_tiff_error);
}
END_TEST

START_TEST(the_caller_still_reaches_the_network)
{
    loopback_start();
    assert_renders(scratch_path("a.tif"));
    ck_assert(!loopback_was_called());
    GDALDatasetH remote = GDALOpen(CPLSPrintf("/vsicurl/%s", getenv("URL")), GA_ReadOnly);
    ck_assert_ptr_nonnull(remote);
    GDALClose(remote);
    CPLHTTPResult *result = CPLHTTPFetch(getenv("URL"), NULL);
    ck_assert_int_gt(result->nDataLen, CELLS);
    CPLHTTPDestroyResult(result);
}
END_TEST

/* wms.xml describes a tile service, whose driver has an HTTP client of its own. */
#define WMS                                                                                        \
    "echo \"<GDAL_WMS><Service name='TMS'><ServerUrl>$URL</ServerUrl></Service><DataWindow>"       \
    "<UpperLeftX>0</UpperLeftX><UpperLeftY>0</UpperLeftY><LowerRightX>320</LowerRightX>"           \
    "<LowerRightY>-320</LowerRightY><SizeX>32</SizeX><SizeY>32</SizeY><TileLevel>0</TileLevel>"    \
    "</DataWindow><BandsCount>1</BandsCount><DataType>Float32</DataType></GDAL_WMS>\" > wms.xml; "

/* A shell line that makes the file b, and part of the refusal. */
static const char *const NESTED[][2] = {
    { "cp wms.xml b", "not a raster in a format" },
    { "vrt $PWD/wms.xml > b", "(WMS)" },
    { "vrt $PWD/wms.xml > c.vrt; vrt $PWD/c.vrt > b", "(WMS)" },
    { "cp a.tif b; cp wms.xml b.ovr", "(WMS)" },
    { "cp a.tif b; cp a.tif b.ovr; cp wms.xml b.ovr.ovr", "(WMS)" },
    { "cp a.tif b; cp wms.xml b.msk", "(WMS)" },
    { "vrt $PWD/a.tif > b; echo \"<PAMDataset><Metadata domain='OVERVIEWS'><MDI "
      "key='OVERVIEW_FILE'>:::BASE:::wms.xml</MDI></Metadata></PAMDataset>\" > a.tif.aux.xml",
      "(WMS)" },
    { "gdal_translate -q -of ISIS3 -co DATA_LOCATION=GEOTIFF a.tif c.lbl; cp wms.xml c.tif; "
      "vrt $PWD/c.lbl > b",
      "(WMS)" },
    { "gdal_translate -q -of KRO a.tif c.kro; vrt $PWD/c.kro > b", "(KRO)" },
    { "vrt /vsicurl/$URL > b", "may not reach the network" },
    { "sed \"s|<SRS.*</SRS>|<SRS>$URL</SRS>|\" plain.vrt > b", "no CRS" },
};

START_TEST(the_callers_other_drivers_open_nothing_for_us)
{
    loopback_start();
    assert_runs(VRT_OF WMS "%s", NESTED[_i][0]);
    GDALAllRegister();
    tl_error error;
    float centre = 0;
    ck_assert(!render_file(scratch_path("b"), "resolution=80", &centre, &error));
    assert_contains(error.message, NESTED[_i][1]);
    ck_assert(!loopback_was_called());
}
END_TEST

START_TEST(a_crs_is_not_read_from_a_network_file_system)
{
    const char *url = loopback_start();
    const char *recipe = scratch_file(
        "a.ini", CPLSPrintf("dtm = a.tif\ncrs = /vsicurl%s/%s\n", _i ? "_streaming" : "", url));
    tl_error error;
    ck_assert(!tl_scene_open(recipe, NULL, &error));
    assert_contains(error.message, "not a known CRS");
    ck_assert(!loopback_was_called());

    VSILFILE *file = VSIFOpenL(CPLSPrintf("/vsicurl%s/%s", _i ? "_streaming" : "", url), "rb");
    ck_assert_msg(file != NULL, "the caller can no longer open that address");
    VSIFCloseL(file);
}
END_TEST

START_TEST(a_crs_downloads_no_grid_though_the_caller_may)
{
    const char *url = loopback_start();
    setenv("PROJ_NETWORK_ENDPOINT", url, 1);
    setenv("PROJ_USER_WRITABLE_DIRECTORY", scratch_path(""), 1);
    assert_runs("gdal_translate -q -of VRT -a_srs \"+proj=tmerc +lat_0=46 +ellps=bessel "
                "+nadgrids=$URL\" a.tif b.vrt");
    OSRSetPROJEnableNetwork(TRUE);
    tl_error error;
    const char *recipe = scratch_file("a.ini", "dtm = b.vrt\ndtm = c.vrt\n");
    assert_runs("gdal_translate -q -of VRT -a_srs \"" PLAIN_CRS " +towgs84=1,2,3\" a.tif c.vrt");
    tl_scene_close(tl_scene_open(recipe, NULL, &error));
    ck_assert(!loopback_was_called());

    /* Such a transformation does download when the caller asks for it. */
    OGRSpatialReferenceH from = OSRNewSpatialReference(NULL), to = OSRNewSpatialReference(NULL);
    OSRImportFromProj4(from, CPLSPrintf("+proj=longlat +ellps=bessel +nadgrids=%s", url));
    OSRImportFromProj4(to, "+proj=longlat +ellps=WGS84 +towgs84=1,2,3");
    CPLPushErrorHandler(CPLQuietErrorHandler);
    OGRCoordinateTransformationH way = OCTNewCoordinateTransformation(from, to);
    if (way)
        OCTTransform(way, 1, &(double){ 0 }, &(double){ 46 }, NULL);
    CPLPopErrorHandler();
    ck_assert(loopback_was_called());
    OCTDestroyCoordinateTransformation(way);
    OSRRelease(from);
    OSRRelease(to);
}
END_TEST

START_TEST(nested_local_files_are_read)
{
    loopback_start();
    assert_runs(VRT_OF "gdaladdo -q -ro a.tif 2; vrt $PWD/plain.vrt > b.vrt; "
                       "gdal_translate -q -of ISIS3 -co DATA_LOCATION=GEOTIFF a.tif c.lbl; "
                       "vrt $PWD/c.lbl > c.vrt");
    assert_renders(scratch_path("b.vrt"));
    assert_renders(scratch_path("c.vrt"));
}
END_TEST

struct job {
    const char *path;
    float centre;
    tl_error error;
    bool ok;
};

static void *render_repeatedly(void *context)
{
    struct job *job = context;
    job->ok = true;
    for (int i = 0; job->ok && i < 5; i++)
        job->ok = render_file(job->path, "resolution=20", &job->centre, &job->error);
    return NULL;
}

START_TEST(two_scenes_work_in_two_threads)
{
    loopback_start();
    assert_runs(VRT_OF);
    OSRSetPROJEnableNetwork(TRUE);
    struct job jobs[] = { { scratch_path("a.tif") }, { scratch_path("plain.vrt") } };
    pthread_t threads[2];
    for (int i = 0; i < 2; i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, render_repeatedly, &jobs[i]), 0);
    for (int i = 0; i < 2; i++) {
        pthread_join(threads[i], NULL);
        assert_ok(jobs[i].ok, jobs[i].error);
        ck_assert_float_eq_tol(jobs[i].centre, 0.5F * sqrtf(0.5F), 0.002F);
    }
    ck_assert(OSRGetPROJEnableNetwork());
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_caller_keeps_its_drivers_settings_and_handlers);
    tcase_add_test(tests, libtiff_keeps_the_callers_handlers);
    tcase_add_test(tests, the_caller_still_reaches_the_network);
    tcase_add_loop_test(tests, the_callers_other_drivers_open_nothing_for_us, 0, COUNT_OF(NESTED));
    tcase_add_loop_test(tests, a_crs_is_not_read_from_a_network_file_system, 0, 2);
    tcase_add_test(tests, a_crs_downloads_no_grid_though_the_caller_may);
    tcase_add_test(tests, nested_local_files_are_read);
    tcase_add_test(tests, two_scenes_work_in_two_threads);
}
