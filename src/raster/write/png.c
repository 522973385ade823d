#include <glib.h>
#include <png.h>
#include <zlib.h>

#include "raster/write/format.h"

struct png_encoder {
    png_structp png;
    png_infop info;
    char *xmp;
};

static void jump_on_error(png_structp png, const char *message)
{
    (void)message;
    png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, const char *message)
{
    (void)png, (void)message;
}

static void close_png(struct picture_file *file)
{
    struct png_encoder *encoder = file->encoder;
    png_destroy_write_struct(&encoder->png, &encoder->info);
    g_free(encoder->xmp);
}

static bool begin_png(struct picture_file *file, struct error *error)
{
    static const int COLOURS[] = { PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY_ALPHA,
                                   PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGB_ALPHA };
    const struct picture *picture = &file->picture;
    struct png_encoder *encoder = file->encoder;
    png_structp png =
        png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, jump_on_error, ignore_warning);
    *encoder = (struct png_encoder){ png, png_create_info_struct(png), panorama_xmp(picture) };
    if (!encoder->info)
        return picture_file_failed(file, error);
    if (setjmp(png_jmpbuf(png)))
        return picture_file_failed(file, error);
    png_init_io(png, file->stream);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, encoder->info, (png_uint_32)picture->width, (png_uint_32)picture->height,
                 8 * picture_sample_bytes(picture), COLOURS[picture_channels(picture) - 1],
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (picture->type == SAMPLES_DISPLAY)
        png_set_sRGB(png, encoder->info, PNG_sRGB_INTENT_PERCEPTUAL);
    if (encoder->xmp)
        png_set_text(png, encoder->info,
                     &(png_text){ .compression = PNG_ITXT_COMPRESSION_NONE,
                                  .key = (char[]){ "XML:com.adobe.xmp" },
                                  .text = encoder->xmp },
                     1);
    /* Terrain does not repeat itself, so a search for matches costs much and finds little. */
    png_set_filter(png, PNG_FILTER_TYPE_DEFAULT, PNG_FILTER_PAETH);
    png_set_compression_strategy(png, Z_RLE);
    png_set_compression_buffer_size(png, 1 << 16);
    png_write_info(png, encoder->info);
    png_set_swap(png);
    return true;
}

static bool put_png(struct picture_file *file, struct rect rect, const uint8_t *pixels,
                    struct error *error)
{
    const struct png_encoder *encoder = file->encoder;
    if (setjmp(png_jmpbuf(encoder->png)))
        return picture_file_failed(file, error);
    for (int y = 0; y < rect.height; y++)
        png_write_row(encoder->png, pixels + picture_bytes(&file->picture, area(rect.width, y)));
    return true;
}

static bool finish_png(struct picture_file *file, struct error *error)
{
    const struct png_encoder *encoder = file->encoder;
    if (setjmp(png_jmpbuf(encoder->png)))
        return picture_file_failed(file, error);
    png_write_end(encoder->png, NULL);
    return fflush(file->stream) == 0 || picture_file_failed(file, error);
}

const struct picture_format PNG_FORMAT = {
    .name = "PNG",
    .widest_type = SAMPLES_UINT16,
    .side_most = INT32_MAX,
    .bands_most = 3,
    .keeps_alpha = true,
    .encoder_bytes = sizeof(struct png_encoder),
    .begin = begin_png,
    .put = put_png,
    .finish = finish_png,
    .close = close_png,
};
