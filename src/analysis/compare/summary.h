/* A comparison as text, for a terminal or for a program. docs/accuracy.md lists the JSON's keys. */
#pragma once

#include <stdio.h>

#include "analysis/compare/comparison.h"

void summary_write_table(FILE *file, const struct comparison *comparison, const struct host *host);
void summary_write_json(FILE *file, const struct comparison *comparison, const struct host *host);

struct phrase {
    char text[160];
};

struct phrase phrase(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* "8-bit words, 4+4-bit normals fitted to the slopes" */
struct phrase phrase_machine(const struct machine *machine);

/* "sun at 315°, 30° up, visibility 20 km" */
struct phrase phrase_aspect(const struct aspect *aspect);

/* "41.2", or "exact" */
struct phrase phrase_psnr(double psnr_db);

/* Rounded down, so that only all is 100%. */
struct phrase phrase_share(double share);

/* "smooth from 10 bits", "smooth from 7+7 bits" or "never smooth" */
struct phrase phrase_smoothness(const struct bits_sweep *sweep, enum series_name name);

const char *series_title(enum series_name name);
const char *channel_name(int channel);
