#include "analysis/insolation/irradiation.h"

#include <stdlib.h>
#include <string.h>

#include "base/maths.h"
#include "optics/sun/clear_sky.h"

enum { FINEST_STEP_S = 60, CHOSEN_SUNS_MOST = 150000 };

static const double FINEST_SPACING_DEG = 0.25;

struct sun_sample {
    float azimuth_deg, elevation_deg;
    float beam_w_m2[2];
};

/* Parallels lie at multiples of their spacing, so that neighbouring extents share them. */
static void choose_parallels(struct irradiation *irradiation, const struct metric *metric)
{
    double south_deg = 90, north_deg = -90;
    for (int row = 0; row < METRIC_KNOTS; row++)
        for (int column = 0; column < METRIC_KNOTS; column++) {
            const double latitude_deg = clamp(metric->knots[row][column].latitude_deg, -90, 90);
            south_deg = fmin(south_deg, latitude_deg);
            north_deg = fmax(north_deg, latitude_deg);
        }
    irradiation->spacing_deg = FINEST_SPACING_DEG;
    while ((north_deg - south_deg) / irradiation->spacing_deg > PARALLELS_MOST - 3)
        irradiation->spacing_deg *= 2;
    irradiation->first_deg = floor(south_deg / irradiation->spacing_deg) * irradiation->spacing_deg;
    irradiation->count = (int)((north_deg - irradiation->first_deg) / irradiation->spacing_deg) + 2;
}

static void add_sun(struct parallel *parallel, struct sun sun, double turbidity, double hours)
{
    if (sun.elevation_deg - SUN_RADIUS_DEG <= LEVEL_LOWEST_DEG)
        return;
    struct sun_sample *sample = &parallel->suns[parallel->count++];
    sample->azimuth_deg = fmodf((float)sun.azimuth_deg, 360);
    sample->elevation_deg = (float)sun.elevation_deg;
    for (int i = 0; i < 2; i++) {
        const double beam_w_m2 = clear_sky_beam_w_m2(sun, turbidity, i ? BEAM_HIGH_M : BEAM_LOW_M);
        sample->beam_w_m2[i] = (float)beam_w_m2;
        parallel->open[TOTAL_BEAM + i] += hours * beam_w_m2;
        parallel->open[TOTAL_LEVEL_BEAM + i] +=
            hours * beam_w_m2 * fmax(0, sin(radians(sun.elevation_deg)));
    }
    parallel->open[TOTAL_HOURS] += hours;
    parallel->open[TOTAL_LEVEL_DIFFUSE] += hours * clear_sky_diffuse_w_m2(sun, turbidity);
}

/* A step of our own choice might divide the day, and meet the same few suns every day. So each sun
 * takes another place within its step, by the golden ratio. */
static void follow_sun(struct irradiation *irradiation, const struct sun_period *period,
                       size_t suns, double longitude_deg)
{
    const double step_s = (period->end_s - period->start_s) / (double)suns;
    const double stagger = period->step_s == 0 && suns == CHOSEN_SUNS_MOST ? 0.6180339887498949 : 0;
    struct solar_day day = { .noon_s = -INFINITY };
    irradiation->hours_per_sun = step_s / 3600;
    for (size_t i = 0; i < suns; i++) {
        const double steps = (double)i + fmod(0.5 + (double)i * stagger, 1);
        const double unix_s = period->start_s + steps * step_s;
        if (unix_s > day.noon_s + DAY_S / 2.0)
            day = solar_day_near(longitude_deg, unix_s);
        for (int j = 0; j < irradiation->count; j++) {
            const double latitude_deg =
                clamp(irradiation->first_deg + j * irradiation->spacing_deg, -90, 90);
            add_sun(&irradiation->parallels[j], solar_day_sun(&day, latitude_deg, unix_s),
                    period->turbidity, irradiation->hours_per_sun);
        }
    }
}

static int by_azimuth(const void *a, const void *b)
{
    const struct sun_sample *first = a, *second = b;
    return (first->azimuth_deg > second->azimuth_deg) - (first->azimuth_deg < second->azimuth_deg);
}

bool irradiation_init(struct irradiation *irradiation, const struct sun_period *period,
                      const struct scene_facts *facts, struct error *error)
{
    const double span_s = period->end_s - period->start_s;
    const size_t suns =
        (size_t)(period->step_s > 0 ? clamp(round(span_s / period->step_s), 1, PERIOD_SUNS_MOST)
                                    : clamp(round(span_s / FINEST_STEP_S), 1, CHOSEN_SUNS_MOST));
    *irradiation = (struct irradiation){ 0 };
    choose_parallels(irradiation, &facts->metric);
    for (int i = 0; i < irradiation->count; i++) {
        irradiation->parallels[i].suns = allocate(suns, sizeof(struct sun_sample), error);
        if (!irradiation->parallels[i].suns)
            return false;
    }
    follow_sun(irradiation, period, suns, facts->longitude_deg);
    for (int i = 0; i < irradiation->count; i++) {
        const struct parallel *parallel = &irradiation->parallels[i];
        qsort(parallel->suns, parallel->count, sizeof *parallel->suns, by_azimuth);
        for (int total = 0; total < TOTALS; total++)
            irradiation->most[total] = fmax(irradiation->most[total], parallel->open[total]);
    }
    return true;
}

