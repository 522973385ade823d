#include "support/swatches.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory_scene.h"
#include "support/rig.h"
#include "support/suite.h"

enum { SWATCHES_MOST = 4096 };

double swatch_random(int swatch, int draw)
{
    return (double)(scramble((uint64_t)swatch * 64 + (uint64_t)draw) >> 11) * 0x1p-53;
}

static void add_bank(struct scene *scene, const char *name, int planes, struct coding coding,
                     const double *values)
{
    uint16_t codes[2 * SWATCHES_MOST];
    struct error error;
    for (int i = 0; i < planes * scene->facts.width; i++)
        codes[i] = coding_encode(&coding, values[i]);
    assert_ok(memory_scene_add(scene, name, planes, coding, codes, &error), error);
}

static void add_linear(struct scene *scene, const char *name, const double *values)
{
    struct coding coding = { CODING_LINEAR, UINT16_MAX, INFINITY, -INFINITY };
    for (int i = 0; i < scene->facts.width; i++) {
        coding.low = fmin(coding.low, values[i]);
        coding.high = fmax(coding.high, values[i] + 1e-9);
    }
    add_bank(scene, name, 1, coding, values);
}

static struct vector normal_of(const struct swatch *swatch)
{
    return swatch->normal.up == 0 ? (struct vector){ 0, 0, 1 } : swatch->normal;
}

static struct vector mirror_of(const struct swatch *swatch)
{
    const struct vector normal = normal_of(swatch), view = swatch->view;
    const double twice = 2 * dot(view, normal);
    return (struct vector){ view.east - twice * normal.east, view.north - twice * normal.north,
                            view.up - twice * normal.up };
}

static void add_direction(struct scene *scene, const char *name, const struct swatch *swatches,
                          struct vector (*direction)(const struct swatch *swatch), double radius)
{
    const int count = scene->facts.width;
    double values[2 * SWATCHES_MOST] = { 0 }, pair[2];
    for (int i = 0; i < count; i++) {
        direction_to_pair(direction(&swatches[i]), pair);
        values[i] = pair[0];
        values[count + i] = pair[1];
    }
    add_bank(scene, name, 2, (struct coding){ CODING_DIRECTION, 65534, -radius, radius }, values);
}

static const double *column(double *values, const struct swatch *swatches, int count, size_t offset)
{
    for (int i = 0; i < count; i++)
        memcpy(&values[i], (const char *)&swatches[i] + offset, sizeof *values);
    return values;
}

#define COLUMN(field) column(values, swatches, scene->facts.width, offsetof(struct swatch, field))

static void add_view(struct scene *scene, const struct swatch *swatches)
{
    double values[SWATCHES_MOST] = { 0 };
    add_linear(scene, "view_east", COLUMN(view.east));
    add_linear(scene, "view_north", COLUMN(view.north));
    add_linear(scene, "view_up", COLUMN(view.up));
    for (int i = 0; i < scene->facts.width; i++)
        values[i] = -dot(swatches[i].view, normal_of(&swatches[i]));
    add_linear(scene, "emergence", values);
    add_direction(scene, "mirror", swatches, mirror_of, 1.5);
}

struct scene *swatch_scene(const struct swatch *swatches, int count, const char *legend)
{
    const struct scene_facts facts = { count,
                                       1,
                                       1,
                                       .perspective = swatches->view.up != 0,
                                       .placed = true,
                                       .on_earth = true,
                                       .latitude_deg = 45,
                                       .observer_altitude_m = 5000,
                                       .legend = (char *)legend };
    struct error error;
    double values[SWATCHES_MOST] = { 0 };
    ck_assert_int_le(count, SWATCHES_MOST);
    struct scene *scene = memory_scene_new(&facts, &error);
    assert_ok(scene, error);
    add_direction(scene, "normal", swatches, normal_of, 1);
    add_linear(scene, "albedo", COLUMN(albedo));
    add_linear(scene, "depth", COLUMN(depth_m));
    add_linear(scene, "height", COLUMN(height_m));
    add_linear(scene, "horizon", COLUMN(horizon_deg));
    add_linear(scene, "sky_view", COLUMN(sky_view));
    if (swatches->temperature_k)
        add_linear(scene, "temperature", COLUMN(temperature_k));
    for (int i = 0; i < count; i++)
        values[i] = swatches[i].material;
    if (legend)
        add_bank(scene, "material", 1, (struct coding){ CODING_CLASS, 15, 0, 15 }, values);
    if (facts.perspective)
        add_view(scene, swatches);
    return scene;
}

float *program_values(struct scene *scene, const char *program, enum machine_kind machine,
                      struct aspect aspect, const char *settings)
{
    struct machine chosen = machine_default(machine);
    chosen.threads = 1;
    if (machine == MACHINE_REFERENCE)
        chosen.normal_bits = 16;
    struct rig rig = rig_new(scene, program, chosen);
    char *copy = strdup(settings), *rest = NULL;
    for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        rig_set(&rig, word);
    free(copy);
    rig_draw(&rig, aspect);
    float *values = rig.values;
    rig.values = NULL;
    rig_free(&rig);
    return values;
}
