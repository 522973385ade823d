/* The upper convex hulls of a bundle of parallel terrain profiles, built from the far end. From
 * any eye in front of a profile, the skyline is the hull's tangent point: its crest. */
#pragma once

#include <stdbool.h>

/* Bundles hold a multiple of HULL_LINES_ROUND lines, so loops over them need no remainder. */
enum { HULL_LINES_ROUND = 16, HULL_LINES_MOST = 256 };

/* One point on each line. NaN stands for none. */
struct hull_points {
    float distance_m[HULL_LINES_MOST], height_m[HULL_LINES_MOST];
};

struct hull_corner {
    float distance_m, height_m;
};

/* The nth corner of every line, from the far end. Hulls are short, so only the first few rows are
 * ever touched. The padding spreads them over the cache. */
typedef struct hull_corner hull_row[HULL_LINES_MOST + 8];

struct hulls {
    int lines;
    hull_row *rows;
    int counts[HULL_LINES_MOST];
    struct hull_points crest, nearer, farther; /* with its neighbours on the hull */
};

/* `rows` stays the caller's, and needs one row for each call of hulls_advance(). */
void hulls_begin(struct hulls *hulls, int lines, hull_row *rows);

/* Adds a point to each line whose `height_m` is a number, nearer than all before it, and finds
 * every crest as seen from the eyes. */
void hulls_advance(struct hulls *hulls, float distance_m, const float *height_m,
                   float eye_distance_m, const float *eye_height_m);
