#include "raster/write/picture.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/vectorised.h"
#include "raster/write/format.h"
#include "raster/write/sidecar.h"
#include "scene/block.h"

enum { CHUNK_BYTES = 16 << 20 };

struct picture_writer {
    const struct picture_format *format;
    struct picture_file file;
    bool blacken;   /* transparent pixels, in a format without alpha */
    uint8_t *chunk; /* interleaved pixels */
    int chunk_rows;
    int rows_encoded;
    int spool; /* a temporary file for pieces that came out of order, or -1 */
    size_t pixels_given;
};

static const struct picture_format *format_of(const char *path, enum sample_type type,
                                              struct error *error)
{
    static const struct {
        const char *extension;
        const struct picture_format *format;
    } KNOWN[] = { { ".png", &PNG_FORMAT },
                  { ".jpg", &JPEG_FORMAT },
                  { ".jpeg", &JPEG_FORMAT },
                  { ".tif", &GEOTIFF_FORMAT },
                  { ".tiff", &GEOTIFF_FORMAT } };
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < COUNT_OF(KNOWN); i++) {
        if (strcasecmp(extension, KNOWN[i].extension) != 0)
            continue;
        if (type <= KNOWN[i].format->widest_type)
            return KNOWN[i].format;
        error_set(error, true, "%s: %s cannot hold %s values. End the name in .tif.", path,
                  KNOWN[i].format->name, type == SAMPLES_FLOAT ? "floating-point" : "16-bit");
        return NULL;
    }
    error_set(error, true, "%s: the extension names no picture format. End the name in %s.", path,
              type == SAMPLES_FLOAT ? ".tif" : ".png, .jpg or .tif");
    return NULL;
}

bool picture_check_path(const char *path, enum sample_type type, struct error *error)
{
    return picture_check_for(path, type, path, error);
}

bool picture_check_for(const char *path, enum sample_type type, const void *owner,
                       struct error *error)
{
    struct output trial = { 0 };
    const bool ok = format_of(path, type, error) && output_begin(&trial, path, error) &&
                    output_reserve(path, owner, error) && sidecar_reserve(&trial, owner, error);
    output_abandon(&trial);
    return ok;
}

static bool format_holds(const struct picture_format *format, const char *path,
                         const struct picture *picture, struct error *error)
{
    if (max_int(picture->width, picture->height) > format->side_most)
        return fail(error, "%s: %d x %d pixels is past %s's limit of %d a side. Write a .tif.",
                    path, picture->width, picture->height, format->name, format->side_most);
    if (picture->bands > format->bands_most || (picture->bands == 2 && !format->any_order))
        return fail(error, "%s: %s cannot hold %d bands. Write a .tif.", path, format->name,
                    picture->bands);
    return true;
}

bool picture_file_failed(const struct picture_file *file, struct error *error)
{
    return output_failed(file->output.path, errno ? errno : EIO, error);
}

static bool begin_file(struct picture_file *file, const struct picture_format *format,
                       const char *path, struct error *error)
{
    file->encoder = allocate(1, format->encoder_bytes, error);
    if (file->encoder && !format->any_order)
        file->stream = output_open(&file->output, path, error);
    return file->encoder &&
           (format->any_order ? output_begin(&file->output, path, error) : file->stream != NULL) &&
           format->begin(file, error);
}

struct picture_writer *picture_begin(const char *path, const struct picture *picture,
                                     struct error *error)
{
    assert(picture->width > 0 && picture->height > 0 && picture->bands > 0);
    assert(picture->type != SAMPLES_DISPLAY || picture->bands == 1 || picture->bands == 3);
    const struct picture_format *format = format_of(path, picture->type, error);
    if (!format || !format_holds(format, path, picture, error))
        return NULL;
    struct picture_writer *writer = allocate(1, sizeof *writer, error);
    if (!writer)
        return NULL;
    const bool alpha = picture->alpha && picture->type == SAMPLES_DISPLAY;
    *writer = (struct picture_writer){ .format = format, .file.picture = *picture, .spool = -1 };
    writer->file.picture.alpha = alpha && format->keeps_alpha;
    writer->blacken = alpha && !format->keeps_alpha;
    const size_t row_bytes = picture_bytes(&writer->file.picture, (size_t)picture->width);
    writer->chunk_rows = PICTURE_TILE;
    while (writer->chunk_rows > 1 && row_bytes * (size_t)writer->chunk_rows > CHUNK_BYTES)
        writer->chunk_rows /= 2;
    writer->chunk = allocate((size_t)writer->chunk_rows, row_bytes, error);
    if (writer->chunk && begin_file(&writer->file, format, path, error))
        return writer;
    picture_abandon(writer);
    return NULL;
}

