#include "analysis/compare/markup.h"

#include <glib.h>
#include <png.h>

#include "draw/chart.h"

static const uint32_t ERROR_STOPS[] = {
    0x14122b, 0x4a1d6e, 0x9c2e6f, 0xe0533d, 0xf9a52b, 0xfcf4b6
};

void markup_text(FILE *page, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autofree char *escaped = g_markup_escape_text(valid, -1);
    fputs(escaped, page);
}

bool markup_image(FILE *page, const uint32_t *pixels, int width, int height, const char *css_class,
                  const char *description, struct error *error)
{
    png_image image = { .version = PNG_IMAGE_VERSION,
                        .width = (png_uint_32)width,
                        .height = (png_uint_32)height,
                        .format = PNG_FORMAT_BGRA };
    png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
    g_autofree uint8_t *bytes = allocate(length, 1, error);
    if (!bytes)
        return false;
    if (!png_image_write_to_memory(&image, bytes, &length, 0, pixels, 0, NULL))
        return fail(error, "cannot encode a picture: %s.", image.message);
    g_autofree char *text = g_base64_encode(bytes, length);
    fprintf(page, "<img class=\"%s\" alt=\"%s\" src=\"data:image/png;base64,%s\">", css_class,
            description, text);
    return true;
}

uint32_t error_colour(double share)
{
    return ramp_colour((struct colour_ramp){ ERROR_STOPS, COUNT_OF(ERROR_STOPS) }, share);
}

void markup_error_scale(FILE *page, int top_codes, bool saturates)
{
    fputs("<span class=\"scale\">0<i style=\"background:linear-gradient(90deg", page);
    for (size_t stop = 0; stop < COUNT_OF(ERROR_STOPS); stop++)
        fprintf(page, ",#%06x", ERROR_STOPS[stop]);
    fprintf(page, ")\"></i>%d%s codes</span>", top_codes, saturates ? "+" : "");
}
