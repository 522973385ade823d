#include "formats/spectral_unit.h"

#include <glib.h>
#include <string.h>

#include "base/maths.h"

static const struct spelling {
    const char *text;
    enum spectral_unit unit;
    bool stem; /* more letters may follow */
} SPELLINGS[] = {
    { "nm", UNIT_NANOMETRE, false },       { "wlnm", UNIT_NANOMETRE, false },
    { "nanomet", UNIT_NANOMETRE, true },   { "um", UNIT_MICROMETRE, false },
    { "\u00b5m", UNIT_MICROMETRE, false }, { "\u03bcm", UNIT_MICROMETRE, false },
    { "micron", UNIT_MICROMETRE, true },   { "micromet", UNIT_MICROMETRE, true },
    { "cm-1", UNIT_WAVENUMBER, false },    { "cm^-1", UNIT_WAVENUMBER, false },
    { "1/cm", UNIT_WAVENUMBER, false },    { "cm\u207b\u00b9", UNIT_WAVENUMBER, false },
    { "wavenum", UNIT_WAVENUMBER, true },  { "wave num", UNIT_WAVENUMBER, true },
};

static bool is_denominator(const char *text, const char *start, const char *end,
                           enum spectral_unit unit)
{
    while (start > text && (start[-1] == ' ' || start[-1] == '('))
        start--;
    if (start > text && start[-1] == '/')
        return true;
    return unit != UNIT_WAVENUMBER && (strncmp(end, "-1", 2) == 0 || strncmp(end, "^-1", 3) == 0);
}

enum spectral_unit spectral_unit_named(const char *text, size_t length, bool per)
{
    for (const char *at = text; at < text + length; at++) {
        if (at > text && g_ascii_isalpha(at[-1]))
            continue;
        for (size_t i = 0; i < COUNT_OF(SPELLINGS); i++) {
            const struct spelling *spelling = &SPELLINGS[i];
            const size_t letters = strlen(spelling->text);
            if (g_ascii_strncasecmp(at, spelling->text, letters) == 0 &&
                (spelling->stem || !g_ascii_isalpha(at[letters])) &&
                is_denominator(text, at, at + letters, spelling->unit) == per)
                return spelling->unit;
        }
    }
    return UNIT_UNKNOWN;
}

bool heads_spectral_axis(const char *cell)
{
    static const char *const STEMS[] = { "wave", "lambda", "wl", "wvl", "\u03bb" };
    cell += strspn(cell, "%# ");
    for (size_t i = 0; i < COUNT_OF(STEMS); i++)
        if (g_ascii_strncasecmp(cell, STEMS[i], strlen(STEMS[i])) == 0)
            return true;
    /* A bare unit, but not a band such as "red 650 nm". */
    return spectral_unit_named(cell + strspn(cell, "(["), 1, false) != UNIT_UNKNOWN;
}

enum spectral_unit spectral_unit_of_range(double least, double greatest, bool called_wavelength)
{
    if (least < 50 && (greatest <= 200 || called_wavelength))
        return UNIT_MICROMETRE;
    /* Infrared wavenumbers start later or run on further than a solar spectrum in nanometres. */
    const bool solar = least >= 100 && least <= 650 && greatest <= 2600;
    return solar || called_wavelength ? UNIT_NANOMETRE : UNIT_UNKNOWN;
}

double micrometres_from(double value, enum spectral_unit unit)
{
    return unit == UNIT_WAVENUMBER ? 1e4 / value : unit == UNIT_NANOMETRE ? value / 1000 : value;
}

double units_per_micrometre(enum spectral_unit unit, double wavelength_um)
{
    if (unit == UNIT_WAVENUMBER)
        return 1e4 / (wavelength_um * wavelength_um);
    return unit == UNIT_NANOMETRE ? 1000 : 1;
}
