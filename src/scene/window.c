#include "scene/window.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

enum { TAPS = 3, LEVEL_MOST = 30 };

/* How one side of the window lies along a side of the level that it reads. */
struct window_side {
    double start, step; /* in the level's pixels */
    int length;         /* of the level */
    double limit;       /* where the picture ends, which may be inside the level's last pixel */
};

struct window_source {
    struct scene *scene;
    struct window_side across, down;
    int level;
    bool leaves_scene;
};

/* The level's pixels under one new pixel. Past the edge, the last pixel repeats. */
struct window_taps {
    int at[TAPS], nearest;
    float weights[TAPS];
    bool inside;
};

struct window_read {
    struct rect rect, source;
    struct window_taps *columns, *rows; /* counted from the source's corner */
    uint16_t *codes, *ground;           /* of the source; ground is NULL where it does not matter */
};

/* A box as wide as the new pixel, or as an old one, which makes it linear interpolation. */
static struct window_taps footprint_at(const struct window_side *axis, int pixel)
{
    const double centre = axis->start + (pixel + 0.5) * axis->step, width = fmax(1, axis->step);
    const double from = centre - width / 2, first = floor(from);
    struct window_taps footprint = { .nearest = (int)clamp(centre, 0, axis->length - 1),
                                     .inside = centre >= 0 && centre < axis->limit };
    for (int tap = 0; tap < TAPS; tap++) {
        const double covered = fmin(first + tap + 1, from + width) - fmax(first + tap, from);
        footprint.weights[tap] = (float)(fmax(0, covered) / width);
        footprint.at[tap] =
            covered > 0 ? (int)clamp(first + tap, 0, axis->length - 1) : footprint.nearest;
    }
    return footprint;
}

static void lay_footprints(const struct window_side *axis, int first, int count,
                           struct window_taps *footprints, int *source_start, int *source_length)
{
    *source_start = footprint_at(axis, first).at[0];
    *source_length = 1;
    for (int i = 0; i < count; i++) {
        footprints[i] = footprint_at(axis, first + i);
        footprints[i].nearest -= *source_start;
        for (int tap = 0; tap < TAPS; tap++) {
            footprints[i].at[tap] -= *source_start;
            *source_length = max_int(*source_length, footprints[i].at[tap] + 1);
        }
    }
}

static const uint16_t *source_row(const struct window_read *sampling, const uint16_t *codes,
                                  int row)
{
    return codes + cell_index(0, row, sampling->source.width);
}

static void blend_rows(const struct window_read *sampling, const uint16_t *codes,
                       const struct window_taps *row, float *blended)
{
    const uint16_t *a = source_row(sampling, codes, row->at[0]);
    const uint16_t *b = source_row(sampling, codes, row->at[1]);
    const uint16_t *c = source_row(sampling, codes, row->at[2]);
    const float a_weight = row->weights[0], b_weight = row->weights[1], c_weight = row->weights[2];
#pragma omp simd
    for (int x = 0; x < sampling->source.width; x++)
        blended[x] = a_weight * a[x] + b_weight * b[x] + c_weight * c[x];
}

static inline float blend_columns(const float *blended, const struct window_taps *column)
{
    return column->weights[0] * blended[column->at[0]] +
           column->weights[1] * blended[column->at[1]] +
           column->weights[2] * blended[column->at[2]];
}

/* Where ground meets a void or the sky, the nearest pixel stands alone, so that neither bleeds. */
static void smooth_row(const struct window_read *sampling, int y, float *blended, uint16_t *codes)
{
    const struct window_taps *row = &sampling->rows[y], *columns = sampling->columns;
    blend_rows(sampling, sampling->codes, row, blended);
    for (int x = 0; x < sampling->rect.width; x++)
        codes[x] = (uint16_t)(int32_t)(blend_columns(blended, &columns[x]) + 0.5F);
    if (!sampling->ground)
        return;
    blend_rows(sampling, sampling->ground, row, blended);
    const uint16_t *nearest = source_row(sampling, sampling->codes, row->nearest);
    for (int x = 0; x < sampling->rect.width; x++)
        if (fabsf(blend_columns(blended, &columns[x]) - 0.5F) < 0.49999F)
            codes[x] = nearest[columns[x].nearest];
}

