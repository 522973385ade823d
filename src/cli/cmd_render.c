#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "cli/render/output.h"
#include "cli/render/truth.h"

enum { OUTPUT_SIDE_MOST = 65500 }; /* unless the scene itself is larger */

struct render_options {
    char *output, *clean, *depth, *truth;
    bool as_float, cog;
    struct numbers region, size;
    struct timetable_options timetable;
    struct job_options job;
};

#define FIELD(name) offsetof(struct render_options, name)

static const struct option output_option_table[] = {
    { "output", "FILE", "a PNG, JPEG or GeoTIFF, by its extension; .y4m or - for video",
      FIELD(output), .kind = OPTION_TEXT },
    { "float", NULL, "write the program's linear values as Float32 GeoTIFF", FIELD(as_float),
      .kind = OPTION_FLAG },
    { "cog", NULL, "write a cloud-optimised GeoTIFF: tiled, compressed, with overviews", FIELD(cog),
      .kind = OPTION_FLAG },
    { "region", "X,Y,W,H", "draw only these pixels, counted from the top left corner",
      FIELD(region), OPTION_NUMBERS, .fewest = 4, .low = -1e8, .high = 1e8 },
    { "output-size", "WxH", "scale the picture or region to this size", FIELD(size), OPTION_SIZE,
      .low = 1, .high = OUTPUT_SIDE_MOST },
    { "clean", "FILE", "also write the frames without the sensor's defects; named as for -o",
      FIELD(clean), .kind = OPTION_TEXT },
    { "depth", "FILE", "also write each frame's distances in metres, as in depth%04d.tif",
      FIELD(depth), .kind = OPTION_TEXT },
    { "truth", "FILE", "also write each frame's time, sun and camera as CSV", FIELD(truth),
      .kind = OPTION_TEXT },
    { 0 },
};

struct render_run {
    const struct render_options *options;
    struct job job;
    struct timetable timetable;
    int output_count; /* 2 with --clean */
    struct frame_output outputs[2];
    struct sensor *ideal; /* for --clean */
    struct frame_output depth;
    struct program *depth_program;
};

static bool check_sensor(struct render_run *run, struct error *error)
{
    const struct render_options *options = run->options;
    const struct sensor *sensor = run->job.sensor;
    if (!sensor)
        return !options->clean ||
               fail_usage(error, "--clean needs a sensor, or every frame is clean. Add --sensor "
                                 "FILE or a flag such as --shot-noise.");
    if (options->as_float && !sensor_settings(sensor)->full_scale.count)
        return fail_usage(
            error,
            "with --float, a sensor needs --full-scale: the program's value that fills its well.");
    return !options->clean || (run->ideal = sensor_new_ideal(sensor, error));
}

static bool plan_depth(struct render_run *run, struct error *error)
{
    const char *name = run->options->depth;
    struct timetable timetable = run->timetable;
    if (!name)
        return true;
    timetable.sequence &= timetable.frames > 1 || strchr(name, '%');
    if (!frame_output_plan(&run->depth, name, SAMPLES_FLOAT, &timetable, error))
        return fail_at(error, "--depth: ");
    run->depth_program = program_load("depth", error);
    return run->depth_program != NULL;
}

static bool plan_outputs(struct render_run *run, struct error *error)
{
    const struct render_options *options = run->options;
    const bool raw = run->job.sensor && sensor_settings(run->job.sensor)->bits;
    const enum sample_type type =
        options->as_float ? SAMPLES_FLOAT : (raw ? SAMPLES_UINT16 : SAMPLES_DISPLAY);
    const char *truth = options->truth;
    for (int i = 0; i < run->output_count; i++) {
        const char *name = i ? options->clean : options->output;
        run->outputs[i].cog = options->cog;
        if (!frame_output_plan(&run->outputs[i], name, type, &run->timetable, error))
            return false;
    }
    if (options->clean && run->outputs[0].kind != run->outputs[1].kind)
        return fail_usage(error, "--clean must be named like -o: both numbered frames, both "
                                 "contact sheets or both videos.");
    return plan_depth(run, error) && (!truth || output_check(truth, error));
}

