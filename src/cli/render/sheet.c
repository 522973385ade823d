#include "cli/render/sheet.h"

#include <glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    TILES_WIDTH_PX = 2000, /* of a whole row, unless --output-size says otherwise */
    TILES_HEIGHT_MOST_PX = 3000,
    CELL_LEAST_PX = 96,
    SHEET_LEAST_PX = 720, /* for the heading */
    SHEET_SIDE_MOST_PX = 16384,
    LARGE_FRAME_PIXELS = 1920 * 1200,
    LABEL_BYTES = 200,
};

/* In multiples of the sheet's `unit_px`. */
static const double MARGIN = 2, GAP = 0.7, LABEL_HEIGHT = 2.5, HEADING_HEIGHT = 6.6;

static int units(const struct sheet *sheet, double count)
{
    return (int)lround(count * sheet->unit_px);
}

/* Aims at a screen's proportions, with few empty places. */
static int choose_columns(int frames, double tile_ratio)
{
    int best = 1;
    double least_cost = INFINITY;
    for (int columns = 1; columns <= min_int(frames, 24); columns++) {
        const int rows = (frames - 1) / columns + 1;
        const double cost =
            fabs(log(columns * tile_ratio / rows / 1.8)) + 3.0 * (columns * rows - frames) / frames;
        if (cost < least_cost) {
            least_cost = cost;
            best = columns;
        }
    }
    return best;
}

static void lay_out(struct sheet *sheet, const struct window *window, bool to_fit)
{
    const double width = window->out_width, height = window->out_height;
    sheet->columns = choose_columns(sheet->timetable->frames, width / height);
    sheet->rows = (sheet->timetable->frames - 1) / sheet->columns + 1;
    const double fit = fmin(TILES_WIDTH_PX / (sheet->columns * width),
                            TILES_HEIGHT_MOST_PX / (sheet->rows * height));
    const double scale = to_fit ? fmin(fit, 1) : 1;
    sheet->tile_width = max_int((int)lround(scale * width), 1);
    sheet->tile_height = max_int((int)lround(scale * height), 1);
    sheet->cell_width = max_int(sheet->tile_width, CELL_LEAST_PX);
    sheet->unit_px = clamp_int(8 + sheet->cell_width / 55, 11, 40);
}

static struct point corner_of(const struct sheet *sheet, int column, int row)
{
    return (struct point){ units(sheet, MARGIN) +
                               (double)column * (sheet->cell_width + units(sheet, GAP)),
                           units(sheet, HEADING_HEIGHT) +
                               (double)row * (sheet->tile_height + units(sheet, LABEL_HEIGHT)) };
}

static void format_clock(const struct timetable *timetable, int frame, const char *format,
                         char text[LABEL_BYTES])
{
    const struct instant instant = timetable_instant(timetable, frame);
    const time_t clock_s = (time_t)llround(instant.unix_s) + instant.offset_s;
    struct tm clock = { 0 };
    gmtime_r(&clock_s, &clock);
    strftime(text, LABEL_BYTES, format, &clock);
}

/* The dates that the sequence covers. Returns whether that is a single day. */
static bool format_dates(const struct timetable *timetable, char *text, size_t room)
{
    char first[LABEL_BYTES], last[LABEL_BYTES];
    format_clock(timetable, 0, "%-d %B %Y", first);
    format_clock(timetable, timetable->frames - 1, "%-d %B %Y", last);
    const bool one_day = strcmp(first, last) == 0;
    snprintf(text, room, "%s%s%s", first, one_day ? "" : " to ", one_day ? "" : last);
    return one_day;
}

static void format_label(const struct timetable *timetable, int frame, char text[LABEL_BYTES])
{
    char dates[3 * LABEL_BYTES];
    if (timetable->step_s == 0)
        snprintf(text, LABEL_BYTES, "%d", frame);
    else if (format_dates(timetable, dates, sizeof dates))
        format_clock(timetable, frame, timetable->step_s < 60 ? "%T" : "%R", text);
    else
        format_clock(timetable, frame, "%-d %b %R", text);
}

