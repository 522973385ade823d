#include "view/sheet.h"

#include "raster/rect.h"
#include "view/fonts.h"

enum { TEXT_BYTES = 1024 };

static const double CARD_RADIUS = 9;
static const char ELLIPSIS[] = "…";

struct sheet {
    sheet_put *put;
    void *context;
    struct fonts fonts;
    int width, height;
    double scale;
    struct rect layer;    /* on the screen */
    struct canvas canvas; /* the layer's pixels, with room for the whole screen */
};

struct sheet *sheet_new(sheet_put *put, void *context, struct error *error)
{
    struct sheet *sheet = allocate(1, sizeof *sheet, error);
    if (!sheet)
        return NULL;
    sheet->put = put;
    sheet->context = context;
    if (fonts_open(&sheet->fonts, error))
        return sheet;
    sheet_free(sheet);
    return NULL;
}

void sheet_free(struct sheet *sheet)
{
    if (!sheet)
        return;
    fonts_close(&sheet->fonts);
    free(sheet->canvas.pixels);
    free(sheet);
}

bool sheet_fit(struct sheet *sheet, int width, int height, double scale, struct error *error)
{
    if (width != sheet->width || height != sheet->height) {
        free(sheet->canvas.pixels);
        sheet->canvas.pixels = allocate(area(width, height), sizeof(uint32_t), error);
    }
    sheet->width = width;
    sheet->height = height;
    sheet->scale = scale;
    fonts_scale(&sheet->fonts, scale);
    return sheet->canvas.pixels != NULL;
}

/* Edges fall on whole pixels, which keeps them crisp. */
static struct rect pixels_of(const struct sheet *sheet, struct box box)
{
    const int x = (int)lround(box.x * sheet->scale), y = (int)lround(box.y * sheet->scale);
    return (struct rect){ x - sheet->layer.x, y - sheet->layer.y,
                          max_int((int)lround(box_right(box) * sheet->scale) - x, 1),
                          max_int((int)lround(box_bottom(box) * sheet->scale) - y, 1) };
}

static struct canvas_point pixel_of(const struct sheet *sheet, struct point point)
{
    return (struct canvas_point){ point.x * sheet->scale - sheet->layer.x,
                                  point.y * sheet->scale - sheet->layer.y };
}

void sheet_begin(struct sheet *sheet, struct box layer)
{
    sheet->layer = (struct rect){ 0 };
    const struct rect whole = pixels_of(sheet, layer);
    sheet->layer = rect_overlap(whole, (struct rect){ 0, 0, sheet->width, sheet->height });
    sheet->canvas.width = max_int(sheet->layer.width, 0);
    sheet->canvas.height = max_int(sheet->layer.height, 0);
    memset(sheet->canvas.pixels, 0,
           area(sheet->canvas.width, sheet->canvas.height) * sizeof(uint32_t));
}

void sheet_begin_card(struct sheet *sheet, struct box card)
{
    sheet_begin(sheet, card);
    sheet_box(sheet, card, CARD_RADIUS, COLOUR_CARD);
}

