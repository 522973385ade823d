#include "scene/scene.h"

#include <assert.h>
#include <glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/key.h"
#include "base/suggest.h"
#include "scene/block.h"
#include "scene/derived/derived.h"
#include "scene/extension.h"
#include "scene/levels.h"
#include "scene/plane_cache.h"

enum { STRIP_CELLS = 1 << 22 };

/* A scene, with what only this file sees. */
struct whole_scene {
    struct scene scene;
    struct derived derived;
    struct scene_extension extension;
    int first_extended; /* place in `banks` */
};

static struct whole_scene *whole_of(struct scene *scene)
{
    return (struct whole_scene *)scene;
}

struct scene *scene_new(const struct scene_facts *facts, const struct scene_source *source,
                        void *state, struct error *error)
{
    struct scene *scene = allocate(1, sizeof(struct whole_scene), error);
    if (!scene) {
        if (source->close)
            source->close(state);
        return NULL;
    }
    scene->facts = *facts;
    scene->facts.supersample = max_int(1, facts->supersample);
    scene->facts.crs_wkt = g_strdup(facts->crs_wkt);
    scene->facts.legend = g_strdup(facts->legend);
    scene->facts.provenance = g_strdup(facts->provenance);
    scene->levels = 1;
    scene->source = source;
    scene->state = state;
    atomic_init(&scene->holders, 1);
    /* Making a reduced level reads the level below it. */
    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&scene->lock, &recursive);
    return scene;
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
    struct whole_scene *whole = whole_of(scene);
    if (whole->extension.close)
        whole->extension.close(whole->extension.state);
    soft_free(&whole->derived.soft);
    plane_cache_trim(&scene->reduced, 0, 0);
    pthread_mutex_destroy(&scene->lock);
    free(scene->facts.crs_wkt);
    free(scene->facts.legend);
    free(scene->facts.provenance);
    free(scene);
}

void scene_extend(struct scene *scene, struct scene_extension extension)
{
    whole_of(scene)->extension = extension;
    whole_of(scene)->first_extended = scene->bank_count;
}

int scene_bank_place(const struct scene *scene, const char *name)
{
    for (int place = 0; place < scene->bank_count; place++)
        if (names_match(scene->banks[place].name, name))
            return place;
    return -1;
}

bool scene_has_bank(const struct scene *scene, const char *name)
{
    return scene_bank_place(scene, name) >= 0;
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

bool scene_add_banks_of(struct scene *scene, const struct scene *source, struct error *error)
{
    for (int place = 0; place < source->bank_count; place++)
        if (!scene_has_bank(scene, source->banks[place].name) &&
            !scene_add_bank(scene, source->banks[place].name, 0, (struct coding){ 0 }, error))
            return false;
    return true;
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

/* Other threads compare names without the lock, so the name is not written again. */
static bool describe(struct scene *scene, struct bank *bank, struct error *error)
{
    struct bank made = *bank;
    const size_t start = offsetof(struct bank, planes);
    if (!scene->source->describe(scene, &made, error))
        return false;
    memcpy((char *)bank + start, (const char *)&made + start, sizeof made - start);
    return true;
}

static const struct bank *unlisted_bank(struct scene *scene, const char *name, struct error *error)
{
    const enum derived_kind kind = derived_kind_of(name);
    if (kind == DERIVED_KINDS) {
        report_absent(scene, name, error);
        return NULL;
    }
    pthread_mutex_lock(&scene->lock);
    const struct bank *bank = derived_bank(&whole_of(scene)->derived, scene, kind, error);
    pthread_mutex_unlock(&scene->lock);
    return bank;
}

const struct bank *scene_bank(struct scene *scene, const char *name, struct error *error)
{
    const int place = scene_bank_place(scene, name);
    if (place < 0)
        return unlisted_bank(scene, name, error);
    struct bank *bank = &scene->banks[place];
    pthread_mutex_lock(&scene->lock);
    const bool ok = bank->planes > 0 || describe(scene, bank, error);
    pthread_mutex_unlock(&scene->lock);
    return ok ? bank : NULL;
}

bool scene_describe_like(struct scene *source, struct bank *bank, struct error *error)
{
    const struct bank *like = scene_bank(source, bank->name, error);
    if (like)
        *bank = *like;
    return like != NULL;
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

static bool read_locked(struct scene *scene, const struct bank *bank, int plane, int level,
                        struct rect rect, uint16_t *codes, struct error *error)
{
    struct whole_scene *whole = whole_of(scene);
    const int place = scene_bank_place(scene, bank->name);
    const enum derived_kind kind = place < 0 ? derived_kind_of(bank->name) : DERIVED_KINDS;
    const bool derived = kind != DERIVED_KINDS && derived_is_made_by(scene, kind);
    const bool extended = whole->extension.read && place >= whole->first_extended;
    if (level >= (derived || extended ? 1 : scene->levels))
        return levels_read(scene, bank, plane, level, rect, codes, error);
    if (derived)
        return derived_read(&whole->derived, scene, bank, plane, rect, codes, error);
    if (extended)
        return whole->extension.read(whole->extension.state, bank, plane, rect, codes, error);
    return scene->source->read(scene, bank, plane, level, rect, codes, error);
}

bool scene_read(struct scene *scene, const struct bank *bank, int plane, int level,
                struct rect rect, uint16_t *codes, struct error *error)
{
    assert(plane >= 0 && plane < bank->planes && level >= 0);
    assert(rect_is_inside(rect, level_side(scene->facts.width, level),
                          level_side(scene->facts.height, level)));
    if (rect.width == 0 || rect.height == 0)
        return true;
    pthread_mutex_lock(&scene->lock);
    const bool ok = read_locked(scene, bank, plane, level, rect, codes, error);
    pthread_mutex_unlock(&scene->lock);
    return ok;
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
    if (scene->source->heights) {
        pthread_mutex_lock(&scene->lock);
        const bool ok = scene->source->heights(scene, height_m, error);
        pthread_mutex_unlock(&scene->lock);
        return ok;
    }
    const struct bank *bank = scene_bank(scene, "height", error), *ground = NULL;
    if (!bank || !scene_ground(scene, &ground, error))
        return false;
    const int width = scene->facts.width, height = scene->facts.height;
    const int rows = clamp_int(STRIP_CELLS / width, 1, height);
    g_autofree uint16_t *codes = allocate(area(width, rows), sizeof *codes, error);
    bool ok = codes != NULL;
    for (int y = 0; ok && y < height; y += rows)
        ok = decode_heights(scene, bank, ground,
                            (struct rect){ 0, y, width, min_int(rows, height - y) }, codes,
                            height_m + cell_index(0, y, width), error);
    return ok;
}

struct bank bank_aimed(const struct bank *bank, double azimuth_deg)
{
    struct bank aimed = *bank;
    aimed.planes = 1;
    aimed.first_azimuth_deg = azimuth_deg;
    aimed.read_once = true;
    return aimed;
}

uint64_t bank_plane_key(const struct bank *bank, int plane)
{
    return key_with_number(key_with_text(0, bank->name), bank_azimuth_deg(bank, plane));
}

bool bank_is_brightness(const struct bank *bank)
{
    return names_match(bank->name, "albedo");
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
