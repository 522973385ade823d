/* A viewshed by brute force, which shares no code with the sweep. */
#pragma once

struct march_ground {
    int width, height;
    const float *height_m;
    double cell_m;
};

/* The height needed at a cell. The eye is counted from the first cell's centre, and the march takes
 * eight steps to a cell over the bilinear surface, on an Earth with refraction 0.13. */
double march_needed_m(const struct march_ground *ground, double eye_x, double eye_y, double above_m,
                      int column, int row);
