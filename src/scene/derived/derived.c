#include "scene/derived/derived.h"

#include <glib.h>

#include "base/suggest.h"
#include "scene/rect.h"

enum { STRIP_CELLS = 1 << 19 };

/* The most by which the two gradients together may change over one cell. */
#define BEND_MOST 4.0

static const struct bank OUTLINES[DERIVED_KINDS] = {
    [DERIVED_SLOPE] = { "slope", 1, .coding = { CODING_LINEAR, 63000, 0, 90 } },
    [DERIVED_ASPECT] = { "aspect", 1, .coding = { CODING_LINEAR, 64800, 0, 360 } },
    [DERIVED_CURVATURE] = { "curvature", 1, .coding = { CODING_LINEAR, 65534, -1, 1 } },
    [DERIVED_SOFT_SKY] = { "soft_sky", 1, .coding = { CODING_LINEAR, SOFT_TOP, 0, 1 } },
    [DERIVED_SOFT_HORIZON] = { "soft_horizon", SOFT_AZIMUTHS,
                               .coding = { CODING_LINEAR, SOFT_TOP, 0, 90 } },
};

enum derived_kind derived_kind_of(const char *name)
{
    enum derived_kind kind = DERIVED_SLOPE;
    while (kind < DERIVED_KINDS && !names_match(name, OUTLINES[kind].name))
        kind++;
    return kind;
}

/* A source that shows another scene describes its banks late, and has no heights of its own. */
bool derived_is_made_by(const struct scene *scene, enum derived_kind kind)
{
    return kind <= DERIVED_ASPECT || !scene->source->describe || scene->source->heights;
}

static bool describe(struct scene *scene, enum derived_kind kind, struct bank *bank,
                     struct error *error)
{
    const char *basis = kind <= DERIVED_CURVATURE ? "normal" : "height";
    if (!derived_is_made_by(scene, kind))
        return scene->source->describe(scene, bank, error);
    if (kind > DERIVED_ASPECT && scene->facts.perspective)
        return fail(error,
                    "a stored perspective has no %s. Give the camera to its DTM or its plan.",
                    bank->name);
    const struct bank *from = scene_bank(scene, basis, error);
    if (!from)
        return fail_at(error, "%s is made from %s, but ", bank->name, basis);
    if (kind <= DERIVED_CURVATURE && from->coding.kind != CODING_DIRECTION)
        return fail(error, "%s is made from normal, which holds no directions in this scene.",
                    bank->name);
    if (kind == DERIVED_CURVATURE) {
        const struct cell_axes axes = metric_at(&scene->facts.metric, 0.5, 0.5).axes;
        const double cell_m = fmin(hypot(axes.column_east_m, axes.column_north_m),
                                   hypot(axes.row_east_m, axes.row_north_m));
        bank->coding.high = BEND_MOST / fmax(cell_m, 1e-6);
        bank->coding.low = -bank->coding.high;
    }
    bank->used[0] = bank->used[1] = bank->bulk[0] = bank->bulk[1] =
        (struct code_range){ 0, bank->coding.top };
    return true;
}

const struct bank *derived_bank(struct derived *derived, struct scene *scene,
                                enum derived_kind kind, struct error *error)
{
    if (!derived->banks[kind].planes) {
        struct bank bank = OUTLINES[kind];
        if (!describe(scene, kind, &bank, error))
            return NULL;
        derived->banks[kind] = bank;
    }
    return &derived->banks[kind];
}

/* The stereographic pairs of the normals over a rect. */
struct facing {
    struct rect rect;
    const uint16_t *east, *north, *ground; /* ground is NULL where it does not matter */
    double low, step;
};

static bool is_known(const struct facing *facing, int x, int y)
{
    return rect_contains(facing->rect, (struct rect){ x, y, 1, 1 }) &&
           (!facing->ground || facing->ground[rect_index(facing->rect, x, y)]);
}

/* Metres of fall for each metre east and north. */
static struct vector fall_at(const struct facing *facing, int x, int y)
{
    const size_t i = rect_index(facing->rect, x, y);
    const double east = facing->low + facing->step * facing->east[i];
    const double north = facing->low + facing->step * facing->north[i];
    const double scale = 2 / fmax(1 - east * east - north * north, 1e-6);
    return (struct vector){ east * scale, north * scale, 0 };
}

