/* Numbers in text, read the same under every locale. */
#pragma once

#include <stdbool.h>

/* Reads one finite decimal number at the start of `text`. Returns its end, or NULL. */
const char *number_scan(const char *text, double *value);

/* The whole text, less blanks around it, as one number with a decimal point. */
bool number_parse(const char *text, double *value);

/* Up to `capacity` numbers between commas or blanks. In a list with semicolons, and where only one
 * number is wanted, a comma is a decimal mark. Returns the count, or -1. */
int number_parse_list(const char *text, double *values, int capacity);
