/* One scene, program and sun give one picture, by every way in. view/window/test_session.c holds
 * the viewer to the same. */
#include <glib.h>
#include <terralut/terralut.h>

#include "analysis/compare/comparison.h"
#include "cli/flags.h"
#include "cli/job.h"
#include "host/inspect.h"
#include "support/pixels.h"
#include "support/suite.h"

enum { PIXELS_MOST = 120 * 80 };

/* The sun stands between two of the 64 stored azimuths. */
static const char SUN[] = "--sun 250.3,12";
static const char *const CAMERA[] = { "camera=499000,4982300,1900", "heading=40", "pitch=-20",
                                      "size=120x80", NULL };
static const char *const SENSOR[] = { "blur=0.7", "shot-noise", "fixed-gain=0.1", NULL };
static const char *const NONE[] = { NULL };

static struct error error;
static tl_error public_error;
static uint32_t pixels[PIXELS_MOST];

static const char *make_hills(void)
{
    assert_runs(". \"$ROOT/tests/view/terrain.sh\"; terrain hills.tif \"$HILLS\"");
    return scratch_path("hills.tif");
}

static void add_flags(GString *line, const char *const *options)
{
    for (; *options; options++)
        g_string_append_printf(line, " --%s", *options);
}

static const struct command JOB = { .name = "job",
                                    .groups = { JOB_OPTION_GROUPS(0), SENSOR_OPTION_GROUP(0) } };
static struct job_options options;
static struct texts inputs;
static struct job job;

static void open_job(const char *line)
{
    char **words = g_strsplit(line, " ", 0);
    assert_ok(flags_parse(&JOB, (int)g_strv_length(words), words, &options, &inputs, &error) &&
                  job_begin(&job, &options, &inputs, NULL, &error) && job_open(&job, &error),
              error);
    g_strfreev(words);
}

static void close_job(void)
{
    job_close(&job);
    flags_free(&JOB, &options);
    texts_free(&inputs);
}

START_TEST(render_the_library_and_compare_give_the_same_pixels)
{
    const char *const *camera = _i & 1 ? CAMERA : NONE, *const *sensor = _i & 2 ? SENSOR : NONE;
    GString *line = g_string_new(make_hills());
    g_string_append_printf(line, " %s", SUN);
    add_flags(line, camera);
    add_flags(line, sensor);
    assert_runs("terralut render %s -o render.png", line->str);

    tl_scene *scene = tl_scene_open(scratch_path("hills.tif"), camera, &public_error);
    tl_renderer *renderer = tl_renderer_new(scene, NULL, TL_WIDE, 0, &public_error);
    const int width = tl_scene_width(scene), height = tl_scene_height(scene);
    assert_ok(tl_set_sun(renderer, 250.3, 12, &public_error) &&
                  tl_set_sensor(renderer, sensor, &public_error) &&
                  tl_render(renderer, pixels, (size_t)width, &public_error),
              public_error);
    ck_assert_uint_eq(pixels_unlike_png(pixels, width, height, "render.png"), 0);
    tl_renderer_free(renderer);
    tl_scene_close(scene);

    open_job(line->str);
    struct comparison *comparison =
        comparison_new(&(struct trial){ &job.subject, job.renderer, job.request }, NULL, &error);
    assert_ok(comparison, error);
    ck_assert_uint_eq(pixels_unlike_png(comparison->tried.samples, width, height, "render.png"), 0);
    comparison_free(comparison);
    g_string_free(line, true);
}
END_TEST

