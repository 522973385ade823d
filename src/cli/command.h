/* A command is src/cli/cmd_NAME.c, which defines `const struct command NAME_command`. The Makefile
 * finds it. main() parses its flags into a zeroed struct, runs it, and frees the struct's texts. */
#pragma once

#include "base/option.h"
#include "base/report.h"

enum { COMMAND_GROUPS_MOST = 12 };

struct command_options {
    const char *title;
    const struct option *table;
    size_t offset; /* of the table's struct inside the command's */
};

struct command {
    const char *name;
    int rank;             /* its place in the help */
    const char *summary;  /* one line */
    const char *usage;    /* what follows the name */
    const char *details;  /* paragraphs, wrapped at 80 columns */
    const char *examples; /* one command a line */
    size_t options_bytes;
    struct command_options groups[COMMAND_GROUPS_MOST]; /* an option named "output" is also -o */
    bool (*run)(void *options, const struct texts *operands, const struct reporter *reporter,
                struct error *error);
};

#define COMMAND(name) extern const struct command name##_command;
#include "commands.inc"
#undef COMMAND

/* In the order of their ranks. NULL past the last. */
const struct command *command_at(int place);
