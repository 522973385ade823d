#include "photo/read/metadata.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <fnmatch.h>
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "formats/fields.h"
#include "photo/read/product.h"
#include "raster/gdal/beside.h"
#include "raster/gdal/gdal.h"

enum { VALUE_BYTES = 39 };

static const char *const AZIMUTHS[] = { "SUN_AZIMUTH",
                                        "SOLAR_AZIMUTH",
                                        "MEAN_SUN_AZIMUTH_ANGLE",
                                        "MEAN_SOLAR_AZIMUTH_ANGLE",
                                        "IMAGE_1.meanSunAz",
                                        "Mean_Sun_Angle/AZIMUTH_ANGLE",
                                        NULL };
static const char *const ELEVATIONS[] = { "SUN_ELEVATION", "SOLAR_ELEVATION", "IMAGE_1.meanSunEl",
                                          NULL };
static const char *const ZENITHS[] = { "SUN_ZENITH",
                                       "SOLAR_ZENITH",
                                       "MEAN_SUN_ZENITH_ANGLE",
                                       "MEAN_SOLAR_ZENITH_ANGLE",
                                       "Mean_Sun_Angle/ZENITH_ANGLE",
                                       NULL };
static const char *const UTC_TIMES[] = { "ACQUISITIONDATETIME", "SENSING_TIME",
                                         "PRODUCT_START_TIME", NULL };

/* A raster's tags, or a metadata file. */
struct source {
    GDALDatasetH dataset;
    const struct fields *fields;
};

static bool look_up(struct source source, const char *key, char value[VALUE_BYTES])
{
    static const char *const domains[] = { "", "EXIF", "IMAGERY", "IMD" };
    const char *found = fields_text(source.fields, key);
    for (size_t i = 0; source.dataset && !found && i < COUNT_OF(domains); i++)
        found = GDALGetMetadataItem(source.dataset, key, domains[i]);
    return found && snprintf(value, VALUE_BYTES, "%s", found) > 0;
}

static double number_under(struct source source, const char *const *keys)
{
    char text[VALUE_BYTES];
    double value = NAN;
    for (; *keys; keys++)
        if (look_up(source, *keys, text) && number_parse_list(text, &value, 1) == 1)
            return value;
    return NAN;
}

/* TIFF's own DateTime is left alone: it tells when the file was written. */
static void find_time(struct source source, char *time, size_t bytes)
{
    char first[VALUE_BYTES], second[VALUE_BYTES] = "";
    if (look_up(source, "DATE_ACQUIRED", first) && look_up(source, "SCENE_CENTER_TIME", second)) {
        snprintf(time, bytes, "%.10sT%.8sZ", first, second);
    } else if (look_up(source, "EXIF_DateTimeOriginal", first) && strlen(first) >= 19 &&
               strpbrk(first, "123456789")) {
        /* A camera that does not know a time or an offset fills it with blanks or zeros. */
        if (!look_up(source, "EXIF_OffsetTimeOriginal", second) || !strpbrk(second, "0123456789Z"))
            *second = '\0';
        snprintf(time, bytes, "%.4s-%.2s-%.2sT%.8s%s", first, first + 5, first + 8, first + 11,
                 second);
    }
    for (const char *const *key = UTC_TIMES; *key && !*time; key++)
        if (look_up(source, *key, first) && strlen(first) >= 19)
            snprintf(time, bytes, "%.10sT%.8sZ", first, first + 11);
}

static void consult(struct photo_metadata *metadata, struct source source, const char *name)
{
    if (!isnan(metadata->azimuth_deg))
        return;
    const double azimuth_deg = number_under(source, AZIMUTHS);
    double elevation_deg = number_under(source, ELEVATIONS);
    elevation_deg = isnan(elevation_deg) ? 90 - number_under(source, ZENITHS) : elevation_deg;
    if (!isnan(azimuth_deg + elevation_deg)) {
        metadata->azimuth_deg = azimuth_deg;
        metadata->elevation_deg = elevation_deg;
    } else if (*metadata->time) {
        return;
    } else {
        find_time(source, metadata->time, sizeof metadata->time);
    }
    snprintf(metadata->source, sizeof metadata->source, "%s", name);
}

static bool is_landsat_name(const char *name)
{
    return strlen(name) > 21 && name[0] == 'L' && strchr("COTEM", name[1]) &&
           strchr("0123456789", name[2]);
}

/* The one whose name begins as the picture's does, or else the only one. */
static const char *choose_mtl(char **entries, const char *suffix, const char *picture)
{
    const char *only = NULL;
    int count = 0;
    for (; entries && *entries; entries++) {
        const size_t length = strlen(*entries), ending = strlen(suffix);
        if (length < ending || !EQUAL(*entries + length - ending, suffix) || **entries == '.')
            continue;
        if (length > ending + 1 && EQUALN(*entries, picture, length - ending - 1))
            return *entries;
        only = *entries;
        count++;
    }
    return count == 1 && !(is_landsat_name(only) && is_landsat_name(picture)) ? only : NULL;
}

/* Takes the sun or the time from a file, and returns all its fields. */
static struct fields *consult_file(struct photo_metadata *metadata, const char *folder,
                                   const char *name, struct error *error)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autofree char *text = beside_read(path, FIELDS_BYTES_MOST, error);
    struct fields *fields = text ? fields_parse(path, text, error) : NULL;
    if (fields)
        consult(metadata, (struct source){ NULL, fields }, name);
    return fields;
}

