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

struct renderer *renderer_new(struct scene *scene, const struct program *program,
                              const struct machine *machine, struct error *error)
{
    enum isa cap = ISA_SCALAR;
    struct renderer *renderer =
        check_machine(machine, &cap, error) ? allocate(1, sizeof *renderer, error) : NULL;
    if (!renderer)
        return NULL;
    renderer->machine = *machine;
    renderer->machine.threads = machine->threads > 0 ? machine->threads : omp_get_max_threads();
    renderer->kernels = kernels_for(cap);
    renderer->settings.program = program;
    renderer->planes = (struct plane_store){ cache_new(), scene_hold(scene), &renderer->machine };
    renderer->workshop = (struct workshop){ cache_new(), .kernels = &renderer->kernels,
                                            .threads = renderer->machine.threads };
    return renderer;
}

void renderer_free(struct renderer *renderer)
{
    if (!renderer)
        return;
    build_free(renderer->build);
    cache_free(&renderer->workshop.cache);
    cache_free(&renderer->planes.cache);
    scene_release(renderer->planes.scene);
    settings_free(&renderer->settings);
    free(renderer);
}

void renderer_set_scene(struct renderer *renderer, struct scene *scene)
{
    struct scene *old = renderer->planes.scene;
    build_free(renderer->build);
    renderer->build = NULL;
    cache_free(&renderer->planes.cache);
    renderer->planes = (struct plane_store){ cache_new(), scene_hold(scene), &renderer->machine };
    scene_release(old);
}

bool renderer_set(struct renderer *renderer, const char *assignment, struct error *error)
{
    return settings_assign(&renderer->settings, assignment, error);
}

struct world renderer_world(struct renderer *renderer, const struct aspect *aspect)
{
    return (struct world){ &renderer->settings, renderer->planes.scene, &renderer->machine, *aspect,
                           NULL };
}

bool renderer_update(struct renderer *renderer, const struct aspect *aspect, struct error *error)
{
    cache_begin_round(&renderer->planes.cache);
    cache_begin_round(&renderer->workshop.cache);
    struct build *build = build_new(renderer, aspect, error);
    if (!build) {
        cache_undo_round(&renderer->planes.cache);
        cache_undo_round(&renderer->workshop.cache);
        return false;
    }
    build_free(renderer->build);
    renderer->build = build;
    renderer->aspect = *aspect;
    const unsigned revision = renderer->planes.scene->revision;
    cache_keep_round(&renderer->planes.cache,
                     revision == renderer->revision ? SPARE_PLANE_BYTES : 0);
    cache_keep_round(&renderer->workshop.cache, 0);
    renderer->revision = revision;
    return true;
}

/* Tries two suns, lest one plane that the program always reads should pass for the sun's. */
bool renderer_reads_other_horizons(struct renderer *renderer, const struct aspect *aspect)
{
    const struct bank horizon = {
        "horizon", 360, { CODING_LINEAR, 180, -90, 90 }, { { 0, 180 } }, { { 0, 180 } }
    };
    struct world world = renderer_world(renderer, aspect);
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

double renderer_parameter(struct renderer *renderer, int place, int element)
{
    const struct world world = renderer_world(renderer, &renderer->aspect);
    return graph_parameter(&world, place, element);
}

struct frame_shape renderer_shape(const struct renderer *renderer)
{
    const struct build *build = renderer->build;
    if (!build)
        return (struct frame_shape){ 0 };
    const struct signal *shown = build->graph.shown;
    const bool grey = signal_key(shown[0]) == signal_key(shown[1]) &&
                      signal_key(shown[0]) == signal_key(shown[2]);
    return (struct frame_shape){ build->frame.width, build->frame.height, build->graph.channels,
                                 grey, build->frame.mask != NULL };
}
