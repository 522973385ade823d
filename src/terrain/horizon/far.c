/* All the cells on one line towards the sun look at the same profile of far ground, and only its
 * upper convex hull can be anyone's skyline. So a few lines are walked, and each cell finds its
 * tangent on the hulls of the two beside it. */
#include "terrain/horizon/far.h"

#include <glib.h>

enum { LEG_STRIDES = 128, CRESTS_MOST = 128, LINES_MOST = 1024 };

#define STRIDE_CELLS 0.5

/* Lines of one azimuth are parallel over this distance. */
#define PATCH_M 20e3

/* Heights are lowered by the Earth's curve from the line's start, so sight lines are straight. */
struct far_profile {
    int count;
    struct crest {
        float along_m, height_m;
    } crests[CRESTS_MOST];
};

static inline void add_crest(struct far_profile *profile, struct crest next)
{
    for (; profile->count >= 2; profile->count--) {
        const struct crest a = profile->crests[profile->count - 2];
        const struct crest b = profile->crests[profile->count - 1];
        if ((b.height_m - a.height_m) * (next.along_m - a.along_m) >
            (next.height_m - a.height_m) * (b.along_m - a.along_m))
            break;
    }
    if (profile->count == CRESTS_MOST) { /* a smooth dome: half its points describe it as well */
        profile->count /= 2;
        for (size_t i = 1; i < CRESTS_MOST / 2; i++)
            profile->crests[i] = profile->crests[2 * i];
    }
    profile->crests[profile->count++] = next;
}

static inline float tier_height_m(const struct tier *tier, double column, double row)
{
    const float x = min_float(max_float(0, (float)column - 0.5F), (float)(tier->width - 1));
    const float y = min_float(max_float(0, (float)row - 0.5F), (float)(tier->height - 1));
    const int left = (int)x, top = (int)y, right = x > (float)left;
    const float *above = tier->height_m + cell_index(left, top, tier->width);
    const float *below = y > (float)top ? above + tier->width : above;
    return mix_float(mix_float(above[0], above[right], x - (float)left),
                     mix_float(below[0], below[right], x - (float)left), y - (float)top);
}

double far_height_m(const struct far_site *site, double column, double row)
{
    for (int i = 0; site->surround && i < site->surround->count; i++) {
        const struct tier *tier = &site->surround->tiers[i];
        double x = column, y = row;
        cells_carry(site->transform, tier->transform, &x, &y);
        if (x >= 0 && y >= 0 && x <= tier->width && y <= tier->height)
            return tier_height_m(tier, x, y);
    }
    return NAN;
}

struct far_walk {
    double column, row; /* on the tier */
    double azimuth_deg, along_m;
};

/* Light follows a great circle, whose azimuth turns as the meridians converge. Returns whether the
 * walk is still on the tier. */
static bool walk_leg(const struct far_site *site, const struct tier *tier, struct far_walk *walk,
                     struct far_profile *profile)
{
    const struct metric_knot here =
        metric_at(&tier->metric, walk->column / tier->width, walk->row / tier->height);
    const struct vector towards = direction_towards(walk->azimuth_deg, 0);
    const struct grid_step per_m = grid_step_of(here.axes, towards.east, towards.north);
    const double stride_m = STRIDE_CELLS / hypot(per_m.columns, per_m.rows);
    const double bend = 0.5 / tier->metric.radius_m;
    double x = walk->column, x_step = x + per_m.columns * stride_m;
    double y = walk->row, y_step = y + per_m.rows * stride_m;
    cells_carry(tier->transform, site->transform, &x, &y);
    cells_carry(tier->transform, site->transform, &x_step, &y_step);
    x_step -= x;
    y_step -= y;
    bool on_tier = true;
    int strides = 0;
    while (on_tier && strides++ < LEG_STRIDES) {
        walk->column += per_m.columns * stride_m;
        walk->row += per_m.rows * stride_m;
        walk->along_m += stride_m;
        x += x_step;
        y += y_step;
        on_tier = walk->column >= 0 && walk->column <= tier->width && walk->row >= 0 &&
                  walk->row <= tier->height;
        if (!on_tier || (x >= 0 && y >= 0 && x <= site->width && y <= site->height))
            continue;
        const double height_m =
            tier_height_m(tier, walk->column, walk->row) - bend * walk->along_m * walk->along_m;
        if (!isnan(height_m))
            add_crest(profile, (struct crest){ (float)walk->along_m, (float)height_m });
    }
    walk->azimuth_deg +=
        degrees(2 * bend * strides * stride_m) * towards.east * tan(radians(here.latitude_deg));
    return on_tier;
}

