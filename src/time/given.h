/* Times as users give them, with a warning for one that is read as UTC. `zone` may be NULL. */
#pragma once

#include "base/report.h"
#include "time/instant.h"

bool given_instant(const char *text, const char *zone, const struct reporter *reporter,
                   struct instant *instant, struct error *error);

/* A bare date gets no warning. */
bool given_day_or_instant(const char *text, const char *zone, const struct reporter *reporter,
                          struct instant *instant, struct error *error);
