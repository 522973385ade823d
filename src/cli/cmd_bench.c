#include "analysis/bench/timing.h"
#include "analysis/compare/comparison.h"
#include "base/json.h"
#include "cli/command.h"
#include "cli/job.h"
#include "host/inspect.h"

enum { FRAMES = 100, REFERENCE_FRAMES = 5 };

struct bench_options {
    int frames;
    struct numbers size;
    bool all, move, as_float, json;
    struct job_options job;
};

#define FIELD(name) offsetof(struct bench_options, name)

static const struct option own_options[] = {
    { "frames", "N", "how many frames to time (100, or 5 on reference)", FIELD(frames),
      OPTION_INTEGER, .low = 1, .high = 1000000 },
    { "output-size", "WxH", "time the middle of the scene, scaled to this size", FIELD(size),
      OPTION_SIZE, .low = 1, .high = 16384 },
    { "all", NULL, "time every built-in program", FIELD(all), .kind = OPTION_FLAG },
    { "move", NULL, "move the camera for each frame, in place of the sun", FIELD(move),
      .kind = OPTION_FLAG },
    { "float", NULL, "time every channel's linear values in place of pixels", FIELD(as_float),
      .kind = OPTION_FLAG },
    { "json", NULL, "print JSON", FIELD(json), .kind = OPTION_FLAG },
    { 0 },
};

struct bench {
    struct job job;
    int frames, rows;
    bool moves;
};

static void put_result(const struct bench *bench, const char *name, const struct host *host,
                       struct timing timing, json_object *result)
{
    const struct frame_shape shape = host_shape(host);
    json_put_text(result, "program", name);
    json_put_text(result, "machine", machine_name(bench->job.request.machine.kind));
    json_put_text(result, "isa", inspect_isa(host));
    json_put_integer(result, "threads", inspect_threads(host));
    json_put_integer(result, "width", shape.width);
    json_put_integer(result, "height", shape.height);
    json_put_integer(result, "frames", bench->frames);
    json_put_integer(result, "pass_count", inspect_pass_count(host));
    json_put_number(result, "ms_per_frame", timing.frame_ms);
    json_put_number(result, "ms_for_tables", timing.tables_ms);
}

static void print_result(struct bench *bench, const char *name, const struct host *host,
                         struct timing timing)
{
    const struct frame_shape shape = host_shape(host);
    const int passes = inspect_pass_count(host), threads = inspect_threads(host);
    const bool classic = bench->job.request.machine.kind == MACHINE_CLASSIC;
    if (bench->rows++ == 0)
        printf("%dx%d on %s, %s, %d thread%s, median of %d frames\n\n%-16s%8s%12s%12s%12s%s\n",
               shape.width, shape.height, machine_name(bench->job.request.machine.kind),
               inspect_isa(host), threads, threads == 1 ? "" : "s", bench->frames, "program",
               "passes", "ms a frame", bench->moves ? "for banks" : "for tables", "frames/s",
               classic ? "     in 1981" : "");
    printf("%-16s%8d%12.3f%12.3f%12.1f", name, passes, timing.frame_ms, timing.tables_ms,
           1000 / timing.frame_ms);
    if (classic)
        printf("%12.1f", CLASSIC_PASSES_PER_SECOND / passes);
    putchar('\n');
}

/* Prints a row when `result` is NULL. */
static bool time_program(struct bench *bench, const char *name, const struct program *program,
                         json_object *result, struct error *error)
{
    struct renderer *renderer = bench->job.renderer;
    struct request request = bench->job.request;
    struct timing timing;
    request.program = program;
    request.quality = QUALITY_DRAFT;
    const struct rendering *rendering =
        (bench->moves ? timing_measure_flight(renderer, bench->job.subject.perspective, request,
                                              bench->frames, &timing, error)
                      : timing_measure(renderer, request, bench->frames, &timing, error))
            ? renderer_update(renderer, &request, error)
            : NULL;
    if (rendering && result)
        put_result(bench, name, rendering->host, timing, result);
    else if (rendering)
        print_result(bench, name, rendering->host, timing);
    renderer_forget(renderer, program);
    return rendering != NULL;
}

