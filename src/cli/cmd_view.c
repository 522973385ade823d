#include "cli/aspect_options.h"
#include "cli/command.h"
#include "view/window/viewer.h"

struct view_options {
    struct aspect_options aspect;
    struct prepare_options prepare;
    struct sensor_options sensor;
};

/* The viewer's clock places a timed sun, so the time is only checked here. */
static bool find_aspect(const struct launch *launch, const struct scene_facts *facts,
                        struct aspect *aspect, struct error *error)
{
    return aspect_options_resolve(launch->context, facts, NULL, aspect, error);
}

static bool run(void *flags, const struct texts *inputs, const struct reporter *reporter,
                struct error *error)
{
    const struct view_options *options = flags;
    const struct aspect_options *aspect = &options->aspect;
    struct prepare_options prepare = options->prepare;
    prepare.photo.zone = aspect->zone;
    struct instant instant = { 0 };
    if (!aspect_options_apply(aspect, error) || !instant_in_zone(&instant, aspect->zone, error) ||
        (aspect->time &&
         !aspect_options_day_or_instant(aspect, aspect->time, reporter, &instant, error)))
        return false;
    struct sensor *sensor = NULL;
    if (sensor_is_asked_for(&options->sensor) && !(sensor = sensor_new(&options->sensor, error)))
        return false;
    const struct launch launch = { .inputs = inputs,
                                   .assignments = &aspect->settings,
                                   .options = &prepare,
                                   .program = aspect_options_program(aspect),
                                   .zone = aspect->zone,
                                   .kit = { aspect_options_machine(aspect), reporter, sensor,
                                            &options->sensor },
                                   .instant = aspect->time ? &instant : NULL,

                                   .find_aspect = find_aspect,
                                   .context = aspect };
    const bool ok =
        viewer_run(&launch, (int)prepare.camera.size.at[0], (int)prepare.camera.size.at[1], error);
    sensor_free(sensor);
    return ok;
}

const struct command view_command = {
    .name = "view",
    .rank = 1,
    .summary = "move the sun and the haze by hand, in a window",
    .usage = "[SCENE] [options]",
    .details = "Relights a scene live. Drag to move the sun, and turn the wheel to change the\n"
               "visibility. ? lists the keys, and q or Esc quits. s saves the frame and prints\n"
               "the render command that draws it again.\n\n"
               "SCENE is a scene file, a recipe or bare DTMs. With none, the built-in landscape\n"
               "is used. --size sets the size of the window (1280x720).",
    .examples = "terralut view\n"
                "terralut view dem.tif --image photo.tif\n"
                "terralut view --view auto --time 2026-06-21T19:30 --zone Europe/Zurich\n"
                "terralut view --machine classic --program my.lut",
    .options_bytes = sizeof(struct view_options),
    .groups = { { "Aspect", aspect_option_table, offsetof(struct view_options, aspect) },
                PREPARE_OPTION_GROUPS(offsetof(struct view_options, prepare)),
                { "Sensor", sensor_option_table, offsetof(struct view_options, sensor) } },
    .run = run,
};
