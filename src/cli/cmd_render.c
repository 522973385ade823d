/* Takes each frame of a timetable from the machine, through a sensor if there is one, to an outlet.
 */
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "cli/render/output.h"
#include "cli/render/truth.h"
#include "optics/sun/position.h"

#define FIELD(name) offsetof(struct render_options, name)

static const struct option output_option_table[] = {
    { "output", "FILE", "a PNG, JPEG or GeoTIFF, by its extension; .y4m or - for video",
      FIELD(output), .kind = OPTION_TEXT },
    { "float", NULL, "write the program's linear values as Float32 GeoTIFF", FIELD(as_float),
      .kind = OPTION_FLAG },
    { "region", "X,Y,W,H", "draw only these pixels, counted from the top left corner",
      FIELD(region), OPTION_NUMBERS, .fewest = 4, .low = -1e8, .high = 1e8 },
    { "output-size", "WxH", "scale the picture or region to this size", FIELD(size), OPTION_SIZE,
      .low = 1, .high = OUTPUT_SIDE_MOST },
    { "clean", "FILE", "also write the frames without the sensor's defects; named as for -o",
      FIELD(clean), .kind = OPTION_TEXT },
    { "truth", "FILE", "also write each frame's time, sun and pointing as CSV", FIELD(truth),
      .kind = OPTION_TEXT },
    { 0 },
};

/* The output, or its clean twin. */
struct render_target {
    struct sensor *sensor; /* or NULL */
    struct frame_output outlet;
};

struct render_run {
    struct render_job job;
    struct timetable timetable;
    int track_count;
    struct render_target tracks[2];
    struct held_frame drawn, taken;
};

static bool make_sensors(struct render_run *shoot, struct error *error)
{
    const struct render_options *options = shoot->job.options;
    if (!sensor_is_asked_for(&options->sensor))
        return !options->clean ||
               fail_usage(error, "--clean needs a sensor, or every frame is clean. Add --sensor "
                                 "FILE or a flag such as --shot-noise.");
    struct sensor *sensor = shoot->tracks[0].sensor = sensor_new(&options->sensor, error);
    if (!sensor)
        return false;
    if (options->as_float && !sensor_settings(sensor)->full_scale.count)
        return fail_usage(
            error,
            "with --float, a sensor needs --full-scale: the program's value that fills its well.");
    if (options->clean)
        shoot->tracks[1].sensor = sensor_new_ideal(sensor, error);
    return !options->clean || shoot->tracks[1].sensor;
}

/* For files that need not exist yet. */
static void spell_out(const char *path, char full[2 * PATH_MAX])
{
    char folder[PATH_MAX], real[PATH_MAX];
    const char *name = basename(path);
    snprintf(folder, sizeof folder, "%.*s.", (int)(name - path), path);
    snprintf(full, 2 * PATH_MAX, "%s/%s", realpath(folder, real) ? real : folder, name);
}

static bool outputs_differ(const char *one, const char *other, struct error *error)
{
    if (!one || !other)
        return true;
    char full[2][2 * PATH_MAX];
    spell_out(one, full[0]);
    spell_out(other, full[1]);
    return strcmp(full[0], full[1]) != 0 ||
           fail_usage(error, "%s is named for two outputs. Give each its own name.", one);
}

static bool plan_outputs(struct render_run *shoot, struct error *error)
{
    const struct render_options *options = shoot->job.options;
    const struct sensor *sensor = shoot->tracks[0].sensor;
    const bool raw = sensor && sensor_settings(sensor)->bits;
    const enum sample_type type =
        options->as_float ? SAMPLES_FLOAT : (raw ? SAMPLES_UINT16 : SAMPLES_DISPLAY);
    const char *truth = options->truth;
    for (int i = 0; i < shoot->track_count; i++) {
        const char *name = i ? options->clean : options->output;
        if (!outputs_differ(name, truth, error) ||
            !outlet_plan(&shoot->tracks[i].outlet, name, type, &shoot->job, &shoot->timetable,
                         error))
            return false;
    }
    if (options->clean && shoot->tracks[0].outlet.kind != shoot->tracks[1].outlet.kind)
        return fail_usage(error, "--clean must be named like -o: both numbered frames, both "
                                 "contact sheets or both videos.");
    return outputs_differ(options->output, options->clean, error) &&
           (!truth ||
            (render_job_spares_inputs(&shoot->job, truth, error) && output_check(truth, error)));
}

/* A bare date is noon for --time, and the day's start for --from. */
static bool open_job(struct render_run *shoot, struct error *error)
{
    struct render_job *job = &shoot->job;
    if (!render_job_open(job, error))
        return false;
    if (job->options->aspect.time)
        shoot->timetable.first =
            instant_or_noon(shoot->timetable.first, job->scene->facts.longitude_deg);
    return true;
}

static bool move_sun(struct render_run *shoot, int frame, struct error *error)
{
    struct render_job *job = &shoot->job;
    return !shoot->timetable.timed ||
           aspect_set_time(&job->aspect, &job->scene->facts,
                           timetable_instant(&shoot->timetable, frame).unix_s, error);
}

