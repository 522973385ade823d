/* A compiled program's tables as CSV, one entry a row. */
#pragma once

#include <stdio.h>

#include "host/host.h"

/* A table with more than `entries_most` entries is sampled evenly; 0 writes them all. Returns the
 * number of rows. */
size_t tables_write_csv(FILE *file, const struct host *host, int entries_most);
