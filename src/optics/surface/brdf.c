#include "optics/surface/brdf.h"

#include <stdbool.h>
#include <stdlib.h>

#include "base/maths.h"

enum { KNOT_DEG = 5, UPPER_KNOTS = 90 / KNOT_DEG + 1, FIT_ROUNDS = 150 };

static int compare_samples(const void *first, const void *second)
{
    const struct brdf_sample *a = first, *b = second;
    for (int angle = 0; angle < BRDF_ANGLES; angle++)
        if (a->angles_deg[angle] != b->angles_deg[angle])
            return a->angles_deg[angle] < b->angles_deg[angle] ? -1 : 1;
    return 0;
}

/* How many of the sorted samples have an angle of at most `most_deg`, or else of less. */
static int count_below(const struct brdf_sample *samples, int count, int angle, double most_deg,
                       bool or_equal)
{
    int low = 0;
    while (low < count) {
        const int middle = (low + count) / 2;
        const double at_deg = samples[middle].angles_deg[angle];
        if (at_deg < most_deg || (or_equal && at_deg == most_deg))
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* The zenith belongs to every azimuth, whichever one it was given with. */
static void share_overhead(struct brdf_sample *samples, int count)
{
    double sum = 0;
    int found = 0;
    for (int i = 0; i < count; i++)
        if (samples[i].angles_deg[BRDF_VIEW_ELEVATION] == 90) {
            sum += samples[i].factor;
            found++;
        }
    for (int i = 0; i < count; i++)
        samples[i].overhead = found ? sum / found : NAN;
}

void brdf_arrange(struct brdf *brdf)
{
    struct brdf_sample *samples = brdf->samples;
    for (int i = 0; i < brdf->count; i++) {
        double *azimuth = &samples[i].angles_deg[BRDF_VIEW_AZIMUTH];
        double *elevation = &samples[i].angles_deg[BRDF_VIEW_ELEVATION];
        /* Rounded, so that a view and its mirror image meet. */
        *azimuth = rint(1e4 * fabs(remainder(*azimuth + 180 * (*elevation > 90), 360))) / 1e4;
        *elevation = rint(1e4 * fmin(*elevation, 180 - *elevation)) / 1e4;
    }
    qsort(samples, (size_t)brdf->count, sizeof *samples, compare_samples);
    int kept = 0;
    for (int first = 0, end = 0; first < brdf->count; first = end) {
        double sum = 0;
        for (; end < brdf->count && !compare_samples(&samples[first], &samples[end]); end++)
            sum += samples[end].factor;
        samples[kept] = samples[first];
        samples[kept++].factor = sum / (end - first);
    }
    brdf->count = kept;
    for (int first = 0, count = 0; first < kept; first += count) {
        count = count_below(samples + first, kept - first, BRDF_SUN_ELEVATION,
                            samples[first].angles_deg[BRDF_SUN_ELEVATION], true);
        share_overhead(samples + first, count);
    }
}

/* Linear in each angle in turn, so no two suns or azimuths need have the same views. The samples
 * agree in all angles before `angle`. */
static double interpolate(const struct brdf_sample *samples, int count, int angle,
                          const double *wanted_deg)
{
    if (angle == BRDF_ANGLES)
        return samples->factor;
    const int split = count_below(samples, count, angle, wanted_deg[angle], true);
    double ends_deg[2], factors[2];
    for (int side = 0; side < 2; side++) {
        ends_deg[side] = samples[clamp_int(split - 1 + side, 0, count - 1)].angles_deg[angle];
        const int first = count_below(samples, count, angle, ends_deg[side], false);
        const int end = count_below(samples, count, angle, ends_deg[side], true);
        factors[side] = interpolate(samples + first, end - first, angle + 1, wanted_deg);
    }
    if (angle == BRDF_VIEW_ELEVATION && split == count && !isnan(samples->overhead)) {
        ends_deg[1] = 90;
        factors[1] = samples->overhead;
    }
    return mix(factors[0], factors[1],
               clamp((wanted_deg[angle] - ends_deg[0]) / (ends_deg[1] - ends_deg[0]), 0, 1));
}

double brdf_reflect(const struct brdf *brdf, struct surface_angles angles)
{
    const double i = clamp(angles.incidence, 0, 1), e = clamp(angles.emergence, 0, 1);
    const double sines = fmax(sqrt((1 - i * i) * (1 - e * e)), 1e-12);
    const double wanted_deg[] = { degrees(asin(i)),
                                  degrees(acos(clamp((angles.phase - i * e) / sines, -1, 1))),
                                  degrees(asin(e)) };
    return i * interpolate(brdf->samples, brdf->count, 0, wanted_deg);
}

/* The knots of three angles that can occur together, and what the terms leave unexplained there. */
struct fit_point {
    uint8_t knots[BRDF_CURVES];
    float weight, left;
};

/* With a knot to spare on each side, which interpolation reads. */
static int list_points(const struct brdf *brdf, struct fit_point *points)
{
    int count = 0;
    for (int i = 0; i < UPPER_KNOTS; i++)
        for (int e = 0; e < UPPER_KNOTS; e++) {
            const int first = max_int(abs(i - e) - 1, 0), last = min_int(i + e + 1, BRDF_KNOTS - 1);
            for (int p = first; p <= last; p++) {
                const struct surface_angles angles = { cos(radians(KNOT_DEG * i)),
                                                       cos(radians(KNOT_DEG * e)),
                                                       cos(radians(KNOT_DEG * p)) };
                points[count++] = (struct fit_point){ { (uint8_t)i, (uint8_t)e, (uint8_t)p },
                                                      1 / (float)(last - first + 1),
                                                      (float)brdf_reflect(brdf, angles) };
            }
        }
    return count;
}

/* Least squares for one curve while all others stand. None goes below 0, so that no terms cancel,
 * which would cost the machine its precision. */
static void fit_curve(double (*term)[BRDF_KNOTS], int curve, struct fit_point *points, int count)
{
    const int second = (curve + 1) % BRDF_CURVES, third = (curve + 2) % BRDF_CURVES;
    double steps[BRDF_KNOTS] = { 0 }, squares[BRDF_KNOTS] = { 0 };
    for (const struct fit_point *at = points; at < points + count; at++) {
        const double others = term[second][at->knots[second]] * term[third][at->knots[third]];
        steps[at->knots[curve]] += at->weight * others * at->left;
        squares[at->knots[curve]] += at->weight * others * others;
    }
    for (int knot = 0; knot < BRDF_KNOTS; knot++) {
        /* The small pull towards 0 keeps a knot that hardly matters from growing large. */
        const double pull = 1e-5, old = term[curve][knot];
        term[curve][knot] = fmax((steps[knot] + old * squares[knot]) / (squares[knot] + pull), 0);
        steps[knot] = term[curve][knot] - old;
    }
    for (struct fit_point *at = points; at < points + count; at++)
        at->left -= (float)(steps[at->knots[curve]] * term[second][at->knots[second]] *
                            term[third][at->knots[third]]);
}

void brdf_fit_curves(struct brdf *brdf)
{
    struct fit_point points[UPPER_KNOTS * UPPER_KNOTS * (UPPER_KNOTS + 3)];
    const int count = list_points(brdf, points);
    /* The terms start as nothing, each ready for its own range of phase angles. */
    for (int term = 0; term < BRDF_TERMS; term++)
        for (int knot = 0; knot < BRDF_KNOTS; knot++) {
            const double off = knot / (BRDF_KNOTS - 1.0) * 1.25 * BRDF_TERMS - term;
            brdf->curves[term][BRDF_INCIDENCE][knot] = 0;
            brdf->curves[term][BRDF_EMERGENCE][knot] = 1;
            brdf->curves[term][BRDF_PHASE][knot] = exp(-off * off / 2);
        }
    for (int round = 0; round < FIT_ROUNDS; round++)
        for (int curve = 0; curve < BRDF_CURVES; curve++)
            for (int term = 0; term < BRDF_TERMS; term++)
                fit_curve(brdf->curves[term], curve, points, count);
}

double brdf_curve_at(const struct brdf *brdf, int term, enum brdf_curve curve, double cosine)
{
    const double place = degrees(acos(clamp(cosine, curve == BRDF_PHASE ? -1 : 0, 1))) / KNOT_DEG;
    const int knot = min_int((int)place, BRDF_KNOTS - 2);
    const double *knots = brdf->curves[clamp_int(term, 0, BRDF_TERMS - 1)][curve];
    return mix(knots[knot], knots[knot + 1], place - knot);
}
