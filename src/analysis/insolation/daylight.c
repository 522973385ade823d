#include "analysis/insolation/daylight.h"

#include "base/maths.h"

/* The usual air changes slowly, so one table serves for some days. */
static const double TABLE_LIFE_S = 4 * DAY_S;

static double or_else(double given, double usual)
{
    return isnan(given) ? usual : given;
}

/* The Atlas takes the sky as evenly bright. */
static struct sky_light atlas_light(const struct daylight *daylight, double altitude_m,
                                    struct sun sun)
{
    const double beam = clear_sky_beam_w_m2(sun, daylight->turbidity, altitude_m);
    const double diffuse = clear_sky_diffuse_w_m2(sun, daylight->turbidity);
    const double global = diffuse + beam * fmax(0, sin(radians(sun.elevation_deg)));
    const double albedo = or_else(daylight->ground_albedo, GROUND_ALBEDO_BARE);
    return (struct sky_light){ { [LIGHT_BEAM] = (float)beam,
                                 [LIGHT_DOME] = (float)diffuse,
                                 [LIGHT_GROUND] = (float)(albedo * global) } };
}

/* Nodes crowd towards the horizon, where the light changes fastest. */
static void fill_table(const struct daylight *daylight, struct sky_table *table)
{
    struct clear_air air =
        clear_air_usual(table->latitude_deg, table->altitude_m, table->made_for_s);
    air.water_cm = or_else(daylight->water_cm, air.water_cm);
    air.aerosol_depth = or_else(daylight->aerosol_depth, air.aerosol_depth);
    air.ground_albedo = or_else(daylight->ground_albedo, air.ground_albedo);
    for (int i = 0; i < SKY_TABLE_NODES; i++) {
        const double root = (double)i / (SKY_TABLE_NODES - 1);
        const struct sun sun = { .elevation_deg = 90 * root * root, .distance_au = 1 };
        table->nodes[i] = sky_light_of(clear_air_irradiance(&air, sun), sun,
                                       sin(radians(sun.elevation_deg)), air.ground_albedo);
    }
}

struct sky_light daylight_clear(const struct daylight *daylight, struct sky_table *table,
                                struct sun sun, double unix_s)
{
    if (!isnan(daylight->turbidity))
        return atlas_light(daylight, table->altitude_m, sun);
    const double middle_s = (floor(unix_s / TABLE_LIFE_S) + 0.5) * TABLE_LIFE_S;
    if (middle_s != table->made_for_s) {
        table->made_for_s = middle_s;
        fill_table(daylight, table);
    }
    const double place = sqrt(clamp(sun.elevation_deg / 90, 0, 0.999999)) * (SKY_TABLE_NODES - 1);
    const double nearness = 1 / (sun.distance_au * sun.distance_au);
    const int node = (int)place;
    struct sky_light light = { 0 };
    sky_light_add(&light, &table->nodes[node], (float)((node + 1 - place) * nearness));
    sky_light_add(&light, &table->nodes[node + 1], (float)((place - node) * nearness));
    return light;
}

/* The first that ends after a moment. */
static int spell_at(const struct daylight *daylight, double unix_s)
{
    int low = 0, high = daylight->spell_count;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (daylight->spells[middle].end_s <= unix_s)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct sky_light daylight_measured(const struct daylight *daylight, double start_s, double end_s)
{
    struct sky_light mean = { 0 };
    double at_s = start_s;
    for (int i = spell_at(daylight, start_s); i < daylight->spell_count && at_s < end_s; i++) {
        const double until_s = fmin(daylight->spells[i].end_s, end_s);
        sky_light_add(&mean, &daylight->spells[i].light,
                      (float)((until_s - at_s) / (end_s - start_s)));
        at_s = until_s;
    }
    return mean;
}

double daylight_coverage(const struct daylight *daylight, double start_s, double end_s)
{
    double at_s = start_s, all_s = 0, measured_s = 0;
    for (int i = spell_at(daylight, start_s); i < daylight->spell_count && at_s < end_s; i++) {
        const struct weather_spell *spell = &daylight->spells[i];
        const double until_s = fmin(spell->end_s, end_s);
        all_s += (until_s - at_s) * spell->daylit;
        measured_s += spell->measured ? (until_s - at_s) * spell->daylit : 0;
        at_s = until_s;
    }
    return all_s > 0 ? measured_s / all_s : 1;
}
