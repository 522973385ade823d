#include "scene/scene.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "scene/block.h"
#include "scene/levels.h"

enum { STRIP_CELLS = 1 << 22 };

static bool copy_text(char **copy, const char *text, struct error *error)
{
    if (!text)
        return true;
    const size_t bytes = strlen(text) + 1;
    *copy = allocate(bytes, 1, error);
    if (*copy)
        memcpy(*copy, text, bytes);
    return *copy != NULL;
}

struct scene *scene_new(const struct scene_facts *facts, const struct scene_source *source,
                        void *state, struct error *error)
{
    struct scene *scene = allocate(1, sizeof *scene, error);
    if (!scene) {
        if (source->close)
            source->close(state);
        return NULL;
    }
    scene->facts = *facts;
    scene->facts.supersample = max_int(1, facts->supersample);
    scene->facts.crs_wkt = scene->facts.legend = scene->facts.provenance = NULL;
    scene->levels = 1;
    scene->aimed_deg = NAN;
    scene->source = source;
    scene->state = state;
    atomic_init(&scene->holders, 1);
    if (copy_text(&scene->facts.crs_wkt, facts->crs_wkt, error) &&
        copy_text(&scene->facts.legend, facts->legend, error) &&
        copy_text(&scene->facts.provenance, facts->provenance, error))
        return scene;
    scene_release(scene);
    return NULL;
}

struct scene *scene_hold(struct scene *scene)
{
    atomic_fetch_add(&scene->holders, 1);
    return scene;
}

void scene_release(struct scene *scene)
{
    if (!scene || atomic_fetch_sub(&scene->holders, 1) > 1)
        return;
    if (scene->source->close)
        scene->source->close(scene->state);
    levels_forget(scene, NULL);
    free(scene->facts.crs_wkt);
    free(scene->facts.legend);
    free(scene->facts.provenance);
    free(scene);
}

static int place_of_bank(const struct scene *scene, const char *name)
{
    for (int place = 0; place < scene->bank_count; place++)
        if (names_match(scene->banks[place].name, name))
            return place;
    return -1;
}

bool scene_has_bank(const struct scene *scene, const char *name)
{
    return place_of_bank(scene, name) >= 0;
}

static bool can_add_bank(const struct scene *scene, const char *name, int planes,
                         struct error *error)
{
    if (scene->bank_count == SCENE_BANKS_MOST)
        return fail(error, "no room for the bank %s: a scene holds at most %d.", name,
                    SCENE_BANKS_MOST);
    if (!*name || strlen(name) >= BANK_NAME_BYTES)
        return fail(error, "the bank name \"%s\" must have 1 to %d letters.", name,
                    BANK_NAME_BYTES - 1);
    if (planes < 0 || planes > BANK_PLANES_MOST)
        return fail(error, "the bank %s has %d planes, and the limit is %d.", name, planes,
                    BANK_PLANES_MOST);
    return !scene_has_bank(scene, name) || fail(error, "the scene has two banks named %s.", name);
}

struct bank *scene_add_bank(struct scene *scene, const char *name, int planes, struct coding coding,
                            struct error *error)
{
    if (!can_add_bank(scene, name, planes, error))
        return NULL;
    const struct code_range whole = { 0, coding.top };
    struct bank *bank = &scene->banks[scene->bank_count++];
    *bank = (struct bank){
        .planes = planes, .coding = coding, .used = { whole, whole }, .bulk = { whole, whole }
    };
    snprintf(bank->name, sizeof bank->name, "%s", name);
    return bank;
}

static void report_absent(const struct scene *scene, const char *name, struct error *error)
{
    char names[SCENE_BANKS_MOST * (BANK_NAME_BYTES + 2)] = "none";
    struct suggestion suggestion = suggestion_for(name);
    for (int place = 0, length = 0; place < scene->bank_count; place++) {
        length += snprintf(names + length, sizeof names - (size_t)length, "%s%s", place ? ", " : "",
                           scene->banks[place].name);
        suggestion_offer(&suggestion, "", scene->banks[place].name);
    }
    error_set(error, false, "the scene has no bank named %s (it has %s).%s", name, names,
              *suggestion.text ? suggestion.text : " See terralut prepare --help.");
}

