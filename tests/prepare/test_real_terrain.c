/* Real DTMs open with no flags, and shade as gdaldem does. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/dtms.h"
#include "support/grounds.h"
#include "support/suite.h"

/* The place and the highest ground, from any atlas. */
static const struct {
    const char *name;
    double latitude_deg, longitude_deg, summit_from_m, summit_to_m;
} DTMS[] = {
    { "terrain/davos_srtm1.tif", 46.8, 9.8, 3000, 4050 },
    { "terrain/N42E001.hgt", 42.5, 1.5, 3000, 3150 },
    { "terrain/n00_e006_3arc_v2.dt1", 0.5, 6.5, 1900, 2030 },
    { "terrain/slovenia_lidar_1m.tif", 46, 15, 100, 2000 },
    { "terrain/idaho_feet.tif", 43.6, -113, 1500, 3860 },
    { "terrain/greenland_81n.tif", 81, NAN, 100, 2000 },
    { "terrain/moon_global.tif", 0, NAN, 8000, 10800 },
    { "athabasca/dem.tif", 52.2, -117.3, 3000, 3750 },
    { "baviaanskloof/dem.tif", -33.7, 24.4, 700, 1760 },
    { "para/dem.tif", -4, -50, 50, 500 },
    { "pennsylvania/dem.tif", 40.5, -76.3, 300, 980 },
};

START_TEST(a_real_dtm_opens_in_its_place_and_in_metres)
{
    struct error error;
    struct scene *scene = opened("%s", data_path(DTMS[_i].name));
    const struct bank *height = scene_bank(scene, "height", &error);
    ck_assert_double_eq_tol(scene->facts.latitude_deg, DTMS[_i].latitude_deg, 1);
    if (!isnan(DTMS[_i].longitude_deg))
        ck_assert_double_eq_tol(scene->facts.longitude_deg, DTMS[_i].longitude_deg, 1);
    ck_assert_double_gt(height->coding.high, DTMS[_i].summit_from_m);
    ck_assert_double_lt(height->coding.high, DTMS[_i].summit_to_m);
    ck_assert_str_eq(remarks(), "");
    assert_runs("terralut prepare '%s' --resolution %g --horizons 4 -o scene.tif && terralut "
                "render scene.tif -o a.png",
                data_path(DTMS[_i].name),
                fabs(metric_at(&scene->facts.metric, 0.5, 0.5).axes.row_north_m) *
                    scene->facts.height / 100);
}
END_TEST

/* gdaldem counts azimuth from grid north, which at 9.8 E, 46.8 N lies 0.583 degrees east of true
 * north in UTM 32. It writes 1 + 254 cos, and 0 along the edge. */
START_TEST(shade_agrees_with_gdaldem)
{
    enum { SIDE = 1024 };
    assert_runs("gdalwarp -q -t_srs EPSG:32632 -te 545640 5168000 576360 5198720 -tr 30 30 -r "
                "cubic -ot Float32 '%s' utm.tif && "
                "gdaldem hillshade -q -az 315 -alt 35 utm.tif theirs.tif && "
                "terralut render utm.tif --program shade --sun 315.583,35 --float -o ours.tif",
                data_path("terrain/davos_srtm1.tif"));
    const float *theirs = scratch_band("theirs.tif", 1, SIDE, SIDE),
                *ours = scratch_band("ours.tif", 1, SIDE, SIDE);
    double sum = 0, cells = 0;
    for (size_t i = 0; i < area(SIDE, SIDE); i++)
        if (theirs[i] > 0) {
            sum += fabs((theirs[i] - 1) / 254.0 - ours[i]);
            cells++;
        }
    printf("shade differs from gdaldem hillshade by a mean of %.4f\n", sum / cells);
    ck_assert_double_gt(cells, 0.9 * SIDE * SIDE);
    ck_assert_double_lt(sum / cells, 0.006);
}
END_TEST

void add_tests(TCase *tests)
{
    const char *folder = getenv("TERRALUT_DATA");
    if (folder && *folder)
        tcase_add_loop_test(tests, a_real_dtm_opens_in_its_place_and_in_metres, 0, COUNT_OF(DTMS));
    else
        skip_test(a_real_dtm_opens_in_its_place_and_in_metres, "TERRALUT_DATA is not set");
    add_data_test(tests, shade_agrees_with_gdaldem);
}
