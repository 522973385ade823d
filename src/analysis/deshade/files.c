#include "analysis/deshade/files.h"

#include <cpl_string.h>
#include <float.h>
#include <string.h>

#include "raster/gdal/gdal.h"
#include "raster/write/sidecar.h"

const char *const DOUBT_NAMES[DOUBT_REASONS] = { "filled", "shadowed",   "saturated", "grazing",
                                                 "cloud",  "no_terrain", "no_signal" };

static bool written(const struct deshade_file *file, bool ok, struct error *error)
{
    return (ok && !gdal_failed()) || gdal_fail(error, "cannot write %s", file->output.path);
}

static bool begin(struct deshade_file *file, const char *path, const struct deshade_source *source,
                  int bands, GDALDataType type, struct error *error)
{
    if (!output_begin(&file->output, path, error))
        return false;
    const char *const options[] = { "TILED=YES",
                                    "SPARSE_OK=YES",
                                    "INTERLEAVE=BAND",
                                    "@WRITE_EMPTY_TILES_SYNCHRONOUSLY=YES",
                                    "PHOTOMETRIC=MINISBLACK",
                                    NULL };
    struct grid grid = source->grid;
    file->dataset = GDALCreate(GDALGetDriverByName("GTiff"), file->output.temporary, grid.width,
                               grid.height, bands, type, (CSLConstList)options);
    if (!file->dataset)
        return written(file, false, error);
    GDALSetGeoTransform(file->dataset, grid.transform);
    if (grid.crs_wkt)
        GDALSetProjection(file->dataset, grid.crs_wkt);
    for (int band = 1; band <= bands; band++)
        GDALSetRasterNoDataValue(GDALGetRasterBand(file->dataset, band), file->no_data);
    return true;
}

/* Leaves out what describes the stored numbers, and a sun that would get the albedo deshaded. */
static void copy_tags(GDALMajorObjectH to, GDALMajorObjectH from, const char *domain)
{
    for (char **tag = GDALGetMetadata(from, domain); tag && *tag; tag++) {
        g_auto(GStrv) parts = g_strsplit(*tag, "=", 2);
        if (parts[0] && parts[1] &&
            !g_regex_match_simple(
                "^STATISTICS_|^AREA_OR|scale|offset|fill|valid_|units|sun_|solar_", parts[0],
                G_REGEX_CASELESS | G_REGEX_RAW, 0))
            GDALSetMetadataItem(to, parts[0], parts[1], domain);
    }
}

bool deshade_file_begin_albedo(struct deshade_file *file, const char *path,
                               const struct deshade_source *source, struct error *error)
{
    GDAL_SCOPE;
    int tagged = 0;
    const double tag = GDALGetRasterNoDataValue(deshade_source_band(source, 0), &tagged);
    file->no_data = tagged && fabs(tag) <= FLT_MAX ? (float)tag : NAN;
    const int bands = photograph_layer(source->photograph).bands;
    if (!begin(file, path, source, bands, GDT_Float32, error))
        return false;
    if (source->photograph->count == 1)
        copy_tags(file->dataset, source->photograph->files[0]->dataset, NULL);
    GDALSetMetadataItem(file->dataset, "DESHADING", source->site.provenance->str, NULL);
    for (int band = 0; band < bands; band++) {
        GDALRasterBandH from = deshade_source_band(source, band),
                        to = GDALGetRasterBand(file->dataset, band + 1);
        g_autofree char *name = deshade_source_band_name(source, band);
        GDALSetDescription(to, name);
        copy_tags(to, from, NULL);
        copy_tags(to, from, "IMAGERY");
        const GDALColorInterp colour = GDALGetRasterColorInterpretation(from);
        if (colour >= GCI_RedBand && colour <= GCI_BlueBand)
            GDALSetRasterColorInterpretation(to, colour);
    }
    return written(file, true, error);
}

bool deshade_file_begin_quality(struct deshade_file *file, const char *path,
                                const struct deshade_source *source, struct error *error)
{
    GDAL_SCOPE;
    file->no_data = DOUBT_NO_IMAGE;
    if (!begin(file, path, source, 1, GDT_Byte, error))
        return false;
    GDALRasterBandH band = GDALGetRasterBand(file->dataset, 1);
    GDALSetDescription(band, "quality");
    g_autoptr(GString) legend = g_string_new("0 trusted, or the sum of");
    for (int reason = 0; reason < DOUBT_REASONS; reason++)
        g_string_append_printf(legend, "%s %d %s", reason ? "," : "", 1 << reason,
                               DOUBT_NAMES[reason]);
    GDALSetMetadataItem(band, "CODES", legend->str, NULL);
    return written(file, true, error);
}

bool deshade_file_put(struct deshade_file *file, struct rect rect, const struct planes *planes,
                      struct error *error)
{
    if (!file->dataset)
        return true;
    /* Black ground must not turn into no data. Readers compare floats with some slack. */
    for (float *at = planes->at; at < plane_at(planes, planes->count); at++)
        *at = isnan(*at) ? file->no_data : *at == file->no_data ? *at + 1e-6F : *at;
    GDAL_SCOPE;
    const CPLErr result = GDALDatasetRasterIO(file->dataset, GF_Write, rect.x, rect.y, rect.width,
                                              rect.height, planes->at, rect.width, rect.height,
                                              GDT_Float32, planes->count, NULL, 0, 0, 0);
    for (int band = 1; band <= planes->count; band++)
        GDALFlushRasterCache(GDALGetRasterBand(file->dataset, band));
    return written(file, result == CE_None, error);
}

bool deshade_file_close(struct deshade_file *file, struct error *error)
{
    if (!file->dataset)
        return true;
    GDAL_SCOPE;
    GDALClose(file->dataset);
    file->dataset = NULL;
    return written(file, true, error);
}

bool deshade_file_commit(struct deshade_file *file, const struct grid *grid, struct error *error)
{
    struct scene_facts facts = { .width = grid->width,
                                 .height = grid->height,
                                 .crs_wkt = (char *)grid->crs_wkt };
    memcpy(facts.transform, grid->transform, sizeof facts.transform);
    /* GDAL leaves a sidecar when GeoTIFF's keys cannot hold the CRS. */
    struct output sidecar = { .slot = 0 };
    const bool ok = (!sidecar_discard(&file->output) ||
                     sidecar_write(&file->output, &facts, &sidecar, error)) &&
                    sidecar_commit_with(&file->output, &sidecar, error);
    output_abandon(&sidecar);
    return ok;
}

void deshade_file_abandon(struct deshade_file *file)
{
    raster_close(file->dataset);
    if (file->output.slot)
        sidecar_discard(&file->output);
    output_abandon(&file->output);
}
