#include "prepare/material/material.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"
#include "formats/legend.h"
#include "optics/surface/material.h"
#include "prepare/material/layer.h"
#include "raster/gdal/gdal.h"

/* No ground on Earth is colder, and none is as warm in degrees Celsius. */
#define COLDEST_LIKELY_K 150.0
#define HOTTEST_K 6000.0

struct materials {
    struct grid grid;
    struct material_layer classes, temperatures;
    struct legend legend;
    char legend_text[(LEGEND_NAMES_MOST + 1) * LEGEND_NAME_BYTES + 1];
    int code_count; /* one more than the legend's names, where some cells have none of them */
    bool gives_albedo;
    double coldest_k, hottest_k, mean_k; /* 0 without --temperature */
    bool has_gaps;                       /* in the temperatures */
};

struct class_counts {
    const struct legend *legend;
    size_t listed, unlisted;
    double example; /* of an unlisted class */
};

static void count_class(void *context, float number)
{
    struct class_counts *counts = context;
    if (legend_code(counts->legend, number) >= 0)
        counts->listed++;
    else if (counts->unlisted++ == 0)
        counts->example = number;
}

static bool take_category_names(struct materials *materials, const char *path, struct error *error)
{
    char **names = GDALGetRasterCategoryNames(GDALGetRasterBand(materials->classes.dataset, 1));
    for (int number = 0; names && names[number]; number++)
        if (*names[number] && !legend_add(&materials->legend, number, names[number], error))
            return fail_at(error, "%s: ", path);
    return materials->legend.class_count > 0 ||
           fail(error,
                "%s does not name its classes. Pass --legend with worldcover, nlcd, corine, "
                "or a file of rows such as \"42, conifer\".",
                path);
}

static void write_legend(struct materials *materials, const struct reporter *reporter)
{
    const struct legend *legend = &materials->legend;
    const char *first_unknown = NULL;
    int unknown_count = 0;
    char *end = materials->legend_text;
    for (int code = 0; code < materials->code_count; code++) {
        const char *name = code < legend->name_count ? legend->names[code] : "unknown";
        end = stpcpy(stpcpy(end, name), "\n");
        if (!material_is_known(name) && unknown_count++ == 0)
            first_unknown = name;
    }
    if (unknown_count)
        report_remark(reporter, REMARK_WARNING,
                      "no built-in material matches %d of the legend's names, such as \"%s\". They "
                      "are plain grey, unless --set library=FILE has their spectra.",
                      unknown_count, first_unknown);
}

static bool open_classes(struct materials *materials, const struct material_options *options,
                         const struct reporter *reporter, struct error *error)
{
    GDAL_SCOPE;
    const char *path = options->material;
    struct class_counts counts = { .legend = &materials->legend };
    double missing = 0;
    if (!material_layer_open(&materials->classes, path, "--material", &materials->grid,
                             RESAMPLE_CLASSES, error) ||
        !(options->legend ? legend_load(&materials->legend, options->legend, error)
                          : take_category_names(materials, path, error)) ||
        !material_layer_survey(&materials->classes, &materials->grid, count_class, &counts,
                               &missing, error))
        return false;
    if (!counts.listed)
        return fail(error,
                    "the legend lists none of the classes in %s, such as %g. Check --legend.", path,
                    counts.example);
    if (counts.unlisted)
        report_remark(reporter, REMARK_WARNING,
                      "%zu cells of %s have a class that the legend lacks, such as %g. They are "
                      "plain grey.",
                      counts.unlisted, path, counts.example);
    if (missing > 0)
        report_remark(reporter, REMARK_WARNING,
                      "%s has no class for %.2g%% of the scene, which is plain grey.", path,
                      100 * missing);
    materials->code_count = materials->legend.name_count + (counts.unlisted || missing > 0);
    write_legend(materials, reporter);
    return true;
}

