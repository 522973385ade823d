#include "view/panels/fonts.h"

#include <fontconfig/fontconfig.h>

enum { LINES_KEPT = 512 };

static const int SIZES_PT[FONTS] = { 11, 13, 13, 24 };

/* The layout is made for Roboto. A wider face is set smaller, so that it takes the same room. */
static const char SAMPLE[] = "Processor 0123456789";
static const double SAMPLE_WIDTH_EM = 10.6;

static TTF_Font *open_match(FcConfig *config, const char *wanted)
{
    FcResult result = FcResultNoMatch;
    FcPattern *pattern = FcNameParse((const FcChar8 *)wanted);
    if (!pattern)
        return NULL;
    FcConfigSubstitute(config, pattern, FcMatchPattern);
    FcDefaultSubstitute(pattern);
    FcPattern *match = FcFontMatch(config, pattern, &result);
    FcPatternDestroy(pattern);
    if (!match)
        return NULL;
    FcChar8 *path = NULL;
    TTF_Font *font = NULL;
    if (FcPatternGetString(match, FC_FILE, 0, &path) == FcResultMatch)
        font = TTF_OpenFont((const char *)path, 12);
    FcPatternDestroy(match);
    return font;
}

static void free_line(void *line)
{
    SDL_FreeSurface(line);
}

bool fonts_open(struct fonts *fonts, struct error *error)
{
    FcConfig *config = TTF_Init() == 0 ? FcInitLoadConfigAndFonts() : NULL;
    bool ok = config != NULL;
    for (enum font font = 0; ok && font < FONTS; font++) {
        fonts->at[font] = open_match(config, font == FONT_STRONG ? "Roboto,DejaVu Sans:medium"
                                                                 : "Roboto,DejaVu Sans");
        fonts->lines[font] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_line);
        ok = fonts->at[font] != NULL;
        if (ok)
            TTF_SetFontHinting(fonts->at[font], TTF_HINTING_LIGHT_SUBPIXEL);
    }
    if (config)
        FcConfigDestroy(config);
    return ok || fail(error, "found no font for the window. Install fonts-roboto-unhinted.");
}

void fonts_close(struct fonts *fonts)
{
    for (enum font font = 0; font < FONTS; font++) {
        TTF_CloseFont(fonts->at[font]);
        if (fonts->lines[font])
            g_hash_table_unref(fonts->lines[font]);
    }
    TTF_Quit();
}

void fonts_scale(struct fonts *fonts, double scale)
{
    if (scale == fonts->scale)
        return;
    fonts->scale = scale;
    TTF_SetFontSizeDPI(fonts->at[FONT_BODY], 100, 72, 72);
    int sample_px = 1;
    TTF_SizeUTF8(fonts->at[FONT_BODY], SAMPLE, &sample_px, NULL);
    const double narrowing = fmin(1, 100 * SAMPLE_WIDTH_EM / sample_px);
    const unsigned dpi = (unsigned)fmax(72 * scale * narrowing, 12);
    for (enum font font = 0; font < FONTS; font++) {
        TTF_SetFontSizeDPI(fonts->at[font], SIZES_PT[font], dpi, dpi);
        g_hash_table_remove_all(fonts->lines[font]);
    }
}

const SDL_Surface *fonts_set_line(struct fonts *fonts, enum font font, const char *text)
{
    const SDL_Color white = { 255, 255, 255, 255 }, black = { 0, 0, 0, 255 };
    SDL_Surface *line = g_hash_table_lookup(fonts->lines[font], text);
    if (line || !text[0])
        return line;
    if (g_hash_table_size(fonts->lines[font]) >= LINES_KEPT)
        g_hash_table_remove_all(fonts->lines[font]);
    line = TTF_RenderUTF8_Shaded(fonts->at[font], text, white, black);
    g_hash_table_insert(fonts->lines[font], g_strdup(text), line);
    return line;
}

size_t font_bytes_within(TTF_Font *font, const char *text, double width_px)
{
    int letters = 0;
    TTF_MeasureUTF8(font, text, (int)fmax(width_px, 1), NULL, &letters);
    const char *end = text;
    for (; letters > 0 && *end; letters--)
        end = g_utf8_find_next_char(end, NULL);
    return (size_t)(end - text);
}
