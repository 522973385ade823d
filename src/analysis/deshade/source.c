#include "analysis/deshade/source.h"

#include "photo/read/product.h"
#include "prepare/dtm/dtm.h"
#include "raster/gdal/gdal.h"
#include "raster/gdal/warp.h"
#include "scene/rect.h"

static bool read_dtm_cells(void *dtm, struct rect rect, float *height_m, struct error *error)
{
    const struct grid part = grid_crop(dtm_grid(dtm), rect);
    return dtm_read(dtm, &part, height_m, error);
}

static bool read_heights(void *context, const struct grid *grid, float *height_m,
                         struct error *error)
{
    const struct deshade_source *source = context;
    if (!source->crs_wkt)
        return dtm_read(source->dtm, grid, height_m, error);
    fill_with_nan(height_m, area(grid->width, grid->height));
    return warp(&(struct warp_source){ *dtm_grid(source->dtm), read_dtm_cells, source->dtm }, grid,
                RESAMPLE_HEIGHTS, height_m, error);
}

static const struct photo_file *finest_file(const struct photograph *photograph)
{
    const struct photo_file *finest = photograph->files[0];
    for (int i = 1; i < photograph->count; i++)
        if (photograph->files[i]->place.pixel.x < 0.99 * finest->place.pixel.x)
            finest = photograph->files[i];
    return finest;
}

/* The terrain moves to the image's CRS, so that no pixel of the image is resampled. Its new cells
 * are about the size of its old ones, and line up with the pixels. */
static bool reproject_terrain(struct deshade_source *source, const struct photo_file *file,
                              struct error *error)
{
    const struct photo_place *place = &file->place;
    const double cell_px =
        sqrt(grid_cell_area(&source->site.terrain) / (place->pixel.x * place->pixel.y));
    const double step = cell_px > 0.75 ? round(cell_px) : 1 / round(1 / cell_px);
    struct grid cells = place->grid;
    for (int i = 0; i < 6; i++)
        cells.transform[i] *= i % 3 ? step : 1;
    cells.crs_wkt = source->crs_wkt = g_strdup(place->grid.crs_wkt);
    struct grid_box box;
    GDAL_SCOPE;
    if (!grid_footprint(&source->site.terrain, &cells, &box))
        return fail(error, "%s cannot be projected into the CRS of %s. Crop it to the image.",
                    dtm_name(source->dtm), file->path);
    source->site.terrain = grid_crop(&cells, grid_box_cells(&box));
    return true;
}

/* Those that show reflected sunlight, and that the product has. */
static void list_product_bands(struct numbers *bands, const char *path, const char *member)
{
    static const struct numbers OLDER_LANDSAT = { 6, { 1, 2, 3, 4, 5, 7 } },
                                LANDSAT = { 7, { 1, 2, 3, 4, 5, 6, 7 } },
                                SENTINEL = {
                                    12, { 1, 2, 3, 4, 5, 6, 7, 8, SENTINEL_BAND_8A, 9, 11, 12 }
                                };
    const char *name = basename(member);
    const struct numbers *all = photo_blue_label(name) == 1     ? &OLDER_LANDSAT
                                : g_ascii_toupper(*name) == 'L' ? &LANDSAT
                                                                : &SENTINEL;
    for (int i = 0; i < all->count; i++) {
        LOCAL_TEXTS files = { 0 };
        struct error lacking;
        if (product_list_bands(path, &(struct numbers){ 1, { all->at[i] } }, &files, &lacking) &&
            files.count)
            bands->at[bands->count++] = all->at[i];
    }
}

/* Every band but a true alpha. A palette needs no list. */
static bool list_bands(struct numbers *bands, const struct photographs *photographs,
                       const struct texts *named, struct error *error)
{
    struct photo_file *file = photographs->at[0].files[0];
    if (named->count == 1 && product_band_of(file->path))
        list_product_bands(bands, named->at[0], file->path);
    if (bands->count || file->pixels.palette)
        return true;
    double top = NAN;
    if (!photo_pixels_survey(&file->pixels, file->place.window, &top, error))
        return false;
    GDAL_SCOPE;
    const bool stacked = photographs->at[0].count > 1;
    const int count = stacked ? photographs->file_count : GDALGetRasterCount(file->dataset);
    for (int band = 1; band <= count; band++) {
        if (!stacked && band == file->pixels.alpha_band)
            continue;
        if (bands->count == PHOTO_BANDS_MOST)
            return fail(error, "%s has %d bands, and one run takes %d. Choose them with --bands.",
                        named->at[0], count, PHOTO_BANDS_MOST);
        bands->at[bands->count++] = band;
    }
    return true;
}

