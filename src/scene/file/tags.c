#include "scene/file/tags.h"

#include <glib.h>
#include <json.h>
#include <string.h>

enum {
    TAG_PIXEL_SCALE = 33550,
    TAG_TIE_POINTS = 33922,
    TAG_TRANSFORM = 34264,
    TAG_GEO_KEYS = 34735,
    TAG_GEO_TEXTS = 34737,
    TAG_GDAL_METADATA = 42112,
    TAG_GDAL_NODATA = 42113,
};

enum {
    KEY_MODEL = 1024,
    KEY_RASTER = 1025,
    KEY_GEOGRAPHIC_CRS = 2048,
    KEY_PROJECTED_CRS = 3072,
    KEY_PROJECTED_CITATION = 3073,
    MODEL_PROJECTED = 1,
    MODEL_GEOGRAPHIC = 2,
    RASTER_PIXEL_IS_AREA = 1,
    USER_DEFINED = 32767,
    CITATION_BYTES = 2400, /* as much as GDAL reads */
};

/* libtiff forgets these after each directory. */
static void declare_tags(TIFF *tiff)
{
    static const TIFFFieldInfo TAGS[] = {
        { TAG_PIXEL_SCALE, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, "GeoPixelScale" },
        { TAG_TIE_POINTS, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, "GeoTiePoints" },
        { TAG_TRANSFORM, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, "GeoTransformationMatrix" },
        { TAG_GEO_KEYS, -1, -1, TIFF_SHORT, FIELD_CUSTOM, 1, 1, "GeoKeyDirectory" },
        { TAG_GEO_TEXTS, -1, -1, TIFF_ASCII, FIELD_CUSTOM, 1, 0, "GeoASCIIParams" },
        { TAG_GDAL_METADATA, -1, -1, TIFF_ASCII, FIELD_CUSTOM, 1, 0, "GDALMetadata" },
        { TAG_GDAL_NODATA, -1, -1, TIFF_ASCII, FIELD_CUSTOM, 1, 0, "GDALNoDataValue" },
    };
    TIFFMergeFieldInfo(tiff, TAGS, COUNT_OF(TAGS));
}

static void set_transform(TIFF *tiff, const double at[6])
{
    if (at[2] == 0 && at[4] == 0 && at[1] > 0 && at[5] < 0) {
        TIFFSetField(tiff, TAG_PIXEL_SCALE, 3, (double[]){ at[1], -at[5], 0 });
        TIFFSetField(tiff, TAG_TIE_POINTS, 6, (double[]){ 0, 0, 0, at[0], at[3], 0 });
        return;
    }
    TIFFSetField(tiff, TAG_TRANSFORM, 16,
                 (double[16]){ at[1], at[2], 0, at[0], at[4], at[5], 0, at[3], [15] = 1 });
}

static void set_keys(TIFF *tiff, int model, int key, int tag, size_t count, int value)
{
    const uint16_t keys[][4] = {
        { 1, 1, 0, 3 }, /* version 1.1.0, three keys */
        { KEY_MODEL, 0, 1, (uint16_t)model },
        { KEY_RASTER, 0, 1, RASTER_PIXEL_IS_AREA },
        { (uint16_t)key, (uint16_t)tag, (uint16_t)count, (uint16_t)value },
    };
    TIFFSetField(tiff, TAG_GEO_KEYS, (int)(sizeof keys / sizeof keys[0][0]), keys);
}

/* By its EPSG code, or else as the WKT citation that ArcGIS writes and GDAL reads. */
static void set_crs(TIFF *tiff, const struct crs_summary *crs)
{
    if (crs->epsg > 0 && crs->epsg < USER_DEFINED) {
        set_keys(tiff, crs->projected ? MODEL_PROJECTED : MODEL_GEOGRAPHIC,
                 crs->projected ? KEY_PROJECTED_CRS : KEY_GEOGRAPHIC_CRS, 0, 1, crs->epsg);
        return;
    }
    char citation[CITATION_BYTES];
    if (!crs->one_line_wkt[0] || snprintf(citation, sizeof citation, "ESRI PE String = %s|",
                                          crs->one_line_wkt) >= CITATION_BYTES)
        return;
    set_keys(tiff, USER_DEFINED, KEY_PROJECTED_CITATION, TAG_GEO_TEXTS, strlen(citation), 0);
    TIFFSetField(tiff, TAG_GEO_TEXTS, citation);
}

static void print_band_item(GString *xml, const char *name, const char *role, const char *value)
{
    g_string_append_printf(xml, "<Item name=\"%s\" sample=\"0\" role=\"%s\">%s</Item>", name, role,
                           value);
}

/* Through json-c, whose decimal point ignores the locale. */
static void print_band_number(GString *xml, const char *name, const char *role, double value)
{
    json_object *number = json_object_new_double(value);
    print_band_item(xml, name, role, json_object_to_json_string(number));
    json_object_put(number);
}

static void print_contents(GString *xml, const struct description *description)
{
    int page = 1;
    g_string_append_printf(xml, "<Item name=\"TERRALUT_FORMAT\">%d</Item><Item name=\"PAGES\">",
                           SCENE_FORMAT);
    for (int place = 0; place < description->bank_count; place++) {
        const struct bank *bank = &description->banks[place];
        g_string_append_printf(xml, "%s%s %d", place ? ", " : "", bank->name, page);
        page += bank->planes;
        if (bank->planes > 1)
            g_string_append_printf(xml, "-%d", page - 1);
    }
    if (description->exact_heights)
        g_string_append_printf(xml, ", exact heights %d", page);
    g_string_append(xml, "</Item>");
}

static void set_metadata(TIFF *tiff, const struct description *description, const struct page *page)
{
    g_autoptr(GString) xml = g_string_new("<GDALMetadata>");
    if (page->bank == description->banks && page->plane == 0)
        print_contents(xml, description);
    print_band_item(xml, "DESCRIPTION", "description", page->name);
    const struct coding *coding = page->bank ? &page->bank->coding : NULL;
    if (coding && (coding->kind == CODING_LINEAR || coding->kind == CODING_DIRECTION)) {
        print_band_number(xml, "OFFSET", "offset", coding->low);
        print_band_number(xml, "SCALE", "scale", coding_decode(coding, 1) - coding->low);
    }
    TIFFSetField(tiff, TAG_GDAL_METADATA, g_string_append(xml, "</GDALMetadata>")->str);
}

void tags_describe_page(TIFF *tiff, const struct description *description,
                        const struct crs_summary *crs, const struct page *page)
{
    declare_tags(tiff);
    TIFFSetField(tiff, TIFFTAG_PAGENAME, page->name);
    set_metadata(tiff, description, page);
    if (!page->bank)
        TIFFSetField(tiff, TAG_GDAL_NODATA, "nan");
    const struct scene_facts *facts = &description->facts;
    if (!facts->georeferenced || facts->perspective)
        return;
    set_transform(tiff, facts->transform);
    set_crs(tiff, crs);
}
