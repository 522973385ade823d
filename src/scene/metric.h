/* How a grid lies on the ground: true metres and true north, whatever its CRS. */
#pragma once

enum { METRIC_KNOTS = 33 };

#define EARTH_RADIUS_M 6371008.8

/* The ground covered by a step of one column, and by a step of one row. A north-up grid of 10 m
 * cells has { 10, 0, 0, -10 }. */
struct cell_axes {
    double column_east_m, column_north_m;
    double row_east_m, row_north_m;
};

struct metric_knot {
    struct cell_axes axes;
    double latitude_deg, longitude_deg; /* longitude runs on past 180, without a jump */
};

/* Knots spread evenly from the grid's first outer corner to its last, as [row][column]. */
struct metric {
    double radius_m; /* of the body, for curvature */
    struct metric_knot knots[METRIC_KNOTS][METRIC_KNOTS];
};

/* `across` and `down` run from 0 to 1 over the grid. */
struct metric_knot metric_at(const struct metric *metric, double across, double down);
