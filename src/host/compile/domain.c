#include "host/compile/domain.h"

#include "base/key.h"

struct domain domain_linear(struct code_range range, double origin, double step)
{
    return (struct domain){ range, { { origin, step } }, .coding = { .kind = CODING_CLASS } };
}

uint64_t domain_key(const struct domain *domain)
{
    const double numbers[] = { domain->axes[0].origin, domain->axes[0].step, domain->axes[1].origin,
                               domain->axes[1].step,   domain->coding.low,   domain->coding.high };
    uint64_t key = key_with(
        (uint64_t)domain->range.low << 32 | (uint64_t)domain->range.high << 16 | domain->coding.top,
        (uint64_t)domain->zero_from << 32 | (uint64_t)domain->direction_bits << 16 |
            (uint64_t)domain->coding.kind << 1 | domain->whole);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        key = key_with_number(key, numbers[i]);
    return key;
}

double domain_value(const struct domain *domain, double code)
{
    if (domain->zero_from && code >= domain->zero_from)
        return 0;
    return coding_decode(&domain->coding, domain->axes[0].origin + domain->axes[0].step * code);
}

/* As domain_value, but exp costs half of what pow does, and classic needs this at each sun. */
static void decode_logarithms(const struct domain *domain, const double *codes, double *values,
                              size_t count)
{
    const struct axis axis = domain->axes[0];
    const struct coding *coding = &domain->coding;
    const double rate = coding->top ? log(coding->high / coding->low) / coding->top : 0;
    for (size_t i = 0; i < count; i++)
        values[i] = domain->zero_from && codes[i] >= domain->zero_from
                        ? 0
                        : coding->low * exp(rate * (axis.origin + axis.step * codes[i]));
}

void domain_decode(const struct domain *domain, const double *codes, double *values, size_t count)
{
    const struct axis axis = domain->axes[0];
    if (domain->coding.kind == CODING_LOG) {
        decode_logarithms(domain, codes, values, count);
        return;
    }
    if (domain->coding.kind != CODING_CLASS) {
        for (size_t i = 0; i < count; i++)
            values[i] = domain_value(domain, codes[i]);
        return;
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        values[i] = axis.origin + axis.step * codes[i];
}

void domain_pair(const struct domain *domain, uint32_t code, double pair[2])
{
    const uint32_t east = code & ((1U << domain->direction_bits) - 1);
    pair[0] = domain->axes[0].origin + domain->axes[0].step * east;
    pair[1] = domain->axes[1].origin + domain->axes[1].step * (code >> domain->direction_bits);
}
