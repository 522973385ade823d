#include "host/reference.h"

/* Where a stage's values go in the working space. A direction's pair takes two blocks. */
struct reference_step {
    uint64_t key;
    int block;
    const struct plane *plane;
    enum operation operation;
    const struct reference_step *sources[2]; /* NULL for a constant */
    struct routine routines[2];
    struct reference_step *next;
};

struct reference {
    const struct kernels *kernels;
    struct reference_step *first, **end;
    int block_count, register_count;
};

struct builder {
    struct reference *reference;
    struct arena *arena;
    struct plane_store *planes;
    GHashTable *steps;
    struct error *error;
};

static const struct reference_step *step_of_stage(struct builder *builder,
                                                  const struct stage *stage);

static void *take(struct arena *arena, size_t bytes, struct error *error)
{
    void *memory = arena_take(arena, 1, bytes);
    return memory ? memory
                  : fail_null(error, "there is not enough memory to run the program. Shorten it.");
}

static bool connect_port(struct builder *builder, struct reference_step *step, int port,
                         struct signal signal)
{
    if (signal.stage && !(step->sources[port] = step_of_stage(builder, signal.stage)))
        return false;
    if (!routine_build(builder->arena, signal.term, &step->routines[port], builder->error)) {
        if (signal.stage)
            error_prefix(builder->error, "%s:%d: ", signal.stage->place.file,
                         signal.stage->place.line);
        return false;
    }
    struct reference *reference = builder->reference;
    reference->register_count =
        max_int(reference->register_count, step->routines[port].register_count);
    return true;
}

static void append(struct reference *reference, struct reference_step *step, int block_number)
{
    step->block = block_number;
    *reference->end = step;
    reference->end = &step->next;
}

static const struct reference_step *step_of_stage(struct builder *builder,
                                                  const struct stage *stage)
{
    struct reference_step *step = keyed_set_find(builder->steps, stage->key);
    if (step || !(step = take(builder->arena, sizeof *step, builder->error)))
        return step;
    step->key = stage->key;
    step->operation = stage->operation;
    if (stage->bank ? !(step->plane =
                            plane_load(builder->planes, stage->bank, stage->plane, builder->error))
                    : !connect_port(builder, step, 0, stage->a) ||
                          !connect_port(builder, step, 1, stage->b))
        return NULL;
    append(builder->reference, step, builder->reference->block_count);
    builder->reference->block_count += step->plane && step->plane->domain.direction_bits ? 2 : 1;
    g_hash_table_add(builder->steps, step);
    return step;
}

const struct reference *reference_new(struct arena *arena, struct plane_store *planes,
                                      const struct kernels *kernels, const struct signal *outputs,
                                      int output_count, struct error *error)
{
    struct reference *reference = take(arena, sizeof *reference, error);
    if (!reference)
        return NULL;
    *reference =
        (struct reference){ kernels, .end = &reference->first, .block_count = output_count };
    struct builder builder = { reference, arena, planes, keyed_set_new(NULL), error };
    bool ok = true;
    for (int i = 0; ok && i < output_count; i++) {
        struct reference_step *step = take(arena, sizeof *step, error);
        if ((ok = step && connect_port(&builder, step, 0, outputs[i])))
            append(reference, step, i);
    }
    g_hash_table_destroy(builder.steps);
    return ok ? reference : NULL;
}

size_t reference_blocks(const struct reference *reference)
{
    return (size_t)reference->block_count + (size_t)reference->register_count;
}

static void decode_plane(const struct plane *plane, const size_t *pixels, size_t count, block *out)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t code = plane_code(plane, pixels[i]);
        if (plane->domain.direction_bits) {
            double pair[2];
            domain_pair(&plane->domain, code, pair);
            out[0][i] = pair[0];
            out[1][i] = pair[1];
        } else {
            out[0][i] = domain_value(&plane->domain, code);
        }
    }
}

static const double *run_port(const struct reference *reference, const struct reference_step *step,
                              int port, size_t count, block *space)
{
    const struct reference_step *source = step->sources[port];
    block *registers = space + reference->block_count;
    if (source)
        memcpy(registers, space + source->block,
               (source->plane && source->plane->domain.direction_bits ? 2 : 1) * sizeof(block));
    routine_start(&step->routines[port], registers);
    return routine_run(&step->routines[port], reference->kernels, registers, count);
}

void reference_run(const struct reference *reference, const size_t *pixels, size_t count,
                   block *space)
{
    for (const struct reference_step *step = reference->first; step; step = step->next) {
        double *out = space[step->block];
        if (step->plane) {
            decode_plane(step->plane, pixels, count, space + step->block);
            continue;
        }
        memcpy(out, run_port(reference, step, 0, count, space), count * sizeof *out);
        const double *b = step->operation ? run_port(reference, step, 1, count, space) : NULL;
        for (size_t i = 0; b && i < count; i++)
            out[i] = operation_result(step->operation, out[i], b[i]);
    }
}
