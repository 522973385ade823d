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
    GHashTable *jobs;
    struct error *error;
};

static const struct reference_step *job_of_stage(struct builder *builder,
                                                 const struct stage *stage);

static struct reference_step *take_job(struct builder *builder)
{
    struct reference_step *job = arena_take(builder->arena, 1, sizeof *job);
    if (!job)
        error_set(builder->error, false,
                  "there is not enough memory to run the program. Shorten it.");
    return job;
}

static bool connect_port(struct builder *builder, struct reference_step *job, int port,
                         struct signal signal)
{
    if (signal.stage && !(job->sources[port] = job_of_stage(builder, signal.stage)))
        return false;
    if (!routine_build(builder->arena, signal.term, &job->routines[port], builder->error)) {
        if (signal.stage)
            error_prefix(builder->error, "%s:%d: ", signal.stage->place.file,
                         signal.stage->place.line);
        return false;
    }
    struct reference *reference = builder->reference;
    reference->register_count =
        max_int(reference->register_count, job->routines[port].register_count);
    return true;
}

static void append(struct reference *reference, struct reference_step *job, int block_number)
{
    job->block = block_number;
    *reference->end = job;
    reference->end = &job->next;
}

static const struct reference_step *job_of_stage(struct builder *builder, const struct stage *stage)
{
    struct reference_step *job = keyed_set_find(builder->jobs, stage->key);
    if (job || !(job = take_job(builder)))
        return job;
    job->key = stage->key;
    job->operation = stage->operation;
    if (stage->bank
            ? !(job->plane = plane_load(builder->planes, stage->bank, stage->plane, builder->error))
            : !connect_port(builder, job, 0, stage->a) || !connect_port(builder, job, 1, stage->b))
        return NULL;
    append(builder->reference, job, builder->reference->block_count);
    builder->reference->block_count += job->plane && job->plane->domain.direction_bits ? 2 : 1;
    g_hash_table_add(builder->jobs, job);
    return job;
}

const struct reference *reference_new(struct arena *arena, struct plane_store *planes,
                                      const struct kernels *kernels, const struct signal *outputs,
                                      int output_count, struct error *error)
{
    struct reference *reference = arena_take(arena, 1, sizeof *reference);
    if (!reference) {
        error_set(error, false, "there is not enough memory to run the program. Shorten it.");
        return NULL;
    }
    *reference =
        (struct reference){ kernels, .end = &reference->first, .block_count = output_count };
    struct builder builder = { reference, arena, planes, keyed_set_new(NULL), error };
    bool ok = true;
    for (int i = 0; ok && i < output_count; i++) {
        struct reference_step *job = take_job(&builder);
        if ((ok = job && connect_port(&builder, job, 0, outputs[i])))
            append(reference, job, i);
    }
    g_hash_table_destroy(builder.jobs);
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

static const double *run_port(const struct reference *reference, const struct reference_step *job,
                              int port, size_t count, block *space)
{
    const struct reference_step *source = job->sources[port];
    block *registers = space + reference->block_count;
    if (source)
        memcpy(registers, space + source->block,
               (source->plane && source->plane->domain.direction_bits ? 2 : 1) * sizeof(block));
    routine_start(&job->routines[port], registers);
    return routine_run(&job->routines[port], reference->kernels, registers, count);
}

void reference_run(const struct reference *reference, const size_t *pixels, size_t count,
                   block *space)
{
    for (const struct reference_step *job = reference->first; job; job = job->next) {
        double *out = space[job->block];
        if (job->plane) {
            decode_plane(job->plane, pixels, count, space + job->block);
            continue;
        }
        memcpy(out, run_port(reference, job, 0, count, space), count * sizeof *out);
        const double *b = job->operation ? run_port(reference, job, 1, count, space) : NULL;
        for (size_t i = 0; b && i < count; i++)
            out[i] = operation_result(job->operation, out[i], b[i]);
    }
}
