#include "scene/file/description.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "scene/file/page.h"
#include "scene/file/seal.h"
#include "scene/walls.h"

enum field_kind { FIELD_FLAG, FIELD_CODE, FIELD_INTEGER, FIELD_REAL, FIELD_TEXT };

/* One table serves writing and reading. A field with several values is an array. */
struct json_field {
    const char *key;
    enum field_kind kind;
    size_t offset, count;
    double low, high;
};

#define FACT(member) offsetof(struct description, facts.member)
#define BANK(member) offsetof(struct bank, member)
#define TIER(member) offsetof(struct stored_tier, member)
#define ANY_SIZE -1e30, 1e30

enum { KNOT_NUMBERS = sizeof(struct metric_knot) / sizeof(double) * METRIC_KNOTS * METRIC_KNOTS };

static const struct json_field SCENE_FIELDS[] = {
    { "width", FIELD_INTEGER, FACT(width), 1, 1, SCENE_SIDE_MOST },
    { "height", FIELD_INTEGER, FACT(height), 1, 1, SCENE_SIDE_MOST },
    { "supersample", FIELD_INTEGER, FACT(supersample), 1, 0, 16 },
    { "perspective", FIELD_FLAG, FACT(perspective), 1, 0, 1 },
    { "georeferenced", FIELD_FLAG, FACT(georeferenced), 1, 0, 1 },
    { "placed", FIELD_FLAG, FACT(placed), 1, 0, 1 },
    { "on_earth", FIELD_FLAG, FACT(on_earth), 1, 0, 1 },
    { "exact_heights", FIELD_FLAG, offsetof(struct description, exact_heights), 1, 0, 1 },
    { "transform", FIELD_REAL, FACT(transform), 6, ANY_SIZE },
    { "latitude_deg", FIELD_REAL, FACT(latitude_deg), 1, -360, 360 },
    { "longitude_deg", FIELD_REAL, FACT(longitude_deg), 1, -3600, 3600 },
    { "observer_altitude_m", FIELD_REAL, FACT(observer_altitude_m), 1, ANY_SIZE },
    { "camera_column", FIELD_REAL, FACT(camera.column), 1, ANY_SIZE },
    { "camera_row", FIELD_REAL, FACT(camera.row), 1, ANY_SIZE },
    { "camera_altitude_m", FIELD_REAL, FACT(camera.altitude_m), 1, ANY_SIZE },
    { "camera_heading_deg", FIELD_REAL, FACT(camera.heading_deg), 1, ANY_SIZE },
    { "camera_pitch_deg", FIELD_REAL, FACT(camera.pitch_deg), 1, -360, 360 },
    { "camera_fov_deg", FIELD_REAL, FACT(camera.fov_deg), 1, 0, 360 },
    { "camera_width", FIELD_INTEGER, FACT(camera.width), 1, 0, SCENE_SIDE_MOST },
    { "camera_height", FIELD_INTEGER, FACT(camera.height), 1, 0, SCENE_SIDE_MOST },
    { "camera_supersample", FIELD_INTEGER, FACT(camera.supersample), 1, 0, 16 },
    { "crs", FIELD_TEXT, FACT(crs_wkt), 1, 0, 0 },
    { "legend", FIELD_TEXT, FACT(legend), 1, 0, 0 },
    { "provenance", FIELD_TEXT, FACT(provenance), 1, 0, 0 },
    { "radius_m", FIELD_REAL, FACT(metric.radius_m), 1, 0, INFINITY },
    { "metric", FIELD_REAL, FACT(metric.knots), KNOT_NUMBERS, ANY_SIZE },
    { 0 },
};

/* Files of release 1 have none of these, and mean 0. */
static const struct json_field LENS_FIELDS[] = {
    { "camera_roll_deg", FIELD_REAL, FACT(camera.roll_deg), 1, -360, 360 },
    { "camera_panorama", FIELD_FLAG, FACT(camera.panorama), 1, 0, 1 },
    { 0 },
};

static const struct json_field BANK_FIELDS[] = {
    { "planes", FIELD_INTEGER, BANK(planes), 1, 1, BANK_PLANES_MOST },
    { "top", FIELD_CODE, BANK(coding.top), 1, 0, UINT16_MAX },
    { "low", FIELD_REAL, BANK(coding.low), 1, ANY_SIZE },
    { "high", FIELD_REAL, BANK(coding.high), 1, ANY_SIZE },
    { "used", FIELD_CODE, BANK(used), 4, 0, UINT16_MAX },
    { "bulk", FIELD_CODE, BANK(bulk), 4, 0, UINT16_MAX },
    { 0 },
};