START_TEST(a_draft_blends_the_stored_azimuths_and_leaves_the_scene_as_it_was)
{
    tl_scene *scene = tl_scene_open(make_hills(), NULL, &public_error);
    assert_runs("terralut render hills.tif %s -o final.png && "
                "terralut render hills.tif %s --horizons 64 -o draft.png",
                SUN, SUN);
    tl_renderer *renderer = tl_renderer_new(scene, NULL, TL_WIDE, 0, &public_error);
    for (int turn = 0; turn < 4; turn++) {
        const bool draft = turn % 2;
        assert_ok(tl_set_sun(renderer, 250.3, 12, &public_error) &&
                      tl_set_quality(renderer, draft ? TL_DRAFT : TL_FINAL, &public_error) &&
                      tl_render(renderer, pixels, 96, &public_error),
                  public_error);
        ck_assert_uint_eq(pixels_unlike_png(pixels, 96, 64, draft ? "draft.png" : "final.png"), 0);
        ck_assert_uint_gt(pixels_unlike_png(pixels, 96, 64, draft ? "final.png" : "draft.png"), 0);
    }
    assert_ok(tl_scene_save(scene, scratch_path("saved.tif"), &public_error), public_error);
    assert_runs("terralut render saved.tif %s -o saved.png && cmp saved.png draft.png", SUN);
    tl_renderer_free(renderer);
    tl_scene_close(scene);
}
END_TEST

START_TEST(the_library_takes_any_frame_of_a_sequence)
{
    tl_scene *scene = tl_scene_open(make_hills(), NULL, &public_error);
    assert_runs("terralut render hills.tif --shot-noise --jitter 1 --frames 3 -o f%%d.png");
    tl_renderer *renderer = tl_renderer_new(scene, NULL, TL_WIDE, 0, &public_error);
    const char *const sensor[] = { "shot-noise", "jitter=1", NULL };
    assert_ok(tl_set_sensor(renderer, sensor, &public_error) &&
                  tl_set_frame(renderer, 2, &public_error) &&
                  tl_render(renderer, pixels, 96, &public_error),
              public_error);
    ck_assert_uint_eq(pixels_unlike_png(pixels, 96, 64, "f2.png"), 0);
    ck_assert_uint_gt(pixels_unlike_png(pixels, 96, 64, "f1.png"), 0);
    tl_renderer_free(renderer);
    tl_scene_close(scene);
}
END_TEST

static const void *first_plane(const struct request *request)
{
    const struct rendering *rendering = renderer_update(job.renderer, request, &error);
    assert_ok(rendering, error);
    return inspect_plane(rendering->host, 0).codes;
}

START_TEST(a_renderer_that_went_through_changes_draws_as_a_new_one_does)
{
    GString *line = g_string_new(make_hills());
    add_flags(line, CAMERA);
    open_job(line->str);
    char *settings[] = { "exposure=1", "EXPOSURE = -1" };
    struct request request = job.request;
    struct frame used = { 0 }, fresh = { 0 };
    for (int step = 0; step < 24; step++) {
        request.view.camera.heading_deg = 40 + step / 3 % 3 * 10;
        request.view.stride = step % 7 == 6 ? 2 : 0;
        request.aspect.sun_azimuth_deg = 200 + step / 2 % 4 * 20;
        request.machine = machine_default((enum machine_kind)(step / 4 % 3));
        request.settings = (struct texts){ step % 3, settings };
        request.quality = step % 5 ? QUALITY_FINAL : QUALITY_DRAFT;
        struct renderer *other = renderer_new(&job.subject, NULL, &error);
        assert_ok(renderer_draw_frame(job.renderer, &request, &used, &error) &&
                      renderer_draw_frame(other, &request, &fresh, &error),
                  error);
        ck_assert_int_eq(
            memcmp(used.samples, fresh.samples, 4 * area(used.picture.width, used.picture.height)),
            0);
        renderer_free(other);
    }
    /* A new haze loads no bank again. */
    request = job.request;
    const void *plane = first_plane(&request);
    request.aspect.visibility_km = 5;
    ck_assert_ptr_eq(first_plane(&request), plane);
    free(used.samples);
    free(fresh.samples);
    g_string_free(line, true);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, close_job);
    tcase_add_loop_test(tests, render_the_library_and_compare_give_the_same_pixels, 0, 4);
    tcase_add_test(tests, a_draft_blends_the_stored_azimuths_and_leaves_the_scene_as_it_was);
    tcase_add_test(tests, the_library_takes_any_frame_of_a_sequence);
    tcase_add_test(tests, a_renderer_that_went_through_changes_draws_as_a_new_one_does);
}
