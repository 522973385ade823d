/* The backdrop of the sun chart: sky and terrain, by azimuth and elevation. */
#pragma once

#include "analysis/sun/spot.h"
#include "draw/canvas.h"

struct panorama {
    struct rect rect; /* on the canvas; it spans 360 degrees */
    double left_deg;  /* azimuth */
    double top_deg, bottom_deg;
};

struct canvas_point panorama_point(const struct panorama *panorama, double azimuth_deg,
                                   double elevation_deg);

void panorama_paint(const struct panorama *panorama, const struct spot *spot,
                    struct canvas *canvas);
