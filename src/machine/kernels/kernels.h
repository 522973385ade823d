/* The inner loops. The table is filled with the scalar ones, which are the specification, and each
 * instruction set then overrides what it can, bit for bit. */
#pragma once

#include "machine/alu.h"
#include "machine/kernels/arithmetic.h"

/* Tables and the ALU take whole groups of this many codes, so buffers are padded to it. */
enum { KERNEL_GROUP = 64 };

enum isa { ISA_SCALAR, ISA_NEON, ISA_AVX2, ISA_AVX512, ISA_COUNT };

/* `out` may be one of the inputs. */
typedef void lookup_kernel(const struct table *table, const void *in, void *out, size_t count);
/* The ALU with its input tables, each of which is NULL, flat for 8-bit words or a line for 16. */
typedef void alu_kernel(enum alu_operation operation, const struct table *const tables[2],
                        const void *a, const void *b, void *out, size_t count);
/* Writes exactly `count` opaque pixels, from the high byte of each red, green and blue word. */
typedef void pack_kernel(const void *const channels[3], uint32_t *pixels, size_t count);

struct kernels {
    enum isa isa;
    lookup_kernel *flat8, *flat16, *line, *segments;
    alu_kernel *alu8, *alu16;
    pack_kernel *pack8, *pack16;
    void (*calculate)(enum arithmetic operation, const double *const in[3], double *out,
                      size_t count);
    struct value_range (*range)(const double *values, size_t count);
    void (*quantise)(struct quantiser quantiser, const double *values, uint16_t *codes,
                     size_t count);
};

/* The best that this processor has, up to `cap`. */
struct kernels kernels_for(enum isa cap);

const char *isa_name(enum isa isa);
bool isa_from_name(const char *name, enum isa *isa);

void kernels_use_scalar(struct kernels *kernels);
void kernels_use_neon(struct kernels *kernels);
void kernels_use_avx2(struct kernels *kernels);
void kernels_use_avx512(struct kernels *kernels);

/* Packs pixels `first` up to `count`: the tail that a vector kernel leaves. */
void pack_scalar(const void *const channels[3], int word_bytes, uint32_t *pixels, size_t first,
                 size_t count);

/* What stands before one of the ALU's inputs. */
enum inlet { INLET_OPEN, INLET_FLAT8, INLET_GAIN, INLET_LINE };

struct alu_call {
    const struct table *const *tables;
    const void *a, *b;
    void *out;
    size_t bytes;
};

/* Defines alu8 and alu16 from this instruction set's
 * alu_loop(operation, word_bytes, inlet_a, inlet_b, call), with a loop for each usual case.
 */
#define DEFINE_ALU_KERNELS()                                                                       \
    TARGET ALWAYS_INLINE void alu_for_b(enum alu_operation operation, int word_bytes,              \
                                        enum inlet inlet_a, struct alu_call call)                  \
    {                                                                                              \
        if (!call.tables[1])                                                                       \
            alu_loop(operation, word_bytes, inlet_a, INLET_OPEN, call);                            \
        else if (word_bytes == 1)                                                                  \
            alu_loop(operation, word_bytes, inlet_a, INLET_FLAT8, call);                           \
        else if (line_is_gain(call.tables[1]))                                                     \
            alu_loop(operation, word_bytes, inlet_a, INLET_GAIN, call);                            \
        else                                                                                       \
            alu_loop(operation, word_bytes, inlet_a, INLET_LINE, call);                            \
    }                                                                                              \
    TARGET ALWAYS_INLINE void alu_for_a(enum alu_operation operation, int word_bytes,              \
                                        struct alu_call call)                                      \
    {                                                                                              \
        if (!call.tables[0])                                                                       \
            alu_for_b(operation, word_bytes, INLET_OPEN, call);                                    \
        else if (word_bytes == 1)                                                                  \
            alu_for_b(operation, word_bytes, INLET_FLAT8, call);                                   \
        else if (line_is_gain(call.tables[0]))                                                     \
            alu_for_b(operation, word_bytes, INLET_GAIN, call);                                    \
        else                                                                                       \
            alu_for_b(operation, word_bytes, INLET_LINE, call);                                    \
    }                                                                                              \
    TARGET static void alu8(enum alu_operation operation, const struct table *const tables[2],     \
                            const void *a, const void *b, void *out, size_t count)                 \
    {                                                                                              \
        const struct alu_call call = { tables, a, b, out, count };                                 \
        switch (operation) {                                                                       \
            LOOP_FOR(ALU_ADD, alu_for_a, 1, call);                                                 \
        default:                                                                                   \
            alu_for_a(operation, 1, call);                                                         \
        }                                                                                          \
    }                                                                                              \
    TARGET static void alu16(enum alu_operation operation, const struct table *const tables[2],    \
                             const void *a, const void *b, void *out, size_t count)                \
    {                                                                                              \
        const struct alu_call call = { tables, a, b, out, 2 * count };                             \
        switch (operation) {                                                                       \
            LOOP_FOR(ALU_ADD, alu_for_a, 2, call);                                                 \
            LOOP_FOR(ALU_SUBTRACT, alu_for_a, 2, call);                                            \
            LOOP_FOR(ALU_MULTIPLY, alu_for_a, 2, call);                                            \
            LOOP_FOR(ALU_MULTIPLY_SIGNED, alu_for_a, 2, call);                                     \
        default:                                                                                   \
            alu_for_a(operation, 2, call);                                                         \
        }                                                                                          \
    }