void picture_abandon(struct picture_writer *writer)
{
    if (!writer)
        return;
    if (writer->file.encoder)
        writer->format->close(&writer->file);
    if (writer->file.stream)
        fclose(writer->file.stream);
    if (writer->spool >= 0)
        close(writer->spool);
    sidecar_discard(&writer->file.output);
    output_abandon(&writer->file.output);
    free(writer->file.encoder);
    free(writer->chunk);
    free(writer);
}

VECTORISED static void interleave_colour(const uint32_t *restrict pixels, size_t count,
                                         uint8_t *restrict bytes)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        bytes[3 * i] = (uint8_t)(pixels[i] >> 16);
        bytes[3 * i + 1] = (uint8_t)(pixels[i] >> 8);
        bytes[3 * i + 2] = (uint8_t)pixels[i];
    }
}

static void interleave_display(const struct picture_writer *writer, const uint32_t *restrict pixels,
                               size_t count, uint8_t *restrict bytes)
{
    const struct picture *picture = &writer->file.picture;
    const size_t channels = (size_t)picture_channels(picture);
    if (channels == 1 && !writer->blacken) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            bytes[i] = (uint8_t)pixels[i];
        return;
    }
    if (channels == 3 && !writer->blacken) {
        interleave_colour(pixels, count, bytes);
        return;
    }
    if (channels == 2) {
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            bytes[2 * i] = (uint8_t)pixels[i];
            bytes[2 * i + 1] = (uint8_t)(pixels[i] >> 24);
        }
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const uint32_t alpha = pixels[i] >> 24, pixel = writer->blacken && !alpha ? 0 : pixels[i];
        if (picture->bands == 3) {
            *bytes++ = (uint8_t)(pixel >> 16);
            *bytes++ = (uint8_t)(pixel >> 8);
        }
        *bytes++ = (uint8_t)pixel;
        if (picture->alpha)
            *bytes++ = (uint8_t)alpha;
    }
}

/* Fills the chunk with `count` pixels from `first` on, out of planes of `plane_pixels`. */
static void interleave(const struct picture_writer *writer, const void *samples,
                       size_t plane_pixels, size_t first, size_t count)
{
    const enum sample_type type = writer->file.picture.type;
    const size_t bands = (size_t)writer->file.picture.bands;
    if (type == SAMPLES_DISPLAY) {
        interleave_display(writer, (const uint32_t *)samples + first, count, writer->chunk);
        return;
    }
    void *chunk = writer->chunk;
    for (size_t band = 0; band < bands; band++, first += plane_pixels) {
        for (size_t i = 0; type == SAMPLES_FLOAT && i < count; i++)
            ((float *)chunk)[i * bands + band] = ((const float *)samples)[first + i];
        for (size_t i = 0; type == SAMPLES_UINT16 && i < count; i++)
            ((uint16_t *)chunk)[i * bands + band] = ((const uint16_t *)samples)[first + i];
    }
}

static off_t place_in_spool(const struct picture *picture, int x, int y)
{
    return (off_t)picture_bytes(picture, cell_index(x, y, picture->width));
}

