#include "scene/metric.h"

#include "base/maths.h"

static struct metric_knot between(const struct metric_knot *a, const struct metric_knot *b,
                                  double share)
{
    return (struct metric_knot){
        .axes = { mix(a->axes.column_east_m, b->axes.column_east_m, share),
                  mix(a->axes.column_north_m, b->axes.column_north_m, share),
                  mix(a->axes.row_east_m, b->axes.row_east_m, share),
                  mix(a->axes.row_north_m, b->axes.row_north_m, share) },
        .latitude_deg = mix(a->latitude_deg, b->latitude_deg, share),
        .longitude_deg = mix(a->longitude_deg, b->longitude_deg, share),
    };
}

struct metric_knot metric_at(const struct metric *metric, double across, double down)
{
    const double x = across * (METRIC_KNOTS - 1), y = down * (METRIC_KNOTS - 1);
    const int column = (int)clamp(x, 0, METRIC_KNOTS - 2), row = (int)clamp(y, 0, METRIC_KNOTS - 2);
    const struct metric_knot *upper = &metric->knots[row][column];
    const struct metric_knot *lower = &metric->knots[row + 1][column];
    const struct metric_knot above = between(upper, upper + 1, x - column);
    const struct metric_knot below = between(lower, lower + 1, x - column);
    return between(&above, &below, y - row);
}
