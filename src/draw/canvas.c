#include "draw/canvas.h"

#include <stdlib.h>

#include "draw/typeface.h"
#include "raster/write/picture.h"

static const uint32_t OPAQUE = 0xff000000;

struct canvas *canvas_new(int width, int height, uint32_t background, struct error *error)
{
    struct canvas *canvas = allocate(1, sizeof *canvas, error);
    if (!canvas)
        return NULL;
    canvas->width = width;
    canvas->height = height;
    canvas->pixels = allocate(area(width, height), sizeof *canvas->pixels, error);
    canvas->faces[0] = canvas->pixels ? typeface_open(false, error) : NULL;
    canvas->faces[1] = canvas->faces[0] ? typeface_open(true, error) : NULL;
    if (!canvas->faces[1]) {
        canvas_free(canvas);
        return NULL;
    }
    for (size_t i = 0; i < area(width, height); i++)
        canvas->pixels[i] = background;
    return canvas;
}

void canvas_free(struct canvas *canvas)
{
    if (!canvas)
        return;
    typeface_close(canvas->faces[0]);
    typeface_close(canvas->faces[1]);
    free(canvas->pixels);
    free(canvas);
}

uint32_t colour_mix(uint32_t from, uint32_t to, double share)
{
    uint32_t mixed = 0;
    for (int shift = 0; shift < 32; shift += 8)
        mixed |= (uint32_t)lround(mix(from >> shift & 0xff, to >> shift & 0xff, clamp(share, 0, 1)))
                 << shift;
    return mixed;
}

void canvas_cover(struct canvas *canvas, int x, int y, uint32_t colour, double share)
{
    const double opacity = (colour >> 24) / 255.0 * clamp(share, 0, 1);
    if (x < 0 || y < 0 || x >= canvas->width || y >= canvas->height || opacity == 0)
        return;
    uint32_t *pixel = &canvas->pixels[cell_index(x, y, canvas->width)];
    if (opacity == 1) {
        *pixel = colour;
        return;
    }
    const double together = mix((*pixel >> 24) / 255.0, 1, opacity);
    *pixel = (colour_mix(*pixel, colour, opacity / together) & ~OPAQUE) |
             (uint32_t)lround(together * 255) << 24;
}

void canvas_fill(struct canvas *canvas, struct rect rect, uint32_t colour)
{
    for (int y = max_int(rect.y, 0); y < min_int(rect.y + rect.height, canvas->height); y++)
        for (int x = max_int(rect.x, 0); x < min_int(rect.x + rect.width, canvas->width); x++)
            canvas_cover(canvas, x, y, colour, 1);
}

void canvas_blit(struct canvas *canvas, struct rect rect, const uint32_t *pixels)
{
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x++)
            canvas_cover(canvas, rect.x + x, rect.y + y, pixels[cell_index(x, y, rect.width)], 1);
}

static double distance_to_line(double x, double y, struct canvas_point from, struct canvas_point to)
{
    const double run = to.x - from.x, rise = to.y - from.y;
    const double along = ((x - from.x) * run + (y - from.y) * rise) / (run * run + rise * rise);
    const double share = clamp(along, 0, 1);
    return hypot(x - mix(from.x, to.x, share), y - mix(from.y, to.y, share));
}

void canvas_line(struct canvas *canvas, struct canvas_point from, struct canvas_point to,
                 double width_px, uint32_t colour)
{
    const double reach = (width_px + 1) / 2;
    const int left = (int)clamp(fmin(from.x, to.x) - reach, 0, canvas->width);
    const int right = (int)clamp(fmax(from.x, to.x) + reach + 1, 0, canvas->width);
    const int top = (int)clamp(fmin(from.y, to.y) - reach, 0, canvas->height);
    const int bottom = (int)clamp(fmax(from.y, to.y) + reach + 1, 0, canvas->height);
    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++)
            canvas_cover(canvas, x, y, colour,
                         fmin(reach - distance_to_line(x + 0.5, y + 0.5, from, to), width_px));
}

void canvas_disc(struct canvas *canvas, struct canvas_point centre, double radius_px,
                 uint32_t colour)
{
    canvas_line(canvas, centre, centre, 2 * radius_px, colour);
}

double canvas_text_width(struct canvas *canvas, struct text_style style, const char *text)
{
    return typeface_set(canvas->faces[style.bold], style.size_px, text, 0, 0, NULL, NULL);
}

struct pen {
    struct canvas *canvas;
    uint32_t colour;
};

static void ink_pixel(void *context, int x, int y, double share)
{
    const struct pen *pen = context;
    canvas_cover(pen->canvas, x, y, pen->colour, share);
}

void canvas_text(struct canvas *canvas, struct canvas_point at, struct text_style style,
                 const char *text)
{
    struct pen pen = { canvas, style.colour };
    if (style.align != ALIGN_LEFT)
        at.x -= canvas_text_width(canvas, style, text) / (style.align == ALIGN_CENTRE ? 2 : 1);
    typeface_set(canvas->faces[style.bold], style.size_px, text, at.x, at.y, ink_pixel, &pen);
}

bool canvas_write(const struct canvas *canvas, const char *path, struct error *error)
{
    struct picture picture = {
        .width = canvas->width, .height = canvas->height, .type = SAMPLES_DISPLAY, .bands = 3
    };
    for (size_t i = 0; i < area(canvas->width, canvas->height); i++)
        picture.alpha |= canvas->pixels[i] < OPAQUE;
    return picture_write(path, &picture, canvas->pixels, error);
}