/* The walk starts on the site's grid. */
static void find_profile(const struct far_site *site, struct far_walk walk,
                         struct far_profile *profile)
{
    const double *transform = site->transform;
    profile->count = 0;
    for (int i = 0; site->surround && i < site->surround->count; i++) {
        const struct tier *tier = &site->surround->tiers[i];
        cells_carry(transform, tier->transform, &walk.column, &walk.row);
        transform = tier->transform;
        for (int legs = 0; legs < TIER_SIDE_MOST && isfinite(walk.column + walk.row) &&
                           walk_leg(site, tier, &walk, profile);)
            legs++;
    }
}

/* Starts from the crest that served the cell before, and leaves the one that served this. */
static inline float steepest(const struct far_profile *profile, struct crest eye, int *crest)
{
    const struct crest *at = profile->crests;
    int i = min_int(*crest, profile->count - 1);
    if (i < 0)
        return -INFINITY;
    for (int way = 1; way >= -1; way -= 2)
        while (
            i + way >= 0 && i + way < profile->count &&
            (at[i].along_m <= eye.along_m
                 ? way > 0
                 : at[i + way].along_m > eye.along_m &&
                       (at[i + way].height_m - eye.height_m) * (at[i].along_m - eye.along_m) >
                           (at[i].height_m - eye.height_m) * (at[i + way].along_m - eye.along_m)))
            i += way;
    *crest = i;
    return at[i].along_m > eye.along_m
               ? (at[i].height_m - eye.height_m) / (at[i].along_m - eye.along_m)
               : -INFINITY;
}

double far_tangent(const struct far_site *site, double column, double row, double eye_m,
                   double azimuth_deg)
{
    struct far_profile profile;
    int crest = 0;
    find_profile(site, (struct far_walk){ column, row, azimuth_deg, 0 }, &profile);
    return steepest(&profile, (struct crest){ 0, (float)eye_m }, &crest);
}

void far_raise_skyline(const struct far_site *site, double column, double row, double eye_m,
                       float *elevation_deg, int count)
{
#pragma omp parallel for schedule(dynamic, 16) if (site->surround)
    for (int i = 0; i < count; i++)
        elevation_deg[i] = max_float(
            elevation_deg[i],
            (float)degrees(atan(far_tangent(site, column, row, eye_m, 360.0 * i / count))));
}

/* Lines across a patch, counted from its middle. */
struct far_lines {
    struct rect patch;
    struct grid_step along_m, across_m; /* for a step of a column, and of a row */
    double spacing_m;
    int each_side;
    struct far_profile *profiles;
};

static void raise_row(const struct terrain *terrain, const struct far_lines *lines, int y,
                      float *tangents)
{
    const struct rect patch = lines->patch;
    const float *height_m = terrain->height_m + cell_index(patch.x, patch.y + y, terrain->width);
    const double down = y + 0.5 - patch.height / 2.0, bend = 0.5 / terrain->metric->radius_m;
    int crests[2] = { 0, 0 };
    for (int x = 0; x < patch.width; x++) {
        if (isnan(height_m[x]))
            continue;
        const double right = x + 0.5 - patch.width / 2.0;
        const double along_m = right * lines->along_m.columns + down * lines->along_m.rows;
        const double across_m = right * lines->across_m.columns + down * lines->across_m.rows;
        const double place = across_m / lines->spacing_m + lines->each_side;
        const int line = clamp_int((int)place, 0, 2 * lines->each_side - 1);
        const struct crest eye = { (float)along_m,
                                   (float)(height_m[x] - bend * along_m * along_m) };
        const float one = steepest(&lines->profiles[line], eye, &crests[0]);
        const float other = steepest(&lines->profiles[line + 1], eye, &crests[1]);
        const float far =
            isinf(one + other) ? fmaxf(one, other) : mix_float(one, other, (float)(place - line));
        tangents[x] = max_float(tangents[x], far + (float)(2 * bend * along_m));
    }
}

