#include "view/easel.h"

#include "raster/rect.h"
#include "view/fonts.h"

enum { TEXT_BYTES = 1024 };

static const double CARD_RADIUS = 9;
static const char ELLIPSIS[] = "…";

struct easel {
    easel_put *put;
    void *context;
    struct fonts fonts;
    int width, height;
    double scale;
    struct rect layer;    /* on the screen */
    struct canvas canvas; /* the layer's pixels, with room for the whole screen */
};

struct easel *easel_new(easel_put *put, void *context, struct error *error)
{
    struct easel *easel = allocate(1, sizeof *easel, error);
    if (!easel)
        return NULL;
    easel->put = put;
    easel->context = context;
    if (fonts_open(&easel->fonts, error))
        return easel;
    easel_free(easel);
    return NULL;
}

void easel_free(struct easel *easel)
{
    if (!easel)
        return;
    fonts_close(&easel->fonts);
    free(easel->canvas.pixels);
    free(easel);
}

bool easel_fit(struct easel *easel, int width, int height, double scale, struct error *error)
{
    if (width != easel->width || height != easel->height) {
        free(easel->canvas.pixels);
        easel->canvas.pixels = allocate(area(width, height), sizeof(uint32_t), error);
    }
    easel->width = width;
    easel->height = height;
    easel->scale = scale;
    fonts_scale(&easel->fonts, scale);
    return easel->canvas.pixels != NULL;
}

/* Edges fall on whole pixels, which keeps them crisp. */
static struct rect pixels_of(const struct easel *easel, struct box box)
{
    const int x = (int)lround(box.x * easel->scale), y = (int)lround(box.y * easel->scale);
    return (struct rect){ x - easel->layer.x, y - easel->layer.y,
                          max_int((int)lround(box_right(box) * easel->scale) - x, 1),
                          max_int((int)lround(box_bottom(box) * easel->scale) - y, 1) };
}

static struct canvas_point pixel_of(const struct easel *easel, struct point point)
{
    return (struct canvas_point){ point.x * easel->scale - easel->layer.x,
                                  point.y * easel->scale - easel->layer.y };
}

void easel_begin(struct easel *easel, struct box layer)
{
    easel->layer = (struct rect){ 0 };
    const struct rect whole = pixels_of(easel, layer);
    easel->layer = rect_overlap(whole, (struct rect){ 0, 0, easel->width, easel->height });
    easel->canvas.width = max_int(easel->layer.width, 0);
    easel->canvas.height = max_int(easel->layer.height, 0);
    memset(easel->canvas.pixels, 0,
           area(easel->canvas.width, easel->canvas.height) * sizeof(uint32_t));
}

void easel_begin_card(struct easel *easel, struct box card)
{
    easel_begin(easel, card);
    easel_box(easel, card, CARD_RADIUS, COLOUR_CARD);
}

void easel_end(struct easel *easel)
{
    if (easel->canvas.width && easel->canvas.height)
        easel->put(easel->context, easel->layer, easel->canvas.pixels);
}

/* Blends once for each run of equal pixels, since most of a card is one colour. */
static void cover_span(struct canvas *canvas, int from, int to, int y, uint32_t colour)
{
    if (y < 0 || y >= canvas->height)
        return;
    uint32_t *row = canvas->pixels + cell_index(0, y, canvas->width);
    to = min_int(to, canvas->width);
    for (int x = max_int(from, 0); x < to;) {
        const uint32_t under = row[x];
        canvas_cover(canvas, x, y, colour, 1);
        const uint32_t blended = row[x++];
        while (x < to && row[x] == under)
            row[x++] = blended;
    }
}

void easel_box(struct easel *easel, struct box box, double radius, uint32_t colour)
{
    const struct rect rect = pixels_of(easel, box);
    const int corner =
        min_int((int)lround(radius * easel->scale), min_int(rect.width, rect.height) / 2);
    for (int row = 0; row < rect.height; row++) {
        const int y = rect.y + row, from_edge = min_int(row, rect.height - 1 - row);
        const int cut = from_edge < corner ? corner : 0;
        cover_span(&easel->canvas, rect.x + cut, rect.x + rect.width - cut, y, colour);
        for (int x = 0; x < cut; x++) {
            const double share = corner + 0.5 - hypot(corner - x - 0.5, corner - from_edge - 0.5);
            canvas_cover(&easel->canvas, rect.x + x, y, colour, share);
            canvas_cover(&easel->canvas, rect.x + rect.width - 1 - x, y, colour, share);
        }
    }
}

