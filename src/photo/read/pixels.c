#include "photo/read/pixels.h"

#include <cpl_conv.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "machine/coding.h"
#include "raster/gdal/gdal.h"

enum { SURVEY_SIDE = 256 };

/* No reflectance is this negative: it is a fill value that nobody tagged. */
static const float FILL_BELOW = -0.9F;

static GDALRasterBandH band_of(const struct photo_pixels *pixels, int plane)
{
    return GDALGetRasterBand(pixels->dataset, pixels->bands[plane].number);
}

static bool has_word(const char *text, const char *word)
{
    for (const char *at = strcasestr(text, word); at; at = strcasestr(at + 1, word))
        if ((at == text || !isalpha((uint8_t)at[-1])) && !isalpha((uint8_t)at[strlen(word)]))
            return true;
    return false;
}

static enum photo_colour colour_named(const char *text)
{
    static const char *const words[] = { "red", "green", "blue" };
    enum photo_colour colour = COLOUR_UNKNOWN;
    int found = 0;
    for (enum photo_colour each = COLOUR_RED; each < COLOUR_UNKNOWN; each++)
        if (has_word(text, words[each])) {
            colour = each;
            found++;
        }
    return found == 1 && !has_word(text, "edge") && !has_word(text, "infra") ? colour
                                                                             : COLOUR_UNKNOWN;
}

static int label_in(const char *text)
{
    int label = 0;
    for (const char *at = text; *at; at++)
        if (toupper((uint8_t)*at) == 'B' && isdigit((uint8_t)at[1]) &&
            (at == text || !isalnum((uint8_t)at[-1])))
            label = (int)clamp((double)strtol(at + 1, NULL, 10), 0, 999);
    return label;
}

int photo_band_label(GDALDatasetH dataset, int band)
{
    const int described = label_in(GDALGetDescription(GDALGetRasterBand(dataset, band)));
    return described || GDALGetRasterCount(dataset) > 1
               ? described
               : label_in(CPLGetFilename(GDALGetDescription(dataset)));
}

int photo_blue_label(const char *name)
{
    static const char *const older[] = { "LT04_", "LT05_", "LE07_", "LT4", "LT5", "LE7" };
    static const char *const newer[] = { "LC08_", "LC09_", "LO08_", "LO09_", "LC8", "HLS." };
    for (size_t i = 0; i < COUNT_OF(older); i++)
        if (STARTS_WITH_CI(name, older[i]) || STARTS_WITH_CI(name, newer[i]))
            return STARTS_WITH_CI(name, older[i]) ? 1 : 2;
    return has_word(name, "B02") || has_word(name, "B03") || has_word(name, "B04") ? 2 : 0;
}

enum photo_colour photo_band_colour(GDALDatasetH dataset, int band)
{
    GDALRasterBandH handle = GDALGetRasterBand(dataset, band);
    /* Descriptions come first: GDAL tags any three bytes as red, green and blue. */
    enum photo_colour colour = colour_named(GDALGetDescription(handle));
    const GDALColorInterp tag = GDALGetRasterColorInterpretation(handle);
    if (colour == COLOUR_UNKNOWN && !*GDALGetDescription(handle) && tag >= GCI_RedBand &&
        tag <= GCI_BlueBand)
        return (enum photo_colour)(tag - GCI_RedBand);
    if (colour != COLOUR_UNKNOWN || !photo_pixels_are_grey(dataset))
        return colour;
    const char *name = CPLGetFilename(GDALGetDescription(dataset));
    const int blue = photo_blue_label(name), above_blue = label_in(name) - blue;
    return blue && above_blue >= 0 && above_blue < 3 ? (enum photo_colour)(COLOUR_BLUE - above_blue)
                                                     : colour_named(name);
}

bool photo_pixels_are_grey(GDALDatasetH dataset)
{
    return GDALGetRasterCount(dataset) < 3 &&
           !GDALGetRasterColorTable(GDALGetRasterBand(dataset, 1));
}

static struct numbers natural_bands(GDALDatasetH dataset)
{
    if (GDALGetRasterCount(dataset) < 3)
        return (struct numbers){ 1, { 1 } };
    struct numbers named = { 3, { 0 } };
    for (int band = GDALGetRasterCount(dataset); band > 0; band--)
        named.at[photo_band_colour(dataset, band)] = band;
    return named.at[0] * named.at[1] * named.at[2] > 0 ? named : (struct numbers){ 3, { 1, 2, 3 } };
}

static bool choose_bands(struct photo_pixels *pixels, const char *path, struct numbers chosen,
                         struct error *error)
{
    const int stored = GDALGetRasterCount(pixels->dataset);
    for (int band = 1; band <= stored; band++)
        if (GDALGetRasterColorInterpretation(GDALGetRasterBand(pixels->dataset, band)) ==
            GCI_AlphaBand)
            pixels->alpha_band = band;
    for (pixels->count = 0; pixels->count < chosen.count; pixels->count++) {
        const int number = (int)chosen.at[pixels->count];
        if (number > stored)
            return fail(error, "%s has no band %d: it has %d. Change --bands.", path, number,
                        stored);
        GDALRasterBandH band = GDALGetRasterBand(pixels->dataset, number);
        pixels->bands[pixels->count] = (struct photo_band){ number, GDALGetRasterScale(band, NULL),
                                                            GDALGetRasterOffset(band, NULL) };
        pixels->alpha_band = number == pixels->alpha_band ? 0 : pixels->alpha_band;
    }
    return true;
}

