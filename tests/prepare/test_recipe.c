/* Recipes, and the INI reader below them. */
#include <stdio.h>
#include <string.h>

#include "prepare/recipe.h"
#include "support/dtms.h"
#include "support/suite.h"

static struct recipe gathered(const char *name, struct prepare_options flags)
{
    char *path = (char *)scratch_path(name);
    struct recipe recipe;
    struct error error;
    assert_ok(recipe_gather(&recipe, &(struct texts){ 1, &path }, &flags, &error), error);
    return recipe;
}

static const char PLAIN[] =
    "# A valley\n[terrain]\ndtm = tiles/H\u00f6he 1.tif\ndtm = /data/b.tif\n"
    "extent = 1.5, 2, 3, 4.25\nexaggeration = 1.5\n\n[imagery]\n"
    "albedo = landcover\nregister = yes\n";

/* Each turns plain.ini into the same recipe, saved or typed another way. */
static const char *const SAVINGS[] = {
    "cat",
    "{ printf '\\357\\273\\277'; cat; }",
    "iconv -f UTF-8 -t UTF-16",
    "iconv -f UTF-8 -t UTF-16BE",
    "iconv -f UTF-8 -t WINDOWS-1252",
    "sed 's/$/\\r/'",
    "tr '\\n' '\\r'",
    "sed 's/ = /\\t=\\t/; s/^/\\t/; s/$/  /'",
    "sed 's/ = /: /; s/^#/;/; G'",
    "sed '/^ex/ { s/,/;/g; s/\\./,/g; }'",
    "sed 's/^[a-z]*/\\U&/; s/yes/TRUE/'",
    "sed 's/= \\(.*\\)/= \"\\1\"  # why/'",
    "sed 's|tiles/|tiles\\\\|; s/^ex/--ex/'",
};

START_TEST(a_recipe_reads_the_same_however_it_was_saved)
{
    scratch_file("plain.ini", PLAIN);
    assert_runs("%s < plain.ini > a.INI", SAVINGS[_i]);
    struct recipe recipe = gathered("a.INI", (struct prepare_options){ 0 });
    const struct ground_options *ground = &recipe.options.ground;
    ck_assert_int_eq(recipe.dtms.count, 2);
    ck_assert_str_eq(recipe.dtms.at[0], scratch_path("tiles/H\u00f6he 1.tif"));
    ck_assert_str_eq(recipe.dtms.at[1], "/data/b.tif");
    ck_assert(ground->extent.count == 4 && ground->extent.at[0] == 1.5 &&
              ground->extent.at[3] == 4.25);
    ck_assert_double_eq(ground->exaggeration.at[0], 1.5);
    ck_assert_str_eq(recipe.options.photo.albedo.at[0], "landcover");
    ck_assert(recipe.options.photo.register_shift);
    recipe_free(&recipe);
}
END_TEST

static const char *const MISTAKES[][2] = {
    { "\nresolutoin = 5\n", "a.ini:2: unknown key resolutoin. Did you mean resolution?" },
    { "resolution = 1,500\n", "a.ini:1: resolution takes METRES" },
    { "seed = 1\n\nseed = 2\n", "a.ini:3: seed is given twice" },
    { "view = auot\n", "Did you mean auto?" },
    { "[terrain]\ndem.tif\n", "a.ini:2: expected key = value" },
    { "# nothing\n", "a.ini has no keys" },
    { "dtm =\n", "dtm needs a value" },
    { "dtm = absent.tif\n", "absent.tif: No such file" },
};

START_TEST(a_mistake_is_named_with_its_line)
{
    scratch_file("a.ini", MISTAKES[_i][0]);
    assert_contains(refusal("a.ini"), MISTAKES[_i][1]);
}
END_TEST

START_TEST(flags_win_over_the_recipe)
{
    scratch_file("a.ini", "resolution = 5\nhorizons = 8\nimage = a.jpg\nimage-sun = 1,2\n"
                          "camera = 1,2\nabove = 9\nlook-at = 3,4\nfov = 30\n");
    char *grey = "0.5";
    struct recipe recipe =
        gathered("a.ini", (struct prepare_options){ .ground.resolution_m = { 1, { 20 } },
                                                    .photo.albedo = { 1, &grey },
                                                    .camera = { .place = { 3, { 5, 6, 7 } },
                                                                .heading_deg = { 1, { 90 } } } });
    const struct prepare_options *got = &recipe.options;
    ck_assert(got->ground.resolution_m.at[0] == 20 && got->ground.horizons == 8);
    ck_assert(got->photo.albedo.count == 1 && !got->photo.images.count && !got->photo.sun.count);
    ck_assert(!got->camera.look_at.count && !got->camera.above_m.count &&
              got->camera.fov_deg.count);
    recipe_free(&recipe);
}
END_TEST

static double level(double x, double y)
{
    return 0 * (x + y);
}

START_TEST(paths_start_from_the_recipe)
{
    assert_runs("mkdir job");
    dtm_save("job/dem.tif", (struct dtm_file){ .crs = PLAIN_CRS }, level);
    scratch_file("job/a.ini", "dtm = dem.tif\nresolution = 20\noutput = scene.tif\n");
    assert_runs("terralut prepare job/a.ini");
    ck_assert_int_eq(opened("job/scene.tif")->facts.width, 16);
    assert_contains(refusal("job/a.ini job/dem.tif"), "stands alone");
}
END_TEST

static const struct {
    const char *name;
    int width, albedo_planes;
    bool perspective;
} SHIPPED[] = {
    { "landscape", 1536, 3, false },
    { "figure-4", 512, 1, false },
    { "figure-5", 512, 3, false },
    { "figure-6", 512, 1, true },
};

START_TEST(the_shipped_recipes_need_no_outside_data)
{
    struct error error;
    assert_runs("cp \"$ROOT\"/scenes/%s.ini a.ini", SHIPPED[_i].name);
    struct scene *scene = opened("a.ini");
    ck_assert_int_eq(scene->facts.width, SHIPPED[_i].width);
    ck_assert_int_eq(scene->facts.perspective, SHIPPED[_i].perspective);
    ck_assert_int_eq(scene_bank(scene, "albedo", &error)->planes, SHIPPED[_i].albedo_planes);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_recipe_reads_the_same_however_it_was_saved, 0, COUNT_OF(SAVINGS));
    tcase_add_loop_test(tests, a_mistake_is_named_with_its_line, 0, COUNT_OF(MISTAKES));
    tcase_add_test(tests, flags_win_over_the_recipe);
    tcase_add_test(tests, paths_start_from_the_recipe);
    tcase_add_loop_test(tests, the_shipped_recipes_need_no_outside_data, 0, COUNT_OF(SHIPPED));
}
