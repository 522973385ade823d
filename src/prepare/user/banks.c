#include "prepare/user/banks.h"

#include <glib.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "prepare/material/layer.h"
#include "raster/gdal/gdal.h"
#include "scene/extension.h"
#include "scene/rect.h"

enum {
    NAME_BYTES = BANK_NAME_BYTES - (sizeof "_gap" - 1),
    PLAN_BANKS_MOST = SCENE_BANKS_MOST - 8, /* a view adds banks of its own */
    CLASSES_MOST = 256,
    SAMPLES_MOST = 1 << 16,
    STRIP_CELLS = 1 << 21
};

/* Programs give these a meaning, whether or not this scene has them. */
static const char *const RESERVED[] = { "normal",    "albedo",       "depth",    "height",
                                        "ground",    "horizon",      "sky_view", "material",
                                        "building",  "temperature",  "needed",   "seen_by",
                                        "view_east", "view_north",   "view_up",  "emergence",
                                        "soft_sky",  "soft_horizon", "mirror",   NULL };

struct user_bank {
    char name[NAME_BYTES], gap_name[BANK_NAME_BYTES];
    struct material_layer layer;
    int planes;
    double filler; /* stands in the gaps */
};

struct user_banks {
    struct grid grid;
    int count;
    struct user_bank at[PLAN_BANKS_MOST];
};

struct value_survey {
    size_t count, stride;
    int sample_count, class_count;
    float samples[SAMPLES_MOST], classes[CLASSES_MOST + 1];
    bool has_gaps;
};

static int compare_floats(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static void note_value(void *context, float value)
{
    struct value_survey *survey = context;
    if (survey->count++ % survey->stride == 0 && survey->sample_count < SAMPLES_MOST)
        survey->samples[survey->sample_count++] = value;
    if (survey->class_count > CLASSES_MOST ||
        bsearch(&value, survey->classes, (size_t)survey->class_count, sizeof value, compare_floats))
        return;
    survey->classes[survey->class_count++] = value;
    qsort(survey->classes, (size_t)survey->class_count, sizeof value, compare_floats);
}

/* One band may be empty, as in a cube with bad bands. */
static bool survey_bank(struct user_bank *bank, const struct grid *grid,
                        struct value_survey *survey, struct error *error)
{
    survey->count = 0;
    survey->sample_count = survey->class_count = 0;
    survey->has_gaps = false;
    survey->stride = (1 + rect_cells(grid_rect(grid)) * (size_t)bank->planes / SAMPLES_MOST) | 1;
    for (int plane = 0; plane < bank->planes; plane++) {
        double missing = 0;
        material_layer_choose_band(&bank->layer, plane + 1);
        if (!material_layer_survey(&bank->layer, grid, note_value, survey, &missing, error) &&
            missing < 1)
            return false;
        survey->has_gaps |= missing > 0;
    }
    qsort(survey->samples, (size_t)survey->sample_count, sizeof(float), compare_floats);
    return survey->count > 0;
}

/* Whole numbers each get a code of their own, if there are enough. */
static struct coding coding_for(const struct material_layer *layer, bool whole)
{
    const double low = layer->least, span = layer->greatest - low;
    if (layer->resampling == RESAMPLE_CLASSES && low >= 0 && layer->greatest <= UINT16_MAX) {
        const uint16_t top = (uint16_t)fmax(layer->greatest, 1);
        return (struct coding){ CODING_CLASS, top, 0, top };
    }
    if (span == 0)
        return (struct coding){ CODING_LINEAR, UINT16_MAX, low, low + fmax(1, fabs(low)) };
    const double top = whole && span <= UINT16_MAX ? span * floor(UINT16_MAX / span) : UINT16_MAX;
    return (struct coding){ CODING_LINEAR, (uint16_t)top, low, layer->greatest };
}

static bool add_to_scene(struct scene *scene, struct user_bank *user, bool whole,
                         const struct value_survey *survey, struct error *error)
{
    const struct coding coding = coding_for(&user->layer, whole);
    if (scene->bank_count + 1 + survey->has_gaps > PLAN_BANKS_MOST)
        return fail(error, "a plan holds at most %d banks. Join rasters as the bands of one file.",
                    PLAN_BANKS_MOST);
    struct bank *bank = scene_add_bank(scene, user->name, user->planes, coding, error);
    if (!bank)
        return false;
    const int last = survey->sample_count - 1, tail = last / 200;
    user->filler = survey->samples[last / 2];
    bank->used[0] = bank->used[1] =
        (struct code_range){ coding_encode(&coding, user->layer.least),
                             coding_encode(&coding, user->layer.greatest) };
    bank->bulk[0] = bank->bulk[1] =
        (struct code_range){ coding_encode(&coding, survey->samples[tail]),
                             coding_encode(&coding, survey->samples[last - tail]) };
    return !survey->has_gaps || scene_add_bank(scene, user->gap_name, user->planes,
                                               (struct coding){ CODING_CLASS, 1, 0, 1 }, error);
}

static bool open_raster(struct user_bank *bank, const char *path, const struct grid *grid,
                        bool *whole, struct error *error)
{
    if (!material_layer_open(&bank->layer, path, NULL, grid, RESAMPLE_SMOOTH, error))
        return false;
    GDALDatasetH dataset = bank->layer.dataset;
    bank->planes = GDALGetRasterCount(dataset);
    if (bank->planes > 1 &&
        GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset, bank->planes)) == GCI_AlphaBand)
        bank->planes--;
    *whole = GDALDataTypeIsInteger(GDALGetRasterDataType(GDALGetRasterBand(dataset, 1))) &&
             bank->layer.scale == 1 && bank->layer.offset == 0;
    if (*whole && bank->planes == 1)
        bank->layer.resampling = RESAMPLE_CLASSES;
    return bank->planes <= BANK_PLANES_MOST ||
           fail(error, "%s has %d bands, and a bank holds %d. Pick some with gdal_translate -b.",
                path, bank->planes, BANK_PLANES_MOST);
}

