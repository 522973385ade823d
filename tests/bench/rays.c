/* rays PLAN_SCENE: times the automatic view, from a cold plan to all of daylight's banks. */
#include <stdio.h>

#include "analysis/bench/timing.h"
#include "base/report.h"
#include "prepare/perspective/perspective.h"
#include "scene/file/file.h"

enum { ROUNDS = 5 };
enum phase { MIPMAP, CHOOSING, RAYS, BANKS, PHASES };

static double lap_s(double *since_s)
{
    const double before_s = *since_s;
    *since_s = clock_now_s();
    return *since_s - before_s;
}

static bool load_banks(struct scene *view, struct error *error)
{
    const struct machine machine = machine_default(MACHINE_WIDE);
    struct program *program = program_load("daylight", error);
    struct host *renderer = program ? host_new(view, program, &machine, error) : NULL;
    const bool ok = renderer && host_update(renderer, &(struct aspect){ 230, 25, 60 }, error);
    host_free(renderer);
    program_free(program);
    return ok;
}

static bool time_round(const char *path, int supersample, int round, double times_s[PHASES][ROUNDS],
                       struct error *error)
{
    double clock_s = clock_now_s();
    struct scene *plan = scene_file_open(path, error);
    struct perspective *perspective = plan ? perspective_new(plan, error) : NULL;
    times_s[MIPMAP][round] = lap_s(&clock_s);
    const struct camera_options options = { .supersample = supersample };
    struct camera camera;
    const bool chosen = perspective && perspective_camera(perspective, &options, &camera, error);
    times_s[CHOOSING][round] = lap_s(&clock_s);
    struct scene *view = chosen ? perspective_view(perspective, &camera, NULL, error) : NULL;
    times_s[RAYS][round] = lap_s(&clock_s);
    const bool ok = view && load_banks(view, error);
    times_s[BANKS][round] = lap_s(&clock_s);
    scene_release(view);
    perspective_release(perspective);
    scene_release(plan);
    return ok;
}

static bool report(const char *path, int supersample, struct error *error)
{
    double times_s[PHASES][ROUNDS], median_s[PHASES];
    for (int round = 0; round < ROUNDS; round++)
        if (!time_round(path, supersample, round, times_s, error))
            return false;
    for (int phase = 0; phase < PHASES; phase++)
        median_s[phase] = timing_median(times_s[phase], ROUNDS);
    printf("--supersample %d: heights and mipmap %.2f s, rays %.2f s (%.1f million bank pixels a "
           "second), banks %.2f s\n  together %.2f s; --view auto adds %.2f s\n",
           supersample, median_s[MIPMAP], median_s[RAYS],
           1920e-6 * 1080 * supersample * supersample / median_s[RAYS], median_s[BANKS],
           median_s[MIPMAP] + median_s[RAYS] + median_s[BANKS], median_s[CHOOSING]);
    return true;
}

int main(int count, char **words)
{
    struct error error = { "run this through make bench." };
    if (count == 2 && report(words[1], 1, &error) && report(words[1], 2, &error))
        return 0;
    fprintf(stderr, "rays: %s\n", error.message);
    return 1;
}
