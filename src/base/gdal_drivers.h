/* Which of GDAL's drivers are loaded, and which of them terralut uses. */
#pragma once

#include <gdal.h>

/* Formats that keep their cells in files: no services, databases or catalogues. Ends with NULL. */
extern const char *const FILE_DRIVERS[];

/* The same for features. None of them opens a file that another names. */
extern const char *const VECTOR_DRIVERS[];

bool driver_reads_files(GDALDriverH driver);

/* Registers GDAL's drivers, unless the process already has. gdal_enter() calls it. */
void drivers_load(void);

/* For a main() in which nothing else uses GDAL, before any thread starts. drivers_load() then keeps
 * only those listed here, and makes GDAL's block cache small. */
void drivers_own_process(void);
bool drivers_are_shared(void);
