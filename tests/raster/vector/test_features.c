/* Places and features. UTM 32 puts 9 E at x = 500000, and the equator at y = 0. */
#include <string.h>

#include "raster/vector/features.h"
#include "support/dtms.h"
#include "support/suite.h"

static double level(double x, double y)
{
    (void)x, (void)y;
    return 100;
}

/* 0 N, 9 E is at column 10, row 20. */
static struct locator equator(void)
{
    dtm_save("a.tif",
             (struct dtm_file){ .transform = { 499900, 10, 0, 200, 0, -10 }, .crs = "EPSG:32632" },
             level);
    return locator_of(&opened("a.tif")->facts);
}

START_TEST(a_place_is_read_in_each_form)
{
    static const char *const SAME[] = { "46.8S,9.75W", "9.75w 46.8s", "S46.8 W9.75", "46,8S;9,75W",
                                        "46.8° S, 9.75° W" };
    struct place place;
    for (size_t i = 0; i < COUNT_OF(SAME); i++) {
        ck_assert_msg(place_parse(SAME[i], &place) && place.lettered, "%s", SAME[i]);
        ck_assert(place.count == 2 && place.at[0] == -9.75 && place.at[1] == -46.8);
    }
    ck_assert(place_parse("46°48'36\"N 9°45'E,1200", &place) && place.at[2] == 1200);
    ck_assert_double_eq_tol(place.at[1], 46.81, 1e-12);
    ck_assert(place_parse("5e5,-3", &place) && !place.lettered && place.at[0] == 5e5);
    static const char *const BAD[] = { "",    "4",     "91N,9E",   "46N,9N",    "-46N,9E",
                                       "46N", "46N,9", "46N,9E,x", "46°61'N,9E" };
    for (size_t i = 0; i < COUNT_OF(BAD); i++)
        ck_assert_msg(!place_parse(BAD[i], &place), "%s", BAD[i]);
}
END_TEST

START_TEST(both_forms_give_one_camera)
{
    equator();
    assert_runs("terralut render a.tif --size 32x16 --sun 90,30 --camera 500000,0,150 --look-at "
                "500000,150 -o a.png && "
                "terralut render a.tif --size 32x16 --sun 90,30 --camera 0N,9E,150 --look-at "
                "0.0013570932N,9E -o b.png && cmp a.png b.png && "
                "terralut sun --at 9.8W,46.8N --time 2026-06-21 >a && "
                "terralut sun --at 46.8,-9.8 --time 2026-06-21 | cmp - a");
    assert_contains(run("terralut render a.tif --camera 1N,9E -o c.png")->err,
                    "--camera 1N,9E has no ground");
}
END_TEST

static void assert_hut(const char *path, const struct locator *locator)
{
    struct error error;
    LOCAL_FEATURES features = { 0 };
    struct grid_point cell;
    assert_ok(features_read(path, locator, &features, &error), error);
    ck_assert_int_eq(features.count, 1);
    ck_assert_str_eq(features.at[0].name, "Hütte");
    assert_ok(feature_point_inside(&features, features.at, locator, &cell, &error), error);
    ck_assert_msg(hypot(cell.x - 10, cell.y - 20) < 1e-3, "%s: %g, %g", path, cell.x, cell.y);
}

START_TEST(every_table_gives_the_same_point)
{
    static const char *const TABLES[] = {
        "name,lat,lon\nHütte,0,9\n",
        "\xef\xbb\xbfMy sites\r\nLongitude (deg);Latitude (deg);Site\r\n9,0;0,0;H\xc3\xbctte\r\n",
        "Name\tX\tY\nH\xfctte\t500000\t0\n",
        "Hütte,500000,0\n",
        "Hütte,0N,9E\n",
        "name,place\nHütte,\"0N,9E\"\n",
        "name,place\nHütte,0N,9E\n",
        "WKT,name\nPOINT (500000 0),Hütte\n",
    };
    const struct locator locator = equator();
    for (size_t i = 0; i < COUNT_OF(TABLES); i++)
        assert_hut(scratch_file("a.csv", TABLES[i]), &locator);
}
END_TEST

