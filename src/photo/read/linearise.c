/* How the stored numbers of each photograph become linear light. */
#include <glib.h>

#include "photo/read/images.h"

#include "raster/gdal/gdal.h"

/* Files of one number type share a white, so that bands and tiles stay in step. */
static GDALDataType type_of(const struct photo_file *file)
{
    const struct photo_band *band = &file->pixels.bands[0];
    return band->scale != 1 ? GDT_Float32
                            : GDALGetRasterDataType(GDALGetRasterBand(file->dataset, band->number));
}

static bool survey_photograph(const struct photograph *photograph,
                              const struct photo_options *options, double tops[GDT_TypeCount],
                              const struct reporter *reporter, struct error *error)
{
    for (int i = 0; i < photograph->count; i++) {
        struct photo_file *file = photograph->files[i];
        for (int band = 0; options->white.count && band < file->pixels.count; band++)
            file->pixels.bands[band] = (struct photo_band){ file->pixels.bands[band].number, 1, 0 };
        const bool stays_srgb =
            photo_pixels_are_display(&file->pixels) && options->transfer == TRANSFER_SRGB;
        if (!options->white.count && !stays_srgb &&
            !photo_metadata_calibrate(&file->metadata, &file->pixels) && i == 0)
            report_remark(reporter, REMARK_WARNING,
                          "%s holds counts, and no metadata gives their scale and offset. Keep "
                          "the product's MTL or MTD_MSIL file with it.",
                          file->path);
        if (!photo_pixels_survey(&file->pixels, file->place.window, &tops[type_of(file)], error))
            return false;
    }
    return true;
}

static void set_tone(struct photo_pixels *pixels, const struct photo_options *options, double top)
{
    const double stated = photo_pixels_stated_white(pixels);
    pixels->srgb = options->transfer == TRANSFER_BY_DEPTH ? photo_pixels_are_display(pixels)
                                                          : options->transfer == TRANSFER_SRGB;
    pixels->white =
        number_or(&options->white, stated > 0 ? stated : photo_pixels_likely_white(pixels, top));
}

static void record_photograph(const struct photograph *photograph,
                              const struct photo_options *options, int photographs,
                              struct photo_site *site)
{
    const struct photo_pixels *pixels = &photograph->files[0]->pixels;
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < photograph->count; i++)
        g_string_append_printf(
            text, "%s%s", i ? " + " : "",
            photograph_name(&(struct photograph){ .files = { photograph->files[i] } }));
    if (photographs > 1)
        g_string_append_printf(text, " and %d more", photographs - 1);
    for (int i = 0; photograph->count == 1 && !pixels->palette && i < pixels->count; i++)
        g_string_append_printf(text, "%s%d",
                               i                   ? ","
                               : pixels->count > 1 ? ", bands "
                                                   : ", band ",
                               pixels->bands[i].number);
    g_string_append(text, pixels->srgb ? ", sRGB" : ", linear");
    if (pixels->white != 1 && pixels->white != photo_pixels_stated_white(pixels))
        g_string_append_printf(text, ", white at %g%s", pixels->white,
                               options->white.count ? "" : " (a guess: see --image-white)");
    if (pixels->srgb && !options->transfer && !isnan(photograph->files[0]->metadata.azimuth_deg))
        g_string_append(text, " (for raw satellite counts, pass --image-transfer linear)");
    site_record(site, options->images.count ? "image" : "albedo", "%s", text->str);
}

bool photographs_linearise(struct photographs *photographs, const struct photo_options *options,
                           struct photo_site *site, struct error *error)
{
    double tops[GDT_TypeCount], top = NAN;
    for (int type = 0; type < GDT_TypeCount; type++)
        tops[type] = NAN;
    GDAL_SCOPE;
    bool ok = true;
    for (int i = 0; ok && i < photographs->count; i++)
        ok = survey_photograph(&photographs->at[i], options, tops, site->reporter, error);
    for (int type = 0; type < GDT_TypeCount; type++)
        top = fmax(top, tops[type]);
    if (ok && isnan(top))
        ok = fail(
            error,
            "%s has no data where it overlaps the terrain. Check its NoData value and its place.",
            photographs->at[0].files[0]->path);
    for (struct photo_file *file = photographs->files;
         ok && file < photographs->files + photographs->file_count; file++)
        if (file->pixels.dataset) /* some files are left out */
            set_tone(&file->pixels, options, tops[type_of(file)]);
    if (ok) {
        photographs->calibrated =
            options->white.count || photographs->at[0].files[0]->pixels.white == 1;
        record_photograph(&photographs->at[0], options, photographs->count, site);
    }
    return ok;
}
