#include "optics/spectrum/planck.h"

#include "base/maths.h"

#define FIRST_CONSTANT 1.191042972e8 /* 2 h c^2, in W um^4 / m2 / sr */
#define SECOND_CONSTANT 14387.76877  /* h c / k, in um K */
#define PHOTON_JOULE_UM 1.986445857e-19

double planck_spectral_radiance(double wavelength_um, double temperature_k)
{
    if (!(wavelength_um > 0 && temperature_k > 0))
        return 0;
    const double squared = wavelength_um * wavelength_um;
    return FIRST_CONSTANT / (squared * squared * wavelength_um *
                             expm1(SECOND_CONSTANT / (wavelength_um * temperature_k)));
}

/* The integral of t^3 / (e^t - 1) from 0 to x, by Bernoulli's series, for x up to 1. */
static double integral_below(double x)
{
    static const double EVEN_TERMS[] = {
        1. / 60, -1. / 5040, 1. / 272160, -1. / 13305600, 1. / 622702080, -691. / 19615115520000,
    };
    double sum = 0;
    for (size_t term = COUNT_OF(EVEN_TERMS); term-- > 0;)
        sum = (sum + EVEN_TERMS[term]) * x * x;
    return x * x * x * (1. / 3 - x / 8 + sum);
}

/* The same from x to infinity. */
static double integral_above(double x)
{
    if (x < 1)
        return pow(M_PI, 4) / 15 - integral_below(x);
    const double ratio = exp(-x);
    double sum = 0;
    double power = ratio;
    for (int n = 1; power > 1e-13 * ratio; n++) {
        const double step = 1. / n;
        sum += power * step * (x * x * x + step * (3 * x * x + 6 * step * (x + step)));
        power *= ratio;
    }
    return sum;
}

double planck_band_radiance(struct band band, double temperature_k)
{
    if (!(band.low_um > 0 && band.high_um > band.low_um && temperature_k > 0))
        return 0;
    const double x_short = SECOND_CONSTANT / (band.low_um * temperature_k);
    const double x_long = SECOND_CONSTANT / (band.high_um * temperature_k);
    const double integral = x_short < 1 ? integral_below(x_short) - integral_below(x_long)
                                        : integral_above(x_long) - integral_above(x_short);
    const double scale = temperature_k / SECOND_CONSTANT;
    return FIRST_CONSTANT * scale * scale * scale * scale * integral;
}

double photons_per_joule(double wavelength_um)
{
    return wavelength_um / PHOTON_JOULE_UM;
}

struct bit_field {
    int shift, bits;
};

static struct bit_field split_field(int word_bits, int part)
{
    const int high_bits = clamp_int(word_bits, SPLIT_BITS_LEAST, SPLIT_BITS_MOST) - 8;
    const int green_bits = (high_bits + 1) / 2;
    if (part <= 0)
        return (struct bit_field){ 0, 8 };
    return part == 1 ? (struct bit_field){ 8, green_bits }
                     : (struct bit_field){ 8 + green_bits, high_bits - green_bits };
}

unsigned split_word_part(double word, int bits, int part)
{
    const struct bit_field top = split_field(bits, 2);
    const struct bit_field field = split_field(bits, part);
    const unsigned whole = (unsigned)lround(clamp(word, 0, (1 << (top.shift + top.bits)) - 1));
    return (whole >> field.shift & ((1U << field.bits) - 1)) << (8 - field.bits);
}

double split_word_weight(int bits, int part)
{
    const struct bit_field field = split_field(bits, part);
    return 1 << (field.shift + field.bits - 8);
}
