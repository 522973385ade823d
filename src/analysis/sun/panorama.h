/* The backdrop of the sun chart: sky and terrain, by azimuth and elevation. */
#pragma once

#include "analysis/sun/spot.h"
#include "draw/chart.h"

/* The chart spans 360 degrees of azimuth, and the point is wrapped into it. */
struct point panorama_point(const struct chart *panorama, double azimuth_deg, double elevation_deg);

void panorama_paint(const struct chart *panorama, const struct spot *spot, struct canvas *canvas);
