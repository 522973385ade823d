#include "support/pixels.h"

#include <png.h>
#include <stdlib.h>

#include "support/suite.h"

size_t pixels_unlike_png(const uint32_t *pixels, int width, int height, const char *name)
{
    png_image image = { .version = PNG_IMAGE_VERSION };
    ck_assert_msg(png_image_begin_read_from_file(&image, scratch_path(name)), "%s", image.message);
    ck_assert_int_eq(image.width, width);
    ck_assert_int_eq(image.height, height);
    image.format = PNG_FORMAT_BGRA;
    uint32_t *read = calloc((size_t)width * height, sizeof *read);
    ck_assert_msg(png_image_finish_read(&image, NULL, read, 0, NULL), "%s", image.message);
    size_t unlike = 0;
    for (size_t i = 0; i < (size_t)width * height; i++)
        unlike += read[i] != pixels[i];
    free(read);
    return unlike;
}
