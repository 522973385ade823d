/* The scene that one camera sees. Its rows are cast in bands that fit the memory, and it spreads
 * their samples over a full grid of bank pixels for readers that need one. */
#include <glib.h>

#include "prepare/perspective/band.h"
#include "prepare/perspective/camera.h"
#include "scene/rect.h"

/* For each sample: its hit, its draped planes, the machine's planes and its pixel. */
enum { SAMPLE_BYTES = 100, FIXED_BYTES = 150000000, BAND_SAMPLES_LEAST = 1 << 16 };

struct perspective_source {
    struct view_rays *sighting;
    struct scene *band;  /* the last that was cast, or NULL */
    int first_row, rows; /* its rows of the picture */
};

static int samples_a_side(const struct scene *scene)
{
    return scene->facts.supersample /
           ((const struct perspective_source *)scene->state)->sighting->caster.step;
}

static bool cast_band(struct scene *scene, int first_row, int rows, struct error *error)
{
    struct perspective_source *view = scene->state;
    const int side = samples_a_side(scene);
    struct hits hits;
    g_clear_pointer(&view->band, scene_release);
    if (sighting_cast(view->sighting, first_row * side, rows * side, NULL, &hits, error))
        view->band = band_new(view->sighting, &scene->facts, &hits, error);
    else
        hits_free(&hits);
    view->first_row = first_row;
    view->rows = rows;
    return view->band != NULL;
}

static struct scene *pack_rows(struct scene *scene, int first_row, int rows, struct error *error)
{
    const struct perspective_source *view = scene->state;
    const bool kept = view->band && view->first_row == first_row && view->rows == rows;
    return kept || cast_band(scene, first_row, rows, error) ? scene_hold(view->band) : NULL;
}

/* A pixel's four bank pixels are its one sample, or on an edge its own four. `rect` counts from the
 * band's first row. */
static bool spread_samples(struct scene *band, const struct bank *bank, int plane, struct rect rect,
                           uint16_t *codes, struct error *error)
{
    const struct edge_list *edges = &band->edges;
    const int width = band->facts.width, grid_rows = band->facts.height - edges->rows;
    const struct rect pixels = { rect.x / 2, rect.y / 2, (rect.x + rect.width + 1) / 2 - rect.x / 2,
                                 (rect.y + rect.height + 1) / 2 - rect.y / 2 };
    const size_t first = edge_from(edges, cell_index(pixels.x, pixels.y, width));
    const size_t end =
        edge_from(edges, cell_index(pixels.x + pixels.width, pixels.y + pixels.height - 1, width));
    const int top = (int)(4 * first / (size_t)width);
    const struct rect extras = { 0, grid_rows + top, width,
                                 end > first ? (int)((4 * end - 1) / (size_t)width) + 1 - top : 0 };
    g_autofree uint16_t *samples =
        allocate(rect_cells(pixels) + rect_cells(extras), sizeof *samples, error);
    if (!samples || !scene_read(band, bank, plane, 0, pixels, samples, error) ||
        !scene_read(band, bank, plane, 0, extras, samples + rect_cells(pixels), error))
        return false;
#pragma omp parallel for if (rect.height > 64)
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        const uint16_t *from = samples + rect_index(pixels, pixels.x, y / 2);
        uint16_t *row = codes + rect_index(rect, rect.x, y);
        for (int x = 0; x < rect.width; x++)
            row[x] = from[(x + (rect.x & 1)) >> 1];
    }
    for (size_t sample = 4 * first; sample < 4 * end; sample++) {
        const int pixel = (int)edges->pixels[sample / 4];
        const struct rect at = { 2 * (pixel % width) + (int)(sample & 1),
                                 2 * (pixel / width) + (int)(sample >> 1 & 1), 1, 1 };
        if (rect_contains(rect, at))
            codes[rect_index(rect, at.x, at.y)] =
                samples[rect_cells(pixels) + sample - area(width, top)];
    }
    return true;
}

static bool read_view(struct scene *scene, const struct bank *bank, int plane, int level,
                      struct rect rect, uint16_t *codes, struct error *error)
{
    (void)level;
    const struct perspective_source *view = scene->state;
    const int side = scene->facts.supersample, height = scene->facts.height / side;
    bool ok = true;
    for (int y = rect.y; ok && y < rect.y + rect.height;) {
        const int row = y / side, first_row = row - row % scene->band_rows;
        if ((!view->band || row < view->first_row || row >= view->first_row + view->rows) &&
            !cast_band(scene, first_row, min_int(scene->band_rows, height - first_row), error))
            return false;
        const int end = min_int((view->first_row + view->rows) * side, rect.y + rect.height);
        const struct rect part = { rect.x, y - view->first_row * side, rect.width, end - y };
        uint16_t *to = codes + rect_index(rect, rect.x, y);
        ok = view->sighting->caster.step > 1
                 ? spread_samples(view->band, bank, plane, part, to, error)
                 : scene_read(view->band, bank, plane, 0, part, to, error);
        y = end;
    }
    return ok;
}

