/* Uncompressed, as GDAL's own tools write it, so that pieces can be written in any order. */
#include <errno.h>
#include <string.h>

#include "raster/gdal/gdal.h"
#include "raster/write/format.h"
#include "raster/write/sidecar.h"

enum { UNTILED_SIDE_MOST = 1024, UNFLUSHED_BYTES_MOST = 64 << 20 };

struct geotiff_encoder {
    GDALDatasetH dataset;
    size_t unflushed_bytes;
    struct output draft; /* of a cloud-optimised file */
};

static GDALDataType data_type(const struct picture *picture)
{
    static const GDALDataType TYPES[] = {
        [SAMPLES_DISPLAY] = GDT_Byte, [SAMPLES_UINT16] = GDT_UInt16, [SAMPLES_FLOAT] = GDT_Float32
    };
    return TYPES[picture->type];
}

static void enter(void)
{
    gdal_enter();
    errno = 0;
}

/* GDAL's message for a full disk speaks of strips and scanlines, so errno is preferred. */
static bool leave(const struct picture_file *file, bool ok, struct error *error)
{
    const char *path = file->output.path;
    const int cause = errno;
    if (!ok || gdal_failed())
        ok = cause == ENOSPC || cause == EDQUOT || cause == EFBIG
                 ? output_failed(path, cause, error)
                 : gdal_fail(error, "cannot write %s", path);
    gdal_leave();
    return ok;
}

static void describe(GDALDatasetH dataset, const struct picture *picture)
{
    for (int band = 1; picture->type == SAMPLES_FLOAT && band <= picture->bands; band++)
        GDALSetRasterNoDataValue(GDALGetRasterBand(dataset, band), NAN);
    for (int band = 0; picture->band_names && band < picture->bands; band++)
        GDALSetDescription(GDALGetRasterBand(dataset, band + 1), picture->band_names[band]);
    if (!picture_is_georeferenced(picture))
        return;
    double transform[6];
    GDALSetGeoTransform(dataset, memcpy(transform, picture->facts->transform, sizeof transform));
    if (picture->facts->crs_wkt)
        GDALSetProjection(dataset, picture->facts->crs_wkt);
}

static void close_geotiff(struct picture_file *file)
{
    struct geotiff_encoder *encoder = file->encoder;
    raster_close(encoder->dataset);
    sidecar_discard(&encoder->draft);
    output_abandon(&encoder->draft);
}

static bool begin_geotiff(struct picture_file *file, struct error *error)
{
    struct geotiff_encoder *encoder = file->encoder;
    const struct picture *picture = &file->picture;
    if (picture->cog && !output_begin(&encoder->draft, file->output.path, error))
        return false;
    const struct output *output = picture->cog ? &encoder->draft : &file->output;
    enter();
    const char *const options[] = {
        /* Every tile is written when it is given, and an abandoned file is not filled up first. */
        "SPARSE_OK=YES",
        "@WRITE_EMPTY_TILES_SYNCHRONOUSLY=YES",
        min_int(picture->width, picture->height) > UNTILED_SIDE_MOST ? "TILED=YES" : "TILED=NO",
        picture->bands == 3 ? "PHOTOMETRIC=RGB" : "PHOTOMETRIC=MINISBLACK",
        picture->planar ? "INTERLEAVE=BAND" : "INTERLEAVE=PIXEL",
        picture->alpha ? "ALPHA=YES" : NULL,
        NULL
    };
    encoder->dataset =
        GDALCreate(GDALGetDriverByName("GTiff"), output->temporary, picture->width, picture->height,
                   picture_channels(picture), data_type(picture), (CSLConstList)options);
    if (encoder->dataset)
        describe(encoder->dataset, picture);
    return leave(file, encoder->dataset != NULL, error);
}

static bool put_geotiff(struct picture_file *file, struct rect rect, const uint8_t *pixels,
                        struct error *error)
{
    struct geotiff_encoder *encoder = file->encoder;
    const struct picture *picture = &file->picture;
    const GSpacing sample_bytes = picture_sample_bytes(picture);
    const GSpacing pixel_bytes = sample_bytes * (picture->planar ? 1 : picture_channels(picture));
    const GSpacing band_bytes =
        sample_bytes * (picture->planar ? (GSpacing)area(rect.width, rect.height) : 1);
    enter();
    const CPLErr result = GDALDatasetRasterIOEx(
        encoder->dataset, GF_Write, rect.x, rect.y, rect.width, rect.height, (void *)pixels,
        rect.width, rect.height, data_type(picture), picture_channels(picture), NULL, pixel_bytes,
        pixel_bytes * rect.width, band_bytes, NULL);
    /* Left alone, GDAL would keep a twentieth of the machine's memory. */
    encoder->unflushed_bytes += picture_bytes(picture, area(rect.width, rect.height));
    if ((rect.y + rect.height) % PICTURE_TILE == 0 ||
        encoder->unflushed_bytes > UNFLUSHED_BYTES_MOST) {
        for (int band = 1; band <= picture_channels(picture); band++)
            GDALFlushRasterCache(GDALGetRasterBand(encoder->dataset, band));
        encoder->unflushed_bytes = 0;
    }
    return leave(file, result == CE_None, error);
}

/* GDAL lays the file out from a whole raster, which is kept in a second temporary until then. */
static bool copy_as_cog(const struct picture_file *file, GDALDatasetH whole)
{
    const char *const options[] = { "COMPRESS=DEFLATE",     "PREDICTOR=YES",
                                    "BIGTIFF=IF_SAFER",     "OVERVIEW_RESAMPLING=AVERAGE",
                                    "NUM_THREADS=ALL_CPUS", NULL };
    GDALDatasetH copy = GDALCreateCopy(GDALGetDriverByName("COG"), file->output.temporary, whole,
                                       FALSE, (CSLConstList)options, NULL, NULL);
    if (copy)
        GDALClose(copy);
    return copy != NULL;
}

static bool finish_geotiff(struct picture_file *file, struct error *error)
{
    struct geotiff_encoder *encoder = file->encoder;
    enter();
    const bool ok = !file->picture.cog || copy_as_cog(file, encoder->dataset);
    GDALClose(encoder->dataset);
    encoder->dataset = NULL;
    return leave(file, ok, error);
}

const struct picture_format GEOTIFF_FORMAT = {
    .name = "GeoTIFF",
    .widest_type = SAMPLES_FLOAT,
    .side_most = INT32_MAX,
    .bands_most = UINT16_MAX,
    .keeps_alpha = true,
    .any_order = true,
    .encoder_bytes = sizeof(struct geotiff_encoder),
    .begin = begin_geotiff,
    .put = put_geotiff,
    .finish = finish_geotiff,
    .close = close_geotiff,
};
