#include "terrain/horizon/course.h"

enum {
    LEG_STEPS = 16, /* a line is straight for this long */
    BAND_LANES_FEWEST = 2,
    BAND_LANES_MOST = 124,
    THIN_BAND_LANES_FEWEST = 28,
    PATCH_STEPS_FEWEST = 64,
    PATCH_CELLS_FEWEST = 12,
    PROBES = 5, /* along each side of a patch */
};

/* Limits on how far the azimuth may turn on the grid: over a patch, across a band, and over the
 * length of a long shadow. The last keeps a line of one azimuth close to a ray of light, which
 * follows a great circle. It matters only near a pole. */
static const double PATCH_TURN_DEG = 15, BAND_TURN_DEG = 0.3, SHADOW_TURN_DEG = 4;
static const double LONG_SHADOW_M = 50e3;

/* One metre along the azimuth, at a place that is clamped to the patch. */
static struct grid_step heading_at(const struct course *course, double column, double row)
{
    const struct terrain *terrain = course->terrain;
    const struct rect patch = course->patch;
    const double across =
        (clamp(column, patch.x, patch.x + patch.width - 1) + 0.5) / terrain->width;
    const double down = (clamp(row, patch.y, patch.y + patch.height - 1) + 0.5) / terrain->height;
    return grid_step_of(metric_at(terrain->metric, across, down).axes, course->towards.east,
                        course->towards.north);
}

/* How far a heading differs from another, in direction and in scale, as an angle. */
static double change_deg(struct grid_step from, struct grid_step to)
{
    return degrees(hypot(to.columns - from.columns, to.rows - from.rows) /
                   hypot(from.columns, from.rows));
}

/* The largest change from the patch's middle to a probe, and from one lane to the next. */
static void probe_patch(const struct course *course, struct grid_step middle, double *spread_deg,
                        double *per_lane_deg)
{
    const struct rect patch = course->patch;
    const double column_gap = (patch.width - 1.0) / (PROBES - 1);
    const double row_gap = (patch.height - 1.0) / (PROBES - 1);
    const double lane_gap = fmax(course->along_rows ? column_gap : row_gap, 1);
    struct grid_step probes[PROBES][PROBES];
    *spread_deg = *per_lane_deg = 0;
    for (int y = 0; y < PROBES; y++)
        for (int x = 0; x < PROBES; x++) {
            probes[y][x] = heading_at(course, patch.x + x * column_gap, patch.y + y * row_gap);
            const struct grid_step beside =
                course->along_rows ? probes[y][max_int(x - 1, 0)] : probes[max_int(y - 1, 0)][x];
            *spread_deg = fmax(*spread_deg, change_deg(middle, probes[y][x]));
            *per_lane_deg = fmax(*per_lane_deg, change_deg(beside, probes[y][x]) / lane_gap);
        }
}

/* The most steps that a line of a band takes to cross all the grid's lanes. */
static double steps_to_cross(const struct course *course, struct grid_step middle,
                             double spread_deg)
{
    const double slant =
        course->along_rows ? middle.columns / middle.rows : middle.rows / middle.columns;
    const double least_slant = fabs(slant) - 3 * radians(spread_deg);
    return least_slant > 0 ? (course->lanes + course->band_lanes) / least_slant : INFINITY;
}

