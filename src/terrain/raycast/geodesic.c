#include "terrain/raycast/geodesic.h"

enum { STEPS = 16, AIMING_ROUNDS = 8 };

/* Products of the cell's two sides, in m2. They hold its size and shape but not where north is, so
 * they stay smooth over a pole. */
struct form {
    double xx, xy, yy;
};

static struct form form_of(const struct cell_axes *a)
{
    return (struct form){ a->column_east_m * a->column_east_m +
                              a->column_north_m * a->column_north_m,
                          a->column_east_m * a->row_east_m + a->column_north_m * a->row_north_m,
                          a->row_east_m * a->row_east_m + a->row_north_m * a->row_north_m };
}

static struct form form_mix(struct form a, struct form b, double share)
{
    return (struct form){ mix(a.xx, b.xx, share), mix(a.xy, b.xy, share), mix(a.yy, b.yy, share) };
}

static struct form form_change(struct form from, struct form to, double scale)
{
    return (struct form){ (to.xx - from.xx) * scale, (to.xy - from.xy) * scale,
                          (to.yy - from.yy) * scale };
}

/* The geodesic equation: how a velocity on the grid must change to go straight on the ground.
 * Outside the grid, cells are taken to change as they do at its edge. */
static struct cell_point acceleration(const struct terrain *terrain, struct cell_point at,
                                      struct cell_point velocity)
{
    const int spans = METRIC_KNOTS - 1;
    const double knots_x = (double)spans / terrain->width,
                 knots_y = (double)spans / terrain->height;
    const double x = clamp((at.x + 0.5) * knots_x, 0, spans);
    const double y = clamp((at.y + 0.5) * knots_y, 0, spans);
    const int column = min_int((int)x, spans - 1), row = min_int((int)y, spans - 1);
    const struct metric_knot *upper = &terrain->metric->knots[row][column];
    const struct metric_knot *lower = &terrain->metric->knots[row + 1][column];
    const struct form a = form_of(&upper[0].axes), b = form_of(&upper[1].axes);
    const struct form c = form_of(&lower[0].axes), d = form_of(&lower[1].axes);
    const struct form left = form_mix(a, c, y - row), right = form_mix(b, d, y - row);
    const struct form form = form_mix(left, right, x - column);
    const struct form by_x = form_change(left, right, knots_x);
    const struct form by_y =
        form_change(form_mix(a, b, x - column), form_mix(c, d, x - column), knots_y);

    const double xx = velocity.x * velocity.x, xy = velocity.x * velocity.y;
    const double yy = velocity.y * velocity.y;
    const double pull_x = by_x.xx * xx / 2 + by_y.xx * xy + (by_y.xy - by_x.yy / 2) * yy;
    const double pull_y = by_y.yy * yy / 2 + by_x.yy * xy + (by_x.xy - by_y.xx / 2) * xx;
    const double determinant = form.xx * form.yy - form.xy * form.xy;
    if (!(determinant > 1e-6 * (form.xx + form.yy) * (form.xx + form.yy)))
        return (struct cell_point){ 0, 0 };
    return (struct cell_point){ (form.xy * pull_y - form.yy * pull_x) / determinant,
                                (form.xy * pull_x - form.xx * pull_y) / determinant };
}

static struct cell_point moved(struct cell_point point, struct cell_point by, double share)
{
    return (struct cell_point){ point.x + by.x * share, point.y + by.y * share };
}

static struct cell_axes starting_axes(const struct terrain *terrain, struct cell_point point)
{
    return metric_at(terrain->metric, (point.x + 0.5) / terrain->width,
                     (point.y + 0.5) / terrain->height)
        .axes;
}

void geodesic_follow(const struct terrain *terrain, struct cell_point from,
                     struct ground_offset course, int steps, struct cell_point *points)
{
    const struct cell_axes a = starting_axes(terrain, from);
    const double scale =
        steps * (a.column_east_m * a.row_north_m - a.row_east_m * a.column_north_m);
    struct cell_point velocity = {
        (course.east_m * a.row_north_m - course.north_m * a.row_east_m) / scale,
        (course.north_m * a.column_east_m - course.east_m * a.column_north_m) / scale,
    };
    struct cell_point turn = acceleration(terrain, from, velocity);
    points[0] = from;
    for (int i = 0; i < steps; i++) {
        turn = acceleration(terrain, moved(points[i], velocity, 0.5), moved(velocity, turn, 0.5));
        points[i + 1] = moved(points[i], moved(velocity, turn, 0.5), 1);
        velocity = moved(velocity, turn, 1);
    }
}

struct cell_point geodesic_end(const struct terrain *terrain, struct cell_point from,
                               struct ground_offset course)
{
    struct cell_point points[STEPS + 1];
    geodesic_follow(terrain, from, course, STEPS, points);
    return points[STEPS];
}

struct ground_offset geodesic_between(const struct terrain *terrain, struct cell_point from,
                                      struct cell_point to)
{
    const struct cell_axes a = starting_axes(terrain, from);
    struct ground_offset course = { 0, 0 }, best = { 0, 0 };
    double least_miss = INFINITY;
    for (int round = 0; round <= AIMING_ROUNDS; round++) {
        const struct cell_point miss = moved(to, geodesic_end(terrain, from, course), -1);
        if (round > 0 && hypot(miss.x, miss.y) < least_miss) {
            least_miss = hypot(miss.x, miss.y);
            best = course;
        }
        course.east_m += miss.x * a.column_east_m + miss.y * a.row_east_m;
        course.north_m += miss.x * a.column_north_m + miss.y * a.row_north_m;
    }
    return best;
}

double geodesic_cell_m(const struct terrain *terrain)
{
    const struct cell_axes a = metric_at(terrain->metric, 0.5, 0.5).axes;
    return sqrt(fabs(a.column_east_m * a.row_north_m - a.row_east_m * a.column_north_m));
}
