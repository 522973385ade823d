#include "analysis/insolation/irradiation.h"

#include <stdlib.h>
#include <string.h>

#include "base/maths.h"

enum { FINEST_STEP_S = 60, CHOSEN_SUNS_MOST = 150000, ALL_SUNS_MOST = 6000000 };
enum { PARALLELS_MOST = 190, MERIDIANS_MOST = 50, CLOCKED_DAYS_MOST = 8 };

static const double FINEST_SPACING_DEG = 0.25;

struct sun_sample {
    float azimuth_deg, elevation_deg;
    float w_m2[SUNSHINE_VECTORS];
};

/* Lines lie at multiples of their spacing, so that neighbouring extents share them. */
static struct graticule graticule_over(double low_deg, double high_deg, int most)
{
    double spacing_deg = FINEST_SPACING_DEG;
    while ((high_deg - low_deg) / spacing_deg > most - 3)
        spacing_deg *= 2;
    const double first_deg = floor(low_deg / spacing_deg) * spacing_deg;
    return (struct graticule){ first_deg, spacing_deg,
                               (int)((high_deg - first_deg) / spacing_deg) + 2 };
}

/* Longitude matters only to a short period between two moments, on a wide scene. */
static void choose_lines(struct irradiation *irradiation, const struct sun_period *period,
                         const struct scene_facts *facts)
{
    double south_deg = 90, north_deg = -90, west_deg = INFINITY, east_deg = -INFINITY;
    for (int row = 0; row < METRIC_KNOTS; row++)
        for (int column = 0; column < METRIC_KNOTS; column++) {
            const struct metric_knot *knot = &facts->metric.knots[row][column];
            south_deg = fmin(south_deg, clamp(knot->latitude_deg, -90, 90));
            north_deg = fmax(north_deg, clamp(knot->latitude_deg, -90, 90));
            west_deg = fmin(west_deg, clamp(knot->longitude_deg, -1080, 1080));
            east_deg = fmax(east_deg, clamp(knot->longitude_deg, -1080, 1080));
        }
    const bool clocked = !period->whole_days && east_deg - west_deg > FINEST_SPACING_DEG &&
                         period->end_s - period->start_s < CLOCKED_DAYS_MOST * DAY_S;
    irradiation->latitudes = graticule_over(south_deg, north_deg, PARALLELS_MOST);
    irradiation->longitudes = clocked ? graticule_over(west_deg, east_deg, MERIDIANS_MOST)
                                      : (struct graticule){ facts->longitude_deg, INFINITY, 1 };
}

struct sun_moment {
    double unix_s;
    struct sun_fix fix;
    struct sky_light measured;
};

/* A step of our own choice might divide the day, and meet the same few suns every day. So each sun
 * takes another place within its step, by the golden ratio. */
static void fix_suns(struct sun_moment *moments, size_t count, const struct sun_period *period,
                     const struct daylight *daylight, double longitude_deg)
{
    const double step_s = (period->end_s - period->start_s) / (double)count;
    const bool staggered = period->step_s == 0 && step_s > 1.5 * FINEST_STEP_S;
    struct solar_day day = { .longitude_deg = longitude_deg, .noon_s = NAN };
    for (size_t i = 0; i < count; i++) {
        const double start_s = period->start_s + (double)i * step_s;
        const double unix_s =
            start_s + step_s * (staggered ? fmod(0.5 + (double)i * 0.6180339887498949, 1) : 0.5);
        moments[i] = (struct sun_moment){ unix_s, solar_day_follow(&day, unix_s),
                                          daylight_measured(daylight, start_s, start_s + step_s) };
    }
}

static void add_sun(struct parallel *parallel, struct sun sun,
                    const struct sky_light light[ALTITUDES], double hours)
{
    const double level_hours = hours * (fmax(0, sin(radians(sun.elevation_deg))) + 0.01);
    for (int i = 0; i < ALTITUDES; i++) {
        for (int part = 0; part < LIGHT_PARTS; part++)
            parallel->open[i][part] += hours * light[i].w_m2[part];
        for (int part = 0; part <= LIGHT_HALO; part++)
            parallel->level[i][part] += level_hours * light[i].w_m2[part];
    }
    if (sun.elevation_deg - SUN_RADIUS_DEG <= LEVEL_LOWEST_DEG)
        return;
    parallel->hours += hours;
    parallel->suns[parallel->count++] = (struct sun_sample){
        fmodf((float)sun.azimuth_deg, 360),
        (float)sun.elevation_deg,
        { light[ALTITUDE_LOW].w_m2[LIGHT_BEAM], light[ALTITUDE_HIGH].w_m2[LIGHT_BEAM],
          light[ALTITUDE_LOW].w_m2[LIGHT_HALO] },
    };
}

