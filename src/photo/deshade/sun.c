#include "photo/deshade/sun.h"

#include "photo/deshade/sun_guess.h"
#include "raster/gdal/grid_metric.h"
#include "time/instant.h"

static const double SAME_SUN_DEG = 2, LOW_SUN_DEG = 10;

static bool sun_at_time(struct photo_sun *found, const struct instant *instant, const char *source,
                        const struct photograph *photograph, const struct photo_site *site,
                        struct error *error)
{
    const struct grid grid = grid_crop(
        &site->terrain, map_box_cells(photograph_layer(photograph).box, &site->terrain, 0));
    struct metric metric;
    if (!grid_metric(&grid, &metric, error))
        return false;
    const struct metric_knot place = metric_at(&metric, 0.5, 0.5);
    char time[INSTANT_TEXT_BYTES];
    instant_format(instant, time);
    *found = (struct photo_sun){
        .known = true, .sun = sun_at(place.latitude_deg, place.longitude_deg, instant->unix_s)
    };
    snprintf(found->source, sizeof found->source, "at %s, from %s", time, source);
    return true;
}

static bool sun_by_time_flag(struct photo_sun *found, const struct photograph *photograph,
                             const struct photo_options *options, const struct photo_site *site,
                             struct error *error)
{
    struct instant instant;
    if (!instant_parse(options->time, options->zone, &instant, error))
        return false;
    if (instant.date_only)
        return fail_usage(error,
                          "--image-time %s has no time of day. Write it as in 2015-09-23T08:10Z.",
                          options->time);
    if (!site->on_earth)
        return fail(error, "--image-time gives no sun for terrain that has no place on the Earth. "
                           "Pass --image-sun AZ,EL.");
    if (instant.zone_assumed)
        report_remark(
            site->reporter, REMARK_WARNING,
            "--image-time %s has no zone, so it was read as UTC. If it is local time, pass --zone.",
            options->time);
    return sun_at_time(found, &instant, "--image-time", photograph, site, error);
}

/* A camera's clock is in local time, which says nothing without its zone. */
static bool sun_by_metadata(struct photo_sun *found, const struct photograph *photograph,
                            const struct photo_options *options, const struct photo_site *site,
                            struct error *error)
{
    const struct photo_metadata *metadata = &photograph->files[0]->metadata;
    struct instant instant;
    struct error ignored;
    if (!isnan(metadata->azimuth_deg)) {
        *found = (struct photo_sun){ .known = true,
                                     .sun = { .azimuth_deg = metadata->azimuth_deg,
                                              .elevation_deg = metadata->elevation_deg } };
        snprintf(found->source, sizeof found->source, "from %s", metadata->source);
        return true;
    }
    if (!site->on_earth || !instant_parse(metadata->time, NULL, &instant, &ignored))
        return true;
    if (!instant.zone_assumed || options->zone)
        return instant_parse(metadata->time, options->zone, &instant, error) &&
               sun_at_time(found, &instant, metadata->source, photograph, site, error);
    report_remark(site->reporter, REMARK_WARNING,
                  "%s was taken at %s, in an unknown zone. Pass --zone to use that time.",
                  photograph_name(photograph), metadata->time);
    return true;
}

bool photo_sun_stated(struct photo_sun *found, const struct photograph *photograph,
                      const struct photo_options *options, const struct photo_site *site,
                      struct error *error)
{
    *found = (struct photo_sun){ .known = options->sun.count > 0,
                                 .sun = { .azimuth_deg = options->sun.at[0],
                                          .elevation_deg = options->sun.at[1] },
                                 .source = "from --image-sun" };
    if (!found->known &&
        !(options->time ? sun_by_time_flag(found, photograph, options, site, error)
                        : sun_by_metadata(found, photograph, options, site, error)))
        return false;
    found->sun.azimuth_deg -= 360 * floor(found->sun.azimuth_deg / 360);
    if (found->known && !(found->sun.elevation_deg > 0 && found->sun.elevation_deg <= 90))
        return fail(error,
                    "%s cannot have been lit by a sun at an elevation of %.1f degrees (%s). Check "
                    "the time and its zone, or pass --image-sun AZ,EL.",
                    photograph_name(photograph), found->sun.elevation_deg, found->source);
    return true;
}

static void warn_of_guess(const struct sun_guess *guess, const char *name,
                          const struct reporter *reporter)
{
    if (guess->trust == SUN_NOT_SEEN)
        report_remark(reporter, REMARK_WARNING,
                      "the sun of %s is not known, and no estimate can be trusted: the terrain's "
                      "shading hardly shows in it (correlation %.2f). It is not deshaded. Pass "
                      "--image-sun AZ,EL or --image-time, and --register if it may be misplaced.",
                      name, guess->correlation);
    if (guess->trust == SUN_BEARING_ONLY)
        report_remark(
            reporter, REMARK_WARNING,
            "the estimate of the sun of %s cannot be trusted: too few shadows show its elevation, "
            "so %.0f degrees is assumed. Pass --image-sun AZ,EL or --image-time.",
            name, guess->sun.elevation_deg);
}

bool photo_sun_estimate(struct photo_sun *found, const struct photo_layer *layer, const char *name,
                        const struct photo_site *site, bool warn, struct error *error)
{
    LOCAL_SAMPLE sample = { 0 };
    struct sun_guess guess;
    if (!sample_open(&sample, site, layer, 0, LOW_SUN_DEG, error) ||
        !sun_guess(&guess, &sample, layer, error))
        return false;
    *found = (struct photo_sun){ .known = guess.trust != SUN_NOT_SEEN, .sun = guess.sun };
    snprintf(found->source, sizeof found->source,
             "an estimate from the image (correlation %.2f with slopes, %.2f with shadows)",
             guess.correlation, guess.shadow_match);
    if (warn)
        warn_of_guess(&guess, name, site->reporter);
    return true;
}

bool photo_suns_agree(const struct photo_sun *a, const struct photo_sun *b)
{
    if (!a->known || !b->known)
        return a->known == b->known;
    return dot(direction_towards(a->sun.azimuth_deg, a->sun.elevation_deg),
               direction_towards(b->sun.azimuth_deg, b->sun.elevation_deg)) >
           cos(radians(SAME_SUN_DEG));
}
