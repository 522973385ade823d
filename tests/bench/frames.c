/* frames HD_SCENE UHD_SCENE FOLDER: times the machines beside their rivals, and prints the ratios.
 */
#include <stdio.h>
#include <stdlib.h>

#include "analysis/bench/timing.h"
#include "base/report.h"
#include "bench/chain.h"
#include "bench/rivals.h"
#include "host/inspect.h"
#include "scene/file/file.h"

enum { ROUNDS = 5, FRAMES = 30 };

enum entrant {
    CLASSIC,
    WIDE,
    DAYLIGHT,
    CLASSIC_TWO,
    WIDE_TWO,
    DAYLIGHT_TWO,
    CLASSIC_AVX2,
    WIDE_AVX2,
    CLASSIC_SCALAR,
    WIDE_SCALAR,
    DAYLIGHT_UHD,
    MACHINES,
    CLASSIC_FLOOR = MACHINES,
    WIDE_FLOOR,
    FLOAT_C,
    ENTRANTS
};

static const struct {
    const char *name, *program;
    enum machine_kind kind;
    int threads;
    const char *isa;
} ENTRIES[ENTRANTS] = {
    { "classic, aspect", "aspect", MACHINE_CLASSIC, 1 },
    { "wide, aspect", "aspect", MACHINE_WIDE, 1 },
    { "wide, daylight", "daylight", MACHINE_WIDE, 1 },
    { "classic, aspect, 2 threads", "aspect", MACHINE_CLASSIC, 2 },
    { "wide, aspect, 2 threads", "aspect", MACHINE_WIDE, 2 },
    { "wide, daylight, 2 threads", "daylight", MACHINE_WIDE, 2 },
    { "classic, aspect, AVX2", "aspect", MACHINE_CLASSIC, 1, "avx2" },
    { "wide, aspect, AVX2", "aspect", MACHINE_WIDE, 1, "avx2" },
    { "classic, aspect, scalar", "aspect", MACHINE_CLASSIC, 1, "scalar" },
    { "wide, aspect, scalar", "aspect", MACHINE_WIDE, 1, "scalar" },
    { "wide, daylight, 3840x2160, 2 threads", "daylight", MACHINE_WIDE, 2 },
    { "floor, 8-bit banks" },
    { "floor, 16-bit banks" },
    { "float C, aspect" },
};

static struct error error;
static struct renderer *renderers[MACHINES];
static struct request requests[MACHINES];
static struct float_scene floats;
static uint32_t *pixels;
static size_t pixel_count;

static void need(bool ok)
{
    if (ok)
        return;
    fprintf(stderr, "frames: %s\n", error.message);
    exit(1);
}

static struct host *host_of(enum entrant entrant)
{
    const struct rendering *rendering =
        renderer_update(renderers[entrant], &requests[entrant], &error);
    need(rendering != NULL);
    return rendering->host;
}

static float *read_floats(struct scene *scene, const char *name, int plane)
{
    const struct bank *bank = scene_bank(scene, name, &error);
    uint16_t *codes = allocate(pixel_count, sizeof *codes, &error);
    float *values = allocate(pixel_count, sizeof *values, &error);
    const struct rect whole = { 0, 0, scene->facts.width, scene->facts.height };
    need(bank && codes && values && scene_read(scene, bank, plane, 0, whole, codes, &error));
    coding_decode_all(&bank->coding, codes, values, pixel_count);
    free(codes);
    return values;
}

static void load_floats(struct scene *scene)
{
    for (int k = 0; k < 3; k++) {
        floats.albedo[k] = read_floats(scene, "albedo", k);
        floats.normal[k] = read_floats(scene, "normal", k % 2);
    }
    floats.depth_m = read_floats(scene, "depth", 0);
    for (size_t i = 0; i < pixel_count; i++) {
        const struct vector normal = direction_from_pair(floats.normal[0][i], floats.normal[1][i]);
        floats.normal[0][i] = (float)normal.east;
        floats.normal[1][i] = (float)normal.north;
        floats.normal[2][i] = (float)normal.up;
    }
}