/* For one step of `across` and `down`. Beside a void or the edge it is taken from one side. */
static struct vector change_of_fall(const struct facing *facing, int x, int y, int across, int down)
{
    const int back = is_known(facing, x - across, y - down);
    const int on = is_known(facing, x + across, y + down), steps = max_int(back + on, 1);
    const struct vector from = fall_at(facing, x - back * across, y - back * down);
    const struct vector to = fall_at(facing, x + on * across, y + on * down);
    return (struct vector){ (to.east - from.east) / steps, (to.north - from.north) / steps, 0 };
}

static double curvature_at(const struct facing *facing, const struct scene_facts *facts, int x,
                           int y)
{
    const struct cell_axes axes =
        metric_at(&facts->metric, (x + 0.5) / facts->width, (y + 0.5) / facts->height).axes;
    const struct vector across = change_of_fall(facing, x, y, 1, 0);
    const struct vector down = change_of_fall(facing, x, y, 0, 1);
    const double area_m2 =
        axes.column_east_m * axes.row_north_m - axes.column_north_m * axes.row_east_m;
    const double spread = across.east * axes.row_north_m - down.east * axes.column_north_m +
                          down.north * axes.column_east_m - across.north * axes.row_east_m;
    return fabs(area_m2) > 0 ? spread / area_m2 : 0;
}

static double angle_at(const struct facing *facing, enum derived_kind kind, int x, int y)
{
    const struct vector fall = fall_at(facing, x, y);
    const double tangent = sqrt(dot(fall, fall));
    if (kind == DERIVED_SLOPE)
        return atan(tangent) * 180 / M_PI;
    const double azimuth_deg = tangent > 1e-9 ? atan2(fall.east, fall.north) * 180 / M_PI : 0;
    return azimuth_deg < -1e-6 ? azimuth_deg + 360 : azimuth_deg;
}

static bool read_strip(struct scene *scene, const struct bank *bank, struct rect strip,
                       uint16_t *codes, struct error *error)
{
    const enum derived_kind kind = derived_kind_of(bank->name);
    const bool bends = kind == DERIVED_CURVATURE;
    const struct rect all = { 0, 0, scene->facts.width, scene->facts.height };
    const struct rect rect = rect_overlap(rect_grown(strip, bends), all);
    const size_t cells = rect_cells(rect);
    const struct bank *normal = scene_bank(scene, "normal", error), *ground = NULL;
    g_autofree uint16_t *read = normal ? allocate(3 * cells, sizeof *read, error) : NULL;
    if (!read || (bends && !scene_ground(scene, &ground, error)) ||
        !scene_read(scene, normal, 0, 0, rect, read, error) ||
        !scene_read(scene, normal, 1, 0, rect, read + cells, error) ||
        (ground && !scene_read(scene, ground, 0, 0, rect, read + 2 * cells, error)))
        return false;
    const struct coding *coding = &normal->coding;
    const struct facing facing = { rect,         read,
                                   read + cells, ground ? read + 2 * cells : NULL,
                                   coding->low,  (coding->high - coding->low) / coding->top };
#pragma omp parallel for
    for (int y = strip.y; y < strip.y + strip.height; y++)
        for (int x = strip.x; x < strip.x + strip.width; x++)
            codes[rect_index(strip, x, y)] =
                coding_encode(&bank->coding, bends ? curvature_at(&facing, &scene->facts, x, y)
                                                   : angle_at(&facing, kind, x, y));
    return true;
}

bool derived_read(struct derived *derived, struct scene *scene, const struct bank *bank, int plane,
                  struct rect rect, uint16_t *codes, struct error *error)
{
    if (derived_kind_of(bank->name) >= DERIVED_SOFT_SKY)
        return soft_read(&derived->soft, scene, bank, plane, rect, codes, error);
    const int rows = max_int(STRIP_CELLS / rect.width, 1);
    bool ok = true;
    for (int y = rect.y; ok && y < rect.y + rect.height; y += rows)
        ok = read_strip(scene, bank,
                        rect_overlap(rect, (struct rect){ rect.x, y, rect.width, rows }),
                        codes + rect_index(rect, rect.x, y), error);
    return ok;
}