void irradiation_free(struct irradiation *irradiation)
{
    for (int i = 0; i < irradiation->count; i++)
        free(irradiation->parallels[i].suns);
}

static const struct sun_sample *first_sun_from(const struct parallel *parallel, double azimuth_deg)
{
    size_t low = 0, high = parallel->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (parallel->suns[middle].azimuth_deg < azimuth_deg)
            low = middle + 1;
        else
            high = middle;
    }
    return parallel->suns + low;
}

static int level_under(double elevation_deg)
{
    return (int)((elevation_deg - LEVEL_LOWEST_DEG) * LEVELS_PER_DEG);
}

static double disc_above_level(double elevation_deg, int level)
{
    const double level_deg = LEVEL_LOWEST_DEG + (double)level / LEVELS_PER_DEG;
    const double radii = clamp((elevation_deg - level_deg) / SUN_RADIUS_DEG, -1, 1);
    return 0.5 + (radii * sqrt(1 - radii * radii) + asin(radii)) / M_PI;
}

static struct sunshine sunshine_of(const struct sun_sample *sun, double hours)
{
    const struct vector towards = direction_towards(sun->azimuth_deg, sun->elevation_deg);
    struct sunshine sunshine = { .part[SUNSHINE_HOURS] = (float)hours };
    for (int i = 0; i < 2; i++) {
        float *beam = &sunshine.part[i ? SUNSHINE_HIGH : SUNSHINE_LOW];
        beam[0] = (float)(hours * sun->beam_w_m2[i] * towards.east);
        beam[1] = (float)(hours * sun->beam_w_m2[i] * towards.north);
        beam[2] = (float)(hours * sun->beam_w_m2[i] * towards.up);
    }
    return sunshine;
}

/* Gives each level the slice of the disc that lies between it and the next. */
static void slice_disc(struct sunshine *slices, const struct sun_sample *sun, double hours)
{
    const struct sunshine sunshine = sunshine_of(sun, hours);
    const int last = level_under(sun->elevation_deg + SUN_RADIUS_DEG);
    double above = 1;
    for (int level = level_under(sun->elevation_deg - SUN_RADIUS_DEG); level <= last; level++) {
        const double above_next = disc_above_level(sun->elevation_deg, level + 1);
        sunshine_add(&slices[level], &sunshine, (float)(above - above_next));
        above = above_next;
    }
}

/* Returns the suns' mean azimuth. */
static double add_wedge(struct sector *sector, const struct sun_sample *suns, size_t count,
                        double hours)
{
    struct sunshine *above = sector->above[sector->count];
    double azimuths_deg = 0;
    int first = LEVELS, last = 0;
    for (size_t i = 0; i < count; i++) {
        first = min_int(first, level_under(suns[i].elevation_deg - SUN_RADIUS_DEG));
        last = max_int(last, level_under(suns[i].elevation_deg + SUN_RADIUS_DEG) + 1);
        azimuths_deg += suns[i].azimuth_deg;
    }
    memset(&above[first], 0, (size_t)(last - first + 1) * sizeof *above);
    for (size_t i = 0; i < count; i++)
        slice_disc(above, &suns[i], hours);
    for (int level = last - 1; level >= first; level--)
        sunshine_add(&above[level], &above[level + 1], 1);
    sunshine_add(&sector->all, &above[first], 1);
    sector->first = fminf(sector->first, (float)first);
    sector->last = fmaxf(sector->last, (float)last);
    sector->firsts[sector->count] = first;
    sector->lasts[sector->count++] = last;
    return azimuths_deg / (double)count;
}

void irradiation_sector(const struct irradiation *irradiation, int parallel, int number,
                        int sectors, struct sector *sector)
{
    const int wedges = sectors * WEDGES_PER_SECTOR;
    sector->count = 0;
    sector->first = LEVELS;
    sector->last = 0;
    sector->all = (struct sunshine){ 0 };
    for (int i = number * WEDGES_PER_SECTOR; i < (number + 1) * WEDGES_PER_SECTOR; i++) {
        const struct parallel *source = &irradiation->parallels[parallel];
        const struct sun_sample *first = first_sun_from(source, 360.0 * i / wedges);
        const struct sun_sample *end = first_sun_from(source, 360.0 * (i + 1) / wedges);
        if (first == end)
            continue;
        const double azimuth_deg =
            add_wedge(sector, first, (size_t)(end - first), irradiation->hours_per_sun);
        sector->shares[sector->count - 1] = (float)(azimuth_deg / 360 * sectors - number);
    }
}