/* The sun, horizon and extinction of wide's frame. */
static struct float_aspect float_aspect_of(struct aspect aspect)
{
    const struct vector sun = direction_towards(aspect.sun_azimuth_deg, aspect.sun_elevation_deg);
    struct float_aspect result = { { (float)sun.east, (float)sun.north, (float)sun.up } };
    for (int k = 0; k < 3; k++) {
        result.horizon[k] = (float)host_parameter(host_of(WIDE), 0, k);
        result.extinction_per_m[k] = (float)host_parameter(host_of(WIDE), 1, k) / 1000;
    }
    return result;
}

static struct timing time_rival(enum entrant entrant)
{
    const struct host *renderer = host_of(entrant == CLASSIC_FLOOR ? CLASSIC : WIDE);
    const struct float_aspect aspect = float_aspect_of(ASPECT_DEFAULT);
    const void *planes[FLOOR_PLANES] = { 0 };
    for (int i = 0; i < (entrant == CLASSIC_FLOOR ? FLOOR_NARROW_PLANES : FLOOR_PLANES); i++)
        need((planes[i] = inspect_plane(renderer, i).codes) ||
             fail(&error, "the scene needs a colour albedo."));
    double spans_ms[FRAMES];
    for (int frame = 0; frame < FRAMES; frame++) {
        const double start_s = clock_now_s();
        if (entrant == FLOAT_C)
            float_frame(&floats, aspect, pixels, pixel_count);
        else
            floor_frame(planes, inspect_plane(renderer, 0).code_bytes, pixels, pixel_count);
        spans_ms[frame] = 1000 * (clock_now_s() - start_s);
    }
    return (struct timing){ timing_median(spans_ms, FRAMES), 0 };
}

/* Entrants take turns, so that a slow spell of the computer falls on all alike. */
static void time_all(struct timing timings[ENTRANTS])
{
    double frames_ms[ENTRANTS][ROUNDS], tables_ms[ENTRANTS][ROUNDS];
    for (int turn = 0; turn < ROUNDS * ENTRANTS; turn++) {
        const enum entrant entrant = (enum entrant)(turn % ENTRANTS);
        struct timing timing;
        if (entrant < MACHINES)
            need(timing_measure(renderers[entrant], requests[entrant], FRAMES, &timing, &error));
        else
            timing = time_rival(entrant);
        frames_ms[entrant][turn / ENTRANTS] = timing.frame_ms;
        tables_ms[entrant][turn / ENTRANTS] = timing.tables_ms;
    }
    for (int entrant = 0; entrant < ENTRANTS; entrant++)
        timings[entrant] = (struct timing){ timing_median(frames_ms[entrant], ROUNDS),
                                            timing_median(tables_ms[entrant], ROUNDS) };
}

static void draw(enum entrant entrant, uint32_t *frame)
{
    need(renderer_draw(renderers[entrant], &requests[entrant], frame,
                       (size_t)host_shape(host_of(entrant)).width, &error));
}

/* A rival that drew something else would be no rival. */
static void check_float_c(void)
{
    uint32_t *wide = allocate(pixel_count, sizeof *wide, &error);
    need(wide != NULL);
    draw(WIDE, wide);
    float_frame(&floats, float_aspect_of(ASPECT_DEFAULT), pixels, pixel_count);
    double sum = 0;
    for (size_t i = 0; i < 4 * pixel_count; i++)
        sum += abs(((uint8_t *)wide)[i] - ((uint8_t *)pixels)[i]);
    need(sum < 1.5 * (double)pixel_count ||
         fail(&error, "float C and wide differ by over half a code on average."));
    free(wide);
}

static void print_ratio(const char *what, double ratio)
{
    if (isnan(ratio))
        printf("%-52s skipped\n", what);
    else
        printf("%-52s%8.2f\n", what, ratio);
}

