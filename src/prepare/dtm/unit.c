#include "prepare/dtm/unit.h"

#include <glib.h>
#include <string.h>

#include "base/number.h"
#include "raster/gdal/crs.h"

static const struct {
    const char *names;
    double metres;
} UNITS[] = {
    { " m metre metres meter meters masl ", 1 },
    { " ft foot feet internationalfoot internationalfeet footinternational ", 0.3048 },
    { " usft ftus usfoot usfeet footus ussurveyfoot ussurveyfeet ", 1200.0 / 3937 },
    { " km kilometre kilometres kilometer kilometers ", 1000 },
    { " dm decimetre decimetres decimeter decimeters ", 0.1 },
    { " cm centimetre centimetres centimeter centimeters ", 0.01 },
    { " mm millimetre millimetres millimeter millimeters ", 0.001 },
    { " fathom fathoms ", 1.8288 },
};

/* Looks at the letters among the first `length` characters. 0 when they name no unit. */
static double metres_in_letters(const char *name, size_t length)
{
    char word[40] = " ";
    size_t used = 1;
    for (size_t i = 0; i < length && used < sizeof word - 2; i++)
        if (g_ascii_isalpha(name[i]))
            word[used++] = g_ascii_tolower(name[i]);
    word[used] = ' ';
    for (size_t i = 0; i < COUNT_OF(UNITS); i++)
        if (strstr(UNITS[i].names, word))
            return UNITS[i].metres;
    return 0;
}

/* The first word will do, as in "feet above sea level". */
static double metres_in(const char *name)
{
    const double whole = metres_in_letters(name, strlen(name));
    return whole > 0 ? whole : metres_in_letters(name, strcspn(name, " "));
}

static bool parse_unit(const char *text, double *unit_m, struct error *error)
{
    if (number_parse_list(text, unit_m, 1) != 1)
        *unit_m = strpbrk(text, "0123456789") ? 0 : metres_in(text);
    return (fabs(*unit_m) >= 1e-9 && fabs(*unit_m) <= 1e6) ||
           fail_usage(error,
                      "--z-unit takes m, ft, us-ft, km, dm, cm, mm, or the metres in one unit, "
                      "not \"%.80s\".",
                      text);
}

static double guess_unit_m(const struct dtm_tile *tile, OGRSpatialReferenceH crs,
                           const char *band_unit, struct dtm_remarks *remarks)
{
    char *name = NULL;
    const double grid_m = crs && !OSRIsGeographic(crs) ? OSRGetLinearUnits(crs, &name) : 1;
    const bool feet = fabs(grid_m - 0.3048) < 1e-3;
    if (feet && !remarks->of_unit)
        report_remark(remarks->reporter, REMARK_WARNING,
                      "%s has a grid in feet and no unit for its heights, so they are assumed to "
                      "be feet too. If they are metres, pass --z-unit m.",
                      tile->path);
    else if (*band_unit && !remarks->of_unit)
        report_remark(remarks->reporter, REMARK_WARNING,
                      "%s gives its unit as \"%.40s\", so metres are assumed. If that is wrong, "
                      "pass --z-unit.",
                      tile->path, band_unit);
    remarks->of_unit |= feet || *band_unit;
    return feet ? grid_m : 1;
}

bool dtm_unit_m(const struct dtm_tile *tile, const char *asked, struct dtm_remarks *remarks,
                double *unit_m, struct error *error)
{
    if (asked)
        return parse_unit(asked, unit_m, error);
    const char *band_unit = GDALGetRasterUnitType(GDALGetRasterBand(tile->dataset, 1));
    *unit_m = metres_in(band_unit);
    if (*unit_m > 0)
        return true;
    g_auto(OGRSpatialReferenceH) crs = tile->crs_wkt ? OSRNewSpatialReference(tile->crs_wkt) : NULL;
    *unit_m = crs && OSRIsVertical(crs) ? OSRGetTargetLinearUnits(crs, "VERT_CS", NULL)
                                        : guess_unit_m(tile, crs, band_unit, remarks);
    return true;
}
