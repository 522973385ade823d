#include <glib.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h> /* after stdio.h, which it needs */

#include "raster/write/format.h"

enum { QUALITY = 90 };

struct jpeg_encoder {
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    jmp_buf on_failure;
    char *xmp;
};

static void jump_on_error(j_common_ptr jpeg)
{
    struct jpeg_encoder *encoder = jpeg->client_data;
    longjmp(encoder->on_failure, 1);
}

static void ignore_warning(j_common_ptr jpeg)
{
    (void)jpeg;
}

static void close_jpeg(struct picture_file *file)
{
    struct jpeg_encoder *encoder = file->encoder;
    jpeg_destroy_compress(&encoder->jpeg);
    g_free(encoder->xmp);
}

static void write_xmp(struct jpeg_compress_struct *jpeg, const char *xmp)
{
    static const char SIGNATURE[] = "http://ns.adobe.com/xap/1.0/";
    jpeg_write_m_header(jpeg, JPEG_APP0 + 1, (unsigned)(sizeof SIGNATURE + strlen(xmp)));
    for (size_t i = 0; i < sizeof SIGNATURE; i++)
        jpeg_write_m_byte(jpeg, SIGNATURE[i]);
    for (; *xmp; xmp++)
        jpeg_write_m_byte(jpeg, *xmp);
}

static bool begin_jpeg(struct picture_file *file, struct error *error)
{
    struct jpeg_encoder *encoder = file->encoder;
    struct jpeg_compress_struct *jpeg = &encoder->jpeg;
    jpeg->err = jpeg_std_error(&encoder->errors);
    jpeg->client_data = encoder;
    encoder->errors.error_exit = jump_on_error;
    encoder->errors.output_message = ignore_warning;
    if (setjmp(encoder->on_failure))
        return picture_file_failed(file, error);
    jpeg_create_compress(jpeg);
    jpeg_stdio_dest(jpeg, file->stream);
    jpeg->image_width = (JDIMENSION)file->picture.width;
    jpeg->image_height = (JDIMENSION)file->picture.height;
    jpeg->input_components = file->picture.bands;
    jpeg->in_color_space = file->picture.bands == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, QUALITY, TRUE);
    /* No chroma subsampling, as colour changes sharply at the edge of a shadow. */
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(jpeg, TRUE);
    encoder->xmp = panorama_xmp(&file->picture);
    if (encoder->xmp)
        write_xmp(jpeg, encoder->xmp);
    return true;
}

static bool put_jpeg(struct picture_file *file, struct rect rect, const uint8_t *pixels,
                     struct error *error)
{
    struct jpeg_encoder *encoder = file->encoder;
    if (setjmp(encoder->on_failure))
        return picture_file_failed(file, error);
    for (int y = 0; y < rect.height; y++) {
        JSAMPROW row = (JSAMPROW)pixels + picture_bytes(&file->picture, area(rect.width, y));
        jpeg_write_scanlines(&encoder->jpeg, &row, 1);
    }
    return true;
}

static bool finish_jpeg(struct picture_file *file, struct error *error)
{
    struct jpeg_encoder *encoder = file->encoder;
    if (setjmp(encoder->on_failure))
        return picture_file_failed(file, error);
    jpeg_finish_compress(&encoder->jpeg); /* which flushes, and checks */
    return true;
}

const struct picture_format JPEG_FORMAT = {
    .name = "JPEG",
    .widest_type = SAMPLES_DISPLAY,
    .side_most = JPEG_MAX_DIMENSION,
    .bands_most = 3,
    .encoder_bytes = sizeof(struct jpeg_encoder),
    .begin = begin_jpeg,
    .put = put_jpeg,
    .finish = finish_jpeg,
    .close = close_jpeg,
};