static bool sample_smoothly(const struct window_read *sampling, uint16_t *codes,
                            struct error *error)
{
    enum { BANDS = 16 };
    const struct rect rect = sampling->rect;
    g_autofree float *blended =
        allocate(area(sampling->source.width, BANDS), sizeof *blended, error);
    if (!blended)
        return false;
#pragma omp parallel for if (area(rect.width, rect.height) > 1 << 16)
    for (int band = 0; band < BANDS; band++)
        for (int y = rect.height * band / BANDS; y < rect.height * (band + 1) / BANDS; y++)
            smooth_row(sampling, y, blended + area(sampling->source.width, band),
                       codes + area(rect.width, y));
    return true;
}

static void sample_nearest(const struct window_read *sampling, bool zero_outside, uint16_t *codes)
{
    for (int y = 0; y < sampling->rect.height; y++) {
        const struct window_taps *row = &sampling->rows[y], *columns = sampling->columns;
        const uint16_t *nearest = source_row(sampling, sampling->codes, row->nearest);
        for (int x = 0; x < sampling->rect.width; x++)
            *codes++ = zero_outside && !(row->inside && columns[x].inside)
                           ? 0
                           : nearest[columns[x].nearest];
    }
}

static bool is_ground(const struct bank *bank)
{
    return strcmp(bank->name, "ground") == 0;
}

/* Reads the source's codes, for free(). A scene without a ground bank is all ground. */
static uint16_t *read_source(const struct window_source *view, const struct bank *bank, int plane,
                             struct rect source, struct error *error)
{
    const size_t count = area(source.width, source.height);
    g_autofree uint16_t *codes = allocate(count, sizeof *codes, error);
    if (!codes)
        return NULL;
    if (is_ground(bank) && !scene_has_bank(view->scene, bank->name))
        for (size_t i = 0; i < count; i++)
            codes[i] = 1;
    else if (!scene_read(view->scene, bank, plane, view->level, source, codes, error))
        return NULL;
    return g_steal_pointer(&codes);
}

static bool sample(const struct window_source *view, const struct bank *bank,
                   struct window_read sampling, uint16_t *codes, struct error *error)
{
    if (bank->coding.kind == CODING_CLASS) {
        sample_nearest(&sampling, is_ground(bank), codes);
        return true;
    }
    const struct bank *ground = NULL;
    if (!scene_ground(view->scene, &ground, error))
        return false;
    g_autofree uint16_t *mask =
        ground ? read_source(view, ground, 0, sampling.source, error) : NULL;
    sampling.ground = mask;
    return (!ground || mask) && sample_smoothly(&sampling, codes, error);
}

static bool is_whole_pixels(const struct window_side *axis)
{
    return axis->step == 1 && axis->start == floor(axis->start);
}

static bool read_window(struct scene *scene, const struct bank *bank, int plane, int level,
                        struct rect rect, uint16_t *codes, struct error *error)
{
    (void)level;
    const struct window_source *view = scene->state;
    if (!view->leaves_scene && is_whole_pixels(&view->across) && is_whole_pixels(&view->down)) {
        rect.x += (int)view->across.start;
        rect.y += (int)view->down.start;
        return scene_read(view->scene, bank, plane, view->level, rect, codes, error);
    }
    g_autofree struct window_taps *taps =
        allocate((size_t)rect.width + (size_t)rect.height, sizeof *taps, error);
    if (!taps)
        return false;
    struct window_read sampling = { .rect = rect, .columns = taps, .rows = taps + rect.width };
    struct rect *source = &sampling.source;
    lay_footprints(&view->across, rect.x, rect.width, sampling.columns, &source->x, &source->width);
    lay_footprints(&view->down, rect.y, rect.height, sampling.rows, &source->y, &source->height);
    g_autofree uint16_t *source_codes = read_source(view, bank, plane, *source, error);
    sampling.codes = source_codes;
    return source_codes && sample(view, bank, sampling, codes, error);
}

