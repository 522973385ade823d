/* The GeoTIFFs of albedo and quality, which carry over what the image says of its bands. */
#pragma once

#include "analysis/deshade/source.h"
#include "base/output.h"
#include "photo/deshade/quality.h"

struct deshade_file {
    struct output output;
    GDALDatasetH dataset; /* NULL for a file that is not wanted */
    float no_data;
};

enum { DESHADE_TILE = 256 };

/* Start them zeroed, and abandon them in the end, whatever happened. */
bool deshade_file_begin_albedo(struct deshade_file *file, const char *path,
                               const struct deshade_source *source, struct error *error);
bool deshade_file_begin_quality(struct deshade_file *file, const char *path,
                                const struct deshade_source *source, struct error *error);

/* Overwrites each NaN in `planes` with the file's own no-data value. */
bool deshade_file_put(struct deshade_file *file, struct rect rect, const struct planes *planes,
                      struct error *error);

/* Two steps, so that neither file replaces an old one until both are whole. */
bool deshade_file_close(struct deshade_file *file, struct error *error);
bool deshade_file_commit(struct deshade_file *file, const struct grid *grid, struct error *error);
void deshade_file_abandon(struct deshade_file *file);

/* "filled" for the first bit of a quality code, and so on. */
extern const char *const DOUBT_NAMES[DOUBT_REASONS];
