/* Checks what a local file refers to. GDAL opens nested files with every driver that is loaded, and
 * some drivers have network clients of their own, which gdal_enter() cannot close. */
#pragma once

#include <gdal.h>

#include "base/error.h"

/* Whether a name goes through one of GDAL's network file systems, such as /vsis3/. */
bool offline_names_remote_store(const char *name);

/* The same, or whether it holds a URL. */
bool offline_names_address(const char *name);

/* Refuses the URL `name`, which the file `path` refers to. */
bool offline_refuse(const char *path, const char *name, struct error *error);

/* Before a file is opened: its sidecars, and VRT sources to any depth. */
bool offline_check_sources(const char *name, struct error *error);

/* After: its overviews, and the files that a label points to. */
bool offline_check_dataset(GDALDatasetH dataset, struct error *error);
