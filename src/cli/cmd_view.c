#include "cli/command.h"
#include "cli/job.h"
#include "view/window/viewer.h"

struct view_options {
    struct job_options job;
    struct place observer;
};

static const struct option OPTIONS[] = {
    { "observer", "PLACE", "show what is seen from --above this place, and drag it about",
      offsetof(struct view_options, observer), .kind = OPTION_PLACE },
    { 0 },
};

/* The viewer opens the scene itself, so that its window shows the progress. */
static bool run(void *given, const struct texts *inputs, const struct reporter *reporter,
                struct error *error)
{
    const struct view_options *all = given;
    const struct job_options *options = &all->job;
    const bool sights = all->observer.count > 0;
    const struct aspect_options *aspect = &options->aspect;
    struct prepare_options prepare = job_prepare_options(options);
    const double above_m = number_or(&prepare.camera.above_m, LOOKOUT_ABOVE_DEFAULT_M);
    if (sights)
        prepare.camera.above_m.count = 0;
    if (sights && (aspect->program || camera_is_asked_for(&prepare.camera)))
        return fail_usage(error,
                          "--observer shows a map of its own. Leave out --program and the camera.");
    struct job job;
    bool ok = job_begin(&job, options, NULL, reporter, error) &&
              instant_in_zone(&job.time, aspect->zone, error);
    const struct viewer_flags flags = {
        .inputs = inputs,
        .assignments = &aspect->settings,
        .options = &prepare,
        .program = sights ? VIEWSHED_PROGRAM : aspect_options_program(aspect),
        .zone = aspect->zone,
        .config = { aspect_options_machine(aspect), reporter, job.sensor, &options->sensor,
                    all->observer, above_m },
        .aspect = sights && !aspect->sun.count
                      ? (struct aspect){ 315, 45, job.request.aspect.visibility_km }
                      : job.request.aspect,
        .instant = aspect->time ? &job.time : NULL,
    };
    ok = ok &&
         viewer_run(&flags, (int)prepare.camera.size.at[0], (int)prepare.camera.size.at[1], error);
    job_close(&job);
    return ok;
}

const struct command view_command = {
    .name = "view",
    .rank = 1,
    .summary = "move the sun and the haze by hand, in a window",
    .usage = "[SCENE] [options]",
    .details = "Relights a scene live. Drag to move the sun, and turn the wheel to change the\n"
               "visibility. ? lists the keys, and q or Esc quits. s saves the frame and prints\n"
               "the render command that draws it again. Click on the plan, or press g, to walk\n"
               "and fly.\n\n"
               "SCENE is a scene file, a recipe or bare DTMs. With none, the built-in landscape\n"
               "is used. --size sets the size of the window (1280x720).",
    .examples = "terralut view\n"
                "terralut view dem.tif --image photo.tif\n"
                "terralut view --view auto --time 2026-06-21T19:30 --zone Europe/Zurich\n"
                "terralut view --machine classic --program my.lut",
    .options_bytes = sizeof(struct view_options),
    .groups = { JOB_OPTION_GROUPS(0), SENSOR_OPTION_GROUP(0), { "Sight", OPTIONS, 0 } },
    .run = run,
};