bool photo_pixels_choose(struct photo_pixels *pixels, GDALDatasetH dataset, const char *path,
                         const struct numbers *wanted, struct error *error)
{
    *pixels = (struct photo_pixels){ .dataset = dataset, .white = 1 };
    GDAL_SCOPE;
    const bool ok =
        choose_bands(pixels, path, wanted->count ? *wanted : natural_bands(dataset), error);
    pixels->palette = ok && pixels->count == 1 ? GDALGetRasterColorTable(band_of(pixels, 0)) : NULL;
    for (int plane = 0; pixels->palette && plane < 3; plane++)
        pixels->bands[plane] = (struct photo_band){ pixels->bands[0].number, 1, 0 };
    pixels->count = pixels->palette ? 3 : pixels->count;
    return ok;
}

static bool read_band(GDALRasterBandH band, struct rect window, const struct planes *planes,
                      int plane)
{
    return GDALRasterIO(band, GF_Read, window.x, window.y, window.width, window.height,
                        plane_at(planes, plane), planes->width, planes->height, GDT_Float32, 0,
                        0) == CE_None &&
           !gdal_failed();
}

/* The first plane is the one that marks no data, until decode() spreads the mark. */
static bool blank_masked(const struct photo_pixels *pixels, struct rect window,
                         const struct planes *planes)
{
    GDALRasterBandH first = band_of(pixels, 0), mask = NULL;
    if (pixels->alpha_band)
        mask = GDALGetRasterBand(pixels->dataset, pixels->alpha_band);
    else if (!(GDALGetMaskFlags(first) & (GMF_ALL_VALID | GMF_ALPHA)) &&
             GDALGetMaskFlags(first) != GMF_NODATA)
        mask = GDALGetMaskBand(first);
    if (!mask)
        return true;
    LOCAL_PLANES opacity = { 0 };
    struct error ignored;
    const bool ok = planes_new(&opacity, planes->width, planes->height, 1, &ignored) &&
                    read_band(mask, window, &opacity, 0);
    for (size_t i = 0; ok && i < plane_cells(planes); i++)
        planes->at[i] = opacity.at[i] > 0 ? planes->at[i] : NAN;
    return ok;
}

/* In 8 bits a collar is black in every band, while deep shade may be so in one. */
static void blank_tagged(const struct photo_pixels *pixels, const struct planes *planes)
{
    float tags[PHOTO_BANDS_MOST] = { 0 };
    for (int plane = 0; plane < planes->count; plane++) {
        int tagged = 0;
        const double tag = GDALGetRasterNoDataValue(band_of(pixels, plane), &tagged);
        tags[plane] = tagged && fabs(tag) < 3.5e38
                          ? (float)clamp(tag, -0x1.fffffep127, 0x1.fffffep127)
                      : pixels->is_product ? 0
                                           : NAN;
    }
    const int needed = GDALGetRasterDataType(band_of(pixels, 0)) == GDT_Byte ? planes->count : 1;
    for (size_t i = 0; !isnan(tags[0]) && i < plane_cells(planes); i++) {
        int hits = 0;
        for (int plane = 0; plane < planes->count; plane++)
            hits += plane_at(planes, plane)[i] == tags[plane];
        planes->at[i] = hits >= needed ? NAN : planes->at[i];
    }
}

static void expand_palette(GDALColorTableH palette, const struct planes *planes)
{
    for (size_t i = 0; i < plane_cells(planes); i++) {
        const float index = planes->at[i];
        const GDALColorEntry *entry =
            index >= 0 && index < 65536 ? GDALGetColorEntry(palette, (int)index) : NULL;
        const bool shows = entry && entry->c4 > 0;
        plane_at(planes, 0)[i] = shows ? (float)entry->c1 : NAN;
        plane_at(planes, 1)[i] = shows ? (float)entry->c2 : NAN;
        plane_at(planes, 2)[i] = shows ? (float)entry->c3 : NAN;
    }
}

static bool read_stored(const struct photo_pixels *pixels, struct rect window,
                        const struct planes *planes, struct error *error)
{
    GDAL_SCOPE;
    bool ok = true;
    for (int plane = 0; ok && plane < pixels->count; plane++)
        ok = read_band(band_of(pixels, plane), window, planes, plane);
    if (ok)
        blank_tagged(pixels, planes);
    ok = (ok && blank_masked(pixels, window, planes)) ||
         gdal_fail(error, "cannot read all of %s, which may be cut short or damaged",
                   GDALGetDescription(pixels->dataset));
    if (ok && pixels->palette)
        expand_palette(pixels->palette, planes);
    return ok;
}

