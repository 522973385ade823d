/* Picks a command, parses its flags, and turns its result into an exit code. */
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/gdal_drivers.h"
#include "base/output.h"
#include "base/suggest.h"
#include "cli/flags.h"
#include "cli/help.h"
#include "cli/terminal.h"

enum { EXIT_BAD_INPUT = 1, EXIT_BAD_USAGE = 2 };

static void leave_on_signal(int number)
{
    output_abandon_all();
    raise(number); /* the default action is back, so the shell sees the signal */
}

static void catch_signals(void)
{
    const struct sigaction action = { .sa_handler = leave_on_signal,
                                      .sa_flags = (int)SA_RESETHAND };
    const int numbers[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE };
    for (size_t i = 0; i < sizeof numbers / sizeof numbers[0]; i++) {
        struct sigaction before;
        /* Under nohup, an ignored signal stays ignored. */
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    }
    signal(SIGXFSZ, SIG_IGN); /* a size limit then fails the write, like a full disk */
}

/* Planes come and go at one size, and reusing their memory is far cheaper than faulting in more. */
static void keep_freed_memory(void)
{
#if defined(__GLIBC__)
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static const struct command *find_command(const char *name)
{
    struct suggestion suggestion = suggestion_for(name);
    const struct command *command = NULL;
    for (int place = 0; (command = command_at(place)); place++) {
        if (strcmp(command->name, name) == 0)
            return command;
        suggestion_offer(&suggestion, "", command->name);
    }
    fprintf(stderr, "terralut: unknown command %s.%s See terralut --help.\n", name,
            suggestion.text);
    return NULL;
}

static int run_command(const struct command *command, int count, char *const *words)
{
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++)
        if (asks_for_help(words[i])) {
            help_print_command(command);
            return 0;
        }
    struct error error = { 0 };
    struct texts operands = { 0 };
    struct terminal terminal = { 0 };
    const struct reporter reporter = terminal_reporter(&terminal);
    void *options = allocate(1, command->options_bytes, &error);
    ledger_open();
    bool ok = options && flags_parse(command, count, words, options, &operands, &error);
    if (ok)
        flags_warn_of_repeats(command, count, words, options, &reporter);
    ok = ok && command->run(options, &operands, &reporter, &error);
    ledger_close();
    terminal_clear(&terminal);
    if (ok && (fflush(stdout) != 0 || ferror(stdout)))
        ok = fail(&error, "cannot write to standard output. Is the disk full?");
    if (!ok)
        fprintf(stderr, "terralut: %s\n", error.message);
    if (options)
        flags_free(command, options);
    free(options);
    texts_free(&operands);
    return ok ? 0 : error.usage ? EXIT_BAD_USAGE : EXIT_BAD_INPUT;
}

int main(int count, char **words)
{
    if (count < 2) {
        help_print_overview(stderr);
        return EXIT_BAD_USAGE;
    }
    if (strcmp(words[1], "--version") == 0) {
        puts("terralut " TERRALUT_VERSION);
        return 0;
    }
    const bool help = asks_for_help(words[1]) || strcmp(words[1], "help") == 0;
    if (help && count == 2) {
        help_print_overview(stdout);
        return 0;
    }
    const struct command *command = find_command(words[help ? 2 : 1]);
    if (!command)
        return EXIT_BAD_USAGE;
    if (help) {
        help_print_command(command);
        return 0;
    }
    catch_signals();
    keep_freed_memory();
    drivers_own_process();
    return run_command(command, count - 2, words + 2);
}
