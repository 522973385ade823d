#include "support/suite.h"

#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATH_SLOTS = 512, PATH_BYTES = 512, TIMEOUT_S = 900 };

static char suite_folder[] = "/tmp/terralut-test-XXXXXX";
static char test_folder[PATH_BYTES];
static int skipped;

static const char *join(const char *folder, const char *name)
{
    static char slots[PATH_SLOTS][2 * PATH_BYTES];
    static unsigned next;
    char *path = slots[next++ % PATH_SLOTS];
    snprintf(path, sizeof slots[0], "%s/%s", folder, name);
    return path;
}

const char *data_path(const char *name)
{
    const char *folder = getenv("TERRALUT_DATA");
    return join(folder ? folder : "", name);
}

const char *scratch_path(const char *name)
{
    return join(test_folder, name);
}

const char *scratch_file(const char *name, const char *text)
{
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    ck_assert_ptr_nonnull(file);
    fputs(text, file);
    ck_assert_int_eq(fclose(file), 0);
    return path;
}

void skip_test(const TTest *test, const char *reason)
{
    printf("skipped %s: %s\n", test->name, reason);
    fflush(stdout);
    skipped++;
}

void add_data_test(TCase *tests, const TTest *test)
{
    const char *folder = getenv("TERRALUT_DATA");
    if (folder && *folder)
        tcase_add_test(tests, test);
    else
        skip_test(test, "TERRALUT_DATA is not set");
}

static void read_captured(const char *name, char *text, size_t capacity)
{
    FILE *file = fopen(join(suite_folder, name), "rb");
    ck_assert_ptr_nonnull(file);
    text[fread(text, 1, capacity - 1, file)] = '\0';
    fclose(file);
}

const struct outcome *run(const char *format, ...)
{
    static struct outcome outcome;
    char line[8192];
    char script[sizeof line + 4 * (size_t)PATH_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    snprintf(script, sizeof script,
             "export ROOT=\"$PWD\" PATH=\"$(dirname \"$TERRALUT_PROGRAM\"):$PATH\"; cd '%s' && "
             "{ %s\n} >../out 2>../err </dev/null",
             test_folder, line);
    const int status = system(script);
    outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    read_captured("out", outcome.out, sizeof outcome.out);
    read_captured("err", outcome.err, sizeof outcome.err);
    return &outcome;
}

static void make_test_folder(void)
{
    snprintf(test_folder, sizeof test_folder, "%s/XXXXXX", suite_folder);
    ck_assert_ptr_nonnull(mkdtemp(test_folder));
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk)
{
    (void)info, (void)kind, (void)walk;
    return remove(path);
}

static void record_tally(int passed, int failed)
{
    const char *path = getenv("TERRALUT_TALLY");
    FILE *tally = path ? fopen(path, "a") : NULL;
    if (tally) {
        fprintf(tally, "%d %d %d\n", passed, failed, skipped);
        fclose(tally);
    }
}

int main(void)
{
    char absolute[PATH_MAX];
    const char *data = getenv("TERRALUT_DATA");
    if (data && realpath(data, absolute))
        setenv("TERRALUT_DATA", absolute, 1);
    if (realpath("build/terralut", absolute))
        setenv("TERRALUT_PROGRAM", absolute, 0);
    if (!mkdtemp(suite_folder))
        return 1;

    Suite *suite = suite_create(program_invocation_short_name);
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_S);
    tcase_add_checked_fixture(tests, make_test_folder, NULL);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    record_tally(srunner_ntests_run(runner) - failed, failed);
    srunner_free(runner);
    nftw(suite_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    return failed > 0;
}
