#include "formats/spectrum_load.h"

#include <glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/maths.h"
#include "base/number.h"
#include "base/suggest.h"
#include "base/text.h"
#include "formats/spectrum_file.h"
#include "optics/spectrum/builtin.h"

enum { FILE_BYTES_MOST = 16 << 20 };

static bool load_source(const char *source, enum spectral_quantity quantity, bool files_allowed,
                        struct spectra *spectra, struct error *error)
{
    bool found = false;
    if (!spectra_builtin(source, quantity, spectra, &found, error))
        return false;
    if (found)
        return true;
    if (!files_allowed || access(source, F_OK) != 0)
        return fail(error, "\"%s\" is %s built in (%s).", source,
                    files_allowed ? "neither a file nor" : "not", spectra_builtin_names(quantity));
    g_autofree char *text = text_read(source, FILE_BYTES_MOST, error);
    return text && spectra_parse(source, text, quantity, spectra, error);
}

static const struct spectrum *find_choice(const struct spectra *spectra, const char *source,
                                          const char *choice, struct error *error)
{
    const struct spectrum *named = spectra_find(spectra, choice);
    double number = 0;
    if (named)
        return named;
    if (number_parse(choice, &number) && number >= 1 && number <= spectra->count &&
        number == floor(number))
        return &spectra->at[(int)number - 1];
    char names[400] = "";
    for (size_t i = 0, used = 0; i < (size_t)spectra->count && used < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, " %s", spectra->at[i].name);
    error_set(error, true, "%s has no spectrum \"%s\". It has:%s.", source, choice,
              spectra->count ? names : " none to choose from");
    return NULL;
}

static bool add_copy(struct spectra *spectra, const struct spectrum *from, struct error *error)
{
    struct spectrum *copy = spectra_add(spectra, from->name, error);
    for (size_t i = 0; copy && i < from->count; i++)
        if (!spectrum_append(copy, from->points[i].wavelength_um, from->points[i].value, error))
            return false;
    return copy != NULL;
}

static bool choose(struct spectra *spectra, const char *source, char *choices, struct error *error)
{
    struct spectra chosen = { 0 };
    bool ok = true;
    for (char *choice; ok && (choice = strsep(&choices, ","));) {
        choice += strspn(choice, " ");
        double length_km = 0;
        const char *unit = number_scan(choice, &length_km);
        if (unit && names_match(unit + strspn(unit, " "), "km")) {
            spectra->path_km = length_km;
            continue;
        }
        const struct spectrum *found = find_choice(spectra, source, choice, error);
        ok = found && add_copy(&chosen, found, error);
    }
    if (ok && chosen.count) {
        chosen.path_km = spectra->path_km;
        spectra_clear(spectra);
        *spectra = chosen;
    } else {
        spectra_clear(&chosen);
    }
    return ok;
}

/* Tables pad a band with zeros, which would waste the wavelengths that it is integrated at. */
static void trim_response(struct spectrum *response)
{
    const double faint = 1e-4 * spectrum_peak(response);
    size_t first = 0, last = response->count - 1;
    while (first + 1 < last && fabs(response->points[first].value) < faint &&
           fabs(response->points[first + 1].value) < faint)
        first++;
    while (last > first + 1 && fabs(response->points[last].value) < faint &&
           fabs(response->points[last - 1].value) < faint)
        last--;
    response->count = last - first + 1;
    memmove(response->points, response->points + first, response->count * sizeof *response->points);
}

static bool finish_sensor(struct spectra *spectra, const char *source, struct error *error)
{
    if (spectra->count > BANDS_MOST)
        return fail(error, "%s has %d bands, and %d is the most. Choose some, as in %s:1,2,3.",
                    source, spectra->count, BANDS_MOST, source);
    for (int i = 0; i < spectra->count; i++) {
        if (spectrum_peak(&spectra->at[i]) <= 0)
            return fail(error, "%s: band %s responds to nothing.", source, spectra->at[i].name);
        trim_response(&spectra->at[i]);
    }
    return true;
}

static bool load(char *source, enum spectral_quantity quantity, bool files_allowed,
                 struct spectra *spectra, struct error *error)
{
    /* A file's own name may hold a colon. */
    char *colon = files_allowed && access(source, F_OK) == 0 ? NULL : strrchr(source, ':');
    if (colon)
        *colon = '\0';
    if (!load_source(source, quantity, files_allowed, spectra, error) ||
        (colon && !choose(spectra, source, colon + 1, error)))
        return false;
    if (quantity == QUANTITY_TRANSMITTANCE && !(spectra->path_km >= 1e-6))
        return fail(error, "%s: give the length of its path, as in %s:2km.", source, source);
    return quantity != QUANTITY_RESPONSE || finish_sensor(spectra, source, error);
}

struct spectra *spectra_load(const char *text, enum spectral_quantity quantity, bool files_allowed,
                             struct error *error)
{
    struct spectra *spectra = allocate(1, sizeof *spectra, error);
    g_autofree char *source = g_strdup(text);
    if (spectra && load(source, quantity, files_allowed, spectra, error))
        return spectra;
    spectra_free(spectra);
    return NULL;
}

void spectra_free(struct spectra *spectra)
{
    if (spectra)
        spectra_clear(spectra);
    free(spectra);
}
