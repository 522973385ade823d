#include "view/panels/painter.h"

#include "scene/rect.h"
#include "view/panels/fonts.h"

enum { TEXT_BYTES = 1024 };

static const double CARD_RADIUS = 9;
static const char ELLIPSIS[] = "…";

struct painter {
    painter_put *put;
    void *context;
    struct fonts fonts;
    int width, height;
    double scale;
    struct rect layer;    /* on the screen */
    struct canvas canvas; /* the layer's pixels, with room for the whole screen */
};

struct painter *painter_new(painter_put *put, void *context, struct error *error)
{
    struct painter *painter = allocate(1, sizeof *painter, error);
    if (!painter)
        return NULL;
    painter->put = put;
    painter->context = context;
    if (fonts_open(&painter->fonts, error))
        return painter;
    painter_free(painter);
    return NULL;
}

void painter_free(struct painter *painter)
{
    if (!painter)
        return;
    fonts_close(&painter->fonts);
    free(painter->canvas.pixels);
    free(painter);
}

bool painter_fit(struct painter *painter, int width, int height, double scale, struct error *error)
{
    if (width != painter->width || height != painter->height) {
        free(painter->canvas.pixels);
        painter->canvas.pixels = allocate(area(width, height), sizeof(uint32_t), error);
    }
    painter->width = width;
    painter->height = height;
    painter->scale = scale;
    fonts_scale(&painter->fonts, scale);
    return painter->canvas.pixels != NULL;
}

/* Edges fall on whole pixels, which keeps them crisp. */
static struct rect pixels_of(const struct painter *painter, struct box box)
{
    const int x = (int)lround(box.x * painter->scale), y = (int)lround(box.y * painter->scale);
    return (struct rect){ x - painter->layer.x, y - painter->layer.y,
                          max_int((int)lround(box_right(box) * painter->scale) - x, 1),
                          max_int((int)lround(box_bottom(box) * painter->scale) - y, 1) };
}

static struct canvas_point pixel_of(const struct painter *painter, struct point point)
{
    return (struct canvas_point){ point.x * painter->scale - painter->layer.x,
                                  point.y * painter->scale - painter->layer.y };
}

void painter_begin(struct painter *painter, struct box layer)
{
    painter->layer = (struct rect){ 0 };
    const struct rect whole = pixels_of(painter, layer);
    painter->layer = rect_overlap(whole, (struct rect){ 0, 0, painter->width, painter->height });
    painter->canvas.width = max_int(painter->layer.width, 0);
    painter->canvas.height = max_int(painter->layer.height, 0);
    memset(painter->canvas.pixels, 0,
           area(painter->canvas.width, painter->canvas.height) * sizeof(uint32_t));
}

void painter_begin_card(struct painter *painter, struct box card)
{
    painter_begin(painter, card);
    painter_box(painter, card, CARD_RADIUS, COLOUR_CARD);
}

void painter_end(struct painter *painter)
{
    if (painter->canvas.width && painter->canvas.height)
        painter->put(painter->context, painter->layer, painter->canvas.pixels);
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

void painter_box(struct painter *painter, struct box box, double radius, uint32_t colour)
{
    const struct rect rect = pixels_of(painter, box);
    const int corner =
        min_int((int)lround(radius * painter->scale), min_int(rect.width, rect.height) / 2);
    for (int row = 0; row < rect.height; row++) {
        const int y = rect.y + row, from_edge = min_int(row, rect.height - 1 - row);
        const int cut = from_edge < corner ? corner : 0;
        cover_span(&painter->canvas, rect.x + cut, rect.x + rect.width - cut, y, colour);
        for (int x = 0; x < cut; x++) {
            const double share = corner + 0.5 - hypot(corner - x - 0.5, corner - from_edge - 0.5);
            canvas_cover(&painter->canvas, rect.x + x, y, colour, share);
            canvas_cover(&painter->canvas, rect.x + rect.width - 1 - x, y, colour, share);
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

void painter_disc(struct painter *painter, struct point centre, double radius, uint32_t colour)
{
    cover_round(&painter->canvas, pixel_of(painter, centre), -1, radius * painter->scale, colour);
}

void painter_ring(struct painter *painter, struct point centre, double radius, double width,
                  uint32_t colour)
{
    cover_round(&painter->canvas, pixel_of(painter, centre), (radius - width / 2) * painter->scale,
                (radius + width / 2) * painter->scale, colour);
}

void painter_line(struct painter *painter, struct point from, struct point to, double width,
                  uint32_t colour)
{
    canvas_line(&painter->canvas, pixel_of(painter, from), pixel_of(painter, to),
                width * painter->scale, colour);
}

void painter_image(struct painter *painter, struct box box, const uint32_t *pixels, int width,
                   int height)
{
    const struct rect rect = pixels_of(painter, box);
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x++) {
            const size_t from = cell_index(x * width / rect.width, y * height / rect.height, width);
            canvas_cover(&painter->canvas, rect.x + x, rect.y + y, pixels[from], 1);
        }
}

double painter_text_width(struct painter *painter, enum font font, const char *text)
{
    const SDL_Surface *line = fonts_set_line(&painter->fonts, font, text);
    return line ? line->w / painter->scale : 0;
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

double painter_text(struct painter *painter, struct box box, struct ink ink, const char *format,
                    ...)
{
    char text[TEXT_BYTES + sizeof ELLIPSIS];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, TEXT_BYTES, format, arguments);
    va_end(arguments);
    const struct rect rect = pixels_of(painter, box);
    const SDL_Surface *letters = set_letters(&painter->fonts, ink.font, text, rect.width);
    if (!letters)
        return 0;
    const int width = letters->w;
    ink_letters(&painter->canvas, letters, rect.x + (rect.width - width) * (int)ink.align / 2,
                rect.y + (int)floor((rect.height - letters->h + 1) / 2.0), ink.colour);
    return width / painter->scale;
}

static size_t line_bytes(TTF_Font *font, const char *text, double width_px)
{
    const size_t fits = font_bytes_within(font, text, width_px), whole = strcspn(text, "\n");
    if (whole <= fits)
        return whole;
    const char *blank = memrchr(text, ' ', fits + 1);
    return blank && (size_t)(blank - text) > fits / 2 ? (size_t)(blank - text) : fits;
}

void painter_paragraph(struct painter *painter, struct box box, struct ink ink, double line_height,
                       const char *text)
{
    const int lines = (int)(box.height / line_height + 0.01);
    for (int line = 0; line < lines && *text; line++) {
        const size_t bytes = line < lines - 1 ? line_bytes(painter->fonts.at[ink.font], text,
                                                           box.width * painter->scale - 1)
                                              : strcspn(text, "\n");
        painter_text(painter,
                     (struct box){ box.x, box.y + line * line_height, box.width, line_height }, ink,
                     "%.*s", (int)bytes, text);
        text += bytes + strspn(text + bytes, " \n");
    }
}
