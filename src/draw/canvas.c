#include "draw/canvas.h"

#include <stdlib.h>

#include "raster/write/picture.h"

enum { PARALLEL_FROM_PIXELS = 1 << 17 };

static const uint32_t OPAQUE = 0xff000000;

/* For a value from 0 to 255. lround() would be a library call for each channel of each pixel. */
static uint32_t nearest_code(double value)
{
    return (uint32_t)(2 * value + 1) / 2;
}

uint32_t colour_mix(uint32_t from, uint32_t to, double share)
{
    uint32_t mixed = 0;
    for (int shift = 0; shift < 32; shift += 8)
        mixed |= nearest_code(mix(from >> shift & 0xff, to >> shift & 0xff, clamp(share, 0, 1)))
                 << shift;
    return mixed;
}

struct canvas *canvas_new(int width, int height, uint32_t background, struct error *error)
{
    struct canvas *canvas = allocate(1, sizeof *canvas, error);
    if (!canvas)
        return NULL;
    *canvas = (struct canvas){ .width = width, .height = height, .scale = 1 };
    canvas->pixels = allocate(area(width, height), sizeof *canvas->pixels, error);
    canvas->typeface = canvas->pixels ? typeface_open(error) : NULL;
    if (!canvas->typeface) {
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
    typeface_close(canvas->typeface);
    free(canvas->pixels);
    free(canvas);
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

void canvas_cover(struct canvas *canvas, int x, int y, uint32_t colour, double share)
{
    const double opacity = (colour >> 24) / 255.0 * clamp(share, 0, 1);
    if (x < 0 || y < 0 || x >= canvas->width || y >= canvas->height || opacity == 0)
        return;
    uint32_t *pixel = &canvas->pixels[cell_index(x, y, canvas->width + canvas->row_padding)];
    if (opacity == 1) {
        *pixel = colour;
        return;
    }
    const double together = mix((*pixel >> 24) / 255.0, 1, opacity);
    *pixel = (colour_mix(*pixel, colour, opacity / together) & ~OPAQUE) |
             nearest_code(together * 255) << 24;
}

/* Blends once for each run of equal pixels, since most of a background is one colour. */
static void cover_span(struct canvas *canvas, int from, int to, int y, uint32_t colour)
{
    uint32_t *row = canvas->pixels + cell_index(0, y, canvas->width + canvas->row_padding);
    for (int x = from; x < to;) {
        const uint32_t under = row[x];
        canvas_cover(canvas, x, y, colour, 1);
        const uint32_t blended = row[x++];
        while (x < to && row[x] == under)
            row[x++] = blended;
    }
}

static struct point in_pixels(const struct canvas *canvas, struct point point)
{
    return (struct point){ point.x * canvas->scale - canvas->left,
                           point.y * canvas->scale - canvas->top };
}

struct rect canvas_rect(const struct canvas *canvas, struct box box)
{
    const int x = (int)lround(box.x * canvas->scale), y = (int)lround(box.y * canvas->scale);
    return (struct rect){ x - canvas->left, y - canvas->top,
                          max_int((int)lround(box_right(box) * canvas->scale) - x, 1),
                          max_int((int)lround(box_bottom(box) * canvas->scale) - y, 1) };
}

/* The canvas's pixels that a box, given in pixels, touches. */
static struct rect pixels_touched(const struct canvas *canvas, struct box box)
{
    const int x = (int)clamp(box.x, 0, canvas->width), y = (int)clamp(box.y, 0, canvas->height);
    return (struct rect){ x, y, (int)clamp(ceil(box_right(box)), 0, canvas->width) - x,
                          (int)clamp(ceil(box_bottom(box)), 0, canvas->height) - y };
}

/* Covers a box with round corners, or only its outline if `outline` > 0. All is in pixels.
 * A pixel's share follows from the depth of its centre inside the shape. */
static void cover_rounded(struct canvas *canvas, struct box box, double radius, double outline,
                          uint32_t colour)
{
    const struct point centre = box_centre(box);
    const struct rect rect = pixels_touched(canvas, box);
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++) {
            const double across = fabs(x + 0.5 - centre.x) - box.width / 2 + radius;
            const double down = fabs(y + 0.5 - centre.y) - box.height / 2 + radius;
            const double depth =
                radius -
                (across > 0 && down > 0 ? sqrt(across * across + down * down) : fmax(across, down));
            if (depth < outline + 0.5 || x + 0.5 >= centre.x) {
                canvas_cover(canvas, x, y, colour,
                             0.5 + (outline > 0 ? fmin(depth, outline - depth) : depth));
                continue;
            }
            /* From here to this pixel's mirror image, the row is all filled or all empty. */
            const int end = (int)fmin(2 * centre.x - x, canvas->width);
            if (outline == 0)
                cover_span(canvas, x, end, y, colour);
            x = max_int(x, end - 1);
        }
}

void canvas_box(struct canvas *canvas, struct box box, double corner_radius, uint32_t colour)
{
    const struct rect rect = canvas_rect(canvas, box);
    cover_rounded(canvas, (struct box){ rect.x, rect.y, rect.width, rect.height },
                  fmin(corner_radius * canvas->scale, min_int(rect.width, rect.height) / 2.0), 0,
                  colour);
}

void canvas_ring(struct canvas *canvas, struct point centre, double radius, double width,
                 uint32_t colour)
{
    const double outer = (radius + width / 2) * canvas->scale;
    cover_rounded(canvas, box_around(in_pixels(canvas, centre), 2 * outer, 2 * outer), outer,
                  width * canvas->scale, colour);
}

void canvas_disc(struct canvas *canvas, struct point centre, double radius, uint32_t colour)
{
    canvas_ring(canvas, centre, radius, 0, colour);
}

void canvas_line(struct canvas *canvas, struct point from, struct point to, double width,
                 uint32_t colour)
{
    from = in_pixels(canvas, from);
    to = in_pixels(canvas, to);
    const double width_px = width * canvas->scale, reach = (width_px + 1) / 2;
    const double run = to.x - from.x, rise = to.y - from.y;
    const struct box ends = { fmin(from.x, to.x), fmin(from.y, to.y), fabs(run), fabs(rise) };
    const struct rect rect = pixels_touched(canvas, box_inset(ends, -reach, -reach));
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++) {
            const double across = x + 0.5 - from.x, down = y + 0.5 - from.y;
            const double along =
                clamp((across * run + down * rise) / (run * run + rise * rise), 0, 1);
            const double distance = hypot(across - along * run, down - along * rise);
            canvas_cover(canvas, x, y, colour, fmin(reach - distance, width_px));
        }
}