static float linear_value(const struct photo_pixels *pixels, int plane, float stored)
{
    const double value =
        (stored * pixels->bands[plane].scale + pixels->bands[plane].offset) / pixels->white;
    return (float)(pixels->srgb && value > 0 ? linear_from_srgb(value) : value);
}

float photo_pixels_ceiling(const struct photo_pixels *pixels, int plane)
{
    GDAL_SCOPE;
    GDALRasterBandH band = band_of(pixels, plane);
    const GDALDataType type = GDALGetRasterDataType(band);
    if (GDALDataTypeIsFloating(type))
        return INFINITY;
    const char *stated = GDALGetMetadataItem(band, "NBITS", "IMAGE_STRUCTURE");
    const double bits = stated && !pixels->palette
                            ? clamp(strtod(stated, NULL), 1, 64)
                            : GDALGetDataTypeSizeBits(type) - GDALDataTypeIsSigned(type);
    return linear_value(pixels, plane, (float)(exp2(bits) - 1));
}

static void decode(const struct photo_pixels *pixels, const struct planes *planes)
{
    const bool bytes = photo_pixels_are_display(pixels);
    for (int plane = 0; plane < planes->count; plane++) {
        float table[256], *values = plane_at(planes, plane);
        for (int code = 0; bytes && code < 256; code++)
            table[code] = linear_value(pixels, plane, (float)code);
        for (size_t i = 0; i < plane_cells(planes); i++) {
            if (!isnan(values[i]))
                values[i] =
                    bytes ? table[(int)values[i] & 255] : linear_value(pixels, plane, values[i]);
            if (!(values[i] > FILL_BELOW && values[i] < 1e30F))
                planes->at[i] = NAN;
        }
    }
    planes_share_gaps(planes);
}

bool photo_pixels_read(const struct photo_pixels *pixels, struct rect window,
                       const struct planes *planes, struct error *error)
{
    if (!read_stored(pixels, window, planes, error))
        return false;
    decode(pixels, planes);
    return true;
}

/* A true alpha is nearly all clear or all solid. Near infrared takes the values between. */
static bool alpha_is_true(const struct photo_pixels *pixels, struct rect window,
                          const struct planes *sample)
{
    gdal_enter();
    GDALRasterBandH band = GDALGetRasterBand(pixels->dataset, pixels->alpha_band);
    const bool read = read_band(band, window, sample, 0);
    gdal_leave();
    size_t solid = 0, between = 0;
    for (size_t i = 0; read && i < plane_cells(sample); i++) {
        const float value = sample->at[i];
        const bool is_solid = value == 255 || value == 32767 || value == 65535;
        solid += is_solid;
        between += !is_solid && value > 0;
    }
    return solid >= between;
}

bool photo_pixels_survey(struct photo_pixels *pixels, struct rect window, double *top,
                         struct error *error)
{
    LOCAL_PLANES sample = { 0 };
    if (!planes_new(&sample, min_int(window.width, SURVEY_SIDE),
                    min_int(window.height, SURVEY_SIDE), pixels->count, error))
        return false;
    if (pixels->alpha_band && !alpha_is_true(pixels, window, &sample))
        pixels->alpha_band = 0;
    const bool ok = photo_pixels_read(pixels, window, &sample, error);
    for (int plane = 0; ok && plane < pixels->count; plane++)
        *top = fmax(*top, percentile(plane_at(&sample, plane), plane_cells(&sample), 0.995));
    return ok;
}

static bool is_scaled(const struct photo_pixels *pixels)
{
    return pixels->bands[0].scale != 1 || pixels->bands[0].offset != 0;
}

bool photo_pixels_are_display(const struct photo_pixels *pixels)
{
    return pixels->palette ||
           (GDALGetRasterDataType(band_of(pixels, 0)) == GDT_Byte && !is_scaled(pixels));
}

double photo_pixels_stated_white(const struct photo_pixels *pixels)
{
    if (pixels->is_product)
        return 1;
    GDALRasterBandH band = band_of(pixels, 0);
    const char *bits = GDALGetMetadataItem(band, "NBITS", "IMAGE_STRUCTURE");
    const long depth = bits ? strtol(bits, NULL, 10) : 0;
    /* Sentinel-2 keeps reflectance x 10000 in 15 bits. */
    if (depth > 0 && depth < 15 && !pixels->palette && !is_scaled(pixels))
        return ldexp(1, (int)depth) - 1;
    return photo_pixels_are_display(pixels) ? 255 : 0;
}

double photo_pixels_likely_white(const struct photo_pixels *pixels, double top)
{
    static const double whites[] = { 255, 4095, 10000, 65535 };
    const GDALDataType type = GDALGetRasterDataType(band_of(pixels, 0));
    if (top <= 3 && (is_scaled(pixels) || GDALDataTypeIsFloating(type)))
        return 1;
    if (type == GDT_Int16 && top <= 16000)
        return 10000;
    for (size_t i = GDALDataTypeIsFloating(type) ? 0 : 1; i < COUNT_OF(whites); i++)
        if (top <= whites[i] * (whites[i] == 10000 ? 1.25 : 1))
            return whites[i];
    return isnan(top) ? 1 : top;
}
