#include "draw/typeface.h"

#include <fontconfig/fontconfig.h>
#include <glib.h>
#include <hb-ft.h>
#include <stdlib.h>
#include <string.h>

enum { UNITS_PER_PIXEL = 64, IMAGES_CACHED_MOST = 1024 };

struct typeface {
    FT_Library library;
    FT_Face faces[2]; /* regular and bold */
    hb_font_t *shapers[2];
    hb_buffer_t *glyphs; /* of the text that was shaped last */
    GHashTable *images;  /* by font and text: the viewer draws the same lines in every frame */
};

static bool open_face(struct typeface *typeface, FcConfig *config, bool bold)
{
    FcPattern *wanted = FcNameParse((const FcChar8 *)(bold ? "Roboto:medium" : "Roboto:regular"));
    FcResult result = FcResultNoMatch;
    FcConfigSubstitute(config, wanted, FcMatchPattern);
    FcDefaultSubstitute(wanted);
    FcPattern *match = FcFontMatch(config, wanted, &result);
    FcChar8 *path = NULL;
    const bool opened =
        match && FcPatternGetString(match, FC_FILE, 0, &path) == FcResultMatch &&
        FT_New_Face(typeface->library, (const char *)path, 0, &typeface->faces[bold]) == 0;
    FcPatternDestroy(match);
    FcPatternDestroy(wanted);
    if (opened) {
        hb_face_t *face = hb_ft_face_create(typeface->faces[bold], NULL);
        typeface->shapers[bold] = hb_font_create(face);
        hb_face_destroy(face);
    }
    return opened;
}

struct typeface *typeface_open(struct error *error)
{
    struct typeface *typeface = allocate(1, sizeof *typeface, error);
    if (!typeface)
        return NULL;
    typeface->glyphs = hb_buffer_create();
    typeface->images = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    /* A private configuration leaves the process's default one alone. */
    FcConfig *config = FcInitLoadConfigAndFonts();
    const bool opened = config && FT_Init_FreeType(&typeface->library) == 0 &&
                        open_face(typeface, config, false) && open_face(typeface, config, true);
    if (config)
        FcConfigDestroy(config);
    if (opened)
        return typeface;
    typeface_close(typeface);
    error_set(error, false, "found no font to write with. Install fonts-roboto-unhinted.");
    return NULL;
}

void typeface_close(struct typeface *typeface)
{
    if (!typeface)
        return;
    g_hash_table_unref(typeface->images);
    hb_buffer_destroy(typeface->glyphs);
    hb_font_destroy(typeface->shapers[0]);
    hb_font_destroy(typeface->shapers[1]);
    FT_Done_FreeType(typeface->library);
    free(typeface);
}

struct glyph_run {
    unsigned count;
    const hb_glyph_info_t *glyphs;
    const hb_glyph_position_t *positions; /* in 1/UNITS_PER_PIXEL */
};

static struct glyph_run shape(struct typeface *typeface, struct font font, const char *text)
{
    const int size = (int)lround(font.size * UNITS_PER_PIXEL);
    hb_font_set_scale(typeface->shapers[font.bold], size, size);
    hb_buffer_clear_contents(typeface->glyphs);
    hb_buffer_add_utf8(typeface->glyphs, text, -1, 0, -1);
    hb_buffer_set_direction(typeface->glyphs, HB_DIRECTION_LTR);
    hb_buffer_set_script(typeface->glyphs, HB_SCRIPT_LATIN);
    hb_shape(typeface->shapers[font.bold], typeface->glyphs, NULL, 0);
    return (struct glyph_run){ hb_buffer_get_length(typeface->glyphs),
                               hb_buffer_get_glyph_infos(typeface->glyphs, NULL),
                               hb_buffer_get_glyph_positions(typeface->glyphs, NULL) };
}

static void add_glyph(struct text_image *image, FT_GlyphSlot glyph)
{
    const FT_Bitmap *bitmap = &glyph->bitmap;
    const int left = glyph->bitmap_left - image->rect.x, top = -glyph->bitmap_top - image->rect.y;
    const int right = min_int(left + (int)bitmap->width, image->rect.width);
    for (int y = max_int(top, 0); y < min_int(top + (int)bitmap->rows, image->rect.height); y++)
        for (int x = max_int(left, 0); x < right; x++) {
            uint8_t *pixel = &image->coverage[cell_index(x, y, image->rect.width)];
            const int added = bitmap->buffer[(y - top) * bitmap->pitch + x - left];
            *pixel = (uint8_t)min_int(*pixel + added, 255);
        }
}

static struct text_image *new_image(struct typeface *typeface, struct font font, const char *text)
{
    const struct glyph_run run = shape(typeface, font, text);
    double advance_px = 0;
    for (unsigned i = 0; i < run.count; i++)
        advance_px += (double)run.positions[i].x_advance / UNITS_PER_PIXEL;
    const int margin = (int)ceil(font.size / 3); /* for accents, descenders and overhangs */
    const struct rect rect = { -margin, -4 * margin, (int)advance_px + 2 * margin, 5 * margin };
    struct text_image *image = g_malloc0(sizeof *image + area(rect.width, rect.height));
    *image = (struct text_image){ advance_px, rect };

    FT_Face face = typeface->faces[font.bold];
    FT_Set_Char_Size(face, 0, lround(font.size * UNITS_PER_PIXEL), 72, 72);
    const FT_Int32 flags = FT_LOAD_TARGET_LIGHT | FT_LOAD_NO_BITMAP | FT_LOAD_RENDER;
    FT_Pos x = 0; /* not rounded to pixels, which keeps the spacing even */
    for (unsigned i = 0; i < run.count; x += run.positions[i++].x_advance) {
        FT_Set_Transform(face, NULL,
                         &(FT_Vector){ x + run.positions[i].x_offset, run.positions[i].y_offset });
        if (FT_Load_Glyph(face, run.glyphs[i].codepoint, flags) == 0)
            add_glyph(image, face->glyph);
    }
    return image;
}

const struct text_image *typeface_render(struct typeface *typeface, struct font font,
                                         const char *text)
{
    g_autofree char *key =
        g_strdup_printf("%d %ld %s", font.bold, lround(font.size * UNITS_PER_PIXEL), text);
    struct text_image *image = g_hash_table_lookup(typeface->images, key);
    if (!image) {
        if (g_hash_table_size(typeface->images) >= IMAGES_CACHED_MOST)
            g_hash_table_remove_all(typeface->images);
        image = new_image(typeface, font, text);
        g_hash_table_insert(typeface->images, g_steal_pointer(&key), image);
    }
    return image;
}

size_t typeface_bytes_within(struct typeface *typeface, struct font font, const char *text,
                             double width_px)
{
    const struct glyph_run run = shape(typeface, font, text);
    for (unsigned i = 0; i < run.count; i++) {
        width_px -= (double)run.positions[i].x_advance / UNITS_PER_PIXEL;
        if (width_px < 0)
            return run.glyphs[i].cluster;
    }
    return strlen(text);
}
