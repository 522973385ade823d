/* Marks a function of plain loops to be built for each vector width, and chosen when the program
 * loads. Nothing is fused or reordered, so every width gives the same bits. */
#pragma once

#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define VECTORISED __attribute__((target_clones("default", "avx2", "arch=x86-64-v4")))
#else
#define VECTORISED
#endif

/* A call would keep its loop from vectorising. */
#define IN_LOOP static inline __attribute__((always_inline))
