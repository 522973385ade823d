#include "analysis/compare/report_pictures.h"

#include <glib.h>

#include "analysis/compare/markup.h"
#include "scene/block.h"

enum { SHOWN_SIDE_MOST = 1600, PAGE_PICTURE_HEIGHT = 680, CLOSE_WIDTH = 180, CLOSE_HEIGHT = 120 };

enum panel { PANEL_MACHINE, PANEL_REFERENCE, PANEL_ERROR, PANEL_COUNT };

/* Part of the frames, with each square of `factor` pixels made into one. */
struct crop {
    const struct frame *tried, *reference;
    struct rect rect;
    int factor, top_codes;
};

static uint32_t mean_pixel(const struct frame *frame, struct rect square)
{
    uint32_t sums[DISPLAY_CHANNELS] = { 0 }, count = 0;
    for (int y = square.y; y < square.y + square.height; y++)
        for (int x = square.x; x < square.x + square.width; x++) {
            const uint32_t pixel = frame_pixel(frame, x, y);
            count += pixel >> 24 != 0;
            for (int channel = 0; channel < DISPLAY_CHANNELS; channel++)
                sums[channel] += (uint32_t)channel_of(pixel, channel);
        }
    uint32_t mean = count ? 0xff : 0;
    for (int channel = 0; count && channel < DISPLAY_CHANNELS; channel++)
        mean = mean << 8 | (sums[channel] + count / 2) / count;
    return mean;
}

/* Over the pixels that have data, each by its worst channel. */
static struct error_sum errors_in(const struct crop *crop, struct rect square)
{
    struct error_sum sum = { 0 };
    for (int y = square.y; y < square.y + square.height; y++)
        for (int x = square.x; x < square.x + square.width; x++) {
            const uint32_t pixel = frame_pixel(crop->tried, x, y);
            error_sum_add(&sum, pixel_error(pixel, frame_pixel(crop->reference, x, y)),
                          pixel >> 24 != 0);
        }
    return sum;
}

static uint32_t panel_pixel(const struct crop *crop, enum panel panel, struct rect square)
{
    if (panel != PANEL_ERROR)
        return mean_pixel(panel == PANEL_MACHINE ? crop->tried : crop->reference, square);
    const struct error_sum sum = errors_in(crop, square);
    return sum.count > 0 ? 0xff000000 | error_colour(sum.max / crop->top_codes) : 0;
}

static bool write_panel(FILE *page, const struct crop *crop, enum panel panel,
                        const char *css_class, const char *title, struct error *error)
{
    const struct rect rect = crop->rect;
    const int factor = crop->factor;
    const int width = (rect.width - 1) / factor + 1, height = (rect.height - 1) / factor + 1;
    g_autofree uint32_t *pixels = allocate(area(width, height), sizeof *pixels, error);
    if (!pixels)
        return false;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            const struct rect square = { rect.x + x * factor, rect.y + y * factor, factor, factor };
            pixels[cell_index(x, y, width)] = panel_pixel(crop, panel, rect_overlap(square, rect));
        }
    return markup_image(page, pixels, width, height, css_class, title, error);
}

static struct crop whole_crop(const struct comparison *comparison)
{
    const struct picture *picture = &comparison->reference.picture;
    return (struct crop){
        &comparison->tried,
        &comparison->reference,
        { 0, 0, picture->width, picture->height },
        (max_int(picture->width, picture->height) - 1) / SHOWN_SIDE_MOST + 1,
        max_int(SCALE_CODES_LEAST, difference_percentile(&comparison->gaps[GAP_HEADLINE], 0.999)),
    };
}

/* Where the error is largest, or else where there is most data. */
static struct rect close_up(const struct crop *whole)
{
    struct rect rect = rect_overlap((struct rect){ 0, 0, CLOSE_WIDTH, CLOSE_HEIGHT }, whole->rect);
    struct rect best = rect;
    double most = 0;
    for (rect.y = 0; rect.y + rect.height <= whole->rect.height; rect.y += CLOSE_HEIGHT)
        for (rect.x = 0; rect.x + rect.width <= whole->rect.width; rect.x += CLOSE_WIDTH) {
            const struct error_sum sum = errors_in(whole, rect);
            if (sum.squares + sum.count / 1e6 > most) {
                most = sum.squares + sum.count / 1e6;
                best = rect;
            }
        }
    return best;
}

