/* A cell is named by its place `along` the grid's length, and by its `lane` across it. */
#include "terrain/horizon/thin.h"

#include "base/vectorised.h"
#include "terrain/horizon/samples.h"

enum { LANES_MOST = 16, LENGTH_FEWEST = 1024, RUN_CELLS = 512, REACH_CELLS = 256 };

/* How far the azimuth may turn on the grid over one run, which takes that of its middle. */
static const double RUN_TURN_DEG = 0.1;

/* Cells in one metre of a ray. */
struct thin_heading {
    double along, lanes;
};

/* The heights of a run, with all that its rays reach. Beyond the grid, everything is a void. */
struct thin_run {
    float heights_m[LANES_MOST + 2][RUN_CELLS + 2 * REACH_CELLS];
    int lanes;
    struct thin_heading heading;
    float sea_level_m, bend_per_m;
};

static bool is_tall(const struct terrain *terrain)
{
    return terrain->height > terrain->width;
}

/* The same cells with the grid's length as x. */
static struct rect laid_along(const struct terrain *terrain, struct rect rect)
{
    return is_tall(terrain) ? (struct rect){ rect.y, rect.x, rect.height, rect.width } : rect;
}

static struct rect whole_grid(const struct terrain *terrain)
{
    return laid_along(terrain, (struct rect){ 0, 0, terrain->width, terrain->height });
}

/* `side` goes from 0 to 1 across the lanes. */
static struct thin_heading heading_at(const struct terrain *terrain, double azimuth_deg, int along,
                                      double side)
{
    const bool tall = is_tall(terrain);
    const double share = fmin(1, (double)along / whole_grid(terrain).width);
    const struct vector towards = direction_towards(azimuth_deg, 0);
    const struct grid_step step =
        grid_step_of(metric_at(terrain->metric, tall ? side : share, tall ? share : side).axes,
                     towards.east, towards.north);
    return tall ? (struct thin_heading){ step.rows, step.columns }
                : (struct thin_heading){ step.columns, step.rows };
}

bool thin_grid_suits(const struct terrain *terrain, double azimuth_deg)
{
    const struct rect grid = whole_grid(terrain);
    bool suits = grid.height <= LANES_MOST && grid.width >= LENGTH_FEWEST;
    for (int first = 0; suits && first < grid.width; first += RUN_CELLS) {
        const struct thin_heading middle =
            heading_at(terrain, azimuth_deg, first + RUN_CELLS / 2, 0.5);
        const struct thin_heading corner = heading_at(terrain, azimuth_deg, first, 0);
        suits = grid.height * fabs(middle.along) < (REACH_CELLS - 2) * fabs(middle.lanes) &&
                hypot(corner.along - middle.along, corner.lanes - middle.lanes) <
                    radians(RUN_TURN_DEG / 2) * hypot(middle.along, middle.lanes);
    }
    return suits;
}

static inline const float *cells_from(const struct thin_run *run, int along, int lane)
{
    return &run->heights_m[lane + 1][along + REACH_CELLS];
}

static void load_run(struct thin_run *run, const struct terrain *terrain, int first)
{
    const ptrdiff_t per_cell = is_tall(terrain) ? terrain->width : 1;
    const ptrdiff_t per_lane = is_tall(terrain) ? 1 : terrain->width;
    const int start = first - REACH_CELLS, length = whole_grid(terrain).width;
    const int end = min_int(first + RUN_CELLS + REACH_CELLS, length);
    for (int lane = -1; lane <= run->lanes; lane++) {
        float *row_m = run->heights_m[lane + 1];
#pragma omp simd
        for (int i = 0; i < RUN_CELLS + 2 * REACH_CELLS; i++)
            row_m[i] = NAN;
        for (int at = max_int(start, 0); lane >= 0 && lane < run->lanes && at < end; at++)
            row_m[at - start] = terrain->height_m[at * per_cell + lane * per_lane];
    }
}

static inline void look_at(const struct thin_run *run, int lane, struct height_blend ground,
                           double distance_m, float *tangents)
{
    const float per_m = 1 / (float)distance_m, sag = (float)distance_m * run->bend_per_m;
    const float *eyes_m = cells_from(run, 0, lane);
#pragma omp simd
    for (int i = 0; i < RUN_CELLS; i++)
        tangents[i] = max_float(tangents[i], (blend_at(ground, i) - eyes_m[i]) * per_m - sag);
}

