#include "analysis/bench/timing.h"
#include "analysis/compare/comparison.h"
#include "base/json.h"
#include "cli/aspect_options.h"
#include "cli/command.h"
#include "host/inspect.h"
#include "prepare/open.h"
#include "scene/window.h"

enum { FRAMES = 100, REFERENCE_FRAMES = 5 };

struct bench_options {
    int frames;
    struct numbers size;
    bool all, as_float, json;
    struct aspect_options aspect;
    struct prepare_options prepare;
};

#define FIELD(name) offsetof(struct bench_options, name)

static const struct option own_options[] = {
    { "frames", "N", "how many frames to time (100, or 5 on reference)", FIELD(frames),
      OPTION_INTEGER, .low = 1, .high = 1000000 },
    { "output-size", "WxH", "time the middle of the scene, scaled to this size", FIELD(size),
      OPTION_SIZE, .low = 1, .high = 16384 },
    { "all", NULL, "time every built-in program", FIELD(all), .kind = OPTION_FLAG },
    { "float", NULL, "time every channel's linear values in place of pixels", FIELD(as_float),
      .kind = OPTION_FLAG },
    { "json", NULL, "print JSON", FIELD(json), .kind = OPTION_FLAG },
    { 0 },
};

struct bench {
    const struct bench_options *options;
    struct scene *scene;
    struct machine machine;
    struct aspect aspect;
    int frames, rows;
};

static void put_result(const struct bench *bench, const char *name, const struct host *renderer,
                       struct timing timing, json_object *result)
{
    const struct frame_shape shape = host_shape(renderer);
    json_put_text(result, "program", name);
    json_put_text(result, "machine", machine_name(bench->machine.kind));
    json_put_text(result, "isa", inspect_isa(renderer));
    json_put_integer(result, "threads", inspect_threads(renderer));
    json_put_integer(result, "width", shape.width);
    json_put_integer(result, "height", shape.height);
    json_put_integer(result, "frames", bench->frames);
    json_put_integer(result, "pass_count", inspect_pass_count(renderer));
    json_put_number(result, "ms_per_frame", timing.frame_ms);
    json_put_number(result, "ms_for_tables", timing.tables_ms);
}

static void print_result(struct bench *bench, const char *name, const struct host *renderer,
                         struct timing timing)
{
    const struct frame_shape shape = host_shape(renderer);
    const int passes = inspect_pass_count(renderer), threads = inspect_threads(renderer);
    const bool classic = bench->machine.kind == MACHINE_CLASSIC;
    if (bench->rows++ == 0)
        printf("%dx%d on %s, %s, %d thread%s, median of %d frames\n\n%-16s%8s%12s%12s%12s%s\n",
               shape.width, shape.height, machine_name(bench->machine.kind), inspect_isa(renderer),
               threads, threads == 1 ? "" : "s", bench->frames, "program", "passes", "ms a frame",
               "for tables", "frames/s", classic ? "     in 1981" : "");
    printf("%-16s%8d%12.3f%12.3f%12.1f", name, passes, timing.frame_ms, timing.tables_ms,
           1000 / timing.frame_ms);
    if (classic)
        printf("%12.1f", CLASSIC_PASSES_PER_SECOND / passes);
    putchar('\n');
}

/* Prints a row when `result` is NULL. */
static bool time_program(struct bench *bench, const char *name, json_object *result,
                         struct error *error)
{
    struct program *program = program_load(name, error);
    struct host *renderer = program ? aspect_options_renderer(&bench->options->aspect, bench->scene,
                                                              program, &bench->machine, error)
                                    : NULL;
    struct timing timing;
    const bool ok = renderer && timing_measure(renderer, &bench->aspect, bench->frames,
                                               bench->options->as_float, &timing, error);
    if (ok && result)
        put_result(bench, name, renderer, timing, result);
    else if (ok)
        print_result(bench, name, renderer, timing);
    host_free(renderer);
    program_free(program);
    return ok;
}

/* A program may need a bank that this scene lacks. That is said, and the rest still run. */
static void time_all(struct bench *bench, json_object *root, const struct reporter *reporter)
{
    json_object *results = root ? json_put_array(root, "programs") : NULL;
    for (int place = 0; builtin_program_name(place); place++) {
        struct error error;
        json_object *result = root ? json_object_new_object() : NULL;
        if (!time_program(bench, builtin_program_name(place), result, &error))
            report_remark(reporter, REMARK_WARNING, "skipped %s", error.message);
        else if (result)
            json_object_array_add(results, json_object_get(result));
        json_object_put(result);
    }
}

static struct scene *open_scene(const struct bench_options *options, const struct texts *inputs,
                                const struct reporter *reporter, struct error *error)
{
    struct prepare_options prepare = options->prepare;
    prepare.photo.zone = options->aspect.zone;
    struct scene *scene = scene_open(inputs, &prepare, reporter, error);
    if (!scene)
        return NULL;
    const struct numbers *asked =
        camera_output_size(&prepare.camera, &options->size, &scene->facts);
    if (!asked->count)
        return scene;
    const double *size = asked->at, side = scene->facts.supersample;
    const double width = scene->facts.width / side, height = scene->facts.height / side;
    const double scale = fmin(width / size[0], height / size[1]);
    const struct window middle = { (width - scale * size[0]) / 2,
                                   (height - scale * size[1]) / 2,
                                   scale * size[0],
                                   scale * size[1],
                                   (int)size[0],
                                   (int)size[1] };
    struct scene *window = window_scene_new(scene, &middle, error);
    scene_release(scene);
    return window;
}

static bool run(void *flags, const struct texts *inputs, const struct reporter *reporter,
                struct error *error)
{
    const struct bench_options *options = flags;
    if (options->all && (options->aspect.program || options->aspect.settings.count))
        return fail_usage(
            error, "--all times each program with its defaults. Leave out --program and --set.");
    if (!aspect_options_apply(&options->aspect, error))
        return false;
    struct bench bench = { options, open_scene(options, inputs, reporter, error),
                           .machine = aspect_options_machine(&options->aspect) };
    bench.frames = options->frames                           ? options->frames
                   : bench.machine.kind == MACHINE_REFERENCE ? REFERENCE_FRAMES
                                                             : FRAMES;
    json_object *root = options->json ? json_object_new_object() : NULL;
    bool ok = bench.scene && aspect_options_resolve(&options->aspect, &bench.scene->facts, reporter,
                                                    &bench.aspect, error);
    if (ok && options->all)
        time_all(&bench, root, reporter);
    else if (ok)
        ok = time_program(&bench, aspect_options_program(&options->aspect), root, error);
    if (ok && root)
        json_print(stdout, json_object_get(root));
    json_object_put(root);
    scene_release(bench.scene);
    return ok;
}

const struct command bench_command = {
    .name = "bench",
    .rank = 80,
    .summary = "time frames on this computer",
    .usage = "[SCENE] [options]",
    .details = "Draws frames while the sun and the visibility change, and prints the median time.\n"
               "It includes rebuilding tables and packing 32-bit pixels, but not loading banks.\n"
               "TERRALUT_ISA=scalar, avx2 or avx512 caps the instruction set.",
    .examples = "terralut bench --all\n"
                "terralut bench dem.tif --output-size 1920x1080 --program aspect --threads 1\n"
                "TERRALUT_ISA=scalar terralut bench --machine classic --json",
    .options_bytes = sizeof(struct bench_options),
    .groups = { { "Timing", own_options, 0 },
                { "Aspect", aspect_option_table, FIELD(aspect) },
                PREPARE_OPTION_GROUPS(FIELD(prepare)) },
    .run = run,
};
