/* What every test file uses. A file defines add_tests(); support/suite.c has main(). */
#pragma once

#include <check.h>
#include <math.h>
#include <stdbool.h>

#undef fail /* Check's old name for ck_abort_msg() */
#include "base/error.h"

void add_tests(TCase *tests);

/* Adds a test that needs TERRALUT_DATA, or reports it as skipped. */
void add_data_test(TCase *tests, const TTest *test);
void skip_test(const TTest *test, const char *reason);

/* These paths stay valid until the test ends. Each test has an empty scratch folder of its own. */
const char *data_path(const char *name);
const char *scratch_path(const char *name);
const char *scratch_file(const char *name, const char *text);

struct outcome {
    int status; /* the exit code, or 128 + the signal */
    char out[65536], err[16384];
};

/* Runs a shell line in the scratch folder, with the built terralut first on PATH. $ROOT is the
 * project's root. The outcome stays valid until the next call. */
const struct outcome *run(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define assert_ok(call, error) ck_assert_msg((call), "%s", (error).message)
#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr((text), (part)) != NULL, "no \"%s\" in: %.2000s", (part), (text))
#define assert_runs(...)                                                                           \
    do {                                                                                           \
        const struct outcome *ran = run(__VA_ARGS__);                                              \
        ck_assert_msg(ran->status == 0, "exit %d: %.2000s", ran->status, ran->err);                \
    } while (0)

/* The larger of two errors. fmax() would pass over a NaN, and so hide it. */
static inline double worse(double worst, double error)
{
    return isnan(error) ? INFINITY : fmax(worst, error);
}
