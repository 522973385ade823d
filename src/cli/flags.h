/* A command's words, as options and operands. */
#pragma once

#include "cli/command.h"

bool flags_parse(const struct command *command, int count, char *const *words, void *options,
                 struct texts *operands, struct error *error);
void flags_free(const struct command *command, void *options);
