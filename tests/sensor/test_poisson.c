/* The samplers, against the distributions' own formulas. */
#include <stdlib.h>

#include "sensor/poisson.h"
#include "sensor/random.h"
#include "support/suite.h"

enum { RUNS = 2000, DRAWS = RUNS * POISSON_RUN_MOST };

static const float MEANS[] = {
    0.01F, 0.7F, 4, 9.99F, 10, 10.6F, 33.3F, 250, 1e4F, 654321.5F, 1e7F
};

static float *draw_many(float mean)
{
    float means[POISSON_RUN_MOST], *counts = malloc(DRAWS * sizeof *counts);
    for (int i = 0; i < POISSON_RUN_MOST; i++)
        means[i] = mean;
    for (int run = 0; run < RUNS; run++)
        poisson_draw(run, means, POISSON_RUN_MOST, counts + run * POISSON_RUN_MOST);
    return counts;
}

/* The third moment is what a normal approximation would get wrong. */
START_TEST(variance_and_third_moment_equal_the_mean)
{
    const double mean = MEANS[_i];
    float *counts = draw_many(MEANS[_i]);
    double moments[4] = { 0 };
    for (int i = 0; i < DRAWS; i++) {
        const double excess = counts[i] - mean;
        moments[1] += excess / DRAWS;
        moments[2] += excess * excess / DRAWS;
        moments[3] += excess * excess * excess / DRAWS;
    }
    ck_assert_double_eq_tol(moments[1], 0, 4 * sqrt(mean / DRAWS));
    ck_assert_double_eq_tol(moments[2], mean, 4 * sqrt((mean + 2 * mean * mean) / DRAWS));
    ck_assert_double_eq_tol(moments[3], mean,
                            4 * sqrt((mean + 24 * mean * mean + 15 * pow(mean, 3)) / DRAWS));
    free(counts);
}
END_TEST

START_TEST(counts_pass_a_chi_squared_test)
{
    const double mean = MEANS[_i], reach = 7 * sqrt(mean) + 7;
    const int low = (int)fmax(mean - reach, 0), bins = (int)(mean + reach) - low;
    float *counts = draw_many(MEANS[_i]);
    int *seen = calloc(bins, sizeof *seen), strays = 0, freedom = 0;
    for (int i = 0; i < DRAWS; i++) {
        const int bin = (int)counts[i] - low;
        if (bin < 0 || bin >= bins || counts[i] != floorf(counts[i]))
            strays++;
        else
            seen[bin]++;
    }
    double chi_squared = 0;
    for (int k = low; k < low + bins; k++) {
        const double expected = DRAWS * exp(k * log(mean) - mean - lgamma(k + 1));
        if (expected > 10) {
            chi_squared += pow(seen[k - low] - expected, 2) / expected;
            freedom++;
        }
    }
    ck_assert_int_eq(strays, 0);
    ck_assert_double_lt(chi_squared, freedom + 4 * sqrt(2 * freedom));
    free(seen);
    free(counts);
}
END_TEST

START_TEST(a_count_ignores_its_neighbours_and_no_light_gives_none)
{
    float even[POISSON_RUN_MOST], mixed[POISSON_RUN_MOST], a[POISSON_RUN_MOST], b[POISSON_RUN_MOST];
    for (int i = 0; i < POISSON_RUN_MOST; i++) {
        even[i] = 12;
        mixed[i] = i % 3 ? 12 : 0;
    }
    poisson_draw(5, even, POISSON_RUN_MOST, a);
    poisson_draw(5, mixed, POISSON_RUN_MOST, b);
    for (int i = 0; i < POISSON_RUN_MOST; i++)
        ck_assert_float_eq(b[i], i % 3 ? a[i] : 0);
}
END_TEST

START_TEST(gaussians_follow_the_error_function)
{
    const double limit = _i - 4;
    const double expected = DRAWS * erfc(-limit / M_SQRT2) / 2;
    int below = 0;
    for (int i = 0; i < DRAWS / 2; i++) {
        const struct gaussians pair = random_gaussians(random_key(3, i / 1000), i % 1000);
        below += (pair.first < limit) + (pair.second < limit);
    }
    ck_assert_double_eq_tol(below, expected, 4 * sqrt(expected * (1 - expected / DRAWS)));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, variance_and_third_moment_equal_the_mean, 0, COUNT_OF(MEANS));
    tcase_add_loop_test(tests, counts_pass_a_chi_squared_test, 0, COUNT_OF(MEANS));
    tcase_add_test(tests, a_count_ignores_its_neighbours_and_no_light_gives_none);
    tcase_add_loop_test(tests, gaussians_follow_the_error_function, 0, 9);
}
