/* The kernel check as a program of its own, for another architecture. */
#include <stdio.h>

#include "support/kernel_check.h"

int main(void)
{
    const struct kernels kernels = kernels_for(ISA_NEON);
    const char *differs = kernel_that_differs(&kernels);
    printf("%s: %s\n", isa_name(kernels.isa), differs ? differs : "all equal");
    return differs != NULL;
}
