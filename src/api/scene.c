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
    if (!ok && public_error)
        g_strlcpy(public_error->message, error->message, sizeof public_error->message);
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

static bool gather(tl_scene *scene, const char *const *texts, struct error *error)
{
    struct prepare_options options = { 0 };
    struct option_group groups[COUNT_OF(GROUPS) + 1] = { { 0 } };
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++)
        groups[i] = (struct option_group){ GROUPS[i].title, GROUPS[i].table,
                                           (char *)&options + GROUPS[i].offset };
    const bool ok = api_take_options(groups, texts, error) &&
                    recipe_gather(&scene->subject.recipe, &scene->inputs, &options, error);
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++)
        options_free(groups[i].table, groups[i].target);
    return ok;
}

tl_scene *tl_scene_open(const char *path, const char *const *options, tl_error *public_error)
{
    struct error error;
    tl_scene *scene = allocate(1, sizeof *scene, &error);
    if (scene)
        atomic_init(&scene->holders, 1);
    const bool ok = scene && (!path || texts_add(&scene->inputs, path, &error)) &&
                    gather(scene, options, &error) && subject_open(&scene->subject, NULL, &error);
    if (api_result(ok, &error, public_error))
        return scene;
    tl_scene_close(scene);
    return NULL;
}

bool tl_scene_save(tl_scene *scene, const char *path, tl_error *public_error)
{
    if (!api_given(scene, "the scene", public_error) || !api_given(path, "the path", public_error))
        return false;
    struct error error;
    const struct subject *subject = &scene->subject;
    struct scene *view =
        recipe_spares_inputs(&subject->recipe, path, &error) ? subject_view(subject, &error) : NULL;
    const bool ok = view && scene_save(view, &subject->recipe.options.ground, path, NULL, &error);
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

void tl_scene_close(tl_scene *scene)
{
    if (!scene || atomic_fetch_sub(&scene->holders, 1) > 1)
        return;
    subject_close(&scene->subject);
    texts_free(&scene->inputs);
    free(scene);
}
