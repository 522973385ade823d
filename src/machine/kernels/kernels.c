#include "machine/kernels/kernels.h"

#include <strings.h>

static const char *const ISA_NAMES[ISA_COUNT] = { "scalar", "neon", "avx2", "avx512" };

struct kernels kernels_for(enum isa cap)
{
    struct kernels kernels;
    kernels_use_scalar(&kernels);
#if defined(__x86_64__)
    if (cap >= ISA_AVX2 && __builtin_cpu_supports("avx2"))
        kernels_use_avx2(&kernels);
    if (cap >= ISA_AVX512 && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512vbmi"))
        kernels_use_avx512(&kernels);
#elif defined(__aarch64__)
    if (cap >= ISA_NEON)
        kernels_use_neon(&kernels);
#else
    (void)cap;
#endif
    return kernels;
}

const char *isa_name(enum isa isa)
{
    return ISA_NAMES[isa];
}

bool isa_from_name(const char *name, enum isa *isa)
{
    for (*isa = ISA_SCALAR; *isa < ISA_COUNT; ++*isa)
        if (strcasecmp(name, ISA_NAMES[*isa]) == 0)
            return true;
    return false;
}
