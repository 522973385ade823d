#include <errno.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h> /* after stdio.h, which it needs */

#include "raster/write/format.h"

enum { QUALITY = 90 };

struct jpeg_encoder {
    const struct output *output;
    const struct picture *picture;
    FILE *file;
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    jmp_buf on_failure;
};

static void jump_out(j_common_ptr jpeg)
{
    struct jpeg_encoder *encoder = jpeg->client_data;
    longjmp(encoder->on_failure, 1);
}

static void stay_quiet(j_common_ptr jpeg)
{
    (void)jpeg;
}

static bool failed(const struct jpeg_encoder *encoder, struct error *error)
{
    return output_failed(encoder->output->path, errno ? errno : EIO, error);
}

static void close_jpeg(void *state)
{
    struct jpeg_encoder *encoder = state;
    jpeg_destroy_compress(&encoder->jpeg);
    if (encoder->file)
        fclose(encoder->file);
    free(encoder);
}

static bool write_header(struct jpeg_encoder *encoder)
{
    struct jpeg_compress_struct *jpeg = &encoder->jpeg;
    jpeg->err = jpeg_std_error(&encoder->errors);
    jpeg->client_data = encoder;
    encoder->errors.error_exit = jump_out;
    encoder->errors.output_message = stay_quiet;
    if (setjmp(encoder->on_failure))
        return false;
    jpeg_create_compress(jpeg);
    jpeg_stdio_dest(jpeg, encoder->file);
    jpeg->image_width = (JDIMENSION)encoder->picture->width;
    jpeg->image_height = (JDIMENSION)encoder->picture->height;
    jpeg->input_components = encoder->picture->bands;
    jpeg->in_color_space = encoder->picture->bands == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, QUALITY, TRUE);
    /* Colour at full size: blue shadows meet warm light within one pixel. */
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(jpeg, TRUE);
    return true;
}

static void *begin_jpeg(const struct output *output, const struct picture *picture,
                        struct error *error)
{
    struct jpeg_encoder *encoder = allocate(1, sizeof *encoder, error);
    if (!encoder)
        return NULL;
    encoder->output = output;
    encoder->picture = picture;
    encoder->file = fopen(output->temporary, "wbe");
    if (encoder->file && write_header(encoder))
        return encoder;
    failed(encoder, error);
    close_jpeg(encoder);
    return NULL;
}

static bool put_jpeg(void *state, struct rect rect, const uint8_t *pixels, struct error *error)
{
    struct jpeg_encoder *encoder = state;
    if (setjmp(encoder->on_failure))
        return failed(encoder, error);
    for (int y = 0; y < rect.height; y++) {
        JSAMPROW row = (JSAMPROW)pixels + picture_bytes(encoder->picture, area(rect.width, y));
        jpeg_write_scanlines(&encoder->jpeg, &row, 1);
    }
    return true;
}

static bool finish_jpeg(void *state, struct error *error)
{
    struct jpeg_encoder *encoder = state;
    if (setjmp(encoder->on_failure))
        return failed(encoder, error);
    jpeg_finish_compress(&encoder->jpeg); /* which flushes, and checks */
    return true;
}

const struct picture_format JPEG_FORMAT = {
    .name = "JPEG",
    .widest_type = SAMPLES_DISPLAY,
    .side_most = JPEG_MAX_DIMENSION,
    .bands_most = 3,
    .begin = begin_jpeg,
    .put = put_jpeg,
    .finish = finish_jpeg,
    .close = close_jpeg,
};
