/* --labels: what is named, what the terrain hides, and that names keep apart. */
#include "draw/tags.h"
#include "support/dtms.h"
#include "support/suite.h"

/* A ridge 100 m high runs east and west, 500 m south of the origin. */
static double ridge(double x, double y)
{
    (void)x;
    return fmax(0, 100 - fabs(y + 500));
}

#define FROM_NORTH "--camera 500,-20,30 --heading 180 --pitch 0 --size 400x300"

/* Whether the labels of `rows` change the picture. */
static bool shows(const char *flags, const char *rows)
{
    dtm_save("a.tif", (struct dtm_file){ 100, 100, .crs = PLAIN_CRS }, ridge);
    scratch_file("l.csv", rows);
    assert_runs("terralut render a.tif --albedo 0.2,0.3,0.1 %s -o bare.png", flags);
    assert_runs("terralut render a.tif --albedo 0.2,0.3,0.1 %s --labels l.csv -o named.png", flags);
    return run("cmp -s bare.png named.png")->status != 0;
}

START_TEST(a_place_behind_a_ridge_is_named_only_in_plan)
{
    ck_assert(shows(FROM_NORTH, "name,x,y\nTop %s%n,500,-505\n"));
    ck_assert(shows(FROM_NORTH " --blur 1", "name,x,y\nFoot,500,-300\n"));
    ck_assert(!shows(FROM_NORTH, "name,x,y\nBehind,500,-700\n"));
    ck_assert(!shows(FROM_NORTH, "name,x,y\nAt my back,500,-5\n"));
    ck_assert(shows("", "name,x,y\nBehind,500,-700\n"));
}
END_TEST

START_TEST(a_track_is_hidden_where_the_terrain_hides_it)
{
    ck_assert(shows(FROM_NORTH, "name,WKT\n,\"LINESTRING(100 -300,900 -300)\"\n"));
    ck_assert(!shows(FROM_NORTH, "name,WKT\nWalk,\"LINESTRING(100 -700,900 -700)\"\n"));
}
END_TEST

START_TEST(a_bad_row_and_a_place_outside_are_named)
{
    dtm_save("a.tif", (struct dtm_file){ 100, 100, .crs = PLAIN_CRS }, ridge);
    scratch_file("l.csv", "name,x,y\nTop,500,-500\nHut,east,-300\n");
    assert_contains(refusal("a.tif --labels l.csv"), "l.csv:3");
    scratch_file("l.csv", "name,x,y\nTop,500,-500\nAway,5000,-300\n");
    opened("a.tif --labels l.csv");
    assert_contains(remarks(), "\"Away\" lies outside");
}
END_TEST

/* Each name is drawn alone, and no pixel may be opaque in two of them. */
START_TEST(crowded_names_never_overlap)
{
    enum { COUNT = 60, WIDTH = 500, HEIGHT = 400 };
    struct error error;
    struct canvas *canvas = canvas_new(WIDTH, HEIGHT, 0, &error);
    assert_ok(canvas != NULL, error);
    for (int raised = 0; raised < 2; raised++) {
        static bool taken[WIDTH * HEIGHT];
        struct tag tags[COUNT];
        int shown = 0, shared = 0;
        memset(taken, 0, sizeof taken);
        for (int i = 0; i < COUNT; i++)
            tags[i] =
                (struct tag){ { 20 + i * 97 % 460, 150 + i * 53 % 240 }, .name = "Piz Linard" };
        tags_lay_out(canvas, (struct box){ 0, 0, WIDTH, HEIGHT }, raised, tags, COUNT);
        for (struct tag *tag = tags; tag < tags + COUNT; tag++) {
            memset(canvas->pixels, 0, area(WIDTH, HEIGHT) * sizeof *canvas->pixels);
            tag->unpinned = true;
            tags_draw(canvas, tag, 1);
            shown += tag->shown;
            for (size_t i = 0; i < area(WIDTH, HEIGHT); i++) {
                shared += taken[i] && canvas->pixels[i] >> 31;
                taken[i] |= canvas->pixels[i] >> 31;
            }
        }
        ck_assert_msg(shared == 0 && shown > 15, "%d shown, %d shared pixels", shown, shared);
    }
    canvas_free(canvas);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_place_behind_a_ridge_is_named_only_in_plan);
    tcase_add_test(tests, a_track_is_hidden_where_the_terrain_hides_it);
    tcase_add_test(tests, a_bad_row_and_a_place_outside_are_named);
    tcase_add_test(tests, crowded_names_never_overlap);
}