/* Returns whether the band names its unit. */
static bool convert_to_kelvin(struct material_layer *layer)
{
    static const char *const CELSIUS[] = {
        "C", "degC", "deg C", "\u00b0C", "celsius", "degree celsius", "degrees celsius", "degrees C"
    };
    const char *unit = GDALGetRasterUnitType(GDALGetRasterBand(layer->dataset, 1));
    for (size_t i = 0; i < COUNT_OF(CELSIUS); i++)
        if (names_match(unit, CELSIUS[i])) {
            layer->offset += ZERO_CELSIUS_K;
            return true;
        }
    return names_match(unit, "K") || names_match(unit, "kelvin");
}

static void add_up(void *sum, float value)
{
    *(double *)sum += value;
}

static bool open_temperature_raster(struct materials *materials, const char *path,
                                    const struct reporter *reporter, struct error *error)
{
    GDAL_SCOPE;
    struct material_layer *layer = &materials->temperatures;
    const struct grid *grid = &materials->grid;
    double sum_k = 0, missing = 0;
    if (!material_layer_open(layer, path, "--temperature", grid, RESAMPLE_SMOOTH, error))
        return false;
    const bool has_unit = convert_to_kelvin(layer);
    if (!material_layer_survey(layer, grid, add_up, &sum_k, &missing, error))
        return false;
    if (layer->least <= 0 || layer->greatest > HOTTEST_K ||
        (!has_unit && layer->greatest < COLDEST_LIKELY_K))
        return fail(error,
                    "%s runs from %g to %g, which is not ground in kelvin. Give it its unit, scale "
                    "or NoData with gdal_edit.py (-units C, -scale, -a_nodata).",
                    path, layer->least, layer->greatest);
    materials->coldest_k = layer->least;
    materials->hottest_k = layer->greatest;
    materials->mean_k = sum_k / ((1 - missing) * (double)area(grid->width, grid->height));
    materials->has_gaps = missing > 0;
    if (missing > 0)
        report_remark(reporter, REMARK_NOTE,
                      "%s has no data for %.2g%% of the scene, where the heat balance is used.",
                      path, 100 * missing);
    return true;
}

static bool open_temperature(struct materials *materials, const char *text,
                             const struct reporter *reporter, struct error *error)
{
    double kelvin = 0;
    if (!number_parse(text, &kelvin))
        return open_temperature_raster(materials, text, reporter, error);
    if (kelvin <= 0 || kelvin > HOTTEST_K)
        return fail_usage(error, "--temperature takes kelvin, above 0 and up to %g, not %s.",
                          HOTTEST_K, text);
    if (kelvin < COLDEST_LIKELY_K)
        report_remark(reporter, REMARK_WARNING, "--temperature is in kelvin. For %g C, pass %g.",
                      kelvin, kelvin + ZERO_CELSIUS_K);
    materials->coldest_k = materials->hottest_k = materials->mean_k = kelvin;
    return true;
}

struct materials *materials_open(const struct material_options *options, const struct grid *grid,
                                 const struct reporter *reporter, struct error *error)
{
    if (options->legend && !options->material) {
        error_set(error, true, "--legend needs --material, the raster whose classes it names.");
        return NULL;
    }
    struct materials *materials = allocate(1, sizeof *materials, error);
    if (!materials)
        return NULL;
    materials->grid = *grid;
    if ((!options->material || open_classes(materials, options, reporter, error)) &&
        (!options->temperature ||
         open_temperature(materials, options->temperature, reporter, error)))
        return materials;
    materials_close(materials);
    return NULL;
}

void materials_close(struct materials *materials)
{
    if (!materials)
        return;
    raster_close(materials->classes.dataset);
    raster_close(materials->temperatures.dataset);
    free(materials->classes.prj_wkt);
    free(materials->temperatures.prj_wkt);
    free(materials);
}

const char *materials_legend(const struct materials *materials)
{
    return materials->code_count ? materials->legend_text : NULL;
}

