#include "prepare/recipe.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "base/ini.h"
#include "base/maths.h"
#include "base/text.h"
#include "raster/gdal/gdal.h"
#include "raster/gdal/offline.h"

static const struct option own_keys[] = {
    { "dtm", "FILE", "", offsetof(struct recipe, dtms), .kind = OPTION_PATHS },
    { "output", "FILE", "", offsetof(struct recipe, output), .kind = OPTION_PATH },
    { 0 },
};

static const struct option_section {
    const char *title;
    const struct option *table;
    size_t offset;
} parts[] = { PREPARE_OPTION_GROUPS(0) };

enum { PARTS = COUNT_OF(parts) };

static void *target_of(const struct prepare_options *options, int part)
{
    return (char *)options + parts[part].offset;
}

static bool list_option(const struct option *option, const void *target, struct texts *files,
                        struct error *error)
{
    const void *field = (const char *)target + option->offset;
    if (!option_is_given(option, target) || strcmp(option->name, "check-sheet") == 0)
        return true;
    if (option->kind == OPTION_PATH)
        return texts_add(files, *(char *const *)field, error);
    const struct texts *paths = field;
    for (int i = 0; option->kind == OPTION_PATHS && i < paths->count; i++) {
        const char *equals = strchr(option->value, '=') ? strchr(paths->at[i], '=') : NULL;
        if (!texts_add(files, equals ? equals + 1 : paths->at[i], error))
            return false;
    }
    return true;
}

bool recipe_list_files(const struct recipe *recipe, struct texts *files, struct error *error)
{
    bool ok = list_option(own_keys, recipe, files, error);
    for (int part = 0; part < PARTS; part++)
        for (const struct option *option = parts[part].table; ok && option->name; option++)
            ok = list_option(option, target_of(&recipe->options, part), files, error);
    return ok;
}

const char *recipe_unprepared_option(const struct recipe *recipe)
{
    static const char *const AFTER_PREPARING[] = { "extent", "at",   "memory", "zone",
                                                   "labels", "bank", NULL };
    for (int part = 0; part < PARTS; part++)
        for (const struct option *option = parts[part].table; option->name; option++)
            if (parts[part].table != camera_option_table &&
                option_is_given(option, target_of(&recipe->options, part)) &&
                !g_strv_contains(AFTER_PREPARING, option->name))
                return option->name;
    return NULL;
}

static bool refuse_urls(const struct recipe *recipe, const char *path, struct error *error)
{
    LOCAL_TEXTS files = { 0 };
    bool ok = recipe_list_files(recipe, &files, error);
    for (int i = 0; ok && i < files.count; i++)
        if (raster_is_remote(files.at[i]))
            ok = offline_refuse(path, files.at[i], error);
    return ok;
}

static bool has_keys(const struct option_group *groups)
{
    for (; groups->table; groups++)
        for (const struct option *option = groups->table; option->name; option++)
            if (option_is_given(option, groups->target))
                return true;
    return false;
}

bool recipe_parse(struct recipe *recipe, const char *path, const char *text, struct error *error)
{
    struct option_group groups[PARTS + 2] = { { "", own_keys, recipe } };
    for (int part = 0; part < PARTS; part++)
        groups[part + 1] = (struct option_group){ parts[part].title, parts[part].table,
                                                  target_of(&recipe->options, part) };
    if (!ini_parse_options(path, text, groups, error))
        return false;
    return has_keys(groups)
               ? refuse_urls(recipe, path, error)
               : fail(error, "%s has no keys. A recipe names its terrain, as dtm = FILE.", path);
}

/* By its extension, which an editor may have followed with ".txt". */
static bool is_recipe(const char *path)
{
    static const char *const endings[] = { ".ini", ".recipe", ".cfg", ".conf", ".ini.txt" };
    g_autofree char *lower_case = g_ascii_strdown(path, -1);
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (g_str_has_suffix(lower_case, endings[i]))
            return true;
    return false;
}

static bool take_input(struct recipe *recipe, const char *path, bool alone, struct error *error)
{
    if (!is_recipe(path))
        return texts_add(&recipe->dtms, path, error);
    if (!alone)
        return fail_usage(error,
                          "%s is a recipe, so it stands alone. Name the terrain in it, as "
                          "dtm = FILE.",
                          path);
    recipe->path = path;
    g_autofree char *text = text_read(path, INI_BYTES_MOST, error);
    return text && recipe_parse(recipe, path, text, error);
}

/* A flag also replaces the recipe's other way of saying the same thing. */
static void drop_replaced_photo_keys(struct prepare_options *recipe,
                                     const struct prepare_options *flags)
{
    if (flags->photo.albedo.count) {
        options_free(photo_option_table, &recipe->photo);
        recipe->photo = (struct photo_options){ 0 };
    }
    if (flags->photo.images.count)
        texts_free(&recipe->photo.albedo);
    if (flags->photo.time)
        recipe->photo.sun.count = 0;
    if (flags->photo.sun.count) {
        free(recipe->photo.time);
        recipe->photo.time = NULL;
    }
}

/* --camera starts a new view. The other flags adjust the recipe's. */
static void drop_replaced_camera_keys(struct camera_options *recipe,
                                      const struct camera_options *flags)
{
    const bool turned = flags->heading_deg.count || flags->pitch_deg.count;
    if (flags->place.count || flags->view)
        *recipe = (struct camera_options){ .fov_deg = recipe->fov_deg,
                                           .panorama = recipe->panorama,
                                           .size = recipe->size,
                                           .supersample = recipe->supersample };
    if (flags->fov_deg.count)
        recipe->panorama = false;
    if (flags->panorama)
        recipe->fov_deg.count = 0;
    if (turned)
        recipe->look_at.count = 0;
    if (flags->look_at.count)
        recipe->heading_deg.count = recipe->pitch_deg.count = 0;
    if (flags->above_m.count)
        recipe->place.count = min_int(recipe->place.count, 2);
}

bool recipe_gather(struct recipe *recipe, const struct texts *inputs,
                   const struct prepare_options *options, struct error *error)
{
    *recipe = (struct recipe){ 0 };
    bool ok = true;
    for (int i = 0; ok && inputs && i < inputs->count; i++)
        ok = take_input(recipe, inputs->at[i], inputs->count == 1, error);
    drop_replaced_photo_keys(&recipe->options, options);
    drop_replaced_camera_keys(&recipe->options.camera, &options->camera);
    for (int part = 0; ok && part < PARTS; part++)
        ok = options_overlay(parts[part].table, target_of(&recipe->options, part),
                             target_of(options, part), error);
    return ok;
}

void recipe_free(struct recipe *recipe)
{
    options_free(own_keys, recipe);
    for (int part = 0; part < PARTS; part++)
        options_free(parts[part].table, target_of(&recipe->options, part));
}
