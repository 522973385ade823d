/* Any bytes as each kind of spectrum: a message, or curves that can be integrated. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/maths.h"
#include "base/text.h"
#include "formats/spectrum_file.h"
#include "optics/thermal/infrared.h"

static void check(const struct spectra *spectra, enum spectral_quantity quantity)
{
    assert(spectra->count > 0);
    for (const struct spectrum *each = spectra->at; each < spectra->at + spectra->count; each++) {
        for (size_t i = 1; i < each->count; i++)
            assert(each->points[i].wavelength_um >= each->points[i - 1].wavelength_um);
        assert(isfinite(spectrum_mean(each, spectrum_extent(each))));
    }
    if (quantity == QUANTITY_TRANSMITTANCE && spectra->path_km >= 1e-6) {
        struct absorber absorber;
        struct passband passband;
        passband_init(&passband, spectrum_extent(spectra->at), NULL, true);
        infrared_absorber(&absorber, spectra, &passband, 23, 300);
        assert(fabs(absorber_passed(&absorber, 0) - 1) < 1e-6);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    char *text = text_decode("fuzz", data, size, &error);
    for (int quantity = 0; text && quantity <= QUANTITY_TRANSMITTANCE; quantity++) {
        struct spectra spectra;
        if (spectra_parse("fuzz", text, quantity, &spectra, &error))
            check(&spectra, quantity);
        else
            assert(strstr(error.message, "fuzz"));
        spectra_clear(&spectra);
    }
    free(text);
    return 0;
}
