#include <errno.h>
#include <png.h>
#include <stdlib.h>
#include <zlib.h>

#include "raster/write/format.h"

struct png_encoder {
    const struct output *output;
    const struct picture *picture;
    FILE *file;
    png_structp png;
    png_infop info;
};

static void jump_out(png_structp png, const char *message)
{
    (void)message;
    png_longjmp(png, 1);
}

static void stay_quiet(png_structp png, const char *message)
{
    (void)png, (void)message;
}

static bool failed(const struct png_encoder *encoder, struct error *error)
{
    return output_failed(encoder->output->path, errno ? errno : EIO, error);
}

static void close_png(void *state)
{
    struct png_encoder *encoder = state;
    png_destroy_write_struct(&encoder->png, &encoder->info);
    if (encoder->file)
        fclose(encoder->file);
    free(encoder);
}

static bool write_header(struct png_encoder *encoder)
{
    static const int COLOURS[] = { PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY_ALPHA,
                                   PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGB_ALPHA };
    const struct picture *picture = encoder->picture;
    png_structp png = encoder->png;
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_init_io(png, encoder->file);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, encoder->info, (png_uint_32)picture->width, (png_uint_32)picture->height,
                 8 * picture_sample_bytes(picture), COLOURS[picture_channels(picture) - 1],
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (picture->type == SAMPLES_DISPLAY)
        png_set_sRGB(png, encoder->info, PNG_sRGB_INTENT_PERCEPTUAL);
    /* Terrain does not repeat itself, so a search for matches costs much and finds little. */
    png_set_filter(png, PNG_FILTER_TYPE_DEFAULT, PNG_FILTER_PAETH);
    png_set_compression_strategy(png, Z_RLE);
    png_set_compression_buffer_size(png, 1 << 16);
    png_write_info(png, encoder->info);
    png_set_swap(png);
    return true;
}

static void *begin_png(const struct output *output, const struct picture *picture,
                       struct error *error)
{
    struct png_encoder *encoder = allocate(1, sizeof *encoder, error);
    if (!encoder)
        return NULL;
    *encoder = (struct png_encoder){ output, picture, fopen(output->temporary, "wbe"), NULL, NULL };
    if (encoder->file)
        encoder->png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, jump_out, stay_quiet);
    encoder->info = png_create_info_struct(encoder->png);
    if (encoder->info && write_header(encoder))
        return encoder;
    failed(encoder, error);
    close_png(encoder);
    return NULL;
}

static bool put_png(void *state, struct rect rect, const uint8_t *pixels, struct error *error)
{
    const struct png_encoder *encoder = state;
    if (setjmp(png_jmpbuf(encoder->png)))
        return failed(encoder, error);
    for (int y = 0; y < rect.height; y++)
        png_write_row(encoder->png, pixels + picture_bytes(encoder->picture, area(rect.width, y)));
    return true;
}

static bool finish_png(void *state, struct error *error)
{
    const struct png_encoder *encoder = state;
    if (setjmp(png_jmpbuf(encoder->png)))
        return failed(encoder, error);
    png_write_end(encoder->png, NULL);
    return fflush(encoder->file) == 0 || failed(encoder, error);
}

const struct picture_format PNG_FORMAT = {
    .name = "PNG",
    .widest_type = SAMPLES_UINT16,
    .side_most = INT32_MAX,
    .bands_most = 3,
    .keeps_alpha = true,
    .begin = begin_png,
    .put = put_png,
    .finish = finish_png,
    .close = close_png,
};
