/* What the readers of tables and of OGR's formats share. Use inside gdal_enter(). */
#pragma once

#include <ogr_api.h>

#include "raster/vector/features.h"

/* Each adds features that are like `record`, in the file's own coordinates. */
bool features_add_point(struct features *features, const struct feature *record, double x, double y,
                        struct error *error);
bool features_add_geometry(struct features *features, const struct feature *record,
                           OGRGeometryH geometry, struct error *error);

/* Gives a record room for `most` fields, and then one field, unless its text is empty. */
bool record_begin(struct features *features, struct feature *record, int most, struct error *error);
bool record_add_field(struct features *features, struct feature *record, const char *key,
                      const char *text, struct error *error);

/* Carries the features from `first` on onto the grid. `crs_wkt` is as locator_carry() takes it. */
bool features_locate(struct features *features, int first, const struct locator *locator,
                     const char *crs_wkt, struct error *error);

bool features_read_table(const struct locator *locator, struct features *features,
                         struct error *error);
bool features_read_dataset(GDALDatasetH dataset, const struct locator *locator,
                           struct features *features, struct error *error);
