#include <glib.h>
#include <stdlib.h>

#include "api/handles.h"
#include "prepare/open.h"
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

static bool take_option(struct prepare_options *options, const char *text, struct error *error)
{
    struct option_group groups[COUNT_OF(GROUPS) + 1] = { { 0 } };
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++)
        groups[i] = (struct option_group){ GROUPS[i].title, GROUPS[i].table,
                                           (char *)options + GROUPS[i].offset };
    char **parts = g_strsplit(text, "=", 2);
    void *target = NULL;
    const struct option *option = option_find(groups, "", parts[0] ? parts[0] : "", &target, error);
    const bool ok = option && option_set(option, target, parts[1], NULL, error);
    g_strfreev(parts);
    return ok;
}

tl_scene *tl_scene_open(const char *path, const char *const *options, tl_error *public_error)
{
    struct error error;
    tl_scene *scene = allocate(1, sizeof *scene, &error);
    bool ok = scene && (!path || texts_add(&scene->inputs, path, &error));
    for (; ok && options && *options; options++)
        ok = take_option(&scene->options, *options, &error);
    ok = ok && recipe_gather(&scene->recipe, &scene->inputs, &scene->options, &error) &&
         (scene->scene = scene_open_recipe(&scene->recipe, NULL, &error));
    if (api_result(ok, &error, public_error))
        return scene;
    tl_scene_close(scene);
    return NULL;
}

bool tl_scene_save(tl_scene *scene, const char *path, tl_error *public_error)
{
    struct error error;
    return api_result(
        scene_inputs_spared(&scene->inputs, &scene->options, path, &error) &&
            scene_save(scene->scene, &scene->recipe.options.ground, path, NULL, &error),
        &error, public_error);
}

int tl_scene_width(const tl_scene *scene)
{
    return scene->scene->facts.width / scene->scene->facts.supersample;
}

int tl_scene_height(const tl_scene *scene)
{
    return scene->scene->facts.height / scene->scene->facts.supersample;
}

void tl_scene_close(tl_scene *scene)
{
    if (!scene)
        return;
    scene_release(scene->scene);
    recipe_free(&scene->recipe);
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++)
        options_free(GROUPS[i].table, (char *)&scene->options + GROUPS[i].offset);
    texts_free(&scene->inputs);
    free(scene);
}
