#include <stdarg.h>

#include "analysis/compare/summary.h"

struct phrase phrase(const char *format, ...)
{
    struct phrase made;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.text, sizeof made.text, format, arguments);
    va_end(arguments);
    return made;
}

struct phrase phrase_machine(const struct machine *machine)
{
    const struct phrase words = machine->kind == MACHINE_REFERENCE
                                    ? phrase("double precision")
                                    : phrase("%d-bit words", machine->word_bits);
    if (machine_has_components(machine))
        return phrase("%s, normals as 16-bit components or packed in 8+8 bits", words.text);
    return phrase("%s, %d+%d-bit normals%s", words.text, machine->normal_bits, machine->normal_bits,
                  machine->fit_slopes ? " fitted to the slopes" : "");
}

struct phrase phrase_aspect(const struct aspect *aspect)
{
    return phrase("sun at %.4g°, %.3g° %s, visibility %.4g km", aspect->sun_azimuth_deg,
                  fabs(aspect->sun_elevation_deg), aspect->sun_elevation_deg < 0 ? "down" : "up",
                  aspect->visibility_km);
}

struct phrase phrase_psnr(double psnr_db)
{
    return psnr_db < PSNR_OF_EQUALS_DB ? phrase("%.1f", psnr_db) : phrase("exact");
}

struct phrase phrase_share(double share)
{
    return share < 1 ? phrase("%.2f%%", floor(share * 1e4) / 100) : phrase("100%%");
}

struct phrase phrase_smoothness(const struct bits_sweep *sweep, enum series_name name)
{
    const int bits = sweep->series[name].smooth_from_bits;
    if (bits == 0)
        return phrase("never smooth");
    return name == SERIES_WORDS ? phrase("smooth from %d bits", bits)
                                : phrase("smooth from %d+%d bits", bits, bits);
}

const char *series_title(enum series_name name)
{
    static const char *const TITLES[SERIES_COUNT] = { "word length", "normals, fitted",
                                                      "normals, not fitted" };
    return TITLES[name];
}

const char *channel_name(int channel)
{
    static const char *const NAMES[DISPLAY_CHANNELS] = { "red", "green", "blue" };
    return NAMES[channel];
}
