#include "analysis/compare/sample.h"

#include <stdlib.h>

#include "scene/block.h"

enum { STRIP_ROWS = 256, STRIP_CELLS = 1 << 24 };

struct strided_source {
    struct scene *whole;
    int stride;
    /* Sweeps load each plane many times, and each time would read the whole of it. */
    uint16_t *planes[SCENE_BANKS_MOST][BANK_PLANES_MOST];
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
    uint16_t *strip_codes = allocate(area(whole->width, rows), sizeof *strip_codes, error);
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
    free(strip_codes);
    return ok;
}

static bool read_sample(struct scene *scene, const struct bank *bank, int plane, int level,
                        struct rect rect, uint16_t *codes, struct error *error)
{
    (void)level;
    struct strided_source *sample = scene->state;
    const struct rect all = { 0, 0, scene->facts.width, scene->facts.height };
    uint16_t **kept = &sample->planes[bank - scene->banks][plane];
    if (!*kept) {
        const struct bank *source = scene_bank(sample->whole, bank->name, error);
        uint16_t *made = source ? allocate(area(all.width, all.height), sizeof *made, error) : NULL;
        if (!made || !gather(scene, source, plane % source->planes, made, error)) {
            free(made);
            return false;
        }
        *kept = made;
    }
    block_copy(codes, rect, *kept, all);
    return true;
}

static bool describe_bank(struct scene *scene, struct bank *bank, struct error *error)
{
    const struct strided_source *sample = scene->state;
    const struct bank *source = scene_bank(sample->whole, bank->name, error);
    if (source)
        *bank = *source;
    return source != NULL;
}

static void forget_bank(struct strided_source *sample, ptrdiff_t place)
{
    for (int plane = 0; plane < BANK_PLANES_MOST; plane++) {
        free(sample->planes[place][plane]);
        sample->planes[place][plane] = NULL;
    }
}

static bool aim_horizon(struct scene *scene, double azimuth_deg, bool *aimed, struct error *error)
{
    struct strided_source *sample = scene->state;
    if (!scene_aim_horizon(sample->whole, azimuth_deg, error))
        return false;
    *aimed = sample->whole->aimed_deg == azimuth_deg;
    if (!*aimed || scene->aimed_deg == azimuth_deg)
        return true;
    const struct bank *horizon = scene_bank(sample->whole, "horizon", error);
    if (!horizon)
        return false;
    scene->banks[horizon - sample->whole->banks] = *horizon;
    forget_bank(sample, horizon - sample->whole->banks);
    return true;
}

static void close_sample(void *state)
{
    struct strided_source *sample = state;
    for (int place = 0; place < SCENE_BANKS_MOST; place++)
        forget_bank(sample, place);
    scene_release(sample->whole);
    free(sample);
}

struct scene *sample_scene_new(struct scene *scene, int stride, struct error *error)
{
    static const struct scene_source SOURCE = { read_sample, describe_bank, NULL, aim_horizon,
                                                close_sample };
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
    for (; sampled && sampled->bank_count < scene->bank_count; sampled->bank_count++)
        sampled->banks[sampled->bank_count] = scene->banks[sampled->bank_count];
    return sampled;
}
