/* Renderers that share a scene. .ci/run also runs this under ThreadSanitizer. */
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <terralut/terralut.h>

#include "support/suite.h"

enum { SUNS = 6, PIXELS = 96 * 64 };

struct task {
    tl_scene *scene;
    double first_azimuth_deg;
    bool ok;
    tl_error error;
    uint32_t pixels[SUNS][PIXELS];
};

static void *draw_suns(void *context)
{
    struct task *task = context;
    tl_renderer *renderer = tl_renderer_new(task->scene, NULL, TL_WIDE, 1, &task->error);
    task->ok = renderer != NULL;
    for (int i = 0; task->ok && i < SUNS; i++)
        task->ok = tl_set_sun(renderer, task->first_azimuth_deg + 7 * i, 10, &task->error) &&
                   tl_set_quality(renderer, i % 3 ? TL_FINAL : TL_DRAFT, &task->error) &&
                   tl_render(renderer, task->pixels[i], 96, &task->error);
    tl_renderer_free(renderer);
    return NULL;
}

/* A DTM, a camera over it, a scene file, and a crop of that. */
static tl_scene *open_scene(int kind)
{
    static const char *const OPTIONS[][5] = {
        { "albedo=landcover" },
        { "camera=499000,4982300,1900", "heading=40", "pitch=-20", "size=96x64" },
        { NULL },
        { "extent=498600,4982100,500400,4983500" },
    };
    tl_error error;
    tl_scene *scene =
        tl_scene_open(scratch_path(kind < 2 ? "hills.tif" : "scene.tif"), OPTIONS[kind], &error);
    assert_ok(scene, error);
    return scene;
}

START_TEST(two_threads_on_one_scene_draw_what_each_would_alone)
{
    static struct task together[2], alone;
    pthread_t threads[2];
    assert_runs(". \"$ROOT/tests/view/terrain.sh\"; terrain hills.tif \"$HILLS\" && "
                "terralut prepare hills.tif --horizons 8 -o scene.tif");
    tl_scene *shared = open_scene(_i);
    for (int i = 0; i < 2; i++) {
        together[i] = (struct task){ shared, 100 + 150 * i };
        ck_assert_int_eq(pthread_create(&threads[i], NULL, draw_suns, &together[i]), 0);
    }
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    tl_scene_close(shared);
    for (int i = 0; i < 2; i++) {
        alone = (struct task){ open_scene(_i), together[i].first_azimuth_deg };
        draw_suns(&alone);
        tl_scene_close(alone.scene);
        assert_ok(together[i].ok, together[i].error);
        ck_assert_int_eq(memcmp(alone.pixels, together[i].pixels, sizeof alone.pixels), 0);
    }
    ck_assert_int_ne(memcmp(together[0].pixels, together[1].pixels, sizeof alone.pixels), 0);
}
END_TEST

static void *draw_own_views(void *context)
{
    struct task *task = context;
    tl_renderer *renderer = tl_renderer_new(task->scene, NULL, TL_WIDE, 1, &task->error);
    task->ok = renderer != NULL;
    for (int i = 0; task->ok && i < SUNS; i++) {
        char heading[32];
        snprintf(heading, sizeof heading, "heading=%g", task->first_azimuth_deg + 7 * i);
        const char *const camera[] = { "camera=499000,4982300,1900", heading, "size=96x64", NULL };
        task->ok = tl_set_camera(renderer, i % 3 == 2 ? NULL : camera, &task->error) &&
                   tl_render(renderer, task->pixels[i], 96, &task->error);
    }
    tl_renderer_free(renderer);
    return NULL;
}

START_TEST(each_thread_has_a_camera_of_its_own)
{
    static struct task together[2], alone;
    pthread_t threads[2];
    assert_runs(". \"$ROOT/tests/view/terrain.sh\"; terrain hills.tif \"$HILLS\"");
    tl_scene *shared = open_scene(0);
    for (int i = 0; i < 2; i++) {
        together[i] = (struct task){ shared, 20 + 50 * i };
        ck_assert_int_eq(pthread_create(&threads[i], NULL, draw_own_views, &together[i]), 0);
    }
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    for (int i = 0; i < 2; i++) {
        alone = (struct task){ shared, together[i].first_azimuth_deg };
        draw_own_views(&alone);
        assert_ok(together[i].ok, together[i].error);
        ck_assert_int_eq(memcmp(alone.pixels, together[i].pixels, sizeof alone.pixels), 0);
    }
    tl_scene_close(shared);
    ck_assert_int_ne(memcmp(together[0].pixels, together[1].pixels, sizeof alone.pixels), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_thread_has_a_camera_of_its_own);
    tcase_add_loop_test(tests, two_threads_on_one_scene_draw_what_each_would_alone, 0, 4);
}
