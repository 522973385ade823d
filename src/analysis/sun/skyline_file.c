#include "analysis/sun/skyline_file.h"

#include <string.h>
#include <strings.h>

#include "base/output.h"

/* The mean over a point's own share of the compass. The tools take nothing below level. */
static double mean_deg(const struct skyline *skyline, double azimuth_deg, int width_deg)
{
    enum { SAMPLES = 30 };
    double sum_deg = 0;
    for (int i = 0; i < SAMPLES; i++)
        sum_deg +=
            fmax(0, skyline_at(skyline, azimuth_deg + width_deg * ((i + 0.5) / SAMPLES - 0.5)));
    return sum_deg / SAMPLES;
}

/* PVsyst counts from the equator's side, with east negative in both hemispheres. It keeps 120
 * points, and takes a line with words as a comment. */
static void write_pvsyst(const struct spot *spot, FILE *file)
{
    fprintf(file, "Latitude %.4f, Longitude %.4f\nAzimuth Height\n", spot->latitude_deg,
            spot->longitude_deg);
    for (int own_deg = -180; own_deg < 180; own_deg += 3)
        fprintf(file, "%d %.2f\n", own_deg,
                mean_deg(&spot->skyline, spot->latitude_deg < 0 ? -own_deg : own_deg + 180, 3));
}

bool skyline_write(const struct spot *spot, const char *path, enum skyline_form form,
                   struct error *error)
{
    struct output output;
    FILE *file = output_open(&output, path, error);
    if (!file)
        return false;
    const char *dot = strrchr(path, '.');
    if (form == SKYLINE_PVSYST || (!form && dot && strcasecmp(dot, ".hor") == 0))
        write_pvsyst(spot, file);
    else if (form == SKYLINE_PVGIS)
        for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg++)
            fprintf(file, "%.2f\n", mean_deg(&spot->skyline, azimuth_deg, 1));
    else {
        fputs("horizon_azimuth,horizon_elevation\n", file);
        for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg++)
            fprintf(file, "%d,%.2f\n", azimuth_deg, skyline_at(&spot->skyline, azimuth_deg));
    }
    return output_close(&output, file, true, error);
}