static double shorter_side_m(struct cell_axes axes)
{
    return fmin(hypot(axes.column_east_m, axes.column_north_m),
                hypot(axes.row_east_m, axes.row_north_m));
}

static bool raise_patch(const struct far_site *site, const struct terrain *terrain,
                        struct rect patch, double azimuth_deg, float *tangents, int per_row,
                        struct error *error)
{
    const double column = patch.x + patch.width / 2.0, row = patch.y + patch.height / 2.0;
    const struct cell_axes axes =
        metric_at(terrain->metric, column / terrain->width, row / terrain->height).axes;
    const struct vector way = direction_towards(azimuth_deg, 0);
    struct far_lines lines = {
        patch,
        { axes.column_east_m * way.east + axes.column_north_m * way.north,
          axes.row_east_m * way.east + axes.row_north_m * way.north },
        .across_m = { axes.column_east_m * way.north - axes.column_north_m * way.east,
                      axes.row_east_m * way.north - axes.row_north_m * way.east },
    };
    const double width_m =
        fabs(lines.across_m.columns) * patch.width + fabs(lines.across_m.rows) * patch.height;
    const double length_m =
        fabs(lines.along_m.columns) * patch.width + fabs(lines.along_m.rows) * patch.height;
    const double tier_cell_m =
        shorter_side_m(metric_at(&site->surround->tiers[0].metric, 0.5, 0.5).axes);
    lines.spacing_m = fmax(tier_cell_m / 2, width_m / LINES_MOST);
    if (!(width_m > 0 && isfinite(width_m)))
        return true;
    lines.each_side = (int)(width_m / 2 / lines.spacing_m) + 1;
    g_autofree struct far_profile *profiles =
        allocate(2 * (size_t)lines.each_side + 1, sizeof *profiles, error);
    if (!(lines.profiles = profiles))
        return false;
    const struct grid_step aside = grid_step_of(axes, way.north, -way.east);
    const struct grid_step ahead = grid_step_of(axes, way.east, way.north);
#pragma omp parallel for schedule(dynamic, 4)
    for (int i = -lines.each_side; i <= lines.each_side; i++) {
        /* A line may come onto the grid from outside, and what it crossed there lies behind. */
        const double aside_m = i * lines.spacing_m;
        struct far_walk walk = { column + aside_m * aside.columns, row + aside_m * aside.rows,
                                 azimuth_deg, 0 };
        for (int stride = 1; stride < fmin(length_m / 2 / lines.spacing_m, LINES_MOST); stride++) {
            const double on_m = stride * lines.spacing_m;
            const double x = walk.column + on_m * ahead.columns, y = walk.row + on_m * ahead.rows;
            if (x >= 0 && y >= 0 && x <= site->width && y <= site->height)
                walk.along_m = on_m;
        }
        walk.column += walk.along_m * ahead.columns;
        walk.row += walk.along_m * ahead.rows;
        find_profile(site, walk, &profiles[i + lines.each_side]);
    }
#pragma omp parallel for
    for (int y = 0; y < patch.height; y++)
        raise_row(terrain, &lines, y, tangents + cell_index(0, y, per_row));
    return true;
}

bool far_raise_horizons(const struct far_site *site, const struct terrain *terrain,
                        struct rect rect, double azimuth_deg, float *tangents, struct error *error)
{
    const double cell_m = shorter_side_m(metric_at(terrain->metric, 0.5, 0.5).axes);
    const int side = (int)clamp(PATCH_M / cell_m, 64, 1 << 20);
    for (int y = 0; y < rect.height; y += side)
        for (int x = 0; x < rect.width; x += side) {
            const struct rect patch = { rect.x + x, rect.y + y, min_int(side, rect.width - x),
                                        min_int(side, rect.height - y) };
            if (!raise_patch(site, terrain, patch, azimuth_deg,
                             tangents + cell_index(x, y, rect.width), rect.width, error))
                return false;
        }
    return true;
}