const struct bank *scene_bank(struct scene *scene, const char *name, struct error *error)
{
    const int place = place_of_bank(scene, name);
    if (place < 0) {
        report_absent(scene, name, error);
        return NULL;
    }
    struct bank *bank = &scene->banks[place];
    if (bank->planes == 0 && !scene->source->describe(scene, bank, error)) {
        bank->planes = 0;
        return NULL;
    }
    return bank;
}

bool scene_ground(struct scene *scene, const struct bank **ground, struct error *error)
{
    *ground = NULL;
    if (!scene_has_bank(scene, "ground"))
        return true;
    const struct bank *bank = scene_bank(scene, "ground", error);
    if (bank && bank->used[0].low == 0)
        *ground = bank;
    return bank != NULL;
}

bool scene_read(struct scene *scene, const struct bank *bank, int plane, int level,
                struct rect rect, uint16_t *codes, struct error *error)
{
    assert(plane >= 0 && plane < bank->planes && level >= 0);
    assert(rect_is_inside(rect, level_side(scene->facts.width, level),
                          level_side(scene->facts.height, level)));
    if (rect.width == 0 || rect.height == 0)
        return true;
    if (level >= scene->levels)
        return levels_read(scene, bank, plane, level, rect, codes, error);
    return scene->source->read(scene, bank, plane, level, rect, codes, error);
}

uint16_t *scene_read_plane(struct scene *scene, const struct bank *bank, int plane,
                           struct error *error)
{
    const struct rect whole = { 0, 0, scene->facts.width, scene->facts.height };
    uint16_t *codes = allocate(area(whole.width, whole.height), sizeof *codes, error);
    if (codes && scene_read(scene, bank, plane, 0, whole, codes, error))
        return codes;
    free(codes);
    return NULL;
}

static bool decode_heights(struct scene *scene, const struct bank *bank, const struct bank *ground,
                           struct rect strip, uint16_t *codes, float *height_m, struct error *error)
{
    const size_t count = area(strip.width, strip.height);
    if (!scene_read(scene, bank, 0, 0, strip, codes, error))
        return false;
    coding_decode_all(&bank->coding, codes, height_m, count);
    if (!ground)
        return true;
    if (!scene_read(scene, ground, 0, 0, strip, codes, error))
        return false;
    for (size_t i = 0; i < count; i++)
        height_m[i] = codes[i] ? height_m[i] : NAN;
    return true;
}

bool scene_read_heights(struct scene *scene, float *height_m, struct error *error)
{
    if (scene->source->heights)
        return scene->source->heights(scene, height_m, error);
    const struct bank *bank = scene_bank(scene, "height", error), *ground = NULL;
    if (!bank || !scene_ground(scene, &ground, error))
        return false;
    const int width = scene->facts.width, height = scene->facts.height;
    const int rows = clamp_int(STRIP_CELLS / width, 1, height);
    uint16_t *codes = allocate(area(width, rows), sizeof *codes, error);
    bool ok = codes != NULL;
    for (int y = 0; ok && y < height; y += rows)
        ok = decode_heights(scene, bank, ground,
                            (struct rect){ 0, y, width, min_int(rows, height - y) }, codes,
                            height_m + cell_index(0, y, width), error);
    free(codes);
    return ok;
}

bool scene_aim_horizon(struct scene *scene, double azimuth_deg, struct error *error)
{
    const int place = place_of_bank(scene, "horizon");
    if (place < 0 || !scene->source->aim_horizon)
        return true;
    levels_drop_stale(scene);
    bool aimed = false;
    if (!scene->source->aim_horizon(scene, azimuth_deg, &aimed, error))
        return false;
    if (aimed && azimuth_deg != scene->aimed_deg) {
        scene->aimed_deg = azimuth_deg;
        scene->revision++;
        levels_forget(scene, &scene->banks[place]);
    }
    return true;
}

const char *coding_name(enum coding_kind kind)
{
    static const char *const NAMES[] = { [CODING_LINEAR] = "linear",
                                         [CODING_LOG] = "log",
                                         [CODING_SRGB] = "srgb",
                                         [CODING_CLASS] = "class",
                                         [CODING_DIRECTION] = "direction" };
    return kind < COUNT_OF(NAMES) ? NAMES[kind] : NULL;
}
