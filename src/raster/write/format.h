/* What each image format provides to picture.c. */
#pragma once

#include "base/output.h"
#include "raster/write/picture.h"

struct picture_file {
    struct picture picture; /* with alpha only if the file has it */
    struct output output;
    FILE *stream;  /* the open temporary, for formats without `any_order` */
    void *encoder; /* the format's own state: `encoder_bytes` that start as zeros */
};

/* Sets the message from errno. Returns false. */
bool picture_file_failed(const struct picture_file *file, struct error *error);

/* Pixels come interleaved in the machine's byte order: the bands, then alpha. */
struct picture_format {
    const char *name;
    enum sample_type widest_type;
    int side_most, bands_most;
    bool keeps_alpha;
    bool any_order; /* and holds georeferencing; the others take whole rows from the top */
    size_t encoder_bytes;
    bool (*begin)(struct picture_file *file, struct error *error);
    bool (*put)(struct picture_file *file, struct rect rect, const uint8_t *pixels,
                struct error *error);
    bool (*finish)(struct picture_file *file, struct error *error);
    void (*close)(struct picture_file *file); /* also when begin() failed or was not called */
};

extern const struct picture_format PNG_FORMAT, JPEG_FORMAT, GEOTIFF_FORMAT;

/* The XMP packet by which photo viewers know a whole panorama, for g_free(). NULL for any other
 * picture. */
char *panorama_xmp(const struct picture *picture);

enum { PICTURE_TILE = 256 };

static inline int picture_channels(const struct picture *picture)
{
    return picture->bands + picture->alpha;
}

static inline int picture_sample_bytes(const struct picture *picture)
{
    return picture->type == SAMPLES_FLOAT ? 4 : picture->type == SAMPLES_UINT16 ? 2 : 1;
}

static inline size_t picture_bytes(const struct picture *picture, size_t pixels)
{
    return pixels * (size_t)(picture_channels(picture) * picture_sample_bytes(picture));
}

static inline bool picture_is_georeferenced(const struct picture *picture)
{
    return picture->facts && picture->facts->georeferenced && !picture->facts->perspective;
}