static bool open_bank(struct scene *scene, struct user_bank *bank, const char *path,
                      const struct grid *grid, const struct reporter *reporter, struct error *error)
{
    GDAL_SCOPE;
    bool whole = false;
    g_autofree struct value_survey *survey = allocate(1, sizeof *survey, error);
    if (!survey || !open_raster(bank, path, grid, &whole, error) ||
        !survey_bank(bank, grid, survey, error))
        return false;
    if (bank->layer.resampling == RESAMPLE_CLASSES && survey->class_count > CLASSES_MOST) {
        bank->layer.resampling = RESAMPLE_SMOOTH;
        if (!survey_bank(bank, grid, survey, error))
            return false;
    }
    if (!add_to_scene(scene, bank, whole, survey, error))
        return false;
    const double span = bank->layer.greatest - bank->layer.least;
    const double bulk = survey->samples[(survey->sample_count - 1) * 9 / 10] -
                        (double)survey->samples[(survey->sample_count - 1) / 10];
    if (bulk > 0 && span > bulk * 1000)
        report_remark(reporter, REMARK_WARNING,
                      "%s runs from %g to %g, so the bank %s has steps of %.3g. If one of those "
                      "means no data, say so with gdal_edit.py -a_nodata.",
                      path, bank->layer.least, bank->layer.greatest, bank->name, span / UINT16_MAX);
    return true;
}

