/* The video processor (Hugli and Frei 1981, figure 3). One pass is
 *
 *   selector -> table A --+
 *                        ALU -> output table -> a bank (write-back), or the display
 *   selector -> table B --+
 *
 * Words are 8 or 16 bits. Several passes run in one of the paper's two ways, with equal results:
 *
 *   cascade     a strip of pixels flows through every pass, as through a row of processors, and
 *               what lies between passes never leaves the cache
 *   write-back  each pass crosses the whole frame into full-size banks before the next begins
 *
 * Assumed: the ALU saturates, and there are as many banks as a program needs.
 * Left out: video timing. */
#pragma once

#include "base/error.h"
#include "machine/kernels/kernels.h"

enum { NO_BANK = -1, STRIP_PIXELS = 2048, PROCESSOR_OUTPUTS_MOST = 16 };

/* A NULL table is the identity. With `b` as NO_BANK, the ALU passes A through. */
struct pass {
    int a, b;
    const struct table *table_a, *table_b, *table_out;
    enum alu_operation operation;
};

/* Banks are numbered with the loaded ones first. Pass i then writes bank loaded_count + i. */
struct wiring {
    int word_bytes;
    size_t pixel_count;
    int loaded_count, pass_count, output_count;
    const void **loaded; /* padded by KERNEL_GROUP codes; NULL reads as zeros */
    struct pass *passes;
    int outputs[PROCESSOR_OUTPUTS_MOST];
};

struct processor;

/* What the wiring points to must outlive it. Running allocates nothing. */
struct processor *processor_new(const struct wiring *wiring, const struct kernels *kernels,
                                int threads, bool write_back, struct error *error);
void processor_free(struct processor *processor);

/* Call once for each frame, before its strips. Write-back does its work here. */
void processor_begin_frame(struct processor *processor);

/* Points `outputs` at the codes of up to STRIP_PIXELS pixels, until this thread's next call.
 * `pixels`, which may be NULL, is where the caller will pack them: it is brought into the cache. */
void processor_run_strip(struct processor *processor, int thread, size_t first, size_t count,
                         const uint32_t *pixels, const void *outputs[]);