START_TEST(every_format_gives_the_same_point)
{
    const struct locator locator = equator();
    assert_hut(scratch_file("a.json", "{\"type\":\"Feature\",\"properties\":{\"name\":\"Hütte\"},"
                                      "\"geometry\":{\"type\":\"Point\",\"coordinates\":[9,0]}}"),
               &locator);
    assert_runs(
        "ogr2ogr a.gpx a.json && ogr2ogr a.kml a.json && ogr2ogr -t_srs EPSG:3857 a.gpkg a.json && "
        "ogr2ogr -t_srs EPSG:32631 a.shp a.json");
    static const char *const NAMES[] = { "a.gpx", "a.kml", "a.gpkg", "a.shp" };
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        assert_hut(scratch_path(NAMES[i]), &locator);
}
END_TEST

START_TEST(shapes_keep_their_rings_and_fields)
{
    const struct locator locator = { .grid = { 9, 9, { 0, 10, 0, 0, 0, -10 }, NULL } };
    const char *path = scratch_file(
        "a.csv",
        "wkt;Height (m)\nPOLYGON ((0 0,80 0,0 -80,0 0),(10 -10,20 -10,10 -20,10 -10));7,5 m\n"
        "MULTILINESTRING ((0 0 5,10 0 6),(0 0 1,0 -30 2));tall\n");
    struct error error;
    LOCAL_FEATURES features = { 0 };
    double height_m = 0;
    assert_ok(features_read(path, &locator, &features, &error), error);
    ck_assert(features.count == 3 && features.at[0].kind == FEATURE_POLYGON);
    ck_assert(features.at[0].part_count == 2 && features.at[0].parts[1].at[1].column == 2);
    ck_assert(features.at[2].parts[0].at[1].row == 3 && features.at[2].parts[0].at[1].z == 2);
    ck_assert(feature_number(&features, features.at, "height", &height_m, &error) &&
              height_m == 7.5);
    ck_assert(!feature_number(&features, &features.at[1], "height", &height_m, &error));
    assert_contains(error.message, "a.csv:3:");
}
END_TEST

START_TEST(bad_files_are_explained)
{
    static const char *const CASES[][3] = {
        { "a.csv", "name,lat,lon\nA,0,9\nB,north,9\n", "a.csv:3: \"north\"" },
        { "a.csv", "name,lat,lon\nA,5183000,9\n", "a.csv:2: latitude" },
        { "a.csv", "name,size\nA,3\n", "a.csv:1: no columns" },
        { "a.csv", "name,x,y\n", "has no points" },
        { "a.geojson", "{\"type\":\"FeatureCollection\",\"features\":[{", "cannot read" },
        { "a.vrt",
          "<OGRVRTDataSource><OGRVRTLayer "
          "name=\"a\"><SrcDataSource>a.csv</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>",
          "no columns" },
    };
    const struct locator locator = equator();
    struct error error;
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        LOCAL_FEATURES features = { 0 };
        ck_assert(
            !features_read(scratch_file(CASES[i][0], CASES[i][1]), &locator, &features, &error));
        assert_contains(error.message, CASES[i][2]);
    }
    LOCAL_FEATURES features = { 0 };
    struct grid_point cell;
    assert_ok(features_read(scratch_file("a.csv", "name,lat,lon\nFar,1,9\n"), &locator, &features,
                            &error),
              error);
    ck_assert(!feature_point_inside(&features, features.at, &locator, &cell, &error));
    assert_contains(error.message, "a.csv:2: \"Far\" lies outside");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_place_is_read_in_each_form);
    tcase_add_test(tests, both_forms_give_one_camera);
    tcase_add_test(tests, every_table_gives_the_same_point);
    tcase_add_test(tests, every_format_gives_the_same_point);
    tcase_add_test(tests, shapes_keep_their_rings_and_fields);
    tcase_add_test(tests, bad_files_are_explained);
}
