/* Moves photographs to where their shading matches the terrain's. */
#pragma once

#include "photo/deshade/sun.h"

/* Sets each photograph's shift and reports it, or warns and leaves the photograph alone. */
bool photographs_register(struct photograph *const *photographs, int count,
                          const struct photo_sun *sun, struct photo_site *site,
                          struct error *error);
