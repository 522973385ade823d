/* A chart of the energy and the hours of sun in each part of a period. */
#pragma once

#include "analysis/insolation/periods.h"
#include "analysis/insolation/quantity.h"

bool site_chart_write(const struct periods *periods, const struct sun_sums *sums, const char *title,
                      const char *subtitle, const char *path, struct error *error);
