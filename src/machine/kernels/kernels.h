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
typedef void alu_kernel(enum alu_operation operation, const void *a, const void *b, void *out,
                        size_t count);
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

/* Calls loop(operation, ...) with the operation as a constant. */
#define FOR_ALU_OPERATION(operation, loop, ...)                                                    \
    switch (operation) {                                                                           \
        LOOP_FOR(ALU_ADD, loop, __VA_ARGS__);                                                      \
        LOOP_FOR(ALU_SUBTRACT, loop, __VA_ARGS__);                                                 \
        LOOP_FOR(ALU_AND, loop, __VA_ARGS__);                                                      \
        LOOP_FOR(ALU_OR, loop, __VA_ARGS__);                                                       \
        LOOP_FOR(ALU_XOR, loop, __VA_ARGS__);                                                      \
        LOOP_FOR(ALU_MULTIPLY, loop, __VA_ARGS__);                                                 \
    default:                                                                                       \
        loop(ALU_MULTIPLY_SIGNED, __VA_ARGS__);                                                    \
    }

/* Defines alu8 and alu16 from this instruction set's alu_loop(operation, word_bytes, ...). */
#define DEFINE_ALU_KERNELS()                                                                       \
    TARGET static void alu8(enum alu_operation operation, const void *a, const void *b, void *out, \
                            size_t count){ FOR_ALU_OPERATION(operation, alu_loop, 1, a, b, out,    \
                                                             count) } TARGET static void           \
    alu16(enum alu_operation operation, const void *a, const void *b, void *out, size_t count)     \
    {                                                                                              \
        FOR_ALU_OPERATION(operation, alu_loop, 2, a, b, out, count)                                \
    }
