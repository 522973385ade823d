#include "scene/file/tiff.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <unistd.h>

#include "scene/file/annex.h"
#include "scene/file/seal.h"
#include "scene/file/tags.h"

enum { ALLOCATION_BYTES_MOST = 64 << 20 };

static int ignore_message(TIFF *tiff, void *context, const char *module, const char *format,
                          va_list arguments)
{
    (void)tiff, (void)context, (void)module, (void)format, (void)arguments;
    return 1;
}

TIFF *tiff_open(int file, const char *path, const char *mode)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return NULL;
    TIFFOpenOptionsSetErrorHandlerExtR(options, ignore_message, NULL);
    TIFFOpenOptionsSetWarningHandlerExtR(options, ignore_message, NULL);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, ALLOCATION_BYTES_MOST);
    TIFF *tiff = lseek(file, 0, SEEK_SET) == 0 ? TIFFFdOpenExt(file, path, mode, options) : NULL;
    TIFFOpenOptionsFree(options);
    return tiff;
}

struct tiff_writer {
    TIFF *tiff;
    const struct description *description;
    struct crs_summary crs;
    const struct spool *spool;
    uint8_t packed[TILE_PACKED_BYTES_MOST];
};

static void set_layout(TIFF *tiff, const struct page *page, int level)
{
    const struct rect rect = page_rect(page, level);
    TIFFSetField(tiff, TIFFTAG_SUBFILETYPE, level ? FILETYPE_REDUCEDIMAGE : FILETYPE_PAGE);
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, rect.width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, rect.height);
    TIFFSetField(tiff, TIFFTAG_TILEWIDTH, SCENE_TILE);
    TIFFSetField(tiff, TIFFTAG_TILELENGTH, SCENE_TILE);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8 * page->stored_bytes);
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, page->bank ? SAMPLEFORMAT_UINT : SAMPLEFORMAT_IEEEFP);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ZSTD);
    TIFFSetField(tiff, TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
    uint64_t filled_in_later[PAGE_LEVELS_MOST] = { 0 };
    if (level == 0 && page->levels > 1)
        TIFFSetField(tiff, TIFFTAG_SUBIFD, page->levels - 1, filled_in_later);
}

static bool write_failed(const struct tiff_writer *writer, struct error *error)
{
    return output_failed(writer->spool->path, errno ? errno : EIO, error);
}

static bool write_level(struct tiff_writer *writer, const struct spooled_page *page, int level,
                        struct error *error)
{
    set_layout(writer->tiff, &page->page, level);
    if (level == 0)
        tags_describe_page(writer->tiff, writer->description, &writer->crs, &page->page);
    errno = 0;
    const int count = tiles_touched(page_rect(&page->page, level));
    for (int index = 0; index < count; index++) {
        const struct file_span extent = page->tiles[level][index];
        if (!spool_take(writer->spool, extent, writer->packed, error))
            return false;
        if (TIFFWriteRawTile(writer->tiff, (uint32_t)index, writer->packed,
                             (tmsize_t)extent.bytes) < 0)
            return write_failed(writer, error);
    }
    return TIFFWriteDirectory(writer->tiff) || write_failed(writer, error);
}

static bool needs_bigtiff(const struct spool *spool, int page_count)
{
    enum { BYTES_OF_INDEX = 8, BYTES_OF_TAGS = 16384 };
    return spool->end + spool->tile_count * BYTES_OF_INDEX + (uint64_t)page_count * BYTES_OF_TAGS >
           UINT32_MAX - DESCRIPTION_BYTES_MOST;
}

static bool write_pages(struct tiff_writer *writer, int file, struct spooled_page *const *pages,
                        int page_count, const struct reporter *reporter, struct error *error)
{
    errno = 0;
    writer->tiff = tiff_open(file, writer->spool->path,
                             needs_bigtiff(writer->spool, page_count) ? "wl8" : "wl");
    if (!writer->tiff)
        return write_failed(writer, error);
    /* libtiff appends, so this keeps the seal's place free. */
    bool ok = ftruncate(file, SEAL_OFFSET + SEAL_BYTES) == 0 || write_failed(writer, error);
    for (int place = 0; ok && place < page_count; place++) {
        for (int level = 0; ok && level < pages[place]->page.levels; level++)
            ok = write_level(writer, pages[place], level, error);
        report_progress(reporter, "writing the scene", (place + 1.0) / page_count);
    }
    TIFFCleanup(writer->tiff);
    return ok;
}

/* The description says where the annex lies, so it comes last. */
static bool write_ending(const struct tiff_writer *writer, int file,
                         struct description *description, struct error *error)
{
    if (!annex_write(file, description))
        return write_failed(writer, error);
    g_autofree char *text = description_format(description, error);
    if (!text)
        return fail(error, "cannot write the scene %s: %s.", writer->spool->path, error->message);
    return seal_write(file, text) || write_failed(writer, error);
}

bool tiff_write_scene(const struct output *output, struct description *description,
                      const struct spool *spool, struct spooled_page *const *pages, int page_count,
                      const struct reporter *reporter, struct error *error)
{
    g_autofree struct tiff_writer *writer = allocate(1, sizeof *writer, error);
    const int file = open(output->temporary, O_RDWR | O_CLOEXEC);
    bool ok = writer && (file >= 0 || output_failed(output->path, errno, error));
    if (ok) {
        writer->description = description;
        writer->crs = crs_summarise(description->facts.crs_wkt);
        writer->spool = spool;
        ok = write_pages(writer, file, pages, page_count, reporter, error) &&
             write_ending(writer, file, description, error);
    }
    if (file >= 0 && close(file) != 0 && ok)
        ok = output_failed(output->path, errno, error);
    return ok;
}
