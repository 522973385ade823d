/* Whole or nothing: in the library, and in the real program when it is stopped while writing. */
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/output.h"
#include "support/grounds.h"
#include "support/suite.h"

static struct error error;

START_TEST(a_link_and_its_files_permissions_are_kept)
{
    assert_runs("echo old >real && chmod 640 real && ln -s real link");
    struct output output;
    assert_ok(output_begin(&output, scratch_path("link"), &error) &&
                  output_fill(&output, "new", 3, &error) && output_commit(&output, &error),
              error);
    ck_assert_str_eq(run("cat real; stat -c ' %%a' real; readlink link")->out, "new 640\nreal\n");
}
END_TEST

START_TEST(two_writers_do_not_share_a_temporary)
{
    struct output first, second;
    assert_ok(output_begin(&first, scratch_path("a"), &error), error);
    assert_ok(output_begin(&second, scratch_path("a"), &error), error);
    assert_ok(output_fill(&first, "1", 1, &error) && output_fill(&second, "22", 2, &error), error);
    assert_ok(output_commit(&first, &error), error);
    output_abandon(&second);
    ck_assert_str_eq(run("cat a; ls -A")->out, "1a\n");
}
END_TEST

START_TEST(an_input_is_known_under_any_name)
{
    assert_runs("echo a >a && ln a hard && ln -s a soft && cp a copy");
    ck_assert(!output_differs_from_input(scratch_path("hard"), scratch_path("a"), &error));
    ck_assert(!output_differs_from_input(scratch_path("./a"), scratch_path("soft"), &error));
    ck_assert(output_differs_from_input(scratch_path("copy"), scratch_path("a"), &error));
}
END_TEST

static const struct {
    const char *output, *command;
} WRITERS[] = {
    { "a.tif", "terralut prepare ../dem.tif --horizons 16 -o a.tif" },
    { "a.png", "terralut render ../dem.tif --program shade --output-size 1500x1500 -o a.png" },
    { "a.tif", "terralut render ../dem.tif --program shade --output-size 2000x2000 -o a.tif" },
    { "a.csv", "terralut luts shade ../dem.tif -o a.csv" },
};

static void set_up(int writer)
{
    ground_save(ground_of(300, 300, 20, rugged_m), "dem.tif", 46);
    assert_runs("mkdir -p work && echo old >work/%s", WRITERS[writer].output);
}

static void assert_only_the_old_file(int writer)
{
    ck_assert_str_eq(run("cd work; cat %s; ls -A | wc -l", WRITERS[writer].output)->out,
                     "old\n1\n");
}

START_TEST(a_full_disk_leaves_the_old_file)
{
    set_up(_i);
    const struct outcome *outcome = run("cd work; ulimit -f 64; %s", WRITERS[_i].command);
    ck_assert_int_eq(outcome->status, 1);
    assert_contains(outcome->err, "Free some space");
    assert_only_the_old_file(_i);
}
END_TEST

static pid_t start(int writer)
{
    char line[256];
    snprintf(line, sizeof line, "exec \"$TERRALUT_PROGRAM\" %s >/dev/null 2>&1",
             strchr(WRITERS[writer].command, ' '));
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGINT, SIG_DFL);
        if (chdir(scratch_path("work")) == 0)
            execl("/bin/sh", "sh", "-c", line, NULL);
        _exit(127);
    }
    return child;
}

/* Lets the child run in short steps, and leaves it stopped once its temporary holds bytes. False if
 * it finished between two looks. */
static bool stop_in_mid_write(pid_t child, int writer)
{
    char name[64];
    snprintf(name, sizeof name, "work/.terralut-0-%s", WRITERS[writer].output);
    const char *temporary = scratch_path(name);
    for (;; usleep(500)) {
        int status = 0;
        struct stat info;
        kill(child, SIGSTOP);
        if (waitpid(child, &status, WUNTRACED) != child || !WIFSTOPPED(status))
            return false;
        if (stat(temporary, &info) == 0 && info.st_size > 0)
            return true;
        kill(child, SIGCONT);
    }
}

static void signal_in_mid_write(int writer, int number)
{
    for (int attempt = 0; attempt < 50; attempt++) {
        set_up(writer);
        const pid_t child = start(writer);
        if (!stop_in_mid_write(child, writer))
            continue;
        int status = 0;
        kill(child, number);
        kill(child, SIGCONT);
        waitpid(child, &status, 0);
        ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == number);
        return;
    }
    ck_abort_msg("never saw %s writing", WRITERS[writer].command);
}

START_TEST(ctrl_c_leaves_the_old_file_and_no_other)
{
    signal_in_mid_write(_i, SIGINT);
    assert_only_the_old_file(_i);
}
END_TEST

START_TEST(kill_9_leaves_the_old_file_and_the_next_run_tidies_up)
{
    signal_in_mid_write(_i, SIGKILL);
    ck_assert_str_eq(run("cat work/%s", WRITERS[_i].output)->out, "old\n");
    assert_runs("cd work && %s && ! ls -A | grep terralut", WRITERS[_i].command);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_link_and_its_files_permissions_are_kept);
    tcase_add_test(tests, two_writers_do_not_share_a_temporary);
    tcase_add_test(tests, an_input_is_known_under_any_name);
    tcase_add_loop_test(tests, a_full_disk_leaves_the_old_file, 0, COUNT_OF(WRITERS));
    tcase_add_loop_test(tests, ctrl_c_leaves_the_old_file_and_no_other, 0, COUNT_OF(WRITERS));
    tcase_add_loop_test(tests, kill_9_leaves_the_old_file_and_the_next_run_tidies_up, 0, 2);
}
