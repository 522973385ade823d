/* A compiled program's tables as a picture: one card for each pass. */
#pragma once

#include "host/host.h"

/* In the format of the path's extension. */
bool tables_plot(const char *path, const struct host *host, const char *title, struct error *error);
