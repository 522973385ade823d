/* The files that a command reads and writes, kept so that no output destroys an input or another
 * output. Files are told apart by what they are, not by their names, and it does not matter whether
 * the reading or the writing comes first. text_read(), raster_open() and base/output.h use it, so
 * their callers need not. Until it is opened, as in the library, it keeps and refuses nothing. */
#pragma once

#include "base/error.h"

void ledger_open(void);
void ledger_close(void);
bool ledger_is_open(void);

/* Fails when the file is an output. `name` may wrap it, as /vsizip/a.zip/b.tif does. */
bool ledger_add_input(const char *name, struct error *error);

/* Fails when the file is an input, or has another `owner`: any address that stands for one output.
 * With no owner it is only held against the inputs. `target` is `path` with its links followed. */
bool ledger_add_output(const char *path, const char *target, const void *owner,
                       struct error *error);

bool ledger_has_input(const char *path);

/* The same test for one pair, with no ledger. */
bool output_differs_from_input(const char *output_path, const char *input_name,
                               struct error *error);