static void print_ratios(const struct timing *t, double opencv_ms)
{
    print_ratio("classic aspect / floor", t[CLASSIC].frame_ms / t[CLASSIC_FLOOR].frame_ms);
    print_ratio("OpenCV chain / classic aspect", opencv_ms / t[CLASSIC].frame_ms);
    print_ratio("classic scalar / classic", t[CLASSIC_SCALAR].frame_ms / t[CLASSIC].frame_ms);
    print_ratio("wide aspect / floor", t[WIDE].frame_ms / t[WIDE_FLOOR].frame_ms);
    print_ratio("OpenCV chain / wide aspect", opencv_ms / t[WIDE].frame_ms);
    print_ratio("float C / wide aspect", t[FLOAT_C].frame_ms / t[WIDE].frame_ms);
    print_ratio("OpenCV chain / wide daylight", opencv_ms / t[DAYLIGHT].frame_ms);
    print_ratio("wide daylight, 3840x2160, 2 threads: frames a second",
                1000 / t[DAYLIGHT_UHD].frame_ms);
    for (int i = CLASSIC; i <= DAYLIGHT; i++) {
        char what[96];
        snprintf(what, sizeof what, "%s: %% of the frame on tables", ENTRIES[i].name);
        print_ratio(what, 100 * t[i].tables_ms / t[i].frame_ms);
        snprintf(what, sizeof what, "%s: one thread / two", ENTRIES[i].name);
        print_ratio(what, t[i].frame_ms / t[CLASSIC_TWO + i].frame_ms);
    }
    print_ratio("classic scalar / AVX2", t[CLASSIC_SCALAR].frame_ms / t[CLASSIC_AVX2].frame_ms);
    print_ratio("wide scalar / AVX2", t[WIDE_SCALAR].frame_ms / t[WIDE_AVX2].frame_ms);
}

int main(int count, char **words)
{
    need(count == 4 || fail(&error, "run this through make bench."));
    struct scene *scenes[] = { scene_file_open(words[1], &error),
                               scene_file_open(words[2], &error) };
    need(scenes[0] && scenes[1]);
    pixel_count = area(scenes[0]->facts.width, scenes[0]->facts.height);
    need((pixels = allocate_aligned(pixel_count * sizeof *pixels, &error)) != NULL);
    load_floats(scenes[0]);
    const struct subject subjects[] = { { .scene = scenes[0] }, { .scene = scenes[1] } };
    for (int i = 0; i < MACHINES; i++) {
        struct machine machine = machine_default(ENTRIES[i].kind);
        machine.threads = ENTRIES[i].threads;
        machine.isa = ENTRIES[i].isa;
        const struct program *program = program_load(ENTRIES[i].program, &error);
        const struct subject *subject = &subjects[i == DAYLIGHT_UHD];
        need(program && (renderers[i] = renderer_new(subject, NULL, &error)));
        requests[i] = request_for(subject, program);
        requests[i].machine = machine;
    }
    struct timing timings[ENTRANTS];
    time_all(timings);
    check_float_c();
    draw(CLASSIC, pixels);
    const double opencv_ms = chain_ms(host_of(CLASSIC), pixels, words[3]);

    printf("%-40s%8s%10s%10s   (%s)\n", "", "passes", "ms", "tables", inspect_isa(host_of(WIDE)));
    for (int i = 0; i < ENTRANTS; i++)
        printf("%-40s%8d%10.3f%10.3f\n", ENTRIES[i].name,
               i < MACHINES ? inspect_pass_count(host_of(i)) : 0, timings[i].frame_ms,
               timings[i].tables_ms);
    if (!isnan(opencv_ms))
        printf("%-40s%8d%10.3f\n", "OpenCV chain, aspect", inspect_pass_count(host_of(CLASSIC)),
               opencv_ms);
    puts("");
    print_ratios(timings, opencv_ms);
    return 0;
}