static bool describe_draped(struct scene *scene, struct bank *bank, struct error *error)
{
    return sighting_describe(((const struct perspective_source *)scene->state)->sighting, bank,
                             error);
}

static void close_view(void *state)
{
    struct perspective_source *view = state;
    scene_release(view->band);
    sighting_release(view->sighting);
    free(view);
}

struct scene_facts perspective_facts(const struct scene_facts *plan, const struct camera *camera)
{
    const struct metric_knot knot =
        metric_at(&plan->metric, camera->column / plan->width, camera->row / plan->height);
    struct scene_facts facts = *plan;
    facts.width = camera->width * camera->supersample;
    facts.height = camera->height * camera->supersample;
    facts.supersample = camera->supersample;
    facts.perspective = true;
    facts.georeferenced = false;
    facts.camera = *camera;
    facts.observer_altitude_m = camera->altitude_m;
    if (plan->placed) {
        facts.latitude_deg = clamp(knot.latitude_deg, -90, 90);
        facts.longitude_deg = remainder(knot.longitude_deg, 360);
    }
    return facts;
}

/* Takes the sighting. The scene's provenance gains the flags that give this camera again. */
static struct scene *scene_of(struct view_rays *sighting, const struct camera *camera,
                              struct error *error)
{
    static const struct scene_source SOURCE = { .read = read_view,
                                                .describe = describe_draped,
                                                .close = close_view };
    struct perspective_source *view = allocate(1, sizeof *view, error);
    if (!view) {
        sighting_release(sighting);
        return NULL;
    }
    view->sighting = sighting;
    const struct scene_facts *plan = &sighting->perspective->plan->facts;
    struct scene_facts facts = perspective_facts(plan, camera);
    char flags[CAMERA_FLAGS_BYTES];
    camera_flags(plan, camera, flags);
    const char *before = plan->provenance ? plan->provenance : "";
    g_autofree char *provenance = g_strdup_printf("%scamera: %s\n", before, flags);
    facts.provenance = provenance;
    return scene_new(&facts, &SOURCE, view, error);
}

/* The banks' codings need the whole picture's depths, so a view of several bands casts them twice.
 */
static bool survey_bands(struct scene *scene, const atomic_bool *cancel, struct error *error)
{
    struct perspective_source *view = scene->state;
    struct view_rays *sighting = view->sighting;
    const struct rect picture = picture_rect(&scene->facts);
    const int side = samples_a_side(scene);
    const double samples = fmax(
        (sighting->perspective->memory_bytes - FIXED_BYTES) / 2 / SAMPLE_BYTES, BAND_SAMPLES_LEAST);
    scene->band_rows = (int)clamp(samples / picture.width / side / side, 1, picture.height);
    scene->pack = pack_rows;
    struct hits hits;
    bool ok = sighting_cast(sighting, 0, scene->band_rows * side, cancel, &hits, error);
    sighting->bounds = hits.bounds;
    view->rows = scene->band_rows;
    while (ok && view->first_row + view->rows < picture.height) {
        view->first_row += view->rows;
        view->rows = min_int(view->rows, picture.height - view->first_row);
        ok = hits_cast(&hits, &sighting->caster, view->first_row * side, view->rows * side, cancel,
                       error);
        hit_bounds_join(&sighting->bounds, &hits.bounds);
    }
    if (ok)
        view->band = band_new(sighting, &scene->facts, &hits, error);
    else
        hits_free(&hits);
    return view->band && sighting_add_banks(sighting, scene, error);
}

struct scene *perspective_view(struct perspective *perspective, const struct camera *camera,
                               const atomic_bool *cancel, struct error *error)
{
    const struct camera exact = camera_rounded(*camera);
    struct view_rays *sighting =
        camera_check(perspective, &exact, error) ? sighting_new(perspective, &exact, error) : NULL;
    struct scene *scene = sighting ? scene_of(sighting, &exact, error) : NULL;
    if (scene && !survey_bands(scene, cancel, error))
        g_clear_pointer(&scene, scene_release);
    return scene;
}