/* A GIS draws a GeoTIFF's oblong cells in their shape, but other viewers take pixels as square. */
static void note_stretch(const struct render_run *run, int width, int height)
{
    const struct scene_facts *facts = &run->job.subject.facts;
    const struct cell_axes axes = metric_at(&facts->metric, 0.5, 0.5).axes;
    const double across_m = hypot(axes.column_east_m, axes.column_north_m);
    const double down_m = hypot(axes.row_east_m, axes.row_north_m),
                 least_m = fmin(across_m, down_m);
    const char *extension = strrchr(run->outputs->name, '.');
    if (facts->perspective || !(fmax(across_m, down_m) > 1.05 * least_m) ||
        (extension && strncasecmp(extension, ".tif", 4) == 0))
        return;
    report_remark(run->job.reporter, REMARK_NOTE,
                  "cells are %.4g m wide and %.4g m tall, so the picture is stretched. "
                  "--output-size %.0fx%.0f gives true proportions.",
                  across_m, down_m, width * across_m / least_m, height * down_m / least_m);
}

static bool choose_window(struct render_run *run, struct error *error)
{
    const struct render_options *options = run->options;
    const struct scene_facts *facts = &run->job.subject.facts;
    const struct rect all = picture_rect(facts);
    const double whole[] = { 0, 0, all.width, all.height };
    const double *at = options->region.count ? options->region.at : whole;
    if (at[2] <= 0 || at[3] <= 0 || at[0] >= all.width || at[1] >= all.height ||
        at[0] + at[2] <= 0 || at[1] + at[3] <= 0)
        return fail_usage(error,
                          "--region takes X,Y,W,H in pixels from the top left corner, and must "
                          "overlap this scene's %dx%d.",
                          all.width, all.height);
    const struct numbers *asked =
        camera_output_size(&options->job.prepare.camera, &options->size, facts);
    const double *size = asked->count ? asked->at : at + 2;
    if (size[0] > fmax(all.width, OUTPUT_SIDE_MOST) || size[1] > fmax(all.height, OUTPUT_SIDE_MOST))
        return fail_usage(error,
                          "--region is far larger than this scene's %dx%d. Add --output-size.",
                          all.width, all.height);
    const int width = max_int((int)lround(size[0]), 1), height = max_int((int)lround(size[1]), 1);
    run->job.request.view.window = (struct window){ at[0], at[1], at[2], at[3], width, height };
    run->job.request.in_pieces = true;
    if (!asked->count)
        note_stretch(run, width, height);
    if (run->outputs->kind == OUTPUT_VIDEO && (width % 2 || height % 2))
        report_remark(run->job.reporter, REMARK_NOTE,
                      "video needs even sides, so the picture's edge is repeated to make %dx%d.",
                      video_side(width), video_side(height));
    return true;
}

/* The depth comes second, while the frame's rays are at hand. */
static bool write_frame(struct render_run *run, int frame, struct error *error)
{
    struct job *job = &run->job;
    const struct request request = timetable_request(&run->timetable, job, frame);
    struct request depth = request, clean = request;
    depth.program = run->depth_program;
    depth.settings = (struct texts){ 0 };
    depth.machine = machine_default(MACHINE_WIDE);
    depth.sensor = NULL;
    clean.view.camera = timetable_camera(&run->timetable, job, frame);
    clean.sensor = run->ideal;
    return timetable_gather(&run->timetable, job, frame, run->outputs->type, &run->outputs->frame,
                            error) &&
           frame_output_put(&run->outputs[0], job->renderer, request, error) &&
           (!depth.program || frame_output_put(&run->depth, job->renderer, depth, error)) &&
           (!clean.sensor || frame_output_put(&run->outputs[1], job->renderer, clean, error));
}