/* The mean light over a part of an image. Squares of codes are near enough to linear light. */
static uint32_t mean_over(const uint32_t *pixels, int width, struct point from, struct point to)
{
    double sums[3] = { 0 }, cover = 0;
    for (int y = (int)from.y; y < to.y; y++)
        for (int x = (int)from.x; x < to.x; x++) {
            const uint32_t pixel = pixels[cell_index(x, y, width)];
            const double weight = (pixel >> 24) *
                                  (clamp(to.x - x, 0, 1) - clamp(from.x - x, 0, 1)) *
                                  (clamp(to.y - y, 0, 1) - clamp(from.y - y, 0, 1));
            for (int i = 0; i < 3; i++) {
                const double code = pixel >> 8 * i & 255;
                sums[i] += weight * code * code;
            }
            cover += weight;
        }
    uint32_t mean = nearest_code(cover / ((to.x - from.x) * (to.y - from.y))) << 24;
    for (int i = 0; i < 3 && cover > 0; i++)
        mean |= nearest_code(sqrt(sums[i] / cover)) << 8 * i;
    return mean;
}

void canvas_image(struct canvas *canvas, struct box box, const uint32_t *pixels, int width,
                  int height)
{
    const struct rect rect = canvas_rect(canvas, box);
    const bool shrinks = rect.width < width || rect.height < height;
#pragma omp parallel for if (shrinks && area(width, height) >= PARALLEL_FROM_PIXELS)
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x++) {
            const struct point from = { (double)x * width / rect.width,
                                        (double)y * height / rect.height };
            const struct point to = { (x + 1.0) * width / rect.width,
                                      (y + 1.0) * height / rect.height };
            canvas_cover(canvas, rect.x + x, rect.y + y,
                         shrinks ? mean_over(pixels, width, from, to)
                                 : pixels[cell_index((int)from.x, (int)from.y, width)],
                         1);
        }
}
