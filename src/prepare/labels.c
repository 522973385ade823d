#include "prepare/labels.h"

#include <glib.h>
#include <stdlib.h>

#include "raster/vector/features.h"
#include "scene/rect.h"
#include "scene/surround.h"
#include "terrain/horizon/far.h"

enum { POINTS_MOST = 1 << 23, STEPS_MOST = 4096, PATCH_SIDE = 128 };

const struct option label_option_table[] = {
    { "labels", "FILE", "name the places and draw the tracks of a CSV, GPX or vector file",
      offsetof(struct label_options, files), .kind = OPTION_PATHS },
    { 0 },
};

struct label_reader {
    struct labels *labels;
    int label_room, point_room;
    struct scene *plan;
    const struct bank *height, *ground;
    struct rect patch; /* the cells that were read last */
    uint16_t codes[2][PATCH_SIDE * PATCH_SIDE];
};

static bool altitude_at(struct label_reader *reader, struct ground_point *point,
                        struct error *error)
{
    const struct scene_facts *facts = &reader->plan->facts;
    if (!(point->column >= 0 && point->row >= 0 && point->column <= facts->width &&
          point->row <= facts->height)) {
        const struct far_site far = far_site_of(facts);
        point->altitude_m = far_height_m(&far, point->column, point->row);
        return true;
    }
    const struct rect all = { 0, 0, facts->width, facts->height };
    const double x = clamp(point->column - 0.5, 0, all.width - 1);
    const double y = clamp(point->row - 0.5, 0, all.height - 1);
    const struct rect cells = rect_overlap((struct rect){ (int)x, (int)y, 2, 2 }, all);
    if (!rect_contains(reader->patch, cells)) {
        reader->patch = rect_overlap(rect_grown(cells, PATCH_SIDE / 2 - 1), all);
        if (!scene_read(reader->plan, reader->height, 0, 0, reader->patch, reader->codes[0],
                        error) ||
            (reader->ground && !scene_read(reader->plan, reader->ground, 0, 0, reader->patch,
                                           reader->codes[1], error)))
            return false;
    }
    double corners_m[4];
    for (int i = 0; i < 4; i++) {
        const size_t at = rect_index(reader->patch, cells.x + i % 2 * (cells.width - 1),
                                     cells.y + i / 2 * (cells.height - 1));
        corners_m[i] = reader->ground && !reader->codes[1][at]
                           ? NAN
                           : coding_decode(&reader->height->coding, reader->codes[0][at]);
    }
    point->altitude_m = mix(mix(corners_m[0], corners_m[1], x - cells.x),
                            mix(corners_m[2], corners_m[3], x - cells.x), y - cells.y);
    return true;
}

/* Doubles an array when it is full. NULL leaves it as it was. */
static void *with_room(void *items, int count, int *room, size_t item_bytes, struct error *error)
{
    if (count < *room)
        return items;
    if (count >= POINTS_MOST)
        return fail_null(error, "its tracks cross over %d million cells. Keep fewer of them.",
                         POINTS_MOST / 1000000);
    *room = max_int(2 * count, 64);
    void *grown = realloc(items, (size_t)*room * item_bytes);
    return grown ? grown : fail_null(error, "there is no memory for so many labels.");
}

static bool add_point(struct label_reader *reader, double column, double row, struct error *error)
{
    struct labels *labels = reader->labels;
    struct ground_point *points =
        with_room(labels->points, labels->point_count, &reader->point_room, sizeof *points, error);
    if (!points)
        return false;
    labels->points = points;
    points[labels->point_count] = (struct ground_point){ column, row, NAN };
    return altitude_at(reader, &points[labels->point_count++], error);
}

/* One line, with no control characters, and cut with an ellipsis. */
static void copy_name(char *name, const char *given)
{
    g_autofree char *valid = g_strstrip(g_utf8_make_valid(given, -1));
    const char *at = valid;
    for (int i = 0; *at && i < LABEL_NAME_CHARACTERS; i++, at = g_utf8_next_char(at))
        name += g_unichar_to_utf8(
            g_unichar_iscntrl(g_utf8_get_char(at)) ? ' ' : g_utf8_get_char(at), name);
    g_strlcpy(name, *at ? "…" : "", sizeof "…");
}