static bool write_frames(struct render_run *run, struct error *error)
{
    struct job *job = &run->job;
    struct timetable *timetable = &run->timetable;
    for (int i = 0; i < run->output_count; i++)
        if (run->outputs[i].kind == OUTPUT_SHEET &&
            !sheet_begin(&run->outputs[i].sheet, job, timetable, !run->options->size.count, error))
            return false;
    if (!timetable_hold_exposure(timetable, job, error))
        return false;
    for (int frame = 0; frame < timetable->frames; frame++) {
        if (!write_frame(run, frame, error))
            return false;
        report_progress(job->reporter, "frames", (frame + 1.0) / timetable->frames);
    }
    for (int i = 0; i < run->output_count; i++)
        if (!frame_output_finish(&run->outputs[i], error))
            return false;
    return !run->options->truth || truth_write(run->options->truth, job, timetable, error);
}

static bool render(void *flags, const struct texts *inputs, const struct reporter *reporter,
                   struct error *error)
{
    const struct render_options *options = flags;
    if (!options->output)
        return fail_usage(error, "render needs a file to write, such as -o picture.png.");
    struct render_run run = { options, .output_count = options->clean ? 2 : 1 };
    const bool ok = job_begin(&run.job, &options->job, inputs, reporter, error) &&
                    timetable_make(&options->timetable, &run.job, &run.timetable, error) &&
                    check_sensor(&run, error) && plan_outputs(&run, error) &&
                    timetable_open(&run.timetable, &run.job, error) && choose_window(&run, error) &&
                    write_frames(&run, error);
    for (int i = 0; i < run.output_count; i++)
        frame_output_close(&run.outputs[i]);
    sensor_free(run.ideal);
    timetable_free(&run.timetable);
    job_close(&run.job);
    program_free(run.depth_program);
    return ok;
}

const struct command render_command = {
    .name = "render",
    .rank = 2,
    .summary = "write a picture of a scene, a sequence over time, or a flight",
    .usage = "[SCENE] [options] -o FILE",
    .details =
        "Lights a scene and writes the picture. SCENE is a scene file, a recipe or bare\n"
        "DTMs. With none, the built-in landscape is used.\n\n"
        "With --from, --frames or --path it writes a sequence, and the output's name says how:\n"
        "  frame%04d.png   numbered frames, from 0\n"
        "  day.png         one labelled contact sheet\n"
        "  day.y4m or -    video, in a file or on standard output\n\n"
        "A path is CSV with the columns frame or time, then x,y,z,heading,pitch, and\n"
        "optionally roll and fov; or a GPX track. With --above it follows the ground.\n\n"
        "Any sensor flag passes the frames through a simulated camera.",
    .examples = "terralut render --view auto --sun 250,12 -o evening.png\n"
                "terralut render dem.tif --time 2026-12-21T15:00+01:00 -o winter.jpg\n"
                "terralut render dem.tif --program shadow --sun 160,20 --float -o shadow.tif\n"
                "terralut render --from 2026-06-21T04:00Z --frames 16 --step 1h -o day.png\n"
                "terralut render --from 2026-06-21T03:00Z --to 2026-06-21T20:00Z --step 5m \\\n"
                "    -o - | " VIDEO_ENCODER " day.mp4\n"
                "terralut render dem.tif --path track.gpx --above 300 --frames 600 -o flight.y4m\n"
                "terralut render --frames 50 --shot-noise --jitter 0.5 --bits 12 \\\n"
                "    -o raw%02d.tif --clean clean%02d.tif --truth truth.csv",
    .options_bytes = sizeof(struct render_options),
    .groups = { { "Output", output_option_table, 0 },
                { "Sequence", timetable_option_table, FIELD(timetable) },
                JOB_OPTION_GROUPS(FIELD(job)),
                SENSOR_OPTION_GROUP(FIELD(job)) },
    .run = render,
};