/* A program may need a bank that this scene lacks. That is said, and the rest still run. */
static void time_all(struct bench *bench, json_object *root, const struct reporter *reporter)
{
    json_object *results = root ? json_put_array(root, "programs") : NULL;
    for (int place = 0; builtin_program_name(place); place++) {
        struct error error;
        json_object *result = root ? json_object_new_object() : NULL;
        struct program *program = program_load(builtin_program_name(place), &error);
        if (!program || !time_program(bench, builtin_program_name(place), program, result, &error))
            report_remark(reporter, REMARK_WARNING, "skipped %s", error.message);
        else if (result)
            json_object_array_add(results, json_object_get(result));
        json_object_put(result);
        program_free(program);
    }
}

/* The middle of the scene, scaled to the size that was asked for. */
static struct window choose_window(const struct bench_options *options,
                                   const struct scene_facts *facts)
{
    const struct numbers *asked =
        camera_output_size(&options->job.prepare.camera, &options->size, facts);
    const struct rect all = picture_rect(facts);
    if (!asked->count)
        return window_of_rect(all);
    const double *size = asked->at, scale = fmin(all.width / size[0], all.height / size[1]);
    return (struct window){ (all.width - scale * size[0]) / 2,
                            (all.height - scale * size[1]) / 2,
                            scale * size[0],
                            scale * size[1],
                            (int)size[0],
                            (int)size[1] };
}

/* Without a camera, one is chosen. It has the output's size, as scaling would waste rays. */
static bool ready_to_move(const struct bench_options *options, struct job *job, struct error *error)
{
    struct camera_options camera = job->subject.recipe.options.camera;
    camera.size = options->size.count ? options->size : camera.size;
    if (!subject_place_camera(&job->subject, &camera, error))
        return false;
    job->request.view = (struct view){ .has_camera = true, .camera = job->subject.camera };
    return true;
}

static bool run(void *flags, const struct texts *inputs, const struct reporter *reporter,
                struct error *error)
{
    const struct bench_options *options = flags;
    const struct aspect_options *aspect = &options->job.aspect;
    if (options->all && (aspect->program || aspect->settings.count))
        return fail_usage(
            error, "--all times each program with its defaults. Leave out --program and --set.");
    struct bench bench = { .moves = options->move };
    struct request *request = &bench.job.request;
    json_object *root = options->json ? json_object_new_object() : NULL;
    bool ok = job_begin(&bench.job, &options->job, inputs, reporter, error) &&
              job_open(&bench.job, error) &&
              (!options->move || ready_to_move(options, &bench.job, error));
    if (ok) {
        if (!options->move)
            request->view.window = choose_window(options, &bench.job.subject.facts);
        request->samples = options->as_float ? SAMPLES_FLOAT : SAMPLES_DISPLAY;
        bench.frames = options->frames                              ? options->frames
                       : request->machine.kind == MACHINE_REFERENCE ? REFERENCE_FRAMES
                                                                    : FRAMES;
    }
    if (ok && options->all)
        time_all(&bench, root, reporter);
    else if (ok)
        ok = time_program(&bench, aspect_options_program(aspect), bench.job.program, root, error);
    if (ok && root)
        json_print(stdout, json_object_get(root));
    json_object_put(root);
    job_close(&bench.job);
    return ok;
}

const struct command bench_command = {
    .name = "bench",
    .rank = 80,
    .summary = "time frames on this computer",
    .usage = "[SCENE] [options]",
    .details = "Draws frames while the sun and the visibility change, and prints the median time.\n"
               "It includes rebuilding tables and packing 32-bit pixels, but not loading banks.\n"
               "With --move, each frame has a new camera, and its rays and banks are timed too.\n"
               "TERRALUT_ISA=scalar, avx2 or avx512 caps the instruction set.",
    .examples = "terralut bench --all\n"
                "terralut bench dem.tif --output-size 1920x1080 --program aspect --threads 1\n"
                "terralut bench --move --size 1280x720 --supersample 1\n"
                "TERRALUT_ISA=scalar terralut bench --machine classic --json",
    .options_bytes = sizeof(struct bench_options),
    .groups = { { "Timing", own_options, 0 }, JOB_OPTION_GROUPS(FIELD(job)) },
    .run = run,
};
