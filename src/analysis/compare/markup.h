/* Text and pictures inside an HTML page. */
#pragma once

#include <stdio.h>

#include "analysis/compare/trial.h"

/* Safe between tags and inside quoted attributes, whatever its bytes. */
void markup_text(FILE *page, const char *text);

/* An <img> that holds its own PNG. */
bool markup_image(FILE *page, const uint32_t *pixels, int width, int height, const char *css_class,
                  const char *description, struct error *error);

/* 0xRRGGBB on the scale that every figure uses for error: dark at 0, bright at 1. */
uint32_t error_colour(double share);

/* The least top of the scale, so that an error too small to see does not get a bright colour. */
enum { SCALE_CODES_LEAST = 4 };

/* The scale as a bar, from 0 to `top_codes`. */
void markup_error_scale(FILE *page, int top_codes, bool saturates);
