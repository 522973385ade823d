#include "terrain/horizon/hull.h"

#include <stdint.h>

#include "base/maths.h"
#include "base/vectorised.h"

static const struct hull_corner NO_CORNER = { NAN, NAN };

static inline struct hull_corner point_on(const struct hull_points *points, int line)
{
    return (struct hull_corner){ points->distance_m[line], points->height_m[line] };
}

static inline void set_point(struct hull_points *points, int line, struct hull_corner corner)
{
    points->distance_m[line] = corner.distance_m;
    points->height_m[line] = corner.height_m;
}

/* Positive when `a` looks higher than `b` from the eye. */
static inline float higher_by(struct hull_corner eye, struct hull_corner a, struct hull_corner b)
{
    return (a.height_m - eye.height_m) * (b.distance_m - eye.distance_m) -
           (b.height_m - eye.height_m) * (a.distance_m - eye.distance_m);
}

void hulls_begin(struct hulls *hulls, int lines, hull_row *rows)
{
    hulls->lines = lines;
    hulls->rows = rows;
    for (int line = 0; line < lines; line++) {
        hulls->counts[line] = 0;
        set_point(&hulls->crest, line, NO_CORNER);
        set_point(&hulls->nearer, line, NO_CORNER);
        set_point(&hulls->farther, line, NO_CORNER);
    }
}

static inline int add_corner(hull_row *rows, int line, int count, struct hull_corner corner)
{
    while (count > 1 && higher_by(corner, rows[count - 1][line], rows[count - 2][line]) <= 0)
        count--;
    rows[count][line] = corner;
    return count + 1;
}

/* Corners look higher up to the crest, and lower after it. It is most often the nearest. */
static inline int find_crest(hull_row *rows, int line, int count, struct hull_corner eye)
{
    if (count == 1 || higher_by(eye, rows[count - 1][line], rows[count - 2][line]) > 0)
        return count - 1;
    int crest = 0;
    for (int left = count - 1; left > 1; left -= left / 2) {
        const int middle = crest + left / 2;
        crest = higher_by(eye, rows[middle][line], rows[middle - 1][line]) > 0 ? middle : crest;
    }
    return crest;
}

static inline void update_line(struct hulls *hulls, int line, struct hull_corner corner,
                               struct hull_corner eye)
{
    hull_row *rows = hulls->rows;
    if (!isnan(corner.height_m))
        hulls->counts[line] = add_corner(rows, line, hulls->counts[line], corner);
    const int count = hulls->counts[line], crest = find_crest(rows, line, count, eye);
    set_point(&hulls->crest, line, rows[crest][line]);
    set_point(&hulls->nearer, line, *(crest + 1 < count ? &rows[crest + 1][line] : &NO_CORNER));
    set_point(&hulls->farther, line, *(crest > 0 ? &rows[crest - 1][line] : &NO_CORNER));
}

/* Most lines gain no corner and keep their crest. One vector pass finds the others. */
VECTORISED void hulls_advance(struct hulls *hulls, float distance_m, const float *height_m,
                              float eye_distance_m, const float *eye_height_m)
{
    for (int first = 0; first < hulls->lines; first += 2 * HULL_LINES_ROUND) {
        const int count = min_int(hulls->lines - first, 2 * HULL_LINES_ROUND);
        uint32_t changed = 0;
#pragma omp simd reduction(| : changed)
        for (int i = 0; i < count; i++) {
            const int line = first + i;
            const struct hull_corner eye = { eye_distance_m, eye_height_m[line] };
            const struct hull_corner crest = point_on(&hulls->crest, line);
            const bool gains = !isnan(height_m[line]);
            const bool nears = higher_by(eye, point_on(&hulls->nearer, line), crest) > 0;
            const bool recedes = higher_by(eye, crest, point_on(&hulls->farther, line)) <= 0;
            changed |= (uint32_t)(gains | nears | recedes) << i;
        }
        for (; changed; changed &= changed - 1) {
            const int line = first + __builtin_ctz(changed);
            update_line(hulls, line, (struct hull_corner){ distance_m, height_m[line] },
                        (struct hull_corner){ eye_distance_m, eye_height_m[line] });
        }
    }
}
