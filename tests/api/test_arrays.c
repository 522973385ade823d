/* What only a C caller can get wrong, and leaks. tests/python checks the results. */
#include <math.h>
#include <string.h>
#include <terralut/terralut.h>

#include "support/suite.h"

enum { SIDE = 32 };

static float heights_m[SIDE][SIDE];
static const double TRANSFORM[] = { 499840, 10, 0, 5183000, 0, -10 };
static const tl_array DTM = {
    "dtm", heights_m, TL_FLOAT32, SIDE, SIDE, 1, TRANSFORM, "EPSG:32632"
};

static void count_warnings(void *count, tl_news news, const char *text, double share_done)
{
    (void)share_done;
    *(int *)count += news == TL_WARNING && strstr(text, "the dtm array holds -9999") == text;
}

static tl_scene *open_ramp(int *warnings)
{
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            heights_m[y][x] = x || y ? 3.0F * (float)x : -9999;
    tl_error error;
    tl_scene *scene = tl_scene_new(NULL, NULL, &DTM, 1, count_warnings, warnings, &error);
    assert_ok(scene, error);
    return scene;
}

START_TEST(a_region_of_an_array_outlives_its_scene)
{
    int warnings = 0;
    tl_error error;
    tl_scene *scene = open_ramp(&warnings);
    ck_assert_mem_eq(tl_scene_transform(scene), TRANSFORM, sizeof TRANSFORM);
    tl_renderer *renderer = tl_renderer_new(scene, "shade", TL_WIDE, 1, &error);
    tl_scene_close(scene);
    float values[2];
    assert_ok(tl_set_sun(renderer, 270, 30, &error) &&
                  tl_set_region(renderer, 9, 9, 2, 1, &error) &&
                  tl_render_values(renderer, values, 2, &error),
              error);
    ck_assert_float_eq_tol(values[1], sinf((float)M_PI / 6 + atanf(0.3F)), 5e-4F);
    ck_assert_int_eq(warnings, 1);
    tl_renderer_free(renderer);
}
END_TEST

START_TEST(each_analysis_gives_its_result)
{
    static const char *const CASES[][5] = {
        { "skyline", "elevation", "site=500000,5182800" },
        { "viewshed", "viewshed", "observer=500000,5182800" },
        { "sites", NULL, "site=500000,5182800", "date=2026-06-21" },
        { "deshade", "quality", "image-sun=270,30", "deshade=cosine" },
    };
    int warnings = 0;
    tl_error error;
    tl_scene *scene = open_ramp(&warnings);
    static uint8_t grey[SIDE * SIDE];
    memset(grey, 100, sizeof grey);
    const tl_array image = { "image", grey, TL_UINT8, SIDE, SIDE, 1 };
    tl_result *result = tl_analyse(scene, CASES[_i][0], CASES[_i] + 2, &image, _i == 3, &error);
    assert_ok(result, error);
    ck_assert_int_eq(tl_result_array(result, CASES[_i][1]) != NULL, _i != 2);
    ck_assert_int_eq(tl_result_json(result) != NULL, _i >= 2);
    tl_result_free(result);
    ck_assert(!tl_analyse(scene, CASES[_i][0], NULL, NULL, 0, &error));
    tl_scene_close(scene);
}
END_TEST

START_TEST(null_is_an_error)
{
    tl_error error;
    tl_array bad[] = { DTM, DTM, DTM, DTM };
    bad[0].flag = NULL;
    bad[1].values = NULL;
    bad[2].type = (tl_type)7;
    bad[3].width = -1;
    for (int i = 0; i < 4; i++)
        ck_assert(!tl_scene_new(NULL, NULL, &bad[i], 1, NULL, NULL, &error));
    ck_assert(!tl_scene_new(NULL, NULL, NULL, 1, NULL, NULL, NULL));
    ck_assert(!tl_scene_transform(NULL) && !tl_scene_crs(NULL));
    ck_assert(!tl_width(NULL) && !tl_height(NULL) && !tl_has_camera(NULL));
    ck_assert(!tl_set_camera(NULL, NULL, &error) && !tl_set_region(NULL, 0, 0, 1, 1, &error));
    ck_assert(!tl_sun_position(0, 0, 0, NULL, NULL, &error));
    ck_assert(!tl_result_array(NULL, NULL) && !tl_result_json(NULL));
    tl_result_free(NULL);
    ck_assert(!tl_analyse(NULL, "skyline", NULL, NULL, 0, &error));
    assert_contains(error.message, "the scene is NULL");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_region_of_an_array_outlives_its_scene);
    tcase_add_loop_test(tests, each_analysis_gives_its_result, 0, 4);
    tcase_add_test(tests, null_is_an_error);
}
