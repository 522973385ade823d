#include "terrain/horizon/sweep.h"

#include <omp.h>
#include <stdlib.h>

#include "scene/block.h"
#include "terrain/horizon/band.h"
#include "terrain/horizon/thin.h"

struct sweep_thread {
    struct band_sweep *sweep;
    struct course_point *left, *middle, *right;
};

struct sweep_task {
    const struct terrain *terrain;
    struct rect rect;
    double azimuth_deg;
    float sea_level_m;
    float *tangents;
    struct sweep_thread *workers; /* one for each thread */
};

/* Other bodies have no sea, and much of their ground lies below the datum. */
static float sea_level_m(const struct terrain *terrain)
{
    float lowest_m = 0;
    if (fabs(terrain->metric->radius_m / EARTH_RADIUS_M - 1) > 0.01)
        for (size_t i = 0; i < area(terrain->width, terrain->height); i++)
            lowest_m = terrain->height_m[i] < lowest_m ? terrain->height_m[i] : lowest_m;
    return lowest_m;
}

/* Band n lies between borders n and n + 1, and borders never cross. This finds the first border
 * that lies beyond `lane`, at all the wanted steps or else at any of them. */
static int first_border_past(const struct course *course, struct rect wanted, int lane,
                             bool at_all_steps, struct course_point *points)
{
    const int reach = COURSE_LANES_PER_STEP_MOST * course_rect(course, course->patch).width;
    int low = (lane - reach) / course->band_lanes - 2,
        high = (lane + reach) / course->band_lanes + 2;
    while (low < high) {
        const int border = low + (high - low) / 2;
        course_trace(course, border * course->band_lanes, wanted.x, wanted.x + wanted.width,
                     points);
        int steps_past = 0;
        for (int step = wanted.x; step < wanted.x + wanted.width; step++)
            steps_past += points[step].lane > lane;
        if (steps_past >= (at_all_steps ? wanted.width : 1))
            high = border;
        else
            low = border + 1;
    }
    return low;
}

static void sweep_band(const struct sweep_task *job, const struct course *course,
                       struct rect wanted, int number)
{
    const struct sweep_thread *worker = &job->workers[omp_get_thread_num()];
    const int lane = number * course->band_lanes, end = wanted.x + wanted.width;
    course_trace(course, lane, wanted.x, end, worker->left);
    course_trace(course, lane + course->band_lanes / 2, wanted.x, course->end_step, worker->middle);
    course_trace(course, lane + course->band_lanes, wanted.x, end, worker->right);
    const struct horizon_band band = { .course = course,
                                       .middle = worker->middle,
                                       .left = worker->left,
                                       .right = worker->right,
                                       .wanted = wanted,
                                       .sea_level_m = job->sea_level_m,
                                       .tangents = job->tangents,
                                       .layout = course_layout(course, job->rect) };
    band_sweep_run(worker->sweep, &band);
}

static void sweep_bands(const struct sweep_task *job, const struct course *course,
                        struct rect cells)
{
    const struct rect wanted = course_rect(course, cells);
    struct course_point *points = job->workers[omp_get_thread_num()].middle;
    const int first = first_border_past(course, wanted, wanted.y, false, points) - 1;
    const int end = first_border_past(course, wanted, wanted.y + wanted.height - 1, true, points);
#pragma omp taskloop grainsize(1)
    for (int number = first; number < end; number++)
        sweep_band(job, course, wanted, number);
}

static void sweep_patch(const struct sweep_task *job, struct rect patch)
{
    const struct rect cells = rect_overlap(patch, job->rect);
    struct course course;
    if (cells.width <= 0 || cells.height <= 0)
        return;
    if (course_plan(&course, job->terrain, patch, job->azimuth_deg)) {
        sweep_bands(job, &course, cells);
        return;
    }
    struct rect halves[2];
    rect_halve(patch, patch.width >= patch.height, halves);
#pragma omp task
    sweep_patch(job, halves[0]);
    sweep_patch(job, halves[1]);
}

static bool worker_init(struct sweep_thread *worker, int steps, struct error *error)
{
    worker->sweep = band_sweep_new(steps, error);
    worker->left = allocate(area(3, steps), sizeof *worker->left, error);
    if (!worker->sweep || !worker->left)
        return false;
    worker->middle = worker->left + steps;
    worker->right = worker->middle + steps;
    return true;
}

static bool sweep_terrain(const struct terrain *terrain, struct rect rect, double azimuth_deg,
                          float *tangents, struct error *error)
{
    const int threads = omp_get_max_threads();
    struct sweep_task job = { terrain, rect, azimuth_deg, sea_level_m(terrain), NULL, NULL };
    job.tangents = tangents;
    job.workers = allocate((size_t)threads, sizeof *job.workers, error);
    bool ready = job.workers != NULL;
    for (int i = 0; ready && i < threads; i++)
        ready = worker_init(&job.workers[i], max_int(terrain->width, terrain->height), error);
    if (ready) {
#pragma omp parallel num_threads(threads)
#pragma omp single
        sweep_patch(&job, (struct rect){ 0, 0, terrain->width, terrain->height });
    }
    for (int i = 0; job.workers && i < threads; i++) {
        free(job.workers[i].sweep);
        free(job.workers[i].left);
    }
    free(job.workers);
    return ready;
}

bool horizon_sweep(const struct terrain *terrain, struct rect rect, double azimuth_deg,
                   float *tangents, struct error *error)
{
    if (thin_grid_suits(terrain, azimuth_deg))
        thin_grid_horizons(terrain, rect, azimuth_deg, sea_level_m(terrain), tangents);
    else if (!sweep_terrain(terrain, rect, azimuth_deg, tangents, error))
        return false;
    return !terrain->raise_skyline ||
           terrain->raise_skyline(terrain->context, rect, azimuth_deg, tangents, error);
}
