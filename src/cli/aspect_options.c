#include "cli/aspect_options.h"

#include <omp.h>

#include "time/given.h"

#define AT(field) offsetof(struct aspect_options, field)

const struct option aspect_option_table[] = {
    { "sun", "AZ,EL", "the sun in degrees, clockwise from true north and above level (225,25)",
      AT(sun), OPTION_NUMBERS, 2, 2, -720, 720 },
    { "time", "T", "place the sun by date and time, as in 2026-06-21T18:30+02:00", AT(time),
      .kind = OPTION_TEXT },
    { "zone", "ZONE", "the time zone of a time with no offset, as in Europe/Zurich", AT(zone),
      .kind = OPTION_TEXT },
    { "visibility", "KM", "how far one can see through the haze (60)", AT(visibility_km),
      OPTION_NUMBERS, 1, 1, VISIBILITY_LEAST_KM, VISIBILITY_MOST_KM },
    { "program", "NAME|FILE", "what to show (daylight); terralut luts lists the programs",
      AT(program), .kind = OPTION_TEXT },
    { "set", "NAME=VALUE", "give one of the program's parameters; may be repeated", AT(settings),
      .kind = OPTION_TEXTS },
    { "machine", "classic|wide|reference",
      "the paper's 8 bits, 16 bits (the default), or exact maths", AT(machine),
      .kind = OPTION_CHOICE },
    { "write-back", NULL, "run each pass over the whole frame, as one processor would",
      AT(write_back), .kind = OPTION_FLAG },
    { "threads", "N", "how many cores to use (all)", AT(threads), OPTION_INTEGER, .low = 1,
      .high = THREADS_MOST },
    { 0 },
};

bool aspect_options_apply(const struct aspect_options *options, struct error *error)
{
    if (options->sun.count && options->time)
        return fail_usage(error, "--sun and --time both place the sun. Give one of them.");
    if (options->threads)
        omp_set_num_threads(options->threads);
    return true;
}

const char *aspect_options_program(const struct aspect_options *options)
{
    return options->program ? options->program : PROGRAM_DEFAULT;
}

struct machine aspect_options_machine(const struct aspect_options *options)
{
    struct machine machine = machine_default(
        options->machine ? (enum machine_kind)(options->machine - 1) : MACHINE_WIDE);
    machine.threads = options->threads;
    machine.write_back = options->write_back;
    return machine;
}

bool aspect_options_instant(const struct aspect_options *options, const char *text,
                            const struct reporter *reporter, struct instant *instant,
                            struct error *error)
{
    return given_instant(text, options->zone, reporter, instant, error);
}

bool aspect_options_day_or_instant(const struct aspect_options *options, const char *text,
                                   const struct reporter *reporter, struct instant *instant,
                                   struct error *error)
{
    return given_day_or_instant(text, options->zone, reporter, instant, error);
}