static bool spool_chunk(struct picture_writer *writer, struct rect rect, struct error *error)
{
    if (writer->spool < 0)
        writer->spool = output_scratch(writer->file.output.path, error);
    if (writer->spool < 0)
        return false;
    const size_t row_bytes = picture_bytes(&writer->file.picture, (size_t)rect.width);
    for (int y = 0; y < rect.height; y++)
        if (lseek(writer->spool, place_in_spool(&writer->file.picture, rect.x, rect.y + y),
                  SEEK_SET) < 0 ||
            !write_all(writer->spool, writer->chunk + (size_t)y * row_bytes, row_bytes))
            return output_failed(writer->file.output.path, errno, error);
    return true;
}

static bool encode_chunk(struct picture_writer *writer, struct rect rect, struct error *error)
{
    writer->rows_encoded = rect.y + rect.height;
    return writer->format->put(&writer->file, rect, writer->chunk, error);
}

/* The rows of `rect` from `y` to the next multiple of the chunk's height. */
static struct rect chunk_at(const struct picture_writer *writer, struct rect rect, int y)
{
    const int rows = writer->chunk_rows - y % writer->chunk_rows;
    return (struct rect){ rect.x, y, rect.width, min_int(rows, rect.y + rect.height - y) };
}

bool picture_put(struct picture_writer *writer, struct rect rect, const void *samples,
                 struct error *error)
{
    assert(rect_is_inside(rect, writer->file.picture.width, writer->file.picture.height));
    const size_t pixels = area(rect.width, rect.height);
    const bool in_order = writer->format->any_order || (rect.width == writer->file.picture.width &&
                                                        rect.y == writer->rows_encoded);
    writer->pixels_given += pixels;
    if (writer->file.picture.planar && pixels > 0)
        return writer->format->put(&writer->file, rect, samples, error);
    for (int y = rect.y; pixels > 0 && y < rect.y + rect.height;) {
        const struct rect chunk = chunk_at(writer, rect, y);
        interleave(writer, samples, pixels, area(rect.width, y - rect.y),
                   area(chunk.width, chunk.height));
        if (!(in_order ? encode_chunk : spool_chunk)(writer, chunk, error))
            return false;
        y += chunk.height;
    }
    return true;
}

static bool encode_spool(struct picture_writer *writer, struct error *error)
{
    const struct rect whole = { 0, 0, writer->file.picture.width, writer->file.picture.height };
    while (writer->spool >= 0 && writer->rows_encoded < whole.height) {
        const struct rect chunk = chunk_at(writer, whole, writer->rows_encoded);
        const size_t bytes = picture_bytes(&writer->file.picture, area(chunk.width, chunk.height));
        if (pread(writer->spool, writer->chunk, bytes,
                  place_in_spool(&writer->file.picture, 0, chunk.y)) != (ssize_t)bytes)
            return output_failed(writer->file.output.path, EIO, error);
        if (!encode_chunk(writer, chunk, error))
            return false;
    }
    return true;
}

static bool commit(struct picture_writer *writer, struct error *error)
{
    /* GDAL leaves a sidecar when GeoTIFF's keys cannot hold the CRS. */
    const bool self_contained = writer->format->any_order && !sidecar_discard(&writer->file.output);
    struct output sidecar = { .slot = 0 };
    const bool ok =
        (self_contained || !picture_is_georeferenced(&writer->file.picture) ||
         sidecar_write(&writer->file.output, writer->file.picture.facts, &sidecar, error)) &&
        sidecar_commit_with(&writer->file.output, &sidecar, error);
    output_abandon(&sidecar);
    return ok;
}

bool picture_finish(struct picture_writer *writer, struct error *error)
{
    const bool whole =
        writer->pixels_given == area(writer->file.picture.width, writer->file.picture.height);
    const bool ok =
        (whole || fail(error, "%s: not every pixel was given once.", writer->file.output.path)) &&
        encode_spool(writer, error) && writer->format->finish(&writer->file, error) &&
        commit(writer, error);
    picture_abandon(writer);
    return ok;
}

bool picture_write(const char *path, const struct picture *picture, const void *samples,
                   struct error *error)
{
    const struct rect whole = { 0, 0, picture->width, picture->height };
    struct picture_writer *writer = picture_begin(path, picture, error);
    if (writer && picture_put(writer, whole, samples, error))
        return picture_finish(writer, error);
    picture_abandon(writer);
    return false;
}
