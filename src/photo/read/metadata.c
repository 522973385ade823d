#include "photo/read/metadata.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "raster/gdal/gdal.h"

enum { MTL_BYTES_MOST = 1 << 20, VALUE_BYTES = 39 };

static const char *const AZIMUTHS[] = { "SUN_AZIMUTH",
                                        "SOLAR_AZIMUTH",
                                        "MEAN_SUN_AZIMUTH_ANGLE",
                                        "MEAN_SOLAR_AZIMUTH_ANGLE",
                                        "IMAGE_1.meanSunAz",
                                        NULL };
static const char *const ELEVATIONS[] = { "SUN_ELEVATION", "SOLAR_ELEVATION", "IMAGE_1.meanSunEl",
                                          NULL };
static const char *const ZENITHS[] = { "SUN_ZENITH", "SOLAR_ZENITH", "MEAN_SUN_ZENITH_ANGLE",
                                       "MEAN_SOLAR_ZENITH_ANGLE", NULL };
static const char *const UTC_TIMES[] = { "ACQUISITIONDATETIME", "SENSING_TIME",
                                         "PRODUCT_START_TIME", NULL };

/* The value of the first line "KEY = VALUE", without quotes. False when there is none. */
static bool mtl_value(const char *mtl, const char *key, char *value, size_t bytes)
{
    for (const char *line = mtl; *line; line += strcspn(line, "\n")) {
        line += strspn(line, " \t\n");
        if (strncasecmp(line, key, strlen(key)) != 0)
            continue;
        const char *rest = line + strlen(key) + strspn(line + strlen(key), " \t");
        if (*rest != '=')
            continue;
        rest += 1 + strspn(rest + 1, " \t\"");
        snprintf(value, bytes, "%.*s", (int)strcspn(rest, "\"\n"), rest);
        return true;
    }
    return false;
}

/* A raster's tags, or an MTL file. */
struct source {
    GDALDatasetH dataset;
    const char *mtl;
};

static bool look_up(struct source source, const char *key, char value[VALUE_BYTES])
{
    static const char *const domains[] = { "", "EXIF", "IMAGERY", "IMD" };
    if (source.mtl)
        return mtl_value(source.mtl, key, value, VALUE_BYTES);
    for (size_t i = 0; i < COUNT_OF(domains); i++) {
        const char *found = GDALGetMetadataItem(source.dataset, key, domains[i]);
        if (found)
            return snprintf(value, VALUE_BYTES, "%s", found) > 0;
    }
    return false;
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
    } else if (look_up(source, "EXIF_DateTimeOriginal", first) && strlen(first) >= 19) {
        look_up(source, "EXIF_OffsetTimeOriginal", second);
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
static const char *choose_mtl(char **entries, const char *picture)
{
    const char *only = NULL;
    int count = 0;
    for (; entries && *entries; entries++) {
        const size_t length = strlen(*entries), ending = strlen("MTL.txt");
        if (length < ending || !EQUAL(*entries + length - ending, "MTL.txt") || **entries == '.')
            continue;
        if (length > ending + 1 && EQUALN(*entries, picture, length - ending - 1))
            return *entries;
        only = *entries;
        count++;
    }
    return count == 1 && !(is_landsat_name(only) && is_landsat_name(picture)) ? only : NULL;
}

static bool consult_mtl(struct photo_metadata *metadata, const char *path, struct error *error)
{
    if (raster_is_remote(path) || STARTS_WITH(path, "/vsi"))
        return true;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", CPLGetDirname(path));
    char **entries = VSIReadDir(folder);
    const char *name = choose_mtl(entries, CPLGetFilename(path));
    if (name)
        metadata->mtl = text_read(CPLFormFilename(folder, name, NULL), MTL_BYTES_MOST, error);
    if (metadata->mtl)
        consult(metadata, (struct source){ NULL, metadata->mtl }, name);
    CSLDestroy(entries);
    return !name || metadata->mtl;
}

bool photo_metadata_read(struct photo_metadata *metadata, GDALDatasetH dataset, const char *path,
                         struct error *error)
{
    *metadata = (struct photo_metadata){ .azimuth_deg = NAN, .elevation_deg = NAN };
    GDAL_SCOPE;
    consult(metadata, (struct source){ dataset, NULL }, "its metadata");
    return consult_mtl(metadata, path, error);
}

static double band_factor(const char *mtl, const char *kind, int label)
{
    char key[64];
    snprintf(key, sizeof key, "REFLECTANCE_%s_BAND_%d", kind, label);
    return number_under((struct source){ NULL, mtl }, (const char *const[]){ key, NULL });
}

bool photo_metadata_calibrate(const struct photo_metadata *metadata, struct photo_pixels *pixels)
{
    /* Only USGS's own files are sure to hold the counts that the factors are for. */
    if (!metadata->mtl || pixels->palette || pixels->count != 1 || pixels->bands[0].scale != 1 ||
        !strcasestr(metadata->mtl, CPLGetFilename(GDALGetDescription(pixels->dataset))))
        return false;
    /* Level 2 lists its own factors first. Those of level 1 leave out the sun's height. */
    const bool surface = strstr(metadata->mtl, "LEVEL2_SURFACE_REFLECTANCE") != NULL;
    const double sine = surface ? 1 : sin(radians(metadata->elevation_deg));
    const int label = photo_band_label(pixels->dataset, 1);
    const double scale = band_factor(metadata->mtl, "MULT", label) / sine;
    const double offset = band_factor(metadata->mtl, "ADD", label) / sine;
    if (!(scale > 0 && isfinite(scale + offset)))
        return false;
    pixels->bands[0] = (struct photo_band){ 1, scale, offset };
    pixels->zero_is_fill = true;
    return true;
}
