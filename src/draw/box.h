/* Points and boxes for laying out a drawing. y runs downward. */
#pragma once

#include <stdbool.h>

struct point {
    double x, y;
};

struct box {
    double x, y, width, height;
};

static inline double box_right(struct box box)
{
    return box.x + box.width;
}

static inline double box_bottom(struct box box)
{
    return box.y + box.height;
}

static inline struct point box_centre(struct box box)
{
    return (struct point){ box.x + box.width / 2, box.y + box.height / 2 };
}

static inline struct box box_around(struct point centre, double width, double height)
{
    return (struct box){ centre.x - width / 2, centre.y - height / 2, width, height };
}

static inline struct box box_inset(struct box box, double across, double down)
{
    return (struct box){ box.x + across, box.y + down, box.width - 2 * across,
                         box.height - 2 * down };
}

static inline bool box_holds(struct box box, struct point point)
{
    return point.x >= box.x && point.x < box_right(box) && point.y >= box.y &&
           point.y < box_bottom(box);
}

/* A horizontal strip that starts `down` below the top of the box. */
static inline struct box box_row(struct box box, double down, double height)
{
    return (struct box){ box.x, box.y + down, box.width, height };
}

/* A vertical strip that starts `across` from the left of the box. */
static inline struct box box_column(struct box box, double across, double width)
{
    return (struct box){ box.x + across, box.y, width, box.height };
}

static inline struct box box_from(struct box box, double across)
{
    return box_column(box, across, box.width - across);
}