/* An elevation is only shown, so one that is no number is passed over. */
static double elevation_of(const struct features *features, const struct feature *feature)
{
    static const char *const KEYS[] = { "ele", "elevation", "altitude", "elev", "alt" };
    double elevation_m = NAN;
    struct error passed_over;
    for (size_t i = 0; isnan(elevation_m) && i < COUNT_OF(KEYS); i++)
        feature_number(features, feature, KEYS[i], &elevation_m, &passed_over);
    return fabs(elevation_m) < 1e5 ? elevation_m : NAN;
}

/* Keeps it only if some of it is on the ground. */
static bool add_label(struct label_reader *reader, struct label label,
                      const struct feature_part *part, struct error *error)
{
    struct labels *labels = reader->labels;
    label.first = labels->point_count;
    for (int i = 0; i < part->count; i++) {
        const struct feature_vertex from = part->at[max_int(i - 1, 0)], to = part->at[i];
        const double cells = hypot(to.column - from.column, to.row - from.row);
        const int steps = cells > 1 ? (int)fmin(ceil(cells), STEPS_MOST) : 1;
        for (int step = steps - 1; step >= 0; step--)
            if (!add_point(reader,
                           step ? mix(to.column, from.column, (double)step / steps) : to.column,
                           step ? mix(to.row, from.row, (double)step / steps) : to.row, error))
                return false;
    }
    label.count = labels->point_count - label.first;
    bool grounded = false;
    for (int i = label.first; i < labels->point_count; i++)
        grounded |= !isnan(labels->points[i].altitude_m);
    if (!grounded) {
        labels->point_count = label.first;
        return true;
    }
    struct label *at = with_room(labels->at, labels->count, &reader->label_room, sizeof *at, error);
    if (at) {
        labels->at = at;
        at[labels->count++] = label;
    }
    return at != NULL;
}

static bool read_file(struct label_reader *reader, const char *path,
                      const struct reporter *reporter, struct error *error)
{
    const struct locator locator = locator_of(&reader->plan->facts);
    LOCAL_FEATURES features = { 0 };
    if (!features_read(path, &locator, &features, error))
        return false;
    const struct feature *first_off = NULL;
    int off = 0;
    for (const struct feature *feature = features.at; feature < features.at + features.count;
         feature++) {
        struct label label = { .elevation_m = elevation_of(&features, feature),
                               .is_track = feature->kind != FEATURE_POINT };
        const int before = reader->labels->count;
        for (int i = 0; i < feature->part_count; i++) {
            copy_name(label.name, i ? "" : feature->name);
            if (!add_label(reader, label, &feature->parts[i], error))
                return fail_at(error, "%s: ", path);
        }
        if (reader->labels->count == before && !off++)
            first_off = feature;
    }
    if (off)
        report_remark(
            reporter, off == features.count ? REMARK_WARNING : REMARK_NOTE,
            "%s lies outside the terrain, and is left out. That holds for %d of %d labels.",
            feature_label(&features, first_off).text, off, features.count);
    return true;
}

static int highest_first(const void *a, const void *b, void *context)
{
    const struct label *one = a, *other = b;
    const struct ground_point *points = context;
    const double rise_m =
        one->is_track ? 0 : points[other->first].altitude_m - points[one->first].altitude_m;
    if (one->is_track != other->is_track)
        return one->is_track - other->is_track;
    return rise_m != 0 ? (rise_m > 0) - (rise_m < 0) : one->first - other->first;
}

struct labels *labels_open(const struct label_options *options, struct scene *plan,
                           const struct reporter *reporter, struct error *error)
{
    if (plan->facts.perspective)
        return fail_null(error, "a stored perspective has no terrain to set --labels on. Give the "
                                "camera to its DTM or its plan.");
    g_autofree struct label_reader *reader = allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    reader->plan = plan;
    bool ok = (reader->labels = allocate(1, sizeof *reader->labels, error)) &&
              (reader->height = scene_bank(plan, "height", error)) &&
              scene_ground(plan, &reader->ground, error);
    for (int i = 0; ok && i < options->files.count; i++)
        ok = read_file(reader, options->files.at[i], reporter, error);
    struct labels *labels = reader->labels;
    if (!ok)
        g_clear_pointer(&labels, labels_free);
    else if (labels->count)
        qsort_r(labels->at, (size_t)labels->count, sizeof *labels->at, highest_first,
                labels->points);
    return labels;
}

void labels_free(struct labels *labels)
{
    if (!labels)
        return;
    free(labels->at);
    free(labels->points);
    free(labels);
}
