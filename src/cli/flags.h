/* A command's words, as options and operands. */
#pragma once

#include "cli/command.h"

bool flags_parse(const struct command *command, int count, char *const *words, void *options,
                 struct texts *operands, struct error *error);

/* The last of a repeated flag wins. This warns where an earlier one said something else. */
void flags_warn_of_repeats(const struct command *command, int count, char *const *words,
                           void *options, const struct reporter *reporter);
void flags_free(const struct command *command, void *options);
