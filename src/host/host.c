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

bool machine_has_components(const struct machine *machine)
{
    return machine->kind != MACHINE_CLASSIC && !machine->coarse_banks && machine->normal_bits == 8;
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
    host->tables = (struct table_store){ cache_new(), .kernels = &host->kernels,
                                         .threads = host->machine.threads };
    return host;
}

void host_free(struct host *host)
{
    if (!host)
        return;
    build_free(host->build);
    cache_free(&host->tables.cache);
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
    cache_clear(&host->planes.cache);
    host->planes.scene = scene_hold(scene);
    scene_release(old);
}

bool host_set(struct host *host, const char *assignment, struct error *error)
{
    return settings_assign(&host->settings, assignment, error);
}

bool host_update(struct host *host, const struct aspect *aspect, struct error *error)
{
    cache_begin_round(&host->planes.cache);
    cache_begin_round(&host->tables.cache);
    struct build *build = build_new(host, aspect, error);
    if (!build) {
        cache_undo_round(&host->planes.cache);
        cache_undo_round(&host->tables.cache);
        return false;
    }
    build_free(host->build);
    host->build = build;
    cache_keep_round(&host->planes.cache, SPARE_PLANE_BYTES);
    cache_keep_round(&host->tables.cache, 0);
    return true;
}

void host_aim(struct host *host, bool aims)
{
    host->aims = aims;
}

bool host_reads_aimable(const struct host *host)
{
    return host->build->graph.reads_aimable;
}

double host_parameter(const struct host *host, int place, int element)
{
    return graph_parameter(&host->build->inputs, place, element);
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
