/* Keeps GDAL from reaching the network or running code on a local file's say-so. */
#pragma once

#include <gdal.h>

#include "base/error.h"

/* Once, for the process: takes away the drivers, file systems and options that could. */
void offline_enforce(void);

/* Lets this thread open one "/vsicurl/" name, until it is called with NULL. */
void offline_permit(const char *name);

/* Whether a name goes through one of GDAL's network file systems, such as /vsis3/. */
bool offline_names_remote_store(const char *name);

/* Some libraries below GDAL have their own HTTP clients, so what a file refers to is checked too:
 * before it is opened (VRT sources to any depth, and sidecars), and after. */
bool offline_check_sources(const char *name, struct error *error);
bool offline_check_dataset(GDALDatasetH dataset, struct error *error);