static const struct json_field TIER_FIELDS[] = {
    { "width", FIELD_INTEGER, TIER(tier.width), 1, 1, TIER_SIDE_MOST },
    { "height", FIELD_INTEGER, TIER(tier.height), 1, 1, TIER_SIDE_MOST },
    { "transform", FIELD_REAL, TIER(tier.transform), 6, ANY_SIZE },
    { "radius_m", FIELD_REAL, TIER(tier.metric.radius_m), 1, 1, INFINITY },
    { "metric", FIELD_REAL, TIER(tier.metric.knots), KNOT_NUMBERS, ANY_SIZE },
    { "offset", FIELD_REAL, TIER(frame.offset), 1, 0, 1e15 },
    { "bytes", FIELD_REAL, TIER(frame.bytes), 1, 1, 5.0 * TIER_SIDE_MOST *TIER_SIDE_MOST },
    { "crc", FIELD_REAL, TIER(frame.crc), 1, 0, UINT32_MAX },
    { 0 },
};

static const struct json_field WALL_FIELDS[] = {
    { "count", FIELD_INTEGER, offsetof(struct description, wall_count), 1, 1, WALLS_MOST },
    { "offset", FIELD_REAL, offsetof(struct description, walls.offset), 1, 0, 1e15 },
    { "bytes", FIELD_REAL, offsetof(struct description, walls.bytes), 1, 1, 1e10 },
    { "crc", FIELD_REAL, offsetof(struct description, walls.crc), 1, 0, UINT32_MAX },
    { 0 },
};

static json_object *value_to_json(enum field_kind kind, const void *values, size_t place)
{
    switch (kind) {
    case FIELD_FLAG:
        return json_object_new_boolean(((const bool *)values)[place]);
    case FIELD_CODE:
        return json_object_new_int(((const uint16_t *)values)[place]);
    case FIELD_INTEGER:
        return json_object_new_int(((const int *)values)[place]);
    case FIELD_REAL: {
        const double value = ((const double *)values)[place];
        return json_object_new_double(isfinite(value) ? value : 0);
    }
    default: {
        const char *text = ((char *const *)values)[place];
        return text ? json_object_new_string(text) : NULL;
    }
    }
}

static void add_fields(json_object *object, const struct json_field *fields, const void *base)
{
    for (const struct json_field *field = fields; field->key; field++) {
        const void *values = (const char *)base + field->offset;
        json_object *item =
            field->count > 1 ? json_object_new_array() : value_to_json(field->kind, values, 0);
        for (size_t place = 0; field->count > 1 && place < field->count; place++)
            json_object_array_add(item, value_to_json(field->kind, values, place));
        json_object_object_add(object, field->key, item);
    }
}

static bool value_from_json(const struct json_field *field, json_object *item, void *values,
                            size_t place)
{
    if (field->kind == FIELD_TEXT) {
        if (json_object_is_type(item, json_type_string))
            *(char **)values = strdup(json_object_get_string(item));
        return !item || *(char **)values;
    }
    const bool typed =
        json_object_is_type(item, field->kind == FIELD_FLAG ? json_type_boolean : json_type_int) ||
        (field->kind == FIELD_REAL && json_object_is_type(item, json_type_double));
    const double value = typed ? json_object_get_double(item) : NAN;
    if (!(isfinite(value) && value >= field->low && value <= field->high))
        return false;
    if (field->kind == FIELD_FLAG)
        ((bool *)values)[place] = value != 0;
    else if (field->kind == FIELD_CODE)
        ((uint16_t *)values)[place] = (uint16_t)value;
    else if (field->kind == FIELD_INTEGER)
        ((int *)values)[place] = (int)value;
    else
        ((double *)values)[place] = value;
    return true;
}

static size_t array_length(json_object *item)
{
    return json_object_is_type(item, json_type_array) ? json_object_array_length(item) : 0;
}

static bool take_fields(json_object *object, const struct json_field *fields, void *base,
                        struct error *error)
{
    for (const struct json_field *field = fields; field->key; field++) {
        json_object *item = json_object_object_get(object, field->key);
        bool ok = field->count == 1 || array_length(item) == field->count;
        for (size_t place = 0; ok && place < field->count; place++)
            ok = value_from_json(field,
                                 field->count > 1 ? json_object_array_get_idx(item, place) : item,
                                 (char *)base + field->offset, place);
        if (!ok)
            return fail(error, "its \"%s\" is missing or out of range", field->key);
    }
    return true;
}

static const char *text_at(json_object *object, const char *key)
{
    json_object *item = json_object_object_get(object, key);
    return json_object_is_type(item, json_type_string) ? json_object_get_string(item) : "";
}

