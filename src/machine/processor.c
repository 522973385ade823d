#include "machine/processor.h"

#include <stdlib.h>

#include "base/maths.h"
#include "machine/schedule.h"

struct processor {
    struct kernels kernels;
    struct schedule schedule;
    struct wiring wiring;
    size_t word_bytes;
    int threads;
    bool write_back;
    char *buffers;       /* a strip for each thread, or one frame with write-back */
    size_t buffer_bytes; /* from one buffer to the next */
};

static _Alignas(CACHE_LINE_BYTES) const uint16_t ZEROS[STRIP_PIXELS];

static size_t whole_groups(size_t count)
{
    return (count + KERNEL_GROUP - 1) / KERNEL_GROUP * KERNEL_GROUP;
}

static bool allocate_buffers(struct processor *processor, struct error *error)
{
    const size_t pixels = processor->write_back
                              ? whole_groups(processor->wiring.pixel_count) + KERNEL_GROUP
                              : STRIP_PIXELS;
    const size_t sets = processor->write_back ? 1 : (size_t)processor->threads;
    /* Buffers that are whole pages apart would contend for the same sets of the cache. */
    processor->buffer_bytes = pixels * processor->word_bytes + 5 * (size_t)CACHE_LINE_BYTES;
    const size_t bytes = sets * (size_t)processor->schedule.buffer_count * processor->buffer_bytes;
    processor->buffers = allocate_aligned(bytes, error);
    return processor->buffers != NULL;
}

struct processor *processor_new(const struct wiring *wiring, const struct kernels *kernels,
                                int threads, bool write_back, struct error *error)
{
    struct processor *processor = allocate(1, sizeof *processor, error);
    if (!processor)
        return NULL;
    *processor = (struct processor){
        .kernels = *kernels,
        .word_bytes = (size_t)wiring->word_bytes,
        .wiring = *wiring,
        .threads = threads,
        .write_back = write_back,
    };
    if (schedule_build(wiring, &processor->schedule, error) && allocate_buffers(processor, error))
        return processor;
    processor_free(processor);
    return NULL;
}

void processor_free(struct processor *processor)
{
    if (!processor)
        return;
    free(processor->schedule.steps);
    free(processor->buffers);
    free(processor);
}

/* Where one strip lies in the loaded banks and in the buffers. */
struct strip_place {
    size_t bank_offset;
    char *buffers;
};

static struct strip_place place_of(const struct processor *processor, int thread, size_t first)
{
    const size_t offset = first * processor->word_bytes;
    const size_t set_bytes = (size_t)processor->schedule.buffer_count * processor->buffer_bytes;
    return (struct strip_place){
        offset, processor->buffers + (processor->write_back ? offset : (size_t)thread * set_bytes)
    };
}

static inline void *buffer_at(const struct processor *processor, struct strip_place place, int slot)
{
    return place.buffers +
           (size_t)(slot - processor->wiring.loaded_count) * processor->buffer_bytes;
}

static inline const void *slot_at(const struct processor *processor, struct strip_place place,
                                  int slot)
{
    if (slot >= processor->wiring.loaded_count)
        return buffer_at(processor, place, slot);
    const char *bank = processor->wiring.loaded[slot];
    return bank ? (const void *)(bank + place.bank_offset) : ZEROS;
}

static inline void run_step(const struct processor *processor, const struct step *step,
                            struct strip_place place, size_t count)
{
    const struct kernels *kernels = &processor->kernels;
    const bool narrow = processor->word_bytes == 1;
    const void *a = slot_at(processor, place, step->a);
    void *out = buffer_at(processor, place, step->out);
    if (!step->table)
        (narrow ? kernels->alu8 : kernels->alu16)(step->operation, step->inlets, a,
                                                  slot_at(processor, place, step->b), out, count);
    else if (step->table->form == TABLE_FLAT)
        (narrow ? kernels->flat8 : kernels->flat16)(step->table, a, out, count);
    else
        (step->table->form == TABLE_LINE ? kernels->line : kernels->segments)(step->table, a, out,
                                                                              count);
}

void processor_begin_frame(struct processor *processor)
{
    if (!processor->write_back)
        return;
    const size_t pixels = whole_groups(processor->wiring.pixel_count);
#pragma omp parallel num_threads(processor->threads)
    for (int i = 0; i < processor->schedule.step_count; i++)
#pragma omp for schedule(static)
        for (size_t first = 0; first < pixels; first += STRIP_PIXELS)
            run_step(processor, &processor->schedule.steps[i], place_of(processor, 0, first),
                     min_size(pixels - first, STRIP_PIXELS));
}

/* Runs of bytes that are prefetched one after another, `share` bytes at a time. */
struct prefetch {
    const void *const *bases; /* NULL ones are passed over */
    size_t run_count, first, end, share;
    size_t run, at;
};

static struct prefetch fetch_over(const void *const *bases, size_t run_count, size_t first_byte,
                                  size_t end_byte, size_t steps)
{
    const size_t bytes = end_byte > first_byte ? end_byte - first_byte : 0;
    const size_t lines = run_count * ((bytes + CACHE_LINE_BYTES - 1) / CACHE_LINE_BYTES);
    return (struct prefetch){ bases,
                              run_count,
                              first_byte,
                              first_byte + bytes,
                              (lines + steps - 1) / steps * CACHE_LINE_BYTES,
                              0,
                              first_byte };
}

ALWAYS_INLINE void fetch_share(struct prefetch *fetch)
{
    for (size_t left = fetch->share; left > 0 && fetch->run < fetch->run_count;) {
        const char *base = fetch->bases[fetch->run];
        const size_t stop = base ? min_size(fetch->at + left, fetch->end) : 0;
        size_t at = fetch->at;
        for (; at < stop; at += CACHE_LINE_BYTES)
            __builtin_prefetch(base + at);
        left -= at - fetch->at;
        const bool finished = !base || at >= fetch->end;
        fetch->run += finished;
        fetch->at = finished ? fetch->first : at;
    }
}

/* Steps would touch memory in bursts. Each therefore asks for its share of the next strip's codes
 * and of this strip's pixels, so that memory and arithmetic overlap. Memory is quickest in long
 * runs, so the banks are fetched one after another. */
static void run_cascade(const struct processor *processor, struct strip_place place, size_t count,
                        const uint32_t *pixels)
{
    const struct wiring *wiring = &processor->wiring;
    const size_t steps = (size_t)processor->schedule.step_count;
    if (steps == 0)
        return;
    const size_t next = place.bank_offset + count * processor->word_bytes;
    const size_t end =
        min_size(next + count * processor->word_bytes, wiring->pixel_count * processor->word_bytes);
    const void *const target = pixels;
    struct prefetch codes =
        fetch_over(wiring->loaded, (size_t)wiring->loaded_count, next, end, steps);
    struct prefetch picture = fetch_over(&target, 1, 0, count * sizeof *pixels, steps);
    for (size_t i = 0; i < steps; i++) {
        fetch_share(&codes);
        fetch_share(&picture);
        run_step(processor, &processor->schedule.steps[i], place, whole_groups(count));
    }
}

void processor_run_strip(struct processor *processor, int thread, size_t first, size_t count,
                         const uint32_t *pixels, const void *outputs[])
{
    const struct strip_place place = place_of(processor, thread, first);
    if (!processor->write_back)
        run_cascade(processor, place, count, pixels);
    for (int i = 0; i < processor->wiring.output_count; i++)
        outputs[i] = slot_at(processor, place, processor->schedule.outputs[i]);
}
