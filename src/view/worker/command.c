#include "view/worker/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "raster/vector/place.h"

static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                            "_-+=.,:/@%";

/* A blank, then the word, quoted if a shell would read anything into it. */
static void put_word(GString *line, const char *word)
{
    const bool plain = word[0] && word[0] != '=' && !word[strspn(word, PLAIN)];
    g_autofree char *quoted = plain ? NULL : g_shell_quote(word);
    g_string_append_printf(line, " %s", plain ? word : quoted);
}

/* A path that begins with a dash would be read as a flag. */
static void put_operand(GString *line, const char *path)
{
    char word[PATH_MAX + 2];
    snprintf(word, sizeof word, "%s%s", path[0] == '-' ? "./" : "", path);
    put_word(line, word);
}

static void put_text(GString *line, const char *flag, const char *text)
{
    g_string_append_printf(line, " --%s", flag);
    put_word(line, text);
}

/* With the fewest digits that read back as the same numbers. */
static void put_numbers(GString *line, const char *flag, const struct numbers *numbers,
                        char between)
{
    g_string_append_printf(line, " --%s", flag);
    for (int i = 0; i < numbers->count; i++) {
        char text[32];
        snprintf(text, sizeof text, "%.15g", numbers->at[i]);
        if (strtod(text, NULL) != numbers->at[i])
            snprintf(text, sizeof text, "%.17g", numbers->at[i]);
        g_string_append_printf(line, "%c%s", i ? between : ' ', text);
    }
}

static void put_choice(GString *line, const struct option *option, int choice)
{
    char word[64];
    choice_word(option->value, choice - 1, word, sizeof word);
    put_text(line, option->name, word);
}

static void put_option(GString *line, const struct option *option, const void *field)
{
    switch (option->kind) {
    case OPTION_FLAG:
        g_string_append_printf(line, " --%s", option->name);
        break;
    case OPTION_INTEGER:
        g_string_append_printf(line, " --%s %d", option->name, *(const int *)field);
        break;
    case OPTION_PLACE:
        put_text(line, option->name, place_text(field).text);
        if (((const struct place *)field)->count == 3)
            g_string_append_printf(line, ",%.15g", ((const struct place *)field)->at[2]);
        break;
    case OPTION_NUMBERS:
    case OPTION_LAT_LON:
    case OPTION_SIZE:
        put_numbers(line, option->name, field, option->kind == OPTION_SIZE ? 'x' : ',');
        break;
    case OPTION_CHOICE:
        put_choice(line, option, *(const int *)field);
        break;
    case OPTION_TEXT:
    case OPTION_PATH:
        put_text(line, option->name, *(char *const *)field);
        break;
    case OPTION_TEXTS:
    case OPTION_PATHS:
        for (int i = 0; i < ((const struct texts *)field)->count; i++)
            put_text(line, option->name, ((const struct texts *)field)->at[i]);
        break;
    }
}

static void put_given(GString *line, const struct option *table, const void *target)
{
    for (const struct option *option = table; option->name; option++)
        if (option_is_given(option, target))
            put_option(line, option, (const char *)target + option->offset);
}

/* The scene as it was opened, less its camera. */
static void put_source(GString *line, const struct view_scene *scene)
{
    static const struct {
        const char *title;
        const struct option *table;
        size_t offset;
    } GROUPS[] = { PREPARE_OPTION_GROUPS(0) };
    struct prepare_options options = *scene->options;
    options.camera = (struct camera_options){ 0 };
    options.photo.check_sheet = NULL;
    for (int i = 0; i < scene->inputs.count; i++)
        put_operand(line, scene->inputs.at[i]);
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++)
        put_given(line, GROUPS[i].table, (const char *)&options + GROUPS[i].offset);
}

static void put_shot(GString *line, const struct view_scene *scene, const struct view *view)
{
    const struct window *window = &view->window;
    if (view->has_camera) {
        char flags[CAMERA_FLAGS_BYTES];
        camera_flags(&scene->subject.scene->facts, &view->camera, flags);
        g_string_append_printf(line, " %s", flags);
        return;
    }
    if (scene->subject.recipe.path && !scene->subject.scene->facts.perspective)
        put_text(line, "view", "plan");
    put_numbers(line, "region",
                &(struct numbers){ 4, { window->x, window->y, window->width, window->height } },
                ',');
    g_string_append_printf(line, " --output-size %dx%d", window->out_width, window->out_height);
}

static void put_route(GString *line, const struct kept_route *route, const struct camera *camera,
                      const char *path)
{
    put_text(line, "path", path);
    if (!isnan(route->flight.above_m))
        put_numbers(line, "above", &(struct numbers){ 1, { route->flight.above_m } }, ',');
    g_string_append_printf(line, " --size %dx%d --supersample %d", camera->width, camera->height,
                           camera->supersample);
}

static void put_sun(GString *line, const struct view_settings *settings)
{
    const struct aspect *aspect = &settings->aspect;
    char time[INSTANT_TEXT_BYTES];
    instant_format(&settings->instant, time);
    if (settings->timed)
        put_text(line, "time", time);
    else
        put_numbers(line, "sun",
                    &(struct numbers){ 2, { aspect->sun_azimuth_deg, aspect->sun_elevation_deg } },
                    ',');
}

static void put_aspect(GString *line, const struct view_settings *settings)
{
    put_numbers(line, "visibility", &(struct numbers){ 1, { settings->aspect.visibility_km } },
                ',');
    put_text(line, "program", settings->program);
    for (const char *text = settings->assignments.texts; *text; text = assignment_after(text))
        put_text(line, "set", text);
    put_text(line, "machine", machine_name(settings->machine));
}

/* `render` has no observer, so this draws the same viewshed as a whole map. */
static void put_viewshed(GString *line, const struct view_scene *scene,
                         const struct view_settings *settings)
{
    const struct lookout *lookout = &settings->lookout;
    const struct locator locator = locator_of(&scene->subject.scene->facts);
    const struct place place =
        place_at(&locator, (struct grid_point){ lookout->column, lookout->row }, false);
    const char *target_above = assignments_value(&settings->assignments, "target_above");
    g_string_append(line, "terralut viewshed");
    for (int i = 0; i < scene->inputs.count; i++)
        put_operand(line, scene->inputs.at[i]);
    put_given(line, ground_option_table, &scene->options->ground);
    put_text(line, "observer", place_text(&place).text);
    put_numbers(line, "above", &(struct numbers){ 1, { lookout->above_m } }, ',');
    if (target_above)
        put_text(line, "target-above", target_above);
    put_numbers(line, "visibility", &(struct numbers){ 1, { settings->aspect.visibility_km } },
                ',');
    put_text(line, "output", "viewshed.png");
}

void command_put_render(GString *line, const struct view_scene *scene, const struct view *view,
                        const struct view_settings *settings, const struct sensor_options *sensor,
                        const char *output_path)
{
    if (view->lookout.radius_m > 0) {
        put_viewshed(line, scene, settings);
        return;
    }
    g_string_append(line, "terralut render");
    put_source(line, scene);
    if (settings->saves_path)
        put_route(line, &scene->route, &view->camera, output_path);
    else
        put_shot(line, scene, view);
    if (!settings->saves_path || !scene->route.path.dated)
        put_sun(line, settings);
    put_aspect(line, settings);
    put_given(line, sensor_option_table, sensor);
    g_string_append(line, " -o");
    g_autofree char *film =
        g_strdup_printf("%.*s.y4m", (int)strcspn(output_path, "."), output_path);
    put_word(line, settings->saves_path ? film : output_path);
}