static bool bank_is_valid(const struct bank *bank)
{
    const struct coding *coding = &bank->coding;
    for (int range = 0; range <= (coding->kind == CODING_DIRECTION); range++) {
        const struct code_range used = bank->used[range], bulk = bank->bulk[range];
        if (used.low > used.high || bulk.low > bulk.high || used.high > coding->top ||
            bulk.high > coding->top)
            return false;
    }
    return (coding->kind != CODING_DIRECTION || bank->planes == 2) &&
           (coding->kind != CODING_LOG || coding->low > 0) && coding->low <= coding->high;
}

static bool take_bank(json_object *object, struct bank *bank, struct error *error)
{
    static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyz"
                                  "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
    const char *name = text_at(object, "name"), *coding = text_at(object, "coding");
    const size_t length = strlen(name);
    if (length == 0 || length >= sizeof bank->name || strspn(name, LETTERS) != length)
        return fail(error, "a bank has no proper name");
    memcpy(bank->name, name, length + 1);
    while (coding_name(bank->coding.kind) && strcmp(coding_name(bank->coding.kind), coding) != 0)
        bank->coding.kind++;
    if (!coding_name(bank->coding.kind))
        return fail(error, "its bank %s has an unknown coding", name);
    return take_fields(object, BANK_FIELDS, bank, error) &&
           (bank_is_valid(bank) || fail(error, "its bank %s has impossible ranges", name));
}

static bool take_scene(json_object *root, struct description *description, struct error *error)
{
    if (!json_object_is_type(root, json_type_object))
        return fail(error, "its description is not a JSON object");
    if (!take_fields(root, SCENE_FIELDS, description, error))
        return false;
    if (json_object_object_get(root, LENS_FIELDS[0].key) &&
        !take_fields(root, LENS_FIELDS, description, error))
        return false;
    const struct scene_facts *facts = &description->facts;
    const int supersample = max_int(1, facts->supersample);
    if (!scene_size_is_allowed(facts->width, facts->height, error) || facts->width % supersample ||
        facts->height % supersample)
        return fail(error, "its size of %d x %d is impossible", facts->width, facts->height);
    json_object *banks = json_object_object_get(root, "banks");
    const size_t count = array_length(banks);
    if (count == 0 || count > SCENE_BANKS_MOST)
        return fail(error, "it has %zu banks, not 1 to %d", count, SCENE_BANKS_MOST);
    description->bank_count = (int)count;
    for (size_t place = 0; place < count; place++)
        if (!take_bank(json_object_array_get_idx(banks, place), &description->banks[place], error))
            return false;
    json_object *tiers = json_object_object_get(root, "surround");
    description->tier_count = (int)MIN(array_length(tiers), TIERS_MOST);
    for (int i = 0; i < description->tier_count; i++)
        if (!take_fields(json_object_array_get_idx(tiers, (size_t)i), TIER_FIELDS,
                         &description->tiers[i], error))
            return false;
    json_object *walls = json_object_object_get(root, "walls");
    return !walls || take_fields(walls, WALL_FIELDS, description, error);
}

struct description *description_parse(const char *text, struct error *error)
{
    struct description *description = allocate(1, sizeof *description, error);
    if (!description)
        return NULL;
    json_object *root = json_tokener_parse(text);
    const bool ok = take_scene(root, description, error);
    json_object_put(root);
    if (ok)
        return description;
    description_free(description);
    return NULL;
}

void description_free(struct description *description)
{
    if (!description)
        return;
    free(description->facts.crs_wkt);
    free(description->facts.legend);
    free(description->facts.provenance);
    free(description);
}

char *description_format(const struct description *description, struct error *error)
{
    json_object *root = json_object_new_object(), *banks = json_put_array(root, "banks");
    for (int place = 0; place < description->bank_count; place++) {
        const struct bank *bank = &description->banks[place];
        json_object *object = json_put_object(banks, NULL);
        json_put_text(object, "name", bank->name);
        json_put_text(object, "coding", coding_name(bank->coding.kind));
        add_fields(object, BANK_FIELDS, bank);
    }
    add_fields(root, SCENE_FIELDS, description);
    if (description->facts.perspective)
        add_fields(root, LENS_FIELDS, description);
    if (description->wall_count)
        add_fields(json_put_object(root, "walls"), WALL_FIELDS, description);
    json_object *tiers = description->tier_count ? json_put_array(root, "surround") : NULL;
    for (int i = 0; i < description->tier_count; i++)
        add_fields(json_put_object(tiers, NULL), TIER_FIELDS, &description->tiers[i]);
    const char *json = json_object_to_json_string_ext(root, JSON_C_TO_STRING_NOSLASHESCAPE);
    g_autofree char *text = json && strlen(json) <= DESCRIPTION_BYTES_MOST ? g_strdup(json) : NULL;
    json_object_put(root);
    if (!text)
        return fail_null(error, "its description is too long");
    struct description *parsed = description_parse(text, error);
    if (!parsed)
        return NULL;
    description_free(parsed);
    return g_steal_pointer(&text);
}