void sheet_end(struct sheet *sheet)
{
    if (sheet->canvas.width && sheet->canvas.height)
        sheet->put(sheet->context, sheet->layer, sheet->canvas.pixels);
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

void sheet_box(struct sheet *sheet, struct box box, double radius, uint32_t colour)
{
    const struct rect rect = pixels_of(sheet, box);
    const int corner =
        min_int((int)lround(radius * sheet->scale), min_int(rect.width, rect.height) / 2);
    for (int row = 0; row < rect.height; row++) {
        const int y = rect.y + row, from_edge = min_int(row, rect.height - 1 - row);
        const int cut = from_edge < corner ? corner : 0;
        cover_span(&sheet->canvas, rect.x + cut, rect.x + rect.width - cut, y, colour);
        for (int x = 0; x < cut; x++) {
            const double share = corner + 0.5 - hypot(corner - x - 0.5, corner - from_edge - 0.5);
            canvas_cover(&sheet->canvas, rect.x + x, y, colour, share);
            canvas_cover(&sheet->canvas, rect.x + rect.width - 1 - x, y, colour, share);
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

void sheet_disc(struct sheet *sheet, struct point centre, double radius, uint32_t colour)
{
    cover_round(&sheet->canvas, pixel_of(sheet, centre), -1, radius * sheet->scale, colour);
}

void sheet_ring(struct sheet *sheet, struct point centre, double radius, double width,
                uint32_t colour)
{
    cover_round(&sheet->canvas, pixel_of(sheet, centre), (radius - width / 2) * sheet->scale,
                (radius + width / 2) * sheet->scale, colour);
}

void sheet_line(struct sheet *sheet, struct point from, struct point to, double width,
                uint32_t colour)
{
    canvas_line(&sheet->canvas, pixel_of(sheet, from), pixel_of(sheet, to), width * sheet->scale,
                colour);
}

void sheet_image(struct sheet *sheet, struct box box, const uint32_t *pixels, int width, int height)
{
    const struct rect rect = pixels_of(sheet, box);
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x++) {
            const size_t from = cell_index(x * width / rect.width, y * height / rect.height, width);
            canvas_cover(&sheet->canvas, rect.x + x, rect.y + y, pixels[from], 1);
        }
}

double sheet_text_width(struct sheet *sheet, enum font font, const char *text)
{
    return font_width_px(sheet->fonts.at[font], text) / sheet->scale;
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

/* Shaded text is one byte of coverage a pixel. */
static SDL_Surface *set_letters(TTF_Font *font, char text[TEXT_BYTES + sizeof ELLIPSIS],
                                int width_px)
{
    const SDL_Color white = { 255, 255, 255, 255 }, black = { 0, 0, 0, 255 };
    SDL_Surface *letters = TTF_RenderUTF8_Shaded(font, text, white, black);
    if (!letters || letters->w <= width_px + 1)
        return letters;
    SDL_FreeSurface(letters);
    const size_t kept = font_bytes_within(font, text, width_px - font_width_px(font, ELLIPSIS));
    memcpy(text + kept, ELLIPSIS, sizeof ELLIPSIS);
    return TTF_RenderUTF8_Shaded(font, text, white, black);
}

double sheet_text(struct sheet *sheet, struct box box, struct ink ink, const char *format, ...)
{
    char text[TEXT_BYTES + sizeof ELLIPSIS];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, TEXT_BYTES, format, arguments);
    va_end(arguments);
    const struct rect rect = pixels_of(sheet, box);
    SDL_Surface *letters =
        text[0] ? set_letters(sheet->fonts.at[ink.font], text, rect.width) : NULL;
    if (!letters)
        return 0;
    const int width = letters->w;
    ink_letters(&sheet->canvas, letters, rect.x + (rect.width - width) * (int)ink.align / 2,
                rect.y + (int)floor((rect.height - letters->h + 1) / 2.0), ink.colour);
    SDL_FreeSurface(letters);
    return width / sheet->scale;
}

static size_t line_bytes(TTF_Font *font, const char *text, double width_px)
{
    const size_t fits = font_bytes_within(font, text, width_px), whole = strcspn(text, "\n");
    if (whole <= fits)
        return whole;
    const char *blank = memrchr(text, ' ', fits + 1);
    return blank && (size_t)(blank - text) > fits / 2 ? (size_t)(blank - text) : fits;
}

void sheet_paragraph(struct sheet *sheet, struct box box, struct ink ink, double line_height,
                     const char *text)
{
    const int lines = (int)(box.height / line_height + 0.01);
    for (int line = 0; line < lines && *text; line++) {
        const size_t bytes = line < lines - 1 ? line_bytes(sheet->fonts.at[ink.font], text,
                                                           box.width * sheet->scale - 1)
                                              : strcspn(text, "\n");
        sheet_text(sheet, (struct box){ box.x, box.y + line * line_height, box.width, line_height },
                   ink, "%.*s", (int)bytes, text);
        text += bytes + strspn(text + bytes, " \n");
    }
}