/* The bare body's horizon, and the bilinear patch at each cell's corner. */
VECTORISED static void look_underfoot(const struct thin_run *run, int lane, float *tangents)
{
    const struct thin_heading heading = run->heading;
    const double distance_m = UNDERFOOT_CELLS / hypot(heading.along, heading.lanes);
    const float onward = (float)fabs(heading.along * distance_m), per_m = 1 / (float)distance_m;
    const float aside = (float)fabs(heading.lanes * distance_m);
    const float *eyes_m = cells_from(run, 0, lane);
    const float *beside_m = cells_from(run, 0, lane + (heading.lanes < 0 ? -1 : 1));
    const int way = heading.along < 0 ? -1 : 1;
    const float sea_level_m = run->sea_level_m, bend_per_m = run->bend_per_m;
#pragma omp simd
    for (int i = 0; i < RUN_CELLS; i++) {
        const float ground_m = mix_float(mix_float(eyes_m[i], eyes_m[i + way], onward),
                                         mix_float(beside_m[i], beside_m[i + way], onward), aside);
        tangents[i] = max_float(dip_tangent(eyes_m[i] - sea_level_m, bend_per_m),
                                (ground_m - eyes_m[i]) * per_m);
    }
}

/* Wherever the rays cross a line of the grid. */
VECTORISED static void look_at_crossings(const struct thin_run *run, int lane, float *tangents)
{
    const struct thin_heading heading = run->heading;
    const int side = heading.lanes < 0 ? -1 : 1, way = heading.along < 0 ? -1 : 1;
    const int lanes_ahead = side < 0 ? lane : run->lanes - 1 - lane;
    for (int crossed = 1; crossed <= lanes_ahead; crossed++) {
        const double distance_m = crossed / fabs(heading.lanes), along = heading.along * distance_m;
        const float *cells_m = cells_from(run, (int)floor(along), lane + side * crossed);
        look_at(run, lane, blend_of(cells_m, cells_m + 1, (float)(along - floor(along))),
                distance_m, tangents);
    }
    const double cells_ahead =
        (lanes_ahead + (double)ON_CENTRE) * fabs(heading.along / heading.lanes);
    for (int crossed = 1; crossed <= cells_ahead; crossed++) {
        const double distance_m = crossed / fabs(heading.along);
        const double across = lane + heading.lanes * distance_m;
        const int before = (int)floor(across);
        look_at(run, lane,
                blend_of(cells_from(run, way * crossed, before),
                         cells_from(run, way * crossed, before + 1), (float)(across - before)),
                distance_m, tangents);
    }
}

void thin_grid_horizons(const struct terrain *terrain, struct rect rect, double azimuth_deg,
                        float sea_level_m, float *tangents)
{
    const struct rect wanted = laid_along(terrain, rect);
    const ptrdiff_t per_cell = is_tall(terrain) ? rect.width : 1;
    const ptrdiff_t per_lane = is_tall(terrain) ? 1 : rect.width;
    const int end = wanted.x + wanted.width;
#pragma omp parallel for
    for (int first = wanted.x / RUN_CELLS * RUN_CELLS; first < end; first += RUN_CELLS) {
        struct thin_run run;
        run.lanes = whole_grid(terrain).height;
        run.heading = heading_at(terrain, azimuth_deg, first + RUN_CELLS / 2, 0.5);
        run.sea_level_m = sea_level_m;
        run.bend_per_m = (float)(1 / (2 * terrain->metric->radius_m));
        load_run(&run, terrain, first);
        for (int lane = 0; lane < wanted.height; lane++) {
            float found[RUN_CELLS];
            look_underfoot(&run, wanted.y + lane, found);
            look_at_crossings(&run, wanted.y + lane, found);
            for (int at = max_int(first, wanted.x); at < min_int(first + RUN_CELLS, end); at++)
                tangents[(at - wanted.x) * per_cell + lane * per_lane] = found[at - first];
        }
    }
}