static bool take_name(struct user_bank *bank, const struct scene *scene, const char *setting,
                      struct error *error)
{
    static const char LETTERS[] = G_CSET_a_2_z G_CSET_DIGITS "_";
    const char *equals = strchr(setting, '=');
    if (!equals || !equals[1])
        return fail_usage(error, "--bank takes NAME=FILE, as in snow=snow.tif, not \"%.200s\".",
                          setting);
    g_autofree char *name = g_strstrip(g_ascii_strdown(setting, equals - setting));
    if (!g_ascii_isalpha(*name) || name[strspn(name, LETTERS)] || strlen(name) >= NAME_BYTES)
        return fail_usage(
            error,
            "--bank: \"%.80s\" is no name for a program to read. Start with a letter, "
            "and use up to %d letters, digits and _.",
            name, NAME_BYTES - 1);
    if (g_strv_contains(RESERVED, name) || g_str_has_suffix(name, "_gap"))
        return fail_usage(error, "--bank: the name %s has a meaning already. Choose another.",
                          name);
    if (scene_has_bank(scene, name))
        return fail_usage(error, "--bank: the scene has a bank named %s. Choose another name.",
                          name);
    stpcpy(bank->name, name);
    stpcpy(stpcpy(bank->gap_name, name), "_gap");
    return true;
}

static bool read_bank(void *state, const struct bank *bank, int plane, struct rect rect,
                      uint16_t *codes, struct error *error)
{
    const struct user_banks *banks = state;
    const struct user_bank *user = banks->at;
    while (!names_match(bank->name, user->name) && !names_match(bank->name, user->gap_name))
        user++;
    const bool gaps = names_match(bank->name, user->gap_name);
    const int rows = max_int(1, STRIP_CELLS / rect.width);
    struct material_layer layer = user->layer;
    material_layer_choose_band(&layer, plane + 1);
    for (int y = rect.y; y < rect.y + rect.height; y += rows) {
        const struct rect strip = rect_overlap(rect, (struct rect){ rect.x, y, rect.width, rows });
        g_autofree float *values = material_layer_warp(&layer, &banks->grid, strip, error);
        if (!values)
            return false;
        for (size_t i = 0; i < rect_cells(strip); i++) {
            const bool gap = isnan(values[i]);
            const int code =
                gaps ? gap : coding_encode(&bank->coding, gap ? user->filler : values[i]);
            *codes++ = (uint16_t)clamp_int(code, bank->used[0].low, bank->used[0].high);
        }
    }
    return true;
}

static void close_banks(void *state)
{
    struct user_banks *banks = state;
    for (int i = 0; i < banks->count; i++) {
        raster_close(banks->at[i].layer.dataset);
        free(banks->at[i].layer.prj_wkt);
    }
    free(banks);
}

/* What follows a ? in an address may be a key. */
static void note_provenance(struct scene_facts *facts, const char *name, const char *path)
{
    g_autofree char *before = facts->provenance;
    facts->provenance = g_strdup_printf("%sbank: %s=%.*s\n", before ? before : "", name,
                                        (int)strcspn(path, "?\n"), path);
}

bool user_banks_add(struct scene *scene, const struct texts *settings,
                    const struct reporter *reporter, struct error *error)
{
    struct scene_facts *facts = &scene->facts;
    if (!settings->count)
        return true;
    if (facts->perspective)
        return fail_usage(error, "a stored perspective is no map, so --bank cannot lie on it. Give "
                                 "the bank and the camera to its DTM or its plan.");
    struct user_banks *banks = allocate(1, sizeof *banks, error);
    if (!banks)
        return false;
    banks->grid = (struct grid){ facts->width, facts->height, .crs_wkt = facts->crs_wkt };
    memcpy(banks->grid.transform, facts->transform, sizeof facts->transform);
    if (!(grid_cell_area(&banks->grid) > 0))
        memcpy(banks->grid.transform, (double[]){ 0, 1, 0, 0, 0, -1 }, sizeof facts->transform);
    scene_extend(scene, (struct scene_extension){ read_bank, close_banks, banks });
    for (int i = 0; i < settings->count; i++) {
        if (i == PLAN_BANKS_MOST)
            return fail_usage(error, "a plan holds at most %d banks.", PLAN_BANKS_MOST);
        struct user_bank *bank = &banks->at[banks->count++];
        if (!take_name(bank, scene, settings->at[i], error))
            return false;
        const char *path = strchr(settings->at[i], '=') + 1;
        if (!open_bank(scene, bank, path, &banks->grid, reporter, error))
            return fail_at(error, "--bank %s: ", bank->name);
        note_provenance(facts, bank->name, path);
    }
    return true;
}