bool course_plan(struct course *course, const struct terrain *terrain, struct rect patch,
                 double azimuth_deg)
{
    *course = (struct course){ .terrain = terrain,
                               .towards = direction_towards(azimuth_deg, 0),
                               .patch = patch };
    const struct grid_step middle =
        heading_at(course, patch.x + (patch.width - 1) / 2.0, patch.y + (patch.height - 1) / 2.0);
    course->along_rows = fabs(middle.rows) >= fabs(middle.columns);
    course->backward = (course->along_rows ? middle.rows : middle.columns) < 0;
    course->steps = course->along_rows ? terrain->height : terrain->width;
    course->lanes = course->along_rows ? terrain->width : terrain->height;

    double spread_deg = 0, per_lane_deg = 0;
    probe_patch(course, middle, &spread_deg, &per_lane_deg);
    course->band_lanes = 2 * (int)clamp(BAND_TURN_DEG / fmax(per_lane_deg, 1e-9) / 2,
                                        BAND_LANES_FEWEST / 2.0, BAND_LANES_MOST / 2.0);

    /* On a strip, a wide band would be mostly off the grid, and so would most of a long line. */
    course->band_lanes =
        min_int(course->band_lanes, max_int(THIN_BAND_LANES_FEWEST, course->lanes / 2 * 4));
    const struct rect along = course_rect(course, patch);
    const double crossing_steps = steps_to_cross(course, middle, spread_deg);
    course->end_step =
        (int)fmin(course->steps, along.x + along.width + crossing_steps + 2 * LEG_STEPS);
    if (along.width > fmax(6 * crossing_steps, PATCH_STEPS_FEWEST) && along.width > along.height)
        return false;

    const int side_cells = max_int(patch.width, patch.height);
    const double side_m = side_cells / hypot(middle.columns, middle.rows);
    const double shadow_turn_deg = 2 * spread_deg * fmin(1, LONG_SHADOW_M / side_m);
    return side_cells < 2 * PATCH_CELLS_FEWEST ||
           (spread_deg <= PATCH_TURN_DEG && shadow_turn_deg <= SHADOW_TURN_DEG);
}

struct rect course_rect(const struct course *course, struct rect rect)
{
    if (course->along_rows)
        rect = (struct rect){ rect.y, rect.x, rect.height, rect.width };
    if (course->backward)
        rect.x = course->steps - rect.x - rect.width;
    return rect;
}

struct course_layout course_layout(const struct course *course, struct rect rect)
{
    const ptrdiff_t forward = course->along_rows ? rect.width : 1;
    const ptrdiff_t corner = -((ptrdiff_t)rect.y * rect.width + rect.x);
    return (struct course_layout){
        .origin = corner + (course->backward ? (course->steps - 1) * forward : 0),
        .per_step = course->backward ? -forward : forward,
        .per_lane = course->along_rows ? 1 : rect.width,
    };
}

/* What one step adds to a point. Lanes move by whole 65536ths, which add up exactly, so a line
 * along an axis or a diagonal stays on the cells' centres. */
static struct course_point stride_at(const struct course *course, double step, double lane)
{
    const double along = course->backward ? course->steps - 1 - step : step;
    const struct grid_step heading =
        course->along_rows ? heading_at(course, lane, along) : heading_at(course, along, lane);
    const double sideways = course->along_rows ? heading.columns : heading.rows;
    const double onward = fabs(course->along_rows ? heading.rows : heading.columns);
    const double steps_per_m =
        fmax(fmax(onward, fabs(sideways) / COURSE_LANES_PER_STEP_MOST), 1e-9);
    return (struct course_point){ round(sideways / steps_per_m * 65536) / 65536, 1 / steps_per_m };
}

/* From the patch's middle, with `way` as 1 or -1, until the line has left the steps wanted. */
static void trace_one_way(const struct course *course, int lane, int way, int first, int end,
                          struct course_point *points)
{
    const struct rect patch = course_rect(course, course->patch);
    struct course_point point = { .lane = lane };
    int step = patch.x + patch.width / 2;
    struct course_point stride = stride_at(course, step, lane);
    for (; way > 0 ? step < end : step >= first; step += way * LEG_STEPS) {
        const double half_leg = way * LEG_STEPS / 2.0;
        stride = stride_at(course, step + half_leg, point.lane + half_leg * stride.lane);
        for (int i = 0; i != way * LEG_STEPS; i += way)
            if (step + i >= first && step + i < end)
                points[step + i] = (struct course_point){
                    point.lane + i * stride.lane,
                    point.distance_m + i * stride.distance_m,
                };
        point.lane += way * LEG_STEPS * stride.lane;
        point.distance_m += way * LEG_STEPS * stride.distance_m;
    }
}

void course_trace(const struct course *course, int lane, int first, int end,
                  struct course_point *points)
{
    trace_one_way(course, lane, 1, first, end, points);
    trace_one_way(course, lane, -1, first, end, points);
}