static bool describe_bank(struct scene *scene, struct bank *bank, struct error *error)
{
    const struct window_source *view = scene->state;
    const bool ok = scene_describe_like(view->scene, bank, error);
    if (view->leaves_scene && is_ground(bank))
        bank->used[0].low = bank->bulk[0].low = 0;
    return ok;
}

static void close_view(void *state)
{
    struct window_source *view = state;
    scene_release(view->scene);
    free(view);
}

static struct window_side axis_of(double start, double step, int side, int level)
{
    return (struct window_side){ ldexp(start, -level), ldexp(step, -level), level_side(side, level),
                                 ldexp(side, -level) };
}

static struct window_source view_of(struct scene *scene, const struct window *window)
{
    const struct scene_facts *facts = &scene->facts;
    const double x = window->x * facts->supersample, y = window->y * facts->supersample;
    const double across = window->width / window->out_width;
    const double down = window->height / window->out_height;
    const int level = clamp_int(ilogb(fmax(across, down)), 0, LEVEL_MOST);
    const bool inside = x >= 0 && x + window->width * facts->supersample <= facts->width &&
                        y >= 0 && y + window->height * facts->supersample <= facts->height;
    return (struct window_source){ scene_hold(scene), axis_of(x, across, facts->width, level),
                                   axis_of(y, down, facts->height, level), level, !inside };
}

/* The place stays the whole scene's, so that a time gives every window the same sun. */
static void move_grid(struct scene_facts *facts, const struct scene_facts *whole,
                      const struct window *window)
{
    const double across = window->width / window->out_width;
    const double down = window->height / window->out_height;
    for (int i = 0; i < 6; i += 3) {
        const double *from = &whole->transform[i];
        facts->transform[i] = from[0] + from[1] * window->x + from[2] * window->y;
        facts->transform[i + 1] = from[1] * across;
        facts->transform[i + 2] = from[2] * down;
    }
    for (int row = 0; row < METRIC_KNOTS; row++)
        for (int column = 0; column < METRIC_KNOTS; column++) {
            struct metric_knot *knot = &facts->metric.knots[row][column];
            const double x = window->x + window->width * column / (METRIC_KNOTS - 1);
            const double y = window->y + window->height * row / (METRIC_KNOTS - 1);
            *knot = metric_at(&whole->metric, x / whole->width, y / whole->height);
            knot->axes =
                (struct cell_axes){ knot->axes.column_east_m * across,
                                    knot->axes.column_north_m * across,
                                    knot->axes.row_east_m * down, knot->axes.row_north_m * down };
        }
}

static bool window_is_sound(const struct window *window, int supersample)
{
    return isfinite(window->x + window->y + window->width + window->height) && window->width > 0 &&
           window->height > 0 && min_int(window->out_width, window->out_height) > 0 &&
           max_int(window->out_width, window->out_height) <= WINDOW_SIDE_MOST / supersample;
}

struct scene *window_scene_new(struct scene *scene, const struct window *window,
                               struct error *error)
{
    static const struct scene_source SOURCE = { read_window, describe_bank, NULL, close_view };
    if (!window_is_sound(window, scene->facts.supersample))
        return fail_null(error, "cannot show %g x %g pixels of the scene at %d x %d.",
                         window->width, window->height, window->out_width, window->out_height);
    struct window_source *view = allocate(1, sizeof *view, error);
    if (!view)
        return NULL;
    *view = view_of(scene, window);
    struct scene_facts facts = scene->facts;
    facts.width = window->out_width * facts.supersample;
    facts.height = window->out_height * facts.supersample;
    if (!facts.perspective)
        move_grid(&facts, &scene->facts, window);
    struct scene *shown = scene_new(&facts, &SOURCE, view, error);
    if (shown && scene_add_banks_of(shown, scene, error) &&
        (!view->leaves_scene || scene_has_bank(shown, "ground") ||
         scene_add_bank(shown, "ground", 1, (struct coding){ CODING_CLASS, 1, 0, 1 }, error)))
        return shown;
    scene_release(shown);
    return NULL;
}
