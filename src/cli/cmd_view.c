#include "cli/command.h"
#include "cli/job.h"
#include "view/window/viewer.h"

/* The viewer opens the scene itself, so that its window shows the progress. */
static bool run(void *given, const struct texts *inputs, const struct reporter *reporter,
                struct error *error)
{
    const struct job_options *options = given;
    const struct aspect_options *aspect = &options->aspect;
    const struct prepare_options prepare = job_prepare_options(options);
    struct job job;
    bool ok = job_begin(&job, options, NULL, reporter, error) &&
              instant_in_zone(&job.time, aspect->zone, error);
    const struct viewer_flags flags = {
        .inputs = inputs,
        .assignments = &aspect->settings,
        .options = &prepare,
        .program = aspect_options_program(aspect),
        .zone = aspect->zone,
        .config = { aspect_options_machine(aspect), reporter, job.sensor, &options->sensor },
        .aspect = job.request.aspect,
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
    .options_bytes = sizeof(struct job_options),
    .groups = { JOB_OPTION_GROUPS(0), SENSOR_OPTION_GROUP(0) },
    .run = run,
};
