#include <stdlib.h>

#include "support/kernel_check.h"
#include "support/suite.h"

static void assert_equal_to_scalar(enum isa isa)
{
    const struct kernels kernels = kernels_for(isa);
    const char *differs = kernel_that_differs(&kernels);
    ck_assert_msg(!differs, "%s: %s differs from scalar", isa_name(isa), differs);
}

START_TEST(avx2_equals_scalar)
{
    assert_equal_to_scalar(ISA_AVX2);
}
END_TEST

START_TEST(avx512_equals_scalar)
{
    assert_equal_to_scalar(ISA_AVX512);
}
END_TEST

START_TEST(neon_equals_scalar_under_qemu)
{
    const struct outcome *outcome = run(
        "aarch64-linux-gnu-gcc -std=c11 -O2 -static -fopenmp-simd -ffp-contract=off -D_GNU_SOURCE "
        "-I$ROOT/src -I$ROOT/tests $ROOT/src/machine/kernels/*.c $ROOT/src/machine/table.c "
        "$ROOT/tests/support/kernel_check.c $ROOT/tests/machine/kernels/emulated.c -lm -o check && "
        "qemu-aarch64 check");
    ck_assert_msg(outcome->status == 0, "%s%s", outcome->out, outcome->err);
    ck_assert_str_eq(outcome->out, "neon: all equal\n");
}
END_TEST

static void line_one_past_its_end(const struct table *table, const void *in, void *out,
                                  size_t count)
{
    kernels_for(ISA_SCALAR).line(table, in, out, count + 1);
}

START_TEST(the_check_catches_a_write_past_the_end)
{
    struct kernels kernels = kernels_for(ISA_SCALAR);
    kernels.line = line_one_past_its_end;
    ck_assert_pstr_eq(kernel_that_differs(&kernels), "line");
}
END_TEST

START_TEST(the_alu_saturates_and_rounds)
{
    ck_assert_uint_eq(alu_result(ALU_ADD, 255, 200, 100), 255);
    ck_assert_uint_eq(alu_result(ALU_SUBTRACT, 255, 100, 200), 0);
    ck_assert_uint_eq(alu_result(ALU_XOR, 255, 0xf0, 0x3c), 0xcc);
    ck_assert_uint_eq(alu_result(ALU_MULTIPLY, 65535, 32768, 3), 2); /* 1.5 */
    ck_assert_uint_eq(alu_result(ALU_MULTIPLY_SIGNED, 65535, 16384, 49152),
                      32768 - 8192); /* -1/2 by 1/2 */
}
END_TEST

static void add_if(TCase *tests, const TTest *test, bool possible, const char *reason)
{
    if (possible)
        tcase_add_test(tests, test);
    else
        skip_test(test, reason);
}

void add_tests(TCase *tests)
{
    add_if(tests, avx2_equals_scalar, kernels_for(ISA_AVX2).isa == ISA_AVX2, "no AVX2");
    add_if(tests, avx512_equals_scalar, kernels_for(ISA_AVX512).isa == ISA_AVX512,
           "no AVX-512 VBMI");
    add_if(
        tests, neon_equals_scalar_under_qemu,
        system(
            "command -v aarch64-linux-gnu-gcc >/dev/null && command -v qemu-aarch64 >/dev/null") ==
            0,
        "needs gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user");
    tcase_add_test(tests, the_check_catches_a_write_past_the_end);
    tcase_add_test(tests, the_alu_saturates_and_rounds);
}
