#include <glib.h>
#include <stdlib.h>

#include "api/handles.h"
#include "prepare/save.h"

struct group_place {
    const char *title;
    const struct option *table;
    size_t offset;
};

static const struct group_place GROUPS[] = { PREPARE_OPTION_GROUPS(0) };

const char *tl_version(void)
{
    return TERRALUT_VERSION;
}

bool api_result(bool ok, const struct error *error, tl_error *public_error)
{
    if (!ok && public_error) {
        g_strlcpy(public_error->message, error->message, sizeof public_error->message);
        api_shorten_names(public_error->message);
    }
    return ok;
}

bool api_given(const void *pointer, const char *what, tl_error *public_error)
{
    struct error error;
    return pointer || api_result(fail(&error, "%s is NULL. Check the call that made it.", what),
                                 &error, public_error);
}

bool api_take_options(const struct option_group *groups, const char *const *options,
                      struct error *error)
{
    bool ok = true;
    for (; ok && options && *options; options++) {
        char **parts = g_strsplit(*options, "=", 2);
        void *target = NULL;
        const struct option *option =
            option_find(groups, "", parts[0] ? parts[0] : "", &target, error);
        ok = option && option_set(option, target, parts[1], NULL, error);
        g_strfreev(parts);
    }
    return ok;
}

bool api_check_time(double unix_s, struct error *error)
{
    static const double YEAR_1_S = -62135596800, YEAR_10000_S = 253402300800;
    return (unix_s >= YEAR_1_S && unix_s < YEAR_10000_S) ||
           fail(error, "%g is not a time in the years 1 to 9999. Give seconds since 1970.", unix_s);
}

/* Arrays with no place of their own need the grid of a terrain that is not among them. */
static bool take_arrays(tl_scene *scene, const struct option_group *groups,
                        const struct ground_options *ground, const tl_array *arrays, int count,
                        struct error *error)
{
    struct subject bare = { 0 };
    const struct prepare_options options = { .ground = *ground };
    const bool ok = (!api_arrays_need_grid(arrays, count) ||
                     (recipe_gather(&bare.recipe, &scene->inputs, &options, error) &&
                      subject_open_scene(&bare, NULL, error))) &&
                    api_take_arrays(groups, arrays, count, bare.scene ? &bare.scene->facts : NULL,
                                    &scene->arrays, &scene->inputs, error);
    subject_close(&bare);
    return ok;
}

static bool gather(tl_scene *scene, const char *const *texts, const tl_array *arrays, int count,
                   struct error *error)
{
    struct prepare_options options = { 0 };
    struct option_group groups[COUNT_OF(GROUPS) + 1] = { { 0 } };
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++)
        groups[i] = (struct option_group){ GROUPS[i].title, GROUPS[i].table,
                                           (char *)&options + GROUPS[i].offset };
    const bool ok = api_take_options(groups, texts, error) &&
                    take_arrays(scene, groups, &options.ground, arrays, count, error) &&
                    recipe_gather(&scene->owner.recipe, &scene->inputs, &options, error);
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++)
        options_free(groups[i].table, groups[i].target);
    return ok;
}

static void pass_on_remark(void *context, enum remark_kind kind, const char *text)
{
    const tl_scene *scene = context;
    g_autofree char *shortened = g_strdup(text);
    api_shorten_names(shortened);
    scene->listener(scene->context, kind == REMARK_NOTE ? TL_NOTE : TL_WARNING, shortened, 0);
}

static void pass_on_progress(void *context, const char *task, double share_done)
{
    const tl_scene *scene = context;
    scene->listener(scene->context, TL_PROGRESS, task, share_done);
}

tl_scene *tl_scene_new(const char *path, const char *const *options, const tl_array *arrays,
                       int array_count, tl_listener *listener, void *context,
                       tl_error *public_error)
{
    struct error error;
    tl_scene *scene = allocate(1, sizeof *scene, &error);
    if (scene) {
        atomic_init(&scene->holders, 1);
        pthread_mutex_init(&scene->camera_lock, NULL);
        scene->listener = listener;
        scene->context = context;
        if (listener)
            scene->reporter = (struct reporter){ pass_on_remark, pass_on_progress, scene };
    }
    const bool ok = scene && (!path || texts_add(&scene->inputs, path, &error)) &&
                    gather(scene, options, arrays, array_count, &error) &&
                    subject_open(&scene->owner, &scene->reporter, &error);
    if (ok) {
        scene->subject = scene->owner;
        return scene;
    }
    api_result(false, &error, public_error);
    tl_scene_close(scene);
    return NULL;
}

tl_scene *tl_scene_open(const char *path, const char *const *options, tl_error *public_error)
{
    return tl_scene_new(path, options, NULL, 0, NULL, NULL, public_error);
}

bool tl_scene_save(tl_scene *scene, const char *path, tl_error *public_error)
{
    if (!api_given(scene, "the scene", public_error) || !api_given(path, "the path", public_error))
        return false;
    struct error error;
    const struct subject *subject = &scene->subject;
    struct scene *view =
        recipe_spares_inputs(&subject->recipe, path, &error) ? subject_view(subject, &error) : NULL;
    const bool ok =
        view && scene_save(view, &subject->recipe.options.ground, path, &scene->reporter, &error);
    scene_release(view);
    return api_result(ok, &error, public_error);
}

int tl_scene_width(const tl_scene *scene)
{
    return scene ? picture_rect(&scene->subject.facts).width : 0;
}

int tl_scene_height(const tl_scene *scene)
{
    return scene ? picture_rect(&scene->subject.facts).height : 0;
}

const double *tl_scene_transform(const tl_scene *scene)
{
    const struct scene_facts *facts = scene ? &scene->subject.scene->facts : NULL;
    return facts && facts->georeferenced ? facts->transform : NULL;
}

const char *tl_scene_crs(const tl_scene *scene)
{
    return scene ? scene->subject.scene->facts.crs_wkt : NULL;
}

void tl_scene_close(tl_scene *scene)
{
    if (!scene || atomic_fetch_sub(&scene->holders, 1) > 1)
        return;
    subject_close(&scene->owner);
    api_drop_arrays(&scene->arrays);
    pthread_mutex_destroy(&scene->camera_lock);
    texts_free(&scene->inputs);
    free(scene);
}
