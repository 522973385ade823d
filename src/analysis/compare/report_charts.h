/* The report's charts, as inline SVG. Their colours and type come from the style sheet. */
#pragma once

#include <stdio.h>

#include "analysis/compare/sweep.h"
#include "host/inspect.h"

/* Each channel's signed error from -`reach` to `reach` codes, with counts on a log scale. */
void svg_histogram(FILE *page, const struct difference *difference, int reach);

/* The sky at one visibility, with each sun's cell coloured by its largest error. */
void svg_sky(FILE *page, const struct sun_sweep *sweep, int visibility, int top_codes);

/* PSNR against bits, for `count` series with the same lengths. */
void svg_series(FILE *page, const struct bits_series *series, int count, const char *axis_title);

/* A curve, or for a table of directions a reflectance map with north up. */
bool svg_table(FILE *page, const struct host *host, int pass, enum port port, struct error *error);
