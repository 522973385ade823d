/* The canvas's text. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "draw/canvas.h"

enum { TEXT_BYTES = 1024 };

static const char ELLIPSIS[] = "…";
static const double CAPITAL_HEIGHT_EM = 0.71;

static struct font font_in_pixels(const struct canvas *canvas, struct font font)
{
    return (struct font){ font.size * canvas->scale, font.bold };
}

static size_t bytes_within(struct canvas *canvas, struct font font, const char *text, double width)
{
    return typeface_bytes_within(canvas->typeface, font_in_pixels(canvas, font), text,
                                 width * canvas->scale);
}

double canvas_text_width(struct canvas *canvas, struct font font, const char *text)
{
    return typeface_render(canvas->typeface, font_in_pixels(canvas, font), text)->advance_px /
           canvas->scale;
}

static double draw_text(struct canvas *canvas, struct point at, struct text_style style,
                        const char *text)
{
    const struct text_image *image =
        typeface_render(canvas->typeface, font_in_pixels(canvas, style.font), text);
    const double width = image->advance_px / canvas->scale;
    const struct rect start =
        canvas_rect(canvas, (struct box){ at.x - width * style.align / 2, at.y, 0, 0 });
    const uint8_t *coverage = image->coverage;
    for (int y = image->rect.y; y < image->rect.y + image->rect.height; y++)
        for (int x = image->rect.x; x < image->rect.x + image->rect.width; x++, coverage++)
            if (*coverage)
                canvas_cover(canvas, start.x + x, start.y + y, style.colour, *coverage / 255.0);
    return width;
}

static double coverage_at(const struct text_image *image, double x, double y)
{
    const int column = (int)floor(x) - image->rect.x, row = (int)floor(y) - image->rect.y;
    return column >= 0 && row >= 0 && column < image->rect.width && row < image->rect.height
               ? image->coverage[cell_index(column, row, image->rect.width)] / 255.0
               : 0;
}

/* Drawn larger and sampled at several points of each pixel, as hinting suits only level text. */
void canvas_turned_text(struct canvas *canvas, struct point at, double angle_rad,
                        struct text_style style, const char *text)
{
    enum { FINE = 3 };
    if (angle_rad == 0) {
        draw_text(canvas, at, style, text);
        return;
    }
    const struct font font = { FINE * style.font.size * canvas->scale, style.font.bold };
    const struct text_image *image = typeface_render(canvas->typeface, font, text);
    const double cosine = cos(angle_rad), sine = sin(angle_rad);
    const double length = image->advance_px / FINE / canvas->scale;
    const struct point middle = { at.x + cosine * length / 2, at.y - sine * length / 2 };
    const struct rect rect =
        canvas_rect(canvas, box_around(middle, fabs(cosine) * length + 3 * style.font.size,
                                       fabs(sine) * length + 3 * style.font.size));
    for (int y = max_int(rect.y, 0); y < min_int(rect.y + rect.height, canvas->height); y++)
        for (int x = rect.x; x < rect.x + rect.width; x++) {
            double sum = 0;
            for (int down = 0; down < FINE; down++)
                for (int across = 0; across < FINE; across++) {
                    const double right =
                        FINE * (x + canvas->left - at.x * canvas->scale) + across + 0.5;
                    const double below =
                        FINE * (y + canvas->top - at.y * canvas->scale) + down + 0.5;
                    sum += coverage_at(image, right * cosine - below * sine,
                                       right * sine + below * cosine);
                }
            canvas_cover(canvas, x, y, style.colour, sum / (FINE * FINE));
        }
}

double canvas_label(struct canvas *canvas, struct point at, struct text_style style,
                    const char *format, ...)
{
    char text[TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return draw_text(canvas, at, style, text);
}

double canvas_text(struct canvas *canvas, struct box box, struct text_style style,
                   const char *format, ...)
{
    char text[TEXT_BYTES + sizeof ELLIPSIS];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, TEXT_BYTES, format, arguments);
    va_end(arguments);
    if (canvas_text_width(canvas, style.font, text) > box.width + 1) {
        const double room = box.width - canvas_text_width(canvas, style.font, ELLIPSIS);
        memcpy(text + bytes_within(canvas, style.font, text, room), ELLIPSIS, sizeof ELLIPSIS);
    }
    const struct point at = { box.x + box.width * style.align / 2,
                              box_centre(box).y + CAPITAL_HEIGHT_EM * style.font.size / 2 };
    return draw_text(canvas, at, style, text);
}

/* A line ends at its last blank, unless that would leave half of it empty. */
static size_t line_bytes(struct canvas *canvas, struct font font, const char *text, double width)
{
    const size_t fits = bytes_within(canvas, font, text, width), whole = strcspn(text, "\n");
    if (whole <= fits)
        return whole;
    const char *blank = memrchr(text, ' ', fits + 1);
    return blank && (size_t)(blank - text) > fits / 2 ? (size_t)(blank - text) : fits;
}

void canvas_paragraph(struct canvas *canvas, struct box box, struct text_style style,
                      double line_height, const char *text)
{
    const int lines = (int)(box.height / line_height + 0.01);
    for (int line = 0; line < lines && *text; line++) {
        const size_t bytes = line < lines - 1 ? line_bytes(canvas, style.font, text, box.width)
                                              : strcspn(text, "\n");
        canvas_text(canvas, box_row(box, line * line_height, line_height), style, "%.*s",
                    (int)bytes, text);
        text += bytes + strspn(text + bytes, " \n");
    }
}
