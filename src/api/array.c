/* An array becomes a GeoTIFF in GDAL's memory, and then takes the same way as any file. */
#include <cpl_vsi.h>
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "api/handles.h"
#include "raster/gdal/crs.h"
#include "raster/gdal/gdal.h"

#define FOLDER_START "/vsimem/terralut-"

enum { BANDS_MOST = 1024 };

static const GDALDataType TYPES[] = {
    [TL_FLOAT32] = GDT_Float32, [TL_UINT8] = GDT_Byte, [TL_UINT16] = GDT_UInt16
};

static bool has_a_number(const tl_array *array)
{
    const size_t count = area(array->width, array->height) * (size_t)array->bands;
    for (size_t i = 0; i < count; i++)
        if (array->type != TL_FLOAT32 || isfinite(((const float *)array->values)[i]))
            return true;
    return false;
}

static bool check_array(const tl_array *array, struct error *error)
{
    if (!array->flag || !array->values)
        return fail(error, "an array's flag or values are NULL.");
    if ((size_t)array->type >= COUNT_OF(TYPES))
        return fail(error, "%d is not a type. Use TL_FLOAT32, TL_UINT8 or TL_UINT16.",
                    (int)array->type);
    if (array->width < 1 || array->height < 1 || array->bands < 1 || array->bands > BANDS_MOST)
        return fail(error,
                    "the %s array has %d bands of %dx%d cells. Give 1 to %d bands, with cells.",
                    array->flag, array->bands, array->width, array->height, BANDS_MOST);
    const double *t = array->transform;
    if (t && !(isnormal(t[1] * t[5] - t[2] * t[4]) && isfinite(t[0] + t[3])))
        return fail(error,
                    "the %s array's transform gives its cells no area or no place. Give GDAL's "
                    "six numbers: left, width, 0, top, 0, -height.",
                    array->flag);
    return has_a_number(array) ||
           fail(error, "the %s array holds no finite number. NaN means no data.", array->flag);
}

static bool write_array(const tl_array *array, const tl_array *place, const char *name,
                        struct error *error)
{
    GDAL_SCOPE;
    g_autofree char *wkt = place->crs ? crs_from_text(place->crs, error) : NULL;
    if (place->crs && !wkt)
        return false;
    g_autofree char *folder = g_path_get_dirname(name);
    VSIMkdir(folder, 0700);
    char *options[] = { "INTERLEAVE=BAND", "BIGTIFF=IF_SAFER", NULL };
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("GTiff"), name, array->width,
                                      array->height, array->bands, TYPES[array->type], options);
    if (!dataset)
        return gdal_fail(error, "cannot copy the %s array", array->flag);
    if (place->transform)
        GDALSetGeoTransform(dataset, (double *)place->transform);
    if (wkt)
        GDALSetProjection(dataset, wkt);
    if (array->type == TL_FLOAT32)
        GDALSetRasterNoDataValue(GDALGetRasterBand(dataset, 1), NAN);
    const bool ok = GDALDatasetRasterIO(dataset, GF_Write, 0, 0, array->width, array->height,
                                        (void *)array->values, array->width, array->height,
                                        TYPES[array->type], array->bands, NULL, 0, 0, 0) == CE_None;
    GDALClose(dataset);
    return (ok && !gdal_failed()) || gdal_fail(error, "cannot copy the %s array", array->flag);
}

static bool store_array(const tl_array *array, const tl_array *terrain, struct texts *names,
                        struct error *error)
{
    if (!check_array(array, error))
        return false;
    const bool on_terrain = terrain && !array->transform;
    if (on_terrain && (array->width != terrain->width || array->height != terrain->height))
        return fail(error,
                    "the %s array has %dx%d cells, and the terrain has %dx%d. Make them the "
                    "same, or give it a transform.",
                    array->flag, array->width, array->height, terrain->width, terrain->height);
    /* The list's address keeps scenes apart. */
    g_autofree char *word = g_strcanon(g_strdup(array->flag), G_CSET_a_2_z G_CSET_DIGITS, '_');
    g_autofree char *name =
        g_strdup_printf(FOLDER_START "%p-%d/the %s array", (void *)names, names->count, word);
    return texts_add(names, name, error) &&
           write_array(array, on_terrain ? terrain : array, name, error);
}

static bool is_terrain(const tl_array *array)
{
    return array->flag && strcmp(array->flag, "dtm") == 0;
}

bool api_arrays_need_grid(const tl_array *arrays, int count)
{
    bool unplaced = false;
    for (int i = 0; arrays && i < count; i++) {
        if (is_terrain(&arrays[i]))
            return false;
        unplaced |= !arrays[i].transform;
    }
    return unplaced;
}

bool api_take_arrays(const struct option_group *groups, const tl_array *arrays, int count,
                     const struct scene_facts *plan, struct texts *names, struct texts *dtms,
                     struct error *error)
{
    if (count < 0 || (count > 0 && !arrays))
        return fail(error, "the arrays are NULL, or their count is negative.");
    tl_array grid = { 0 };
    if (plan)
        grid = (tl_array){ .width = plan->width,
                           .height = plan->height,
                           .transform = plan->crs_wkt ? plan->transform : NULL,
                           .crs = plan->crs_wkt };
    const tl_array *terrain = plan ? &grid : NULL;
    for (int i = 0; i < count && !terrain; i++)
        terrain = is_terrain(&arrays[i]) ? &arrays[i] : NULL;
    for (int i = 0; i < count; i++) {
        if (!store_array(&arrays[i], terrain, names, error))
            return false;
        const char *name = names->at[names->count - 1];
        g_autofree char *option = g_strconcat(arrays[i].flag, "=", name, NULL);
        if (dtms && is_terrain(&arrays[i])
                ? !texts_add(dtms, name, error)
                : !api_take_options(groups, (const char *[]){ option, NULL }, error))
            return false;
    }
    return true;
}

void api_drop_arrays(struct texts *names)
{
    for (int i = 0; i < names->count; i++) {
        GDAL_SCOPE;
        *strrchr(names->at[i], '/') = '\0';
        VSIRmdirRecursive(names->at[i]);
    }
    texts_free(names);
}

void api_shorten_names(char *text)
{
    for (char *start, *end;
         (start = strstr(text, FOLDER_START)) && (end = strchr(start + strlen(FOLDER_START), '/'));)
        memmove(start, end + 1, strlen(end + 1) + 1);
}