static bool shoot_frame(struct render_run *shoot, int index, struct error *error)
{
    const struct render_target *first = &shoot->tracks[0];
    if (!first->sensor && first->outlet.kind == OUTLET_FILES) {
        char path[PATH_MAX];
        outlet_path(&first->outlet, index, path);
        return render_job_write(&shoot->job, path, error);
    }
    const bool linear = first->sensor && sensor_settings(first->sensor)->full_scale.count;
    if (!frame_draw(&shoot->drawn, &shoot->job, linear ? SAMPLES_FLOAT : SAMPLES_DISPLAY, error))
        return false;
    for (struct render_target *track = shoot->tracks; track < shoot->tracks + shoot->track_count;
         track++)
        if ((track->sensor && !frame_take(&shoot->taken, &shoot->drawn, track->sensor, index,
                                          track->outlet.type, error)) ||
            !outlet_put(&track->outlet, &shoot->job, index,
                        track->sensor ? &shoot->taken : &shoot->drawn, error))
            return false;
    return true;
}

static bool shoot_all(struct render_run *shoot, struct error *error)
{
    const int frames = shoot->timetable.frames;
    for (int i = 0; i < shoot->track_count; i++)
        if (!outlet_begin(&shoot->tracks[i].outlet, &shoot->job, &shoot->timetable, error))
            return false;
    for (int frame = 0; frame < frames; frame++) {
        if (!move_sun(shoot, frame, error) || !shoot_frame(shoot, frame, error))
            return false;
        report_progress(shoot->job.reporter, "frames", (frame + 1.0) / frames);
    }
    for (int i = 0; i < shoot->track_count; i++)
        if (!outlet_finish(&shoot->tracks[i].outlet, error))
            return false;
    const char *truth = shoot->job.options->truth;
    return !truth ||
           truth_write(truth, &shoot->job, &shoot->timetable, shoot->tracks[0].sensor, error);
}

static void close_shoot(struct render_run *shoot)
{
    for (int i = 0; i < shoot->track_count; i++) {
        outlet_close(&shoot->tracks[i].outlet);
        sensor_free(shoot->tracks[i].sensor);
    }
    free(shoot->drawn.samples);
    free(shoot->taken.samples);
    render_job_close(&shoot->job);
}

static bool run(void *flags, const struct texts *inputs, const struct reporter *reporter,
                struct error *error)
{
    const struct render_options *options = flags;
    if (!options->output)
        return fail_usage(error, "render needs a file to write, such as -o picture.png.");
    struct render_run shoot = {
        .job = { .options = options, .inputs = inputs, .reporter = reporter },
        .track_count = options->clean ? 2 : 1
    };
    const bool ok =
        aspect_options_apply(&options->aspect, error) &&
        timetable_make(&options->timetable, &options->aspect, reporter, &shoot.timetable, error) &&
        make_sensors(&shoot, error) && plan_outputs(&shoot, error) && open_job(&shoot, error) &&
        shoot_all(&shoot, error);
    close_shoot(&shoot);
    return ok;
}

const struct command render_command = {
    .name = "render",
    .rank = 2,
    .summary = "write a picture of a scene, or a sequence over time",
    .usage = "[SCENE] [options] -o FILE",
    .details = "Lights a scene and writes the picture. SCENE is a scene file, a recipe or bare\n"
               "DTMs. With none, the built-in landscape is used.\n\n"
               "With --from or --frames it writes a sequence, and the output's name says how:\n"
               "  frame%04d.png   numbered frames, from 0\n"
               "  day.png         one labelled contact sheet\n"
               "  day.y4m or -    video, in a file or on standard output\n\n"
               "Any sensor flag passes the frames through a simulated camera.",
    .examples = "terralut render --view auto --sun 250,12 -o evening.png\n"
                "terralut render dem.tif --time 2026-12-21T15:00+01:00 -o winter.jpg\n"
                "terralut render dem.tif --program shadow --sun 160,20 --float -o shadow.tif\n"
                "terralut render --from 2026-06-21T04:00Z --frames 16 --step 1h -o day.png\n"
                "terralut render --from 2026-06-21T03:00Z --to 2026-06-21T20:00Z --step 5m \\\n"
                "    -o - | ffmpeg -i - day.mp4\n"
                "terralut render --frames 50 --shot-noise --jitter 0.5 --bits 12 \\\n"
                "    -o raw%02d.tif --clean clean%02d.tif --truth truth.csv",
    .options_bytes = sizeof(struct render_options),
    .groups = { { "Output", output_option_table, 0 },
                { "Aspect", aspect_option_table, FIELD(aspect) },
                { "Sequence", timetable_option_table, FIELD(timetable) },
                PREPARE_OPTION_GROUPS(FIELD(prepare)),
                { "Sensor", sensor_option_table, FIELD(sensor) } },
    .run = run,
};
