#include "scene/sample.h"

#include <glib.h>
#include <stdlib.h>

#include "scene/block.h"
#include "scene/plane_cache.h"

enum { STRIP_ROWS = 256, STRIP_CELLS = 1 << 24 };

struct strided_source {
    struct scene *whole;
    int stride;
    /* Sweeps load each plane many times, and each time would read the whole of it. */
    struct kept_plane *planes;
};

static int sampled_side(int side, int supersample, int stride)
{
    return (side / supersample - 1) / stride + 1;
}

int sample_stride(const struct scene_facts *facts, size_t pixels_most)
{
    int stride = 1;
    while (area(sampled_side(facts->width, facts->supersample, stride),
                sampled_side(facts->height, facts->supersample, stride)) > pixels_most)
        stride++;
    return stride;
}

/* The bank pixels of one picture pixel stay together. */
static int place_in_whole(const struct strided_source *sample, int place)
{
    const int supersample = sample->whole->facts.supersample;
    return place / supersample * supersample * sample->stride + place % supersample;
}

static bool gather(const struct scene *scene, const struct bank *bank, int plane, uint16_t *codes,
                   struct error *error)
{
    const struct strided_source *sample = scene->state;
    const struct scene_facts *whole = &sample->whole->facts;
    const int rows = clamp_int(STRIP_CELLS / whole->width, 1, STRIP_ROWS);
    g_autofree uint16_t *strip_codes =
        allocate(area(whole->width, rows), sizeof *strip_codes, error);
    struct rect strip = { 0, 0, whole->width, 0 };
    bool ok = strip_codes != NULL;
    for (int y = 0; ok && y < scene->facts.height; y++) {
        const int row = place_in_whole(sample, y);
        if (row >= strip.y + strip.height) {
            strip.y = row;
            strip.height = min_int(rows - row % rows, whole->height - row);
            ok = scene_read(sample->whole, bank, plane, 0, strip, strip_codes, error);
        }
        for (int x = 0; x < scene->facts.width; x++)
            *codes++ =
                strip_codes[cell_index(place_in_whole(sample, x), row - strip.y, strip.width)];
    }
    return ok;
}

static bool read_sample(struct scene *scene, const struct bank *bank, int plane, int level,
                        struct rect rect, uint16_t *codes, struct error *error)
{
    (void)level;
    struct strided_source *sample = scene->state;
    const struct rect all = { 0, 0, scene->facts.width, scene->facts.height };
    g_autofree struct kept_plane *kept = plane_cache_take(&sample->planes, bank, plane, 0);
    if (!kept && (!(kept = plane_cache_new(&sample->planes, bank, plane, 0, all, error)) ||
                  !gather(scene, bank, plane, kept->codes, error)))
        return false;
    block_copy(codes, rect, plane_cache_put(&sample->planes, g_steal_pointer(&kept))->codes, all);
    return true;
}

static bool describe_bank(struct scene *scene, struct bank *bank, struct error *error)
{
    return scene_describe_like(((const struct strided_source *)scene->state)->whole, bank, error);
}

static void close_sample(void *state)
{
    struct strided_source *sample = state;
    plane_cache_trim(&sample->planes, 0, 0);
    scene_release(sample->whole);
    free(sample);
}

struct scene *sample_scene_new(struct scene *scene, int stride, struct error *error)
{
    static const struct scene_source SOURCE = { read_sample, describe_bank, NULL, close_sample };
    if (stride == 1)
        return scene_hold(scene);
    struct strided_source *sample = allocate(1, sizeof *sample, error);
    if (!sample)
        return NULL;
    sample->whole = scene_hold(scene);
    sample->stride = stride;
    struct scene_facts facts = scene->facts;
    facts.width = sampled_side(facts.width, facts.supersample, stride) * facts.supersample;
    facts.height = sampled_side(facts.height, facts.supersample, stride) * facts.supersample;
    facts.georeferenced = false;
    struct scene *sampled = scene_new(&facts, &SOURCE, sample, error);
    if (sampled && scene_add_banks_of(sampled, scene, error))
        return sampled;
    scene_release(sampled);
    return NULL;
}