static void write_outline(FILE *page, struct rect part, struct rect whole)
{
    fprintf(page, "<b style=\"left:%.2f%%;top:%.2f%%;width:%.2f%%;height:%.2f%%\"></b>",
            100.0 * part.x / whole.width, 100.0 * part.y / whole.height,
            100.0 * part.width / whole.width, 100.0 * part.height / whole.height);
}

/* Radio buttons and CSS flip between the large pictures, so the page needs no script. */
static bool write_large(FILE *page, const struct crop *whole, struct rect close,
                        const char *const titles[PANEL_COUNT], struct error *error)
{
    fputs("<div class=\"flip\">", page);
    for (enum panel panel = 0; panel < PANEL_COUNT; panel++)
        fprintf(
            page,
            "<input type=\"radio\" name=\"flip\" id=\"flip%d\"%s><label for=\"flip%d\">%s</label>",
            panel, panel == PANEL_MACHINE ? " checked" : "", panel, titles[panel]);
    fprintf(page, "<div class=\"stack\" style=\"max-width:%.0fpx\">",
            (double)PAGE_PICTURE_HEIGHT * whole->rect.width / whole->rect.height);
    for (enum panel panel = 0; panel < PANEL_COUNT; panel++)
        if (!write_panel(page, whole, panel, "large", titles[panel], error))
            return false;
    write_outline(page, close, whole->rect);
    fputs("</div></div>\n", page);
    return true;
}

bool pictures_write_comparison(FILE *page, const struct comparison *comparison, struct error *error)
{
    const char *const titles[PANEL_COUNT] = { machine_name(comparison->trial.request.machine.kind),
                                              "reference", "error" };
    const struct crop whole = whole_crop(comparison);
    struct crop close = whole;
    close.rect = close_up(&whole);
    close.factor = 1;
    if (!write_large(page, &whole, close.rect, titles, error))
        return false;
    fputs("<div class=\"row\">", page);
    for (enum panel panel = 0; panel < PANEL_COUNT; panel++) {
        fputs("<figure>", page);
        if (!write_panel(page, &close, panel, "close", titles[panel], error))
            return false;
        fprintf(page, "<figcaption>%s", titles[panel]);
        if (panel == PANEL_ERROR)
            markup_error_scale(page, whole.top_codes,
                               comparison->gaps[GAP_HEADLINE].all.max > whole.top_codes);
        fputs("</figcaption></figure>", page);
    }
    fputs("</div>\n", page);
    return true;
}

static bool write_length(FILE *page, const struct trial *trial, const struct bits_series *series,
                         int place, bool words, struct error *error)
{
    struct frame frame = { 0 };
    fputs("<figure>", page);
    const bool ok = trial_draw(trial, &series->machines[place], &frame, error) &&
                    markup_image(page, frame.samples, frame.picture.width, frame.picture.height,
                                 "close", "close-up", error);
    const int bits = series->bits[place];
    if (words)
        fprintf(page, "<figcaption>%d-bit words</figcaption></figure>", bits);
    else
        fprintf(page, "<figcaption>%d+%d-bit normals</figcaption></figure>", bits, bits);
    free(frame.samples);
    return ok;
}

bool pictures_write_series(FILE *page, const struct comparison *comparison, enum series_name name,
                           struct error *error)
{
    enum { SHOWN = 4 };
    static const int WORD_BITS[SHOWN] = { 4, 6, 8, 12 }, NORMAL_BITS[SHOWN] = { 2, 3, 4, 6 };
    const struct bits_series *series = &comparison->bits_sweep->series[name];
    const struct crop whole = whole_crop(comparison);
    const struct rect rect = close_up(&whole);
    const int *wanted = name == SERIES_WORDS ? WORD_BITS : NORMAL_BITS;
    struct trial trial = comparison->trial;
    trial.request.view.window = window_of_rect(rect);
    bool ok = true;
    fputs("<div class=\"row\">", page);
    for (int place = 0; place < series->count; place++)
        for (int shown = 0; ok && shown < SHOWN; shown++)
            if (series->bits[place] == wanted[shown])
                ok = write_length(page, &trial, series, place, name == SERIES_WORDS, error);
    fputs("</div>\n", page);
    return ok;
}
