#include "time/given.h"

bool given_instant(const char *text, const char *zone, const struct reporter *reporter,
                   struct instant *instant, struct error *error)
{
    if (!instant_parse(text, zone, instant, error))
        return false;
    if (instant->zone_assumed)
        report_remark(
            reporter, REMARK_WARNING,
            "%s has no offset, so it is read as UTC. For local time, add one or pass --zone.",
            text);
    return true;
}

bool given_day_or_instant(const char *text, const char *zone, const struct reporter *reporter,
                          struct instant *instant, struct error *error)
{
    return instant_parse(text, zone, instant, error) &&
           (instant->date_only || given_instant(text, zone, reporter, instant, error));
}