/* A first look finds the image's bands and its CRS. */
static bool open_image(struct deshade_source *source, struct photo_options *options,
                       struct error *error)
{
    struct photo_site quiet = source->site;
    quiet.reporter = NULL;
    struct photographs first;
    bool ok =
        photographs_open(&first, options, &quiet, error) &&
        (first.count == 1 ||
         fail(error,
              "%s and %s are two images, and deshade keeps one image's grid. Run it on "
              "each, or join them with gdalbuildvrt.",
              first.at[0].files[0]->path, first.at[1].files[0]->path)) &&
        (options->bands.count || list_bands(&options->bands, &first, &options->images, error));
    if (ok && finest_file(first.at)->place.link.transformation)
        ok = reproject_terrain(source, finest_file(first.at), error);
    photographs_close(&first);
    if (!ok || !photographs_open(&source->photographs, options, &source->site, error))
        return false;
    source->photograph = source->photographs.at;
    /* Many bands, or a stated sun, are the marks of a satellite, whose counts have no tone curve.
     */
    if (!options->transfer && (photograph_layer(source->photograph).bands > 4 ||
                               !isnan(source->photograph->files[0]->metadata.azimuth_deg)))
        options->transfer = TRANSFER_LINEAR;
    source->local = source->grid = finest_file(source->photograph)->place.grid;
    source->local.crs_wkt = source->site.terrain.crs_wkt;
    return true;
}

static bool open_clouds(struct deshade_source *source, const struct deshade_options *options,
                        struct error *error)
{
    const char *given = options->cloud_mask ? options->cloud_mask : options->clear_mask;
    g_autofree char *path =
        given ? g_strdup(given) : cloud_mask_beside(source->photograph->files[0]->path);
    if (!path)
        return true;
    if (!cloud_mask_open(&source->clouds, path, options->clear_mask ? MASK_CLEAR : MASK_CLOUD,
                         &source->grid, error))
        return false;
    static const char *const KINDS[] = { "0 is clear", "0 is cloud", "Landsat's QA_PIXEL",
                                         "Sentinel-2's scene classes" };
    site_record(&source->site, "cloud mask", "%s (%s)", basename(path), KINDS[source->clouds.kind]);
    source->photograph->clouds = &source->clouds;
    return true;
}

bool deshade_source_open(struct deshade_source *source, const struct texts *dtms,
                         const struct deshade_options *options, const struct reporter *reporter,
                         struct error *error)
{
    *source = (struct deshade_source){ .dtm = dtm_open(dtms, &options->ground, reporter, error) };
    if (!source->dtm)
        return false;
    struct photo_site *site = &source->site;
    *site = (struct photo_site){ .terrain = *dtm_grid(source->dtm),
                                 .heights = { read_heights, source },
                                 .reporter = reporter,
                                 .provenance = g_string_new(NULL) };
    struct photo_options photo = options->photo;
    struct photo_group *group = &source->group;
    *group = (struct photo_group){ .site = site, .count = 1, .photographs = &source->photograph };
    return open_image(source, &photo, error) &&
           site_survey(site, photograph_layer(source->photograph).pixel, error) &&
           photographs_linearise(&source->photographs, &photo, site, error) &&
           open_clouds(source, options, error) &&
           photo_sun_stated(&group->sun, source->photograph, &photo, site, error) &&
           photo_group_fit(group, &photo, source->photographs.calibrated, error) &&
           (group->sun.known || photo.deshade - 1 == DESHADE_NONE ||
            fail(error, "%s cannot be deshaded without its sun. Pass --image-sun or --image-time.",
                 photo.images.at[0]));
}

void deshade_source_close(struct deshade_source *source)
{
    mosaic_free(&source->group.mosaic);
    cloud_mask_close(&source->clouds);
    photographs_close(&source->photographs);
    if (source->site.provenance)
        g_string_free(source->site.provenance, TRUE);
    g_free(source->crs_wkt);
    if (source->dtm)
        dtm_close(source->dtm);
}

GDALRasterBandH deshade_source_band(const struct deshade_source *source, int band)
{
    const bool stacked = source->photograph->count > 1;
    const struct photo_pixels *pixels = &source->photograph->files[stacked ? band : 0]->pixels;
    return GDALGetRasterBand(pixels->dataset, pixels->bands[stacked ? 0 : band].number);
}

char *deshade_source_band_name(const struct deshade_source *source, int band)
{
    GDAL_SCOPE;
    const char *described = GDALGetDescription(deshade_source_band(source, band));
    if (*described || source->photograph->count == 1)
        return g_strdup(described);
    const char *path = source->photograph->files[band]->path;
    const int number = product_band_of(path);
    return number == SENTINEL_BAND_8A ? g_strdup("B8A")
           : number                   ? g_strdup_printf("B%d", number)
                                      : g_path_get_basename(path);
}
