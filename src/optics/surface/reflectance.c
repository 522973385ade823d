#include "optics/surface/reflectance.h"

#include "base/maths.h"

static double above_ground(double cosine)
{
    return clamp(cosine, 0, 1);
}

double reflect_minnaert(struct surface_angles angles, double exponent)
{
    const double both = clamp(angles.incidence, MINNAERT_LEAST_COSINE, 1) *
                        clamp(angles.emergence, MINNAERT_LEAST_COSINE, 1);
    return above_ground(angles.incidence) * pow(both, exponent - 1);
}

double oren_nayar_a(double roughness_rad)
{
    const double variance = roughness_rad * roughness_rad;
    return 1 - 0.5 * variance / (variance + 0.33);
}

double oren_nayar_b(double roughness_rad)
{
    const double variance = roughness_rad * roughness_rad;
    return 0.45 * variance / (variance + 0.09);
}

double reflect_oren_nayar(struct surface_angles angles, double roughness_rad)
{
    const double incidence = above_ground(angles.incidence);
    const double emergence = above_ground(angles.emergence);
    if (incidence == 0)
        return 0;
    /* The paper's cos(azimuth) sin(alpha) tan(beta), without the angles. */
    const double facing =
        above_ground(angles.phase - incidence * emergence) / fmax(incidence, emergence);
    return incidence * (oren_nayar_a(roughness_rad) + oren_nayar_b(roughness_rad) * facing);
}

double hapke_single(double cos_phase, struct regolith regolith)
{
    const double cosine = clamp(cos_phase, -1 + 1e-12, 1);
    const double tan_half_phase = sqrt((1 - cosine) / (1 + cosine));
    const double surge = regolith.surge / (1 + tan_half_phase / regolith.surge_width);
    const double squared = regolith.asymmetry * regolith.asymmetry;
    const double spread = 1 + 2 * regolith.asymmetry * cosine + squared;
    return (1 + surge) * (1 - squared) / (spread * sqrt(spread));
}

/* Gauss-Legendre on 0 to 1. A node's cosine is its place squared, as H bends most at 0. */
enum { H_NODES = 6, H_ROUNDS = 20 };
static const double H_PLACES[H_NODES] = { 0.033765242898, 0.169395306767, 0.380690406958,
                                          0.619309593042, 0.830604693233, 0.966234757102 };
static const double H_WEIGHTS[H_NODES] = { 0.085662246190, 0.180380786524, 0.233956967286,
                                           0.233956967286, 0.180380786524, 0.085662246190 };

struct h_function {
    double scattering, root; /* of the share that is absorbed */
    double terms[H_NODES];   /* scattering / 2 x weight x cosine x H, at each node */
};

/* Chandrasekhar's integral equation: 1 / H(x) = sqrt(1 - w) + w / 2 x the integral of
 * y H(y) / (x + y). */
static double h_at(const struct h_function *h, double cosine)
{
    double sum = h->root;
    for (int i = 0; i < H_NODES; i++)
        sum += h->terms[i] / (cosine + H_PLACES[i] * H_PLACES[i]);
    return 1 / sum;
}

/* Each round is scaled to H(0) = 1. Without that, lossless grains would never settle. */
static struct h_function h_solve(double scattering)
{
    struct h_function h = { scattering, sqrt(1 - scattering), { 0 } };
    for (int round = 0; round < H_ROUNDS; round++) {
        double parts[H_NODES], sum = 0;
        for (int i = 0; i < H_NODES; i++) {
            parts[i] =
                H_WEIGHTS[i] * H_PLACES[i] * (round ? h_at(&h, H_PLACES[i] * H_PLACES[i]) : 1);
            sum += parts[i];
        }
        for (int i = 0; i < H_NODES; i++)
            h.terms[i] = (1 - h.root) * parts[i] / sum * H_PLACES[i] * H_PLACES[i];
    }
    return h;
}

double hapke_h(double cosine, double scattering)
{
    /* A table asks about one kind of grain many thousand times. */
    static _Thread_local struct h_function last = { .root = 1 };
    scattering = clamp(scattering, 0, 1);
    if (scattering != last.scattering)
        last = h_solve(scattering);
    return h_at(&last, above_ground(cosine));
}

double reflect_hapke(struct surface_angles angles, struct regolith regolith)
{
    const double incidence = above_ground(angles.incidence);
    const double emergence = above_ground(angles.emergence);
    if (incidence == 0)
        return 0;
    const double multiple =
        hapke_h(incidence, regolith.scattering) * hapke_h(emergence, regolith.scattering) - 1;
    return regolith.scattering / 4 * incidence / (incidence + emergence) *
           (hapke_single(angles.phase, regolith) + multiple);
}

double phong_lobe(double cosine, double shininess)
{
    return cosine > 0 ? (shininess + 2) / 2 * pow(fmin(cosine, 1), shininess) : 0;
}

double slattery_forward(double truncation)
{
    return 1 - sin(truncation * M_PI_2);
}

double slattery_backward(double truncation)
{
    return sin(truncation * M_PI_2) / 2;
}

double fresnel_reflectance(double cos_incidence, double refractive_index)
{
    const double index = fmax(refractive_index, 1 + 1e-9);
    const double outside = above_ground(cos_incidence);
    const double inside = sqrt(1 - (1 - outside * outside) / (index * index));
    const double across = (outside - index * inside) / (outside + index * inside);
    const double along = (index * outside - inside) / (index * outside + inside);
    return (across * across + along * along) / 2;
}