static int by_azimuth(const void *a, const void *b)
{
    const struct sun_sample *first = a, *second = b;
    return (first->azimuth_deg > second->azimuth_deg) - (first->azimuth_deg < second->azimuth_deg);
}

static void follow_sun(const struct irradiation *irradiation, int place,
                       const struct daylight *daylight, const struct sun_moment *moments,
                       size_t count)
{
    const struct graticule *across = &irradiation->latitudes, *along = &irradiation->longitudes;
    const int meridian = place / across->count;
    const double latitude_deg =
        clamp(across->first_deg + place % across->count * across->spacing_deg, -90, 90);
    const struct station station =
        station_at(latitude_deg, along->first_deg + (meridian ? meridian * along->spacing_deg : 0));
    struct parallel *parallel = &irradiation->parallels[place];
    struct sky_table tables[ALTITUDES];
    for (int i = 0; i < ALTITUDES; i++)
        tables[i] = (struct sky_table){ latitude_deg,
                                        .altitude_m = ALTITUDE_LOWEST_M + i * ALTITUDE_STEP_M };
    for (const struct sun_moment *moment = moments; moment < moments + count; moment++) {
        if (moment->measured.w_m2[LIGHT_DOME] == 0 && station_is_in_night(&station, &moment->fix))
            continue;
        const struct sun sun = station_sun(&station, &moment->fix);
        struct sky_light light[ALTITUDES];
        for (int i = 0; i < ALTITUDES; i++)
            light[i] = daylight->spells ? moment->measured
                                        : daylight_clear(daylight, &tables[i], sun, moment->unix_s);
        add_sun(parallel, sun, light, irradiation->hours_per_sun);
    }
    qsort(parallel->suns, parallel->count, sizeof *parallel->suns, by_azimuth);
}

static int parallel_count(const struct irradiation *irradiation)
{
    return irradiation->latitudes.count * irradiation->longitudes.count;
}

static void find_most(struct irradiation *irradiation)
{
    for (int place = 0; place < parallel_count(irradiation); place++) {
        const struct parallel *parallel = &irradiation->parallels[place];
        irradiation->most_hours = fmax(irradiation->most_hours, parallel->hours);
        for (int i = 0; i < ALTITUDES; i++)
            for (int part = 0; part < LIGHT_PARTS; part++)
                irradiation->most_wh_m2[part] =
                    fmax(irradiation->most_wh_m2[part], fabs(parallel->open[i][part]));
    }
}

bool irradiation_init(struct irradiation *irradiation, const struct sun_period *period,
                      const struct daylight *daylight, const struct scene_facts *facts,
                      struct error *error)
{
    *irradiation = (struct irradiation){ 0 };
    choose_lines(irradiation, period, facts);
    const int places = parallel_count(irradiation);
    const double span_s = period->end_s - period->start_s;
    const int room = ALL_SUNS_MOST / places;
    const size_t suns =
        (size_t)(period->step_s > 0
                     ? clamp(round(span_s / period->step_s), 1, min_int(PERIOD_SUNS_MOST, 4 * room))
                     : clamp(round(span_s / FINEST_STEP_S), 1, min_int(CHOSEN_SUNS_MOST, room)));
    irradiation->hours_per_sun = span_s / (double)suns / 3600;
    irradiation->parallels = allocate((size_t)places, sizeof *irradiation->parallels, error);
    struct sun_moment *moments = allocate(suns, sizeof *moments, error);
    bool ok = irradiation->parallels && moments;
    for (int i = 0; ok && i < places; i++) {
        irradiation->parallels[i].suns = allocate(suns, sizeof(struct sun_sample), error);
        ok = irradiation->parallels[i].suns != NULL;
    }
    if (ok) {
        fix_suns(moments, suns, period, daylight, facts->longitude_deg);
#pragma omp parallel for schedule(dynamic)
        for (int i = 0; i < places; i++)
            follow_sun(irradiation, i, daylight, moments, suns);
        find_most(irradiation);
    }
    free(moments);
    return ok;
}

void irradiation_free(struct irradiation *irradiation)
{
    for (int i = 0; irradiation->parallels && i < parallel_count(irradiation); i++)
        free(irradiation->parallels[i].suns);
    free(irradiation->parallels);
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
    for (int i = 0; i < SUNSHINE_VECTORS; i++) {
        float *vector = &sunshine.part[1 + 3 * i];
        vector[0] = (float)(hours * sun->w_m2[i] * towards.east);
        vector[1] = (float)(hours * sun->w_m2[i] * towards.north);
        vector[2] = (float)(hours * sun->w_m2[i] * towards.up);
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
