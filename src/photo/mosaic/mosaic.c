#include "photo/mosaic/mosaic.h"

#include <stdlib.h>

#include "scene/rect.h"

enum { OVERVIEW_SIDE_MOST = 640 };

bool photo_layer_read(struct planes *planes, const struct photo_layer *layer,
                      const struct grid *grid, struct error *error)
{
    return planes_new(planes, grid->width, grid->height, layer->bands, error) &&
           layer->read(layer->context, grid, planes, error);
}

bool mosaic_new(struct mosaic *mosaic, int count, struct error *error)
{
    *mosaic = (struct mosaic){ .layers = allocate((size_t)count, sizeof *mosaic->layers, error),
                               .insets = allocate((size_t)count, sizeof *mosaic->insets, error) };
    mosaic->count = mosaic->layers && mosaic->insets ? count : 0;
    return mosaic->count > 0;
}

void mosaic_free(struct mosaic *mosaic)
{
    for (int i = 0; i < mosaic->count; i++)
        planes_free(&mosaic->insets[i].planes);
    free(mosaic->layers);
    free(mosaic->insets);
    free(mosaic->tones);
}

static bool shrink_layer(struct reduced_image *reduced, struct mosaic *mosaic, int index,
                         struct error *error)
{
    const struct photo_layer *layer = &mosaic->layers[index];
    struct rect rect = map_box_cells(layer->box, &mosaic->overview, 1);
    rect = rect_is_empty(rect) ? (struct rect){ 0, 0, 1, 1 } : rect;
    const struct grid grid = grid_crop(&mosaic->overview, rect);
    *reduced = mosaic->insets[index] = (struct reduced_image){ .x = rect.x, .y = rect.y };
    return photo_layer_read(&reduced->planes, layer, &grid, error) &&
           planes_inset(&mosaic->insets[index].planes, &reduced->planes, error);
}

static struct grid overview_of(const struct mosaic *mosaic, const struct photo_site *site)
{
    const struct photo_layer whole = mosaic_layer(mosaic);
    const struct grid_box box = map_box_overlap(whole.box, map_box_of_grid(&site->terrain));
    const double pixels =
        fmax((box.right - box.left) / whole.pixel.x, (box.bottom - box.top) / whole.pixel.y);
    const double most = OVERVIEW_SIDE_MOST * clamp(sqrt(mosaic->count / 16.0), 1, 3);
    return site_overview(site, box, (int)clamp(round(pixels), 1, most));
}

bool mosaic_fit(struct mosaic *mosaic, struct photo_site *site, bool match_tones,
                struct error *error)
{
    if (mosaic->count == 1)
        return true;
    mosaic->overview = overview_of(mosaic, site);
    struct reduced_image *reduced = allocate((size_t)mosaic->count, sizeof *reduced, error);
    struct mismatch mismatch = { NAN, NAN };
    bool ok = reduced != NULL;
    for (int i = 0; ok && i < mosaic->count; i++) {
        ok = shrink_layer(&reduced[i], mosaic, i, error);
        report_progress(site->reporter, "matching photographs", (i + 1.0) / mosaic->count);
    }
    if (ok && match_tones) {
        mosaic->tones = allocate((size_t)mosaic->count, sizeof *mosaic->tones, error);
        ok = mosaic->tones && tones_match(mosaic->tones, reduced, mosaic->count, &mismatch, error);
    }
    for (int i = 0; reduced && i < mosaic->count; i++)
        planes_free(&reduced[i].planes);
    free(reduced);
    if (ok && !isnan(mismatch.before))
        site_record(site, "mosaic",
                    "%d pictures, whose overlaps differed by %.1f%% and now by %.1f%%",
                    mosaic->count, 100 * mismatch.before, 100 * mismatch.after);
    return ok;
}

/* Fades to nothing at the layer's edge. The high power keeps double images to a narrow band, and
 * lets a fine photograph cover a coarse one. */
static float weight_at(const struct planes *inset, struct grid_point spot, double fineness)
{
    float cells = NAN;
    resample_cell(&(struct planes){ 1, 1, 1, &cells }, 0, inset, spot, (struct grid_point){ 1, 1 });
    const double depth = clamp(cells - 1, 0.01, INFINITY) * fineness;
    return (float)(depth * depth * depth * depth);
}

struct mosaic_sums {
    const struct mosaic *mosaic;
    const struct grid *grid;
    const struct planes *sums;
    struct planes weights;
    double finest;
};

static void add_cell(const struct mosaic_sums *blend, size_t to, const struct planes *part,
                     size_t from, float weight)
{
    const bool first = isnan(blend->weights.at[to]);
    blend->weights.at[to] = first ? weight : blend->weights.at[to] + weight;
    for (int band = 0; band < part->count; band++) {
        float *mean = plane_at(blend->sums, band) + to;
        const float value = plane_at(part, band)[from];
        *mean = first ? value : mix_float(*mean, value, weight / blend->weights.at[to]);
    }
}

static void add_part(const struct mosaic_sums *blend, int index, struct rect rect,
                     const struct planes *part)
{
    const struct mosaic *mosaic = blend->mosaic;
    const struct reduced_image *inset = &mosaic->insets[index];
    const double fineness = blend->finest / mosaic->layers[index].pixel.x;
#pragma omp parallel for
    for (int row = rect.y; row < rect.y + rect.height; row++)
        for (int column = rect.x; column < rect.x + rect.width; column++) {
            const size_t cell = rect_index(rect, column, row);
            if (isnan(part->at[cell]))
                continue;
            const struct grid_point place = grid_to_map(blend->grid, column + 0.5, row + 0.5);
            const struct grid_point at = grid_from_map(&mosaic->overview, place.x, place.y);
            const struct grid_point spot = { at.x - inset->x, at.y - inset->y };
            if (mosaic->tones)
                tone_apply(&mosaic->tones[index], &inset->planes, spot, part, cell);
            add_cell(blend, cell_index(column, row, blend->grid->width), part, cell,
                     weight_at(&inset->planes, spot, fineness));
        }
}

static bool add_layer(const struct mosaic_sums *blend, int index, struct error *error)
{
    const struct photo_layer *layer = &blend->mosaic->layers[index];
    const struct rect rect = map_box_cells(layer->box, blend->grid, 0);
    if (rect_is_empty(rect))
        return true;
    const struct grid grid = grid_crop(blend->grid, rect);
    LOCAL_PLANES part = { 0 };
    const bool ok = photo_layer_read(&part, layer, &grid, error);
    if (ok)
        add_part(blend, index, rect, &part);
    return ok;
}

static bool read_blended(const void *context, const struct grid *grid, const struct planes *planes,
                         struct error *error)
{
    const struct mosaic *mosaic = context;
    struct mosaic_sums blend = { mosaic, grid, planes, .finest = mosaic_layer(mosaic).pixel.x };
    fill_with_nan(planes->at, plane_cells(planes) * (size_t)planes->count);
    bool ok = planes_new(&blend.weights, grid->width, grid->height, 1, error);
    for (int i = 0; ok && i < mosaic->count; i++)
        ok = add_layer(&blend, i, error);
    planes_free(&blend.weights);
    return ok;
}

struct photo_layer mosaic_layer(const struct mosaic *mosaic)
{
    struct photo_layer whole = mosaic->layers[0];
    for (int i = 1; i < mosaic->count; i++) {
        const struct photo_layer *layer = &mosaic->layers[i];
        whole = (struct photo_layer){ read_blended, mosaic, whole.bands,
                                      map_box_union(whole.box, layer->box),
                                      layer->pixel.x < whole.pixel.x ? layer->pixel : whole.pixel };
    }
    return whole;
}
