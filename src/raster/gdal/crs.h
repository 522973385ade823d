/* Coordinate reference systems. x is always east or longitude. Call between gdal_enter() and
 * gdal_leave(). */
#pragma once

#include <glib.h>
#include <ogr_srs_api.h>

#include "base/error.h"

G_DEFINE_AUTO_CLEANUP_FREE_FUNC(OGRSpatialReferenceH, OSRDestroySpatialReference, NULL)

/* "EPSG:2056", a PROJ string or WKT, as WKT for free(). */
char *crs_from_text(const char *text, struct error *error);

/* The horizontal part alone, for OSRDestroySpatialReference(). NULL when `wkt` is NULL or not a
 * CRS. */
OGRSpatialReferenceH crs_horizontal(const char *wkt);

/* Whether map coordinates mean the same in both. NULL agrees with anything. */
bool crs_agree(const char *a_wkt, const char *b_wkt);

/* For OCTDestroyCoordinateTransformation(). NULL when there is no way between them. */
OGRCoordinateTransformationH crs_transformation(const char *from_wkt, const char *to_wkt);

/* Map units in a full turn of longitude, or 0 when x is not a longitude. */
double crs_full_turn(const char *wkt);