static bool find_landsat_scale(struct photo_metadata *metadata, const struct fields *mtl, int band,
                               struct error *error)
{
    /* Level 2 also lists the factors of level 1, which leave out the sun's height. */
    static const char SURFACE[] = "LEVEL2_SURFACE_REFLECTANCE_PARAMETERS/";
    char gain[96], bias[96];
    snprintf(gain, sizeof gain, "%sREFLECTANCE_MULT_BAND_%d", SURFACE, band);
    snprintf(bias, sizeof bias, "%sREFLECTANCE_ADD_BAND_%d", SURFACE, band);
    const size_t skipped = fields_text(mtl, gain) ? 0 : strlen(SURFACE);
    const double sine = skipped ? sin(radians(metadata->elevation_deg)) : 1;
    const bool ok = fields_number(mtl, gain + skipped, &metadata->scale, error) &&
                    fields_number(mtl, bias + skipped, &metadata->offset, error);
    metadata->scale /= sine;
    metadata->offset /= sine;
    return ok;
}

static bool consult_landsat(struct photo_metadata *metadata, GDALDatasetH dataset, const char *path,
                            struct error *error)
{
    static const char *const SUFFIXES[] = { "MTL.txt", "MTL.xml", "MTL.json" };
    g_autofree char *folder = g_path_get_dirname(path);
    char **entries = VSIReadDir(folder);
    const char *name = NULL;
    for (size_t i = 0; !name && i < COUNT_OF(SUFFIXES); i++)
        name = choose_mtl(entries, SUFFIXES[i], basename(path));
    struct fields *mtl = name ? consult_file(metadata, folder, name, error) : NULL;
    /* Only USGS's own files are sure to hold the counts that the factors are for. */
    const bool ok =
        !name || (mtl && (!fields_mention(mtl, basename(path)) ||
                          find_landsat_scale(metadata, mtl, photo_band_label(dataset, 1), error)));
    fields_free(mtl);
    CSLDestroy(entries);
    return ok;
}

/* Products from before 2022 have no offset. */
static bool find_sentinel_scale(struct photo_metadata *metadata, const struct fields *product,
                                int band, struct error *error)
{
    const bool surface = fields_text(product, "QUANTIFICATION_VALUE") == NULL;
    const char *white_key = !surface ? "QUANTIFICATION_VALUE"
                            : fields_text(product, "BOA_QUANTIFICATION_VALUE")
                                ? "BOA_QUANTIFICATION_VALUE"
                                : "L2A_BOA_QUANTIFICATION_VALUE";
    char key[32];
    snprintf(key, sizeof key, "%s_ADD_OFFSET_%d", surface ? "BOA" : "RADIO",
             band == SENTINEL_BAND_8A ? 8 : band - (band <= 8));
    double white = NAN, added = NAN;
    if (!fields_number(product, white_key, &white, error) ||
        !fields_number(product, key, &added, error))
        return false;
    metadata->scale = 1 / white;
    metadata->offset = isnan(added) ? 0 : added / white;
    return true;
}

/* The files lie beside the bands, or above them in PRODUCT/GRANULE/TILE/IMG_DATA/R10m. */
static bool consult_sentinel(struct photo_metadata *metadata, const char *path, struct error *error)
{
    static const char *const NAMES[] = { "MTD_TL.xml", "MTD_MSIL2A.xml", "MTD_MSIL1C.xml" };
    g_autofree char *folder =
        STARTS_WITH(path, "/vsi") ? g_strdup(path) : g_canonicalize_filename(path, NULL);
    const int band = product_band_of(path), levels = strstr(folder, "/IMG_DATA/") ? 5 : 1;
    bool ok = true;
    for (int level = 0; ok && level < levels && isnan(metadata->scale) && strchr(folder, '/');
         level++) {
        *strrchr(folder, '/') = '\0';
        for (size_t i = 0; ok && i < COUNT_OF(NAMES); i++) {
            g_autofree char *name = g_strconcat(folder, "/", NAMES[i], NULL);
            if (!beside_exists(name))
                continue;
            struct fields *fields = consult_file(metadata, folder, NAMES[i], error);
            ok = fields && (i == 0 || !band || find_sentinel_scale(metadata, fields, band, error));
            fields_free(fields);
        }
    }
    return ok;
}

bool photo_metadata_read(struct photo_metadata *metadata, GDALDatasetH dataset, const char *path,
                         struct error *error)
{
    *metadata = (struct photo_metadata){ NAN, NAN, .scale = NAN, .offset = NAN };
    GDAL_SCOPE;
    consult(metadata, (struct source){ dataset, NULL }, "its metadata");
    const char *name = basename(path);
    const bool sentinel = !is_landsat_name(name) && (product_band_of(path) || strstr(name, "TCI"));
    return raster_is_remote(path) || (consult_landsat(metadata, dataset, path, error) &&
                                      (!sentinel || consult_sentinel(metadata, path, error)));
}

bool photo_metadata_calibrate(const struct photo_metadata *metadata, struct photo_pixels *pixels)
{
    const GDALDataType type = GDALGetRasterDataType(GDALGetRasterBand(pixels->dataset, 1));
    if (pixels->palette || pixels->count != 1 || pixels->bands[0].scale != 1 ||
        GDALDataTypeIsFloating(type))
        return true;
    const char *name = CPLGetFilename(GDALGetDescription(pixels->dataset));
    if (!(metadata->scale > 0 && isfinite(metadata->scale + metadata->offset)))
        return type == GDT_Byte || !product_band_of(name) ||
               (!is_landsat_name(name) && fnmatch("T[0-6][0-9]???_2*T*", name, 0) != 0);
    pixels->bands[0] = (struct photo_band){ 1, metadata->scale, metadata->offset };
    pixels->is_product = true;
    return true;
}
