/* Where each part of the overlay lies, for drawing it and for finding what is under the pointer.
 * Boxes are in points, and one of no width is not shown.
 *
 *   sun card                       status
 *   eye card                    processor
 *   comparison
 *   probe card
 *   parameters    notice
 *                 toolbar
 */
#pragma once

#include "view/state.h"

enum { PADDING = 12, TITLE_HEIGHT = 34, LINE_HEIGHT = 16, TOOLS = 12, EYE_TOOLS = 4 };

/* A button that presses a key. */
struct tool {
    const char *label, *key_name;
    int key;
    struct box box;
};

/* The part of a list that fits. */
struct visible_rows {
    struct box first_box;
    int first, shown, count;
};

struct overlay_layout {
    double scale; /* pixels to a point: in a small window, less than the display's */
    struct box screen;
    struct box sun_card, dial, haze_slider;
    struct box status, program_button, machine_button;
    struct box toolbar;
    struct tool tools[TOOLS];
    struct box eye_card;
    struct tool eye_tools[EYE_TOOLS];
    struct box probe_card, knob_panel, processor, pass_strip;
    struct visible_rows knobs, passes;
    struct box notice, help, comparison, crosshair, observer;
    struct box split_handle, machine_tag, reference_tag;
};

struct overlay_layout layout_of(const struct state *state);

/* The one to show: work in progress, or else a timed notice, or else the standing error. */
const struct notice *layout_notice(const struct state *state);

struct box rows_box(const struct visible_rows *rows, int row);
int rows_at(const struct visible_rows *rows, struct point point); /* or -1 */
struct box knob_slider(struct box row);

bool layout_covers(const struct overlay_layout *layout, struct point point);

/* The dial is a map of the sky, north up, with the zenith in the middle. */
struct point dial_point(struct box dial, double azimuth_deg, double elevation_deg);
void dial_direction(struct box dial, struct point point, double *azimuth_deg,
                    double *elevation_deg);
