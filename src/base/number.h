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

/* X,Y in a terrain's coordinates, or else `lettered`: longitude and latitude. A third is a height.
 */
struct place {
    int count; /* 0 when not given */
    double at[3];
    bool lettered;
};

/* "563000,5183000", "46.8N,9.8E", "N46.8 E9.8" or "46°48'N 9°48'E", with or without a height. */
bool place_parse(const char *text, struct place *place);