static bool add_temperature(const struct materials *materials, struct scene *scene,
                            struct error *error)
{
    const bool uniform = materials->hottest_k == materials->coldest_k;
    const struct coding coding = { CODING_LINEAR, UINT16_MAX, materials->coldest_k,
                                   materials->hottest_k + uniform };
    struct bank *bank = scene_add_bank(scene, "temperature", 1, coding, error);
    if (bank && uniform)
        bank->used[0] = bank->bulk[0] = (struct code_range){ 0, 0 };
    return bank && (!materials->has_gaps ||
                    scene_add_bank(scene, "temperature_gap", 1,
                                   (struct coding){ CODING_CLASS, 1, 0, 1 }, error));
}

bool materials_add_banks(struct materials *materials, struct scene *scene, bool colours,
                         struct error *error)
{
    const uint16_t top = (uint16_t)max_int(1, materials->code_count - 1);
    materials->gives_albedo = colours && materials->code_count;
    return (!materials->code_count ||
            scene_add_bank(scene, "material", 1, (struct coding){ CODING_CLASS, top, 0, top },
                           error)) &&
           (!materials->gives_albedo ||
            scene_add_bank(scene, "albedo", 3, (struct coding){ CODING_SRGB, UINT16_MAX, 0, 1 },
                           error)) &&
           (!materials->mean_k || add_temperature(materials, scene, error));
}

bool materials_own(const struct materials *materials, const struct bank *bank)
{
    return (materials->code_count && names_match(bank->name, "material")) ||
           (materials->gives_albedo && names_match(bank->name, "albedo")) ||
           (materials->mean_k && names_match(bank->name, "temperature")) ||
           (materials->has_gaps && names_match(bank->name, "temperature_gap"));
}

static bool read_classes(const struct materials *materials, struct rect rect, uint16_t *codes,
                         struct error *error)
{
    struct material_layer layer = materials->classes;
    g_autofree float *numbers = material_layer_warp(&layer, &materials->grid, rect, error);
    if (!numbers)
        return false;
    for (size_t i = 0; i < area(rect.width, rect.height); i++) {
        const int code = legend_code(&materials->legend, numbers[i]);
        codes[i] = (uint16_t)(code < 0 ? materials->code_count - 1 : code);
    }
    return true;
}

static void colour_classes(const struct materials *materials, const struct bank *bank, int plane,
                           uint16_t *codes, size_t count)
{
    static const double PRIMARY_UM[] = { 0.61, TEXTURE_UM, 0.465 };
    uint16_t colours[LEGEND_NAMES_MOST + 1];
    char name[LEGEND_NAME_BYTES];
    const char *lines = materials->legend_text;
    for (int code = 0; legend_next_name(&lines, name); code++)
        colours[code] = coding_encode(
            &bank->coding, material_reflectance(material_named(name), PRIMARY_UM[plane]));
    for (size_t i = 0; i < count; i++)
        codes[i] = colours[codes[i]];
}

static bool read_temperatures(const struct materials *materials, const struct bank *bank,
                              struct rect rect, uint16_t *codes, struct error *error)
{
    const size_t count = area(rect.width, rect.height);
    struct material_layer layer = materials->temperatures;
    const bool gaps = names_match(bank->name, "temperature_gap");
    if (!gaps && materials->hottest_k == materials->coldest_k) {
        memset(codes, 0, count * sizeof *codes);
        return true;
    }
    g_autofree float *kelvin = material_layer_warp(&layer, &materials->grid, rect, error);
    if (!kelvin)
        return false;
    for (size_t i = 0; i < count; i++)
        codes[i] =
            (uint16_t)(gaps ? isnan(kelvin[i]) != 0
                            : coding_encode(&bank->coding,
                                            isnan(kelvin[i]) ? materials->mean_k : kelvin[i]));
    return true;
}

bool materials_read(const struct materials *materials, const struct bank *bank, int plane,
                    struct rect rect, uint16_t *codes, struct error *error)
{
    if (names_match(bank->name, "temperature") || names_match(bank->name, "temperature_gap"))
        return read_temperatures(materials, bank, rect, codes, error);
    if (!read_classes(materials, rect, codes, error))
        return false;
    if (names_match(bank->name, "albedo"))
        colour_classes(materials, bank, plane, codes, area(rect.width, rect.height));
    return true;
}
