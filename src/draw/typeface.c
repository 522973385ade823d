#include "draw/typeface.h"

#include <fontconfig/fontconfig.h>
#include <freetype/freetype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { UNITS_PER_PIXEL = 64, REPLACEMENT_CHARACTER = 0xfffd };

struct typeface {
    FT_Library library;
    FT_Face face;
};

static bool load_best_match(struct typeface *typeface, FcConfig *config, FcPattern *wanted)
{
    FcResult result = FcResultNoMatch;
    FcConfigSubstitute(config, wanted, FcMatchPattern);
    FcDefaultSubstitute(wanted);
    FcPattern *match = FcFontMatch(config, wanted, &result);
    if (!match)
        return false;
    FcChar8 *path = NULL;
    const bool loaded = FcPatternGetString(match, FC_FILE, 0, &path) == FcResultMatch &&
                        FT_New_Face(typeface->library, (const char *)path, 0, &typeface->face) == 0;
    FcPatternDestroy(match);
    return loaded;
}

struct typeface *typeface_open(bool bold, struct error *error)
{
    struct typeface *typeface = allocate(1, sizeof *typeface, error);
    if (!typeface)
        return NULL;
    FcConfig *config = FcInitLoadConfigAndFonts();
    FcPattern *wanted = FcNameParse((const FcChar8 *)(bold ? "DejaVu Sans:bold" : "DejaVu Sans"));
    const bool loaded = config && wanted && FT_Init_FreeType(&typeface->library) == 0 &&
                        load_best_match(typeface, config, wanted);
    if (wanted)
        FcPatternDestroy(wanted);
    if (config)
        FcConfigDestroy(config);
    if (loaded)
        return typeface;
    typeface_close(typeface);
    error_set(error, false, "found no font for the labels. Install fonts-dejavu-core.");
    return NULL;
}

void typeface_close(struct typeface *typeface)
{
    if (typeface && typeface->library)
        FT_Done_FreeType(typeface->library);
    free(typeface);
}

static FcChar32 take_character(const char **text)
{
    FcChar32 character = 0;
    const int bytes = FcUtf8ToUcs4((const FcChar8 *)*text, &character, (int)strnlen(*text, 4));
    *text += bytes > 0 ? bytes : 1;
    return bytes > 0 ? character : REPLACEMENT_CHARACTER;
}

static void ink_glyph(FT_GlyphSlot glyph, int x, int y, ink_function *ink, void *context)
{
    const FT_Bitmap *bitmap = &glyph->bitmap;
    for (int row = 0; row < (int)bitmap->rows; row++)
        for (int column = 0; column < (int)bitmap->width; column++)
            ink(context, x + glyph->bitmap_left + column, y - glyph->bitmap_top + row,
                bitmap->buffer[row * bitmap->pitch + column] / 255.0);
}

double typeface_set(struct typeface *typeface, double size_px, const char *text, double x, double y,
                    ink_function *ink, void *context)
{
    FT_Face face = typeface->face;
    const FT_Int32 flags = FT_LOAD_TARGET_LIGHT | FT_LOAD_NO_BITMAP | (ink ? FT_LOAD_RENDER : 0);
    const double start = x;
    if (FT_Set_Char_Size(face, 0, lround(size_px * UNITS_PER_PIXEL), 72, 72) != 0)
        return 0;
    for (FT_UInt last = 0; *text;) {
        const FT_UInt index = FT_Get_Char_Index(face, take_character(&text));
        FT_Vector kerning = { 0, 0 };
        FT_Get_Kerning(face, last, index, FT_KERNING_UNFITTED, &kerning);
        x += (double)kerning.x / UNITS_PER_PIXEL;
        last = index;

        /* Glyphs sit between pixels along the line, which keeps their spacing even. */
        FT_Vector within_pixel = { lround((x - floor(x)) * UNITS_PER_PIXEL), 0 };
        FT_Set_Transform(face, NULL, &within_pixel);
        if (FT_Load_Glyph(face, index, flags) != 0)
            continue;
        if (ink)
            ink_glyph(face->glyph, (int)floor(x), (int)lround(y), ink, context);
        x += (double)face->glyph->linearHoriAdvance / 65536;
    }
    return x - start;
}
