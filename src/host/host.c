#include <omp.h>
#include <stdlib.h>

#include "host/build.h"

/* Planes that the sun has left, such as the morning's horizons, are kept up to this. */
enum { SPARE_PLANE_BYTES = 512 << 20 };

struct machine machine_default(enum machine_kind kind)
{
    const bool classic = kind == MACHINE_CLASSIC;
    return (struct machine){ kind, classic ? 8 : 16, classic ? 4 : 8, .fit_slopes = true };
}

const char *machine_name(enum machine_kind kind)
{
    static const char *const NAMES[] = { "classic", "wide", "reference" };
    return NAMES[kind];
}

static bool check_machine(const struct machine *machine, enum isa *cap, struct error *error)
{
    const bool reference = machine->kind == MACHINE_REFERENCE;
    const int fewest_bits =
        machine->kind == MACHINE_CLASSIC || (reference && machine->coarse_banks) ? 4 : 16;
    if (machine->word_bits < fewest_bits || machine->word_bits > 16)
        return fail(error, "%s takes words of %d to 16 bits, not %d.", machine_name(machine->kind),
                    fewest_bits, machine->word_bits);
    if ((machine->normal_bits < 2 || machine->normal_bits > 8) &&
        !(reference && machine->normal_bits == 16))
        return fail(error, "a normal's components take 2 to 8 bits each, not %d.",
                    machine->normal_bits);
    const char *name = machine->isa ? machine->isa : getenv("TERRALUT_ISA");
    *cap = ISA_AVX512;
    return !name || !*name || isa_from_name(name, cap) ||
           fail_usage(
               error,
               "TERRALUT_ISA is \"%s\". Set it to scalar, neon, avx2 or avx512, or unset it.",
               name);
}

struct host *host_new(struct scene *scene, const struct program *program,
                      const struct machine *machine, struct error *error)
{
    enum isa cap = ISA_SCALAR;
    struct host *host =
        check_machine(machine, &cap, error) ? allocate(1, sizeof *host, error) : NULL;
    if (!host)
        return NULL;
    host->machine = *machine;
    host->machine.threads = machine->threads > 0 ? machine->threads : omp_get_max_threads();
    host->kernels = kernels_for(cap);
    host->settings.program = program;
    host->planes = (struct plane_store){ cache_new(), scene_hold(scene), &host->machine };
    host->workshop = (struct workshop){ cache_new(), .kernels = &host->kernels,
                                        .threads = host->machine.threads };
    return host;
}

void host_free(struct host *host)
{
    if (!host)
        return;
    build_free(host->build);
    cache_free(&host->workshop.cache);
    cache_free(&host->planes.cache);
    scene_release(host->planes.scene);
    settings_free(&host->settings);
    free(host);
}

void host_set_scene(struct host *host, struct scene *scene)
{
    struct scene *old = host->planes.scene;
    build_free(host->build);
    host->build = NULL;
    cache_free(&host->planes.cache);
    host->planes = (struct plane_store){ cache_new(), scene_hold(scene), &host->machine };
    scene_release(old);
}

bool host_set(struct host *host, const char *assignment, struct error *error)
{
    return settings_assign(&host->settings, assignment, error);
}

struct world host_world(struct host *host, const struct aspect *aspect)
{
    return (struct world){ &host->settings, host->planes.scene, &host->machine, *aspect, NULL };
}

bool host_update(struct host *host, const struct aspect *aspect, struct error *error)
{
    cache_begin_round(&host->planes.cache);
    cache_begin_round(&host->workshop.cache);
    struct build *build = build_new(host, aspect, error);
    if (!build) {
        cache_undo_round(&host->planes.cache);
        cache_undo_round(&host->workshop.cache);
        return false;
    }
    build_free(host->build);
    host->build = build;
    host->aspect = *aspect;
    const unsigned revision = host->planes.scene->revision;
    cache_keep_round(&host->planes.cache, revision == host->revision ? SPARE_PLANE_BYTES : 0);
    cache_keep_round(&host->workshop.cache, 0);
    host->revision = revision;
    return true;
}

/* Tries two suns, lest one plane that the program always reads should pass for the sun's. */
bool host_reads_other_horizons(struct host *host, const struct aspect *aspect)
{
    const struct bank horizon = {
        "horizon", 360, { CODING_LINEAR, 180, -90, 90 }, { { 0, 180 } }, { { 0, 180 } }
    };
    struct world world = host_world(host, aspect);
    world.stand_in_horizon = &horizon;
    bool reads = false;
    for (int turn = 0; turn < 2 && !reads; turn++) {
        struct arena arena = { 0 };
        struct graph graph;
        struct error ignored; /* the update will report it */
        reads = graph_build(&world, &arena, &graph, &ignored) && graph.reads_other_horizons;
        arena_free(&arena);
        world.aspect.sun_azimuth_deg += 10;
    }
    return reads;
}

double host_parameter(struct host *host, int place, int element)
{
    const struct world world = host_world(host, &host->aspect);
    return graph_parameter(&world, place, element);
}

struct frame_shape host_shape(const struct host *host)
{
    const struct build *build = host->build;
    if (!build)
        return (struct frame_shape){ 0 };
    const struct signal *shown = build->graph.shown;
    const bool grey = signal_key(shown[0]) == signal_key(shown[1]) &&
                      signal_key(shown[0]) == signal_key(shown[2]);
    return (struct frame_shape){ build->frame.width, build->frame.height, build->graph.channels,
                                 grey, build->frame.mask != NULL };
}
