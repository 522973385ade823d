#include "support/memory_scene.h"

#include <stdlib.h>
#include <string.h>

#include "base/maths.h"
#include "scene/block.h"

struct arrays {
    uint16_t *of_bank[SCENE_BANKS_MOST];
};

static bool read_array(struct scene *scene, const struct bank *bank, int plane, int level,
                       struct rect rect, uint16_t *codes, struct error *error)
{
    (void)level, (void)error;
    const struct arrays *arrays = scene->state;
    const struct rect whole = { 0, 0, scene->facts.width, scene->facts.height };
    const size_t start = (size_t)plane * area(whole.width, whole.height);
    block_copy(codes, rect, arrays->of_bank[scene_bank_place(scene, bank->name)] + start, whole);
    return true;
}

static void free_arrays(void *state)
{
    struct arrays *arrays = state;
    for (int place = 0; place < SCENE_BANKS_MOST; place++)
        free(arrays->of_bank[place]);
    free(arrays);
}

struct scene *memory_scene_new(const struct scene_facts *facts, struct error *error)
{
    static const struct scene_source SOURCE = { .read = read_array, .close = free_arrays };
    struct arrays *arrays = allocate(1, sizeof *arrays, error);
    return arrays ? scene_new(facts, &SOURCE, arrays, error) : NULL;
}

bool memory_scene_add(struct scene *scene, const char *name, int planes, struct coding coding,
                      const uint16_t *codes, struct error *error)
{
    const size_t cells = area(scene->facts.width, scene->facts.height);
    uint16_t *copy = allocate(cells * (size_t)planes, sizeof *copy, error);
    struct bank *bank = copy ? scene_add_bank(scene, name, planes, coding, error) : NULL;
    if (!bank) {
        free(copy);
        return false;
    }
    struct arrays *arrays = scene->state;
    arrays->of_bank[bank - scene->banks] =
        memcpy(copy, codes, cells * (size_t)planes * sizeof *copy);
    bank_measure(bank, copy, cells);
    return true;
}

void metric_uniform(struct metric *metric, int width, int height, double cell_m,
                    double latitude_deg, double longitude_deg)
{
    const double cell_deg = degrees(cell_m / EARTH_RADIUS_M);
    const double shrink = fmax(cos(radians(latitude_deg)), 1e-3);
    metric->radius_m = EARTH_RADIUS_M;
    for (int row = 0; row < METRIC_KNOTS; row++)
        for (int column = 0; column < METRIC_KNOTS; column++) {
            const double east = ((double)column / (METRIC_KNOTS - 1) - 0.5) * width;
            const double north = (0.5 - (double)row / (METRIC_KNOTS - 1)) * height;
            metric->knots[row][column] = (struct metric_knot){
                .axes = { cell_m, 0, 0, -cell_m },
                .latitude_deg = latitude_deg + north * cell_deg,
                .longitude_deg = longitude_deg + east * cell_deg / shrink,
            };
        }
}
