/* Reads programs that may call the host's built-in functions. */
#pragma once

#include "language/program.h"

/* A built-in program's name, or a file's path. */
struct program *program_load(const char *name_or_path, struct error *error);

/* `name` is for messages. */
struct program *program_parse(const char *name, const char *text, struct error *error);