/* Covers what lies between two radii, in pixels. A disc has a negative inner one. */
static void cover_round(struct canvas *canvas, struct canvas_point centre, double inner,
                        double outer, uint32_t colour)
{
    for (int y = (int)floor(centre.y - outer); y <= (int)(centre.y + outer); y++) {
        const double down = y + 0.5 - centre.y;
        const double reach = sqrt(fmax(pow(outer + 0.5, 2) - down * down, 0));
        const double even = inner < 0 ? outer - 0.5 : inner - 0.5;
        const double skip = sqrt(fmax(even * even - down * down, 0));
        const int from = (int)ceil(centre.x - skip), to = max_int((int)(centre.x + skip), from);
        if (inner < 0)
            cover_span(canvas, from, to, y, colour);
        for (int x = (int)floor(centre.x - reach); x <= (int)(centre.x + reach); x++) {
            x = x == from ? to : x;
            const double distance = hypot(x + 0.5 - centre.x, down);
            canvas_cover(canvas, x, y, colour, fmin(outer - distance, distance - inner) + 0.5);
        }
    }
}

void easel_disc(struct easel *easel, struct point centre, double radius, uint32_t colour)
{
    cover_round(&easel->canvas, pixel_of(easel, centre), -1, radius * easel->scale, colour);
}

void easel_ring(struct easel *easel, struct point centre, double radius, double width,
                uint32_t colour)
{
    cover_round(&easel->canvas, pixel_of(easel, centre), (radius - width / 2) * easel->scale,
                (radius + width / 2) * easel->scale, colour);
}

void easel_line(struct easel *easel, struct point from, struct point to, double width,
                uint32_t colour)
{
    canvas_line(&easel->canvas, pixel_of(easel, from), pixel_of(easel, to), width * easel->scale,
                colour);
}

void easel_image(struct easel *easel, struct box box, const uint32_t *pixels, int width, int height)
{
    const struct rect rect = pixels_of(easel, box);
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x++) {
            const size_t from = cell_index(x * width / rect.width, y * height / rect.height, width);
            canvas_cover(&easel->canvas, rect.x + x, rect.y + y, pixels[from], 1);
        }
}

double easel_text_width(struct easel *easel, enum font font, const char *text)
{
    const SDL_Surface *line = fonts_set_line(&easel->fonts, font, text);
    return line ? line->w / easel->scale : 0;
}

static void ink_letters(struct canvas *canvas, const SDL_Surface *letters, int left, int top,
                        uint32_t colour)
{
    for (int y = 0; y < letters->h; y++) {
        const uint8_t *row = (const uint8_t *)letters->pixels + (ptrdiff_t)y * letters->pitch;
        for (int x = 0; x < letters->w; x++)
            if (row[x])
                canvas_cover(canvas, left + x, top + y, colour, row[x] / 255.0);
    }
}

static const SDL_Surface *set_letters(struct fonts *fonts, enum font font,
                                      char text[TEXT_BYTES + sizeof ELLIPSIS], int width_px)
{
    const SDL_Surface *letters = fonts_set_line(fonts, font, text);
    if (!letters || letters->w <= width_px + 1)
        return letters;
    const SDL_Surface *dots = fonts_set_line(fonts, font, ELLIPSIS);
    const size_t kept = font_bytes_within(fonts->at[font], text, width_px - (dots ? dots->w : 0));
    memcpy(text + kept, ELLIPSIS, sizeof ELLIPSIS);
    return fonts_set_line(fonts, font, text);
}

double easel_text(struct easel *easel, struct box box, struct ink ink, const char *format, ...)
{
    char text[TEXT_BYTES + sizeof ELLIPSIS];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, TEXT_BYTES, format, arguments);
    va_end(arguments);
    const struct rect rect = pixels_of(easel, box);
    const SDL_Surface *letters = set_letters(&easel->fonts, ink.font, text, rect.width);
    if (!letters)
        return 0;
    const int width = letters->w;
    ink_letters(&easel->canvas, letters, rect.x + (rect.width - width) * (int)ink.align / 2,
                rect.y + (int)floor((rect.height - letters->h + 1) / 2.0), ink.colour);
    return width / easel->scale;
}

static size_t line_bytes(TTF_Font *font, const char *text, double width_px)
{
    const size_t fits = font_bytes_within(font, text, width_px), whole = strcspn(text, "\n");
    if (whole <= fits)
        return whole;
    const char *blank = memrchr(text, ' ', fits + 1);
    return blank && (size_t)(blank - text) > fits / 2 ? (size_t)(blank - text) : fits;
}

void easel_paragraph(struct easel *easel, struct box box, struct ink ink, double line_height,
                     const char *text)
{
    const int lines = (int)(box.height / line_height + 0.01);
    for (int line = 0; line < lines && *text; line++) {
        const size_t bytes = line < lines - 1 ? line_bytes(easel->fonts.at[ink.font], text,
                                                           box.width * easel->scale - 1)
                                              : strcspn(text, "\n");
        easel_text(easel, (struct box){ box.x, box.y + line * line_height, box.width, line_height },
                   ink, "%.*s", (int)bytes, text);
        text += bytes + strspn(text + bytes, " \n");
    }
}