static void describe(const struct sheet *sheet, const struct job *job, GString *line)
{
    const struct scene_facts *facts = &job->subject.facts;
    const struct timetable *timetable = sheet->timetable;
    const double longitude_deg = remainder(scene_place(facts).longitude_deg, 360);
    if (facts->placed)
        g_string_append_printf(line, "%.2f° %c, %.2f° %c  ·  ",
                               fabs(scene_place(facts).latitude_deg),
                               scene_place(facts).latitude_deg < 0 ? 'S' : 'N', fabs(longitude_deg),
                               longitude_deg < 0 ? 'W' : 'E');
    if (timetable->timed) {
        char text[3 * LABEL_BYTES];
        const int offset_min = timetable->first.offset_s / 60;
        format_dates(timetable, text, sizeof text);
        g_string_append_printf(line, "%s, ", text);
        snprintf(text, sizeof text, offset_min ? "UTC%c%02d:%02d" : "UTC",
                 offset_min < 0 ? '-' : '+', abs(offset_min) / 60, abs(offset_min) % 60);
        g_string_append_printf(line, "%s  ·  ", timetable->zone ? timetable->zone : text);
    }
    g_string_append_printf(line, "%s, visibility %g km", basename(program_name(job->program)),
                           job->request.aspect.visibility_km);
}

static void write_heading(struct sheet *sheet, const struct job *job)
{
    const struct recipe *recipe = &job->subject.recipe;
    const char *name = recipe->path || recipe->dtms.count ? basename(subject_name(&job->subject))
                                                          : "The built-in landscape";
    g_autoptr(GString) subtitle = g_string_new(NULL);
    describe(sheet, job, subtitle);
    const struct box box = { units(sheet, MARGIN), units(sheet, 1.5),
                             sheet->canvas->width - 2 * units(sheet, MARGIN), units(sheet, 4.1) };
    chart_heading(sheet->canvas, box, name, subtitle->str);
}

bool sheet_begin(struct sheet *sheet, struct job *job, const struct timetable *timetable,
                 bool to_fit, struct error *error)
{
    *sheet = (struct sheet){ .timetable = timetable };
    struct window *window = &job->request.view.window;
    lay_out(sheet, window, to_fit);
    const struct point end = corner_of(sheet, sheet->columns, sheet->rows);
    const double width = fmax(end.x - units(sheet, GAP) + units(sheet, MARGIN), SHEET_LEAST_PX),
                 height = end.y + units(sheet, 1);
    if (fmax(width, height) > SHEET_SIDE_MOST_PX)
        return fail_usage(error,
                          "the contact sheet would be %.0fx%.0f, past the limit of %d a side. "
                          "Lower --output-size, or write numbered frames with -o frame%%04d.png.",
                          width, height, SHEET_SIDE_MOST_PX);
    sheet->canvas = canvas_new((int)width, (int)height, CHART_BACKGROUND, error);
    if (!sheet->canvas)
        return false;
    write_heading(sheet, job);
    if (area(window->out_width, window->out_height) > LARGE_FRAME_PIXELS &&
        window->out_width > 2 * sheet->tile_width) {
        window->out_width = 2 * sheet->tile_width;
        window->out_height = 2 * sheet->tile_height;
    }
    return true;
}

void sheet_put(struct sheet *sheet, int number, const struct frame *frame)
{
    const struct point corner = corner_of(sheet, number % sheet->columns, number / sheet->columns);
    const struct box tile = { corner.x, corner.y, sheet->tile_width, sheet->tile_height };
    canvas_image(sheet->canvas, tile, frame->samples, frame->picture.width, frame->picture.height);

    char when[LABEL_BYTES];
    format_label(sheet->timetable, number, when);
    const long elevation_deg = lround(frame->aspect.sun_elevation_deg);
    struct point at = { tile.x, box_bottom(tile) + units(sheet, 1.35) };
    const double used = canvas_label(
        sheet->canvas, at, CHART_STYLE(1.1 * sheet->unit_px, true, TEXT, LEFT), "%s", when);
    at.x += sheet->cell_width - units(sheet, GAP);
    if (used + 12.5 * sheet->unit_px < sheet->cell_width)
        canvas_label(sheet->canvas, at, CHART_STYLE(sheet->unit_px, false, DIM, RIGHT),
                     "sun at %.0f°, %ld° %s", frame->aspect.sun_azimuth_deg, labs(elevation_deg),
                     elevation_deg < 0 ? "down" : "up");
}
