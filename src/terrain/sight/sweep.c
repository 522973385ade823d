/* The grid is cut along the diagonals through the eye. In each quarter, u counts cells outward and
 * v across, and a fan of rays, a cell apart at the far edge, moves out line by line. A ray keeps
 * the greatest rise (height over the eye, per cell of u) of the bilinear surface that it has met.
 * A cell takes the rise of the rays beside it, and follows its own ray for the last two lines.
 * Ground that lies wholly under the rays' rise costs neither step. */
#include "terrain/sight/sweep.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/vectorised.h"
#include "scene/rect.h"

enum {
    WEDGE = 256, /* rays that one thread follows together */
    BUNDLE = 16, /* rays that pass over hidden ground together */
    BUNDLES = WEDGE / BUNDLE,
    STRIP = 16, /* lines that are copied at once */
    OWN_LINES = 2,
    LINES = STRIP + OWN_LINES,
    ACROSS = WEDGE + 2 * LINES + 28,
    FAN_LEAST = 2 * WEDGE,
};

#define NO_RISE (-1e9F)

struct quarter {
    bool by_rows;      /* a line is a row of the grid, not a column */
    int step;          /* from a line to the next: 1 or -1 */
    int first_line;    /* the first beyond the eye */
    int lines, fan;    /* ray r has the slope r / fan, from -1 to 1 */
    int v_low, v_high; /* the rect's first and last */
    float square[3], cubic[4];
    double first_u, eye_v;
};

struct wedge {
    const struct sight *sight;
    const struct quarter *quarter;
    int first_ray;
    float slopes[WEDGE + BUNDLE], rises[WEDGE + BUNDLE];
    /* The strip: its line k is the quarter's line `start + k - OWN_LINES`. */
    int start, first_v, width;
    float eye_v; /* counted from first_v */
    float heights[LINES][ACROSS], distances_m2[LINES][ACROSS], highest[ACROSS];
    uint16_t needed[LINES][ACROSS], depth[LINES][ACROSS];
    int from[LINES], to[LINES]; /* the cells of each line that are this wedge's */
    bool live[BUNDLES + 1];
};

static double u_of(const struct wedge *wedge, int k)
{
    return wedge->quarter->first_u + wedge->start + k - OWN_LINES;
}

static double v_of(const struct wedge *wedge, int ray, double u)
{
    return wedge->quarter->eye_v + (double)(wedge->first_ray + ray) / wedge->quarter->fan * u;
}

/* The first cell of line k at or after a ray. The diagonals go to the quarters of columns. */
static int cell_after(const struct wedge *wedge, int ray, int k)
{
    const struct quarter *quarter = wedge->quarter;
    const double v = v_of(wedge, ray, u_of(wedge, k));
    const bool skipped =
        wedge->first_ray + ray == (quarter->by_rows ? -quarter->fan : quarter->fan);
    return clamp_int((int)(skipped ? floor(v) + 1 : ceil(v)), quarter->v_low, quarter->v_high + 1) -
           wedge->first_v;
}

static int line_of(const struct wedge *wedge, int k)
{
    return wedge->quarter->first_line + (wedge->start + k - OWN_LINES) * wedge->quarter->step;
}

/* Beyond the edges, the outermost heights repeat. */
static void copy_strip(struct wedge *wedge, const struct sight_ground *ground)
{
    const struct quarter *quarter = wedge->quarter;
    const struct rect rect = ground->rect;
    const int origin = quarter->by_rows ? rect.y : rect.x;
    int lines[LINES];
    for (int k = 0; k < LINES; k++)
        lines[k] = clamp_int(line_of(wedge, k) - origin, 0,
                             (quarter->by_rows ? rect.height : rect.width) - 1);
    for (int j = 0; !quarter->by_rows && j < wedge->width; j++) {
        const int y = clamp_int(wedge->first_v + j - rect.y, 0, rect.height - 1);
        const float *row = ground->height_m + cell_index(0, y, rect.width);
        __builtin_prefetch(
            row + clamp_int(lines[LINES - 1] + STRIP * quarter->step, 0, rect.width - 1), 0, 1);
        for (int k = 0; k < LINES; k++)
            wedge->heights[k][j] = row[lines[k]];
    }
    const int x = wedge->first_v - rect.x;
    const bool inside = x >= 0 && x + wedge->width <= rect.width;
    for (int k = 0; quarter->by_rows && k < LINES; k++) {
        const float *row = ground->height_m + cell_index(0, lines[k], rect.width);
        if (inside)
            memcpy(wedge->heights[k], row + x, (size_t)wedge->width * sizeof *row);
        for (int j = 0; !inside && j < wedge->width; j++)
            wedge->heights[k][j] = row[clamp_int(x + j, 0, rect.width - 1)];
    }
}

/* Makes the heights relative to the eye's level, from which the Earth curves away. */
VECTORISED static void bend_strip(struct wedge *wedge)
{
    const float *s = wedge->quarter->square, *c = wedge->quarter->cubic;
    const float eye_m = (float)wedge->sight->eye_m, drop = (float)wedge->sight->drop_per_m2;
    const float eye_v = wedge->eye_v, s2 = s[2], c3 = c[3];
    const int width = wedge->width;
    for (int j = 0; j < width; j++)
        wedge->highest[j] = NO_RISE;
    for (int k = 0; k < LINES; k++) {
        const float u = (float)u_of(wedge, k), s0 = s[0] * u * u, s1 = s[1] * u;
        const float c0 = c[0] * u * u * u, c1 = c[1] * u * u, c2 = c[2] * u;
        float *heights = wedge->heights[k], *distances_m2 = wedge->distances_m2[k];
#pragma omp simd
        for (int j = 0; j < width; j++) {
            const float v = (float)j - eye_v, square = s0 + v * (s1 + v * s2);
            distances_m2[j] = max_float(square + c0 + v * (c1 + v * (c2 + v * c3)), square / 4);
            heights[j] = heights[j] - eye_m - drop * distances_m2[j];
            wedge->highest[j] = max_float(wedge->highest[j], heights[j]);
        }
    }
}

/* Marks the bundles whose rise the strip's ground may reach. */
static void find_live(struct wedge *wedge)
{
    const double near = u_of(wedge, 0), far = u_of(wedge, LINES - 1);
    for (int bundle = 0; bundle < BUNDLES; bundle++) {
        const int ray = bundle * BUNDLE;
        const double low = fmin(v_of(wedge, ray, near), v_of(wedge, ray, far));
        const double high = fmax(v_of(wedge, ray + BUNDLE, near), v_of(wedge, ray + BUNDLE, far));
        const int last = min_int((int)(high - wedge->first_v) + 1, wedge->width - 1);
        float highest = NO_RISE, rise = -NO_RISE;
        for (int j = max_int((int)(low - wedge->first_v), 0); j <= last; j++)
            highest = max_float(highest, wedge->highest[j]);
        for (int i = 0; i <= BUNDLE; i++)
            rise = min_float(rise, wedge->rises[ray + i]);
        wedge->live[bundle] = near <= 0 || highest > rise * (rise > 0 ? near : far);
    }
}

/* Within a cell, the surface under a ray is a parabola, which stands `bulge` / 4 above its chord.
 * Returns the greatest rise, from where that parabola most exceeds the rise so far. */
IN_LOOP float rise_over(float rise, float u, float length, float from, float to, float bulge)
{
    const float end = u + length;
    rise = max_float(rise, end > 0 ? to / end : NO_RISE);
    const float share = 0.5F + (to - from - rise * length) / (2 * bulge);
    const float there = u + length * share;
    const float inner = (from + (to - from + bulge * (1 - share)) * share) / there;
    /* One comparison, as GCC does not vectorise several. */
    const float within = min_float(min_float(share * (1 - share), bulge), there);
    return max_float(rise, within > 0 ? inner : NO_RISE);
}

/* Ray i passes through v = first + i * apart, on the line `back` lines before the one that it is
 * taken to. The eye anchors the fan. A cell anchors its own ray, which then ends on it exactly. */
struct anchor {
    float first, apart, back;
};

/* Takes a bundle of rays from line k - 1 to line k. On the way, each can cross only one row of
 * centres. The heights are fetched in a loop of their own, so that the others vectorise. */
IN_LOOP void advance_bundle(const struct wedge *wedge, int k, struct anchor anchor,
                            const float *restrict slopes, float *restrict rises)
{
    const float *near = wedge->heights[k - 1], *far = wedge->heights[k];
    const float u = (float)u_of(wedge, k - 1);
    int rows[BUNDLE];
    float nears[3][BUNDLE], fars[3][BUNDLE];
#pragma omp simd
    for (int i = 0; i < BUNDLE; i++)
        rows[i] =
            (int)(anchor.first + anchor.apart * (float)i + slopes[i] * (anchor.back - 0.5F) + 0.5F);
    int astray = 0;
#pragma omp simd reduction(| : astray)
    for (int i = 0; i < BUNDLE; i++)
        astray |= rows[i] - rows[0] - i;
    /* Near the eye, a whole bundle meets the same cells. Far from it, the rays are a cell apart. */
    const bool same = anchor.apart == 0 && rows[0] == rows[BUNDLE - 1], apart = !astray;
#pragma GCC unroll 3
    for (int side = 0; side < 3; side++)
        if (apart) {
            memcpy(nears[side], near + rows[0] + side - 1, sizeof nears[side]);
            memcpy(fars[side], far + rows[0] + side - 1, sizeof fars[side]);
        } else if (same) {
#pragma omp simd
            for (int i = 0; i < BUNDLE; i++) {
                nears[side][i] = near[rows[0] + side - 1];
                fars[side][i] = far[rows[0] + side - 1];
            }
        } else {
            for (int i = 0; i < BUNDLE; i++) {
                nears[side][i] = near[rows[i] + side - 1];
                fars[side][i] = far[rows[i] + side - 1];
            }
        }
#pragma omp simd
    for (int i = 0; i < BUNDLE; i++) {
        const float slope = slopes[i];
        const float after =
            anchor.first + anchor.apart * (float)i - (float)rows[i] + slope * anchor.back;
        const float before = after - slope;
        const float ending = after + 1e-6F * before; /* on the row itself, the side it came from */
        const float near_on = nears[1][i], near_less = nears[0][i], near_more = nears[2][i];
        const float far_on = fars[1][i], far_less = fars[0][i], far_more = fars[2][i];
        /* The change towards the next row, on the side that the ray is on at each end. */
        const float near_first = (before < 0 ? near_less : near_more) - near_on;
        const float far_first = (before < 0 ? far_less : far_more) - far_on;
        const float near_second = (ending < 0 ? near_less : near_more) - near_on;
        const float far_second = (ending < 0 ? far_less : far_more) - far_on;
        const float from = near_on + fabsf(before) * near_first;
        const float to = far_on + fabsf(after) * far_second;
        const bool crosses = before * after < 0;
        const float share = crosses ? -before / slope : 0;
        const float middle = crosses ? mix_float(near_on, far_on, share) : from;
        const float rise = rise_over(rises[i], u, share, from, middle,
                                     (far_first - near_first) * share * fabsf(before));
        const float outward = fabsf(after) - (crosses ? 0 : fabsf(before));
        rises[i] = rise_over(rise, u + share, 1 - share, middle, to,
                             (near_second - far_second) * (1 - share) * outward);
    }
}

/* `count` is rounded up to whole bundles. */
VECTORISED static void advance(const struct wedge *wedge, int k, struct anchor anchor,
                               const float *restrict slopes, float *restrict rises, int count)
{
    for (int i = 0; u_of(wedge, k) > 0 && i < count; i += BUNDLE) {
        advance_bundle(wedge, k, anchor, slopes + i, rises + i);
        anchor.first += anchor.apart * BUNDLE;
    }
}

/* To within 2e-6, and the same on every machine. */
IN_LOOP float natural_log(float value)
{
    int32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    const int32_t twos = (bits - 0x3f3504f3) >> 23; /* leaves 0.707 to 1.414 */
    bits -= twos * (1 << 23);
    float rest = 0;
    memcpy(&rest, &bits, sizeof rest);
    const float t = (rest - 1) / (rest + 1);
    return (float)twos * (float)M_LN2 + t * (2 + t * t * (2.0F / 3 + t * t * 0.4F));
}

VECTORISED static void sample_rays(const struct wedge *wedge, int k, float *restrict slopes,
                                   float *restrict rises)
{
    const double per_u = 1 / u_of(wedge, k), eye_v = wedge->quarter->eye_v - wedge->first_v;
    const float fan = (float)wedge->quarter->fan, first_ray = (float)wedge->first_ray;
    const float *restrict rays = wedge->rises;
    const int from = wedge->from[k], to = wedge->to[k];
    int before[ACROSS];
    float shares[ACROSS];
#pragma omp simd
    for (int j = from; j < to; j++) {
        slopes[j] = (float)((j - eye_v) * per_u);
        const float ray = slopes[j] * fan - first_ray;
        before[j] = clamp_int((int)ray, 0, WEDGE - 1);
        shares[j] = ray - (float)before[j];
    }
    for (int j = from; j < to; j++)
        rises[j] = mix_float(rays[before[j]], rays[before[j] + 1], shares[j]);
}

VECTORISED static void encode_line(struct wedge *wedge, int k, const float *restrict rises,
                                   double farthest_m)
{
    const struct coding coding = CODING_OF_NEEDED;
    const float u = (float)u_of(wedge, k), per_low = (float)(1 / coding.low);
    const float codes_per_log = (float)(coding.top / log(coding.high / coding.low));
    const float codes_per_m = (float)(UINT16_MAX / farthest_m);
    const float radius_m2 = (float)fmin(wedge->sight->radius_m * wedge->sight->radius_m, 1e30);
    const float *restrict heights = wedge->heights[k], *restrict distances_m2 =
                                                           wedge->distances_m2[k];
    uint16_t *restrict needed = wedge->needed[k], *restrict depth = wedge->depth[k];
    const int from = wedge->from[k], to = wedge->to[k];
#pragma omp simd
    for (int j = from; j < to; j++) {
        const float rounding_m = 4 * FLT_EPSILON * fabsf(heights[j]);
        const float ratio = max_float(1, (rises[j] * u - heights[j] - rounding_m) * per_low);
        const float code = min_float(NEEDED_UNKNOWN - 1, natural_log(ratio) * codes_per_log + 0.5F);
        const float depth_m = sqrtf(distances_m2[j] + heights[j] * heights[j]);
        const bool known = (depth_m >= 0) & (distances_m2[j] <= radius_m2);
        needed[j] = (uint16_t)(int)(known ? code : NEEDED_UNKNOWN);
        depth[j] = (uint16_t)(int)min_float(UINT16_MAX, depth_m * codes_per_m + 0.5F);
    }
}

/* The rays stand OWN_LINES before line k, and are then moved on by one. */
static void sweep_line(struct wedge *wedge, int k, double farthest_m)
{
    float slopes[ACROSS], rises[ACROSS];
    sample_rays(wedge, k, slopes, rises);
    for (int first = 0, end = 0; first < BUNDLES; first = end + 1) {
        for (end = first; wedge->live[end];)
            end++;
        if (end == first)
            continue;
        const int from = cell_after(wedge, first * BUNDLE, k);
        const int cells = cell_after(wedge, end * BUNDLE, k) - from;
        float own_slopes[ACROSS + BUNDLE], own_rises[ACROSS + BUNDLE];
        memcpy(own_slopes, slopes + from, (size_t)cells * sizeof *slopes);
        memcpy(own_rises, rises + from, (size_t)cells * sizeof *rises);
        for (int i = cells; cells && i < cells + BUNDLE; i++) {
            own_slopes[i] = own_slopes[cells - 1];
            own_rises[i] = 0;
        }
        for (int line = k - OWN_LINES + 1; line <= k; line++)
            advance(wedge, line, (struct anchor){ (float)from, 1, (float)(line - k) }, own_slopes,
                    own_rises, cells);
        memcpy(rises + from, own_rises, (size_t)cells * sizeof *rises);
        const int ray = first * BUNDLE;
        const struct anchor eye = { wedge->eye_v, 0, (float)u_of(wedge, k - OWN_LINES + 1) };
        advance(wedge, k - OWN_LINES + 1, eye, wedge->slopes + ray, wedge->rises + ray,
                (end - first) * BUNDLE + (end == BUNDLES));
    }
    encode_line(wedge, k, rises, farthest_m);
}

static void store_strip(const struct wedge *wedge, int end, const struct sight_planes *planes)
{
    const struct rect rect = wedge->sight->rect;
    for (int k = OWN_LINES; wedge->quarter->by_rows && k < end; k++) {
        const int from = wedge->from[k];
        if (from >= wedge->to[k])
            continue;
        const size_t at = rect_index(rect, wedge->first_v + from, line_of(wedge, k));
        const size_t bytes = (size_t)(wedge->to[k] - from) * sizeof(uint16_t);
        memcpy(planes->needed + at, wedge->needed[k] + from, bytes);
        memcpy(planes->depth + at, wedge->depth[k] + from, bytes);
    }
    const int first_x = line_of(wedge, 0) - rect.x, step = wedge->quarter->step;
    const int first = min_int(wedge->from[OWN_LINES], wedge->from[end - 1]);
    const int last = max_int(wedge->to[OWN_LINES], wedge->to[end - 1]);
    for (int j = first; !wedge->quarter->by_rows && j < last; j++) {
        const size_t at = rect_index(rect, rect.x, wedge->first_v + j);
        uint16_t *needed = planes->needed + at, *depth = planes->depth + at;
        for (int k = OWN_LINES; k < end; k++)
            if (j >= wedge->from[k] && j < wedge->to[k]) {
                needed[first_x + k * step] = wedge->needed[k][j];
                depth[first_x + k * step] = wedge->depth[k][j];
            }
    }
}

static void sweep_wedge(struct wedge *wedge, const struct sight_ground *ground,
                        const struct sight_planes *planes)
{
    const struct quarter *quarter = wedge->quarter;
    for (int i = 0; i < WEDGE + BUNDLE; i++) {
        wedge->slopes[i] = (float)(wedge->first_ray + min_int(i, WEDGE)) / (float)quarter->fan;
        wedge->rises[i] = NO_RISE;
    }
    for (wedge->start = 0; wedge->start < quarter->lines; wedge->start += STRIP) {
        const double near = u_of(wedge, 0), far = u_of(wedge, LINES - 1);
        const double low = fmin(v_of(wedge, 0, near), v_of(wedge, 0, far));
        const double high = fmax(v_of(wedge, WEDGE, near), v_of(wedge, WEDGE, far));
        if (wedge->start && (low > quarter->v_high + 1 || high < quarter->v_low - 1))
            return;
        wedge->first_v = (int)floor(low) - 3;
        wedge->width = (int)ceil(high) + 4 - wedge->first_v;
        wedge->eye_v = (float)(quarter->eye_v - wedge->first_v);
        copy_strip(wedge, ground);
        bend_strip(wedge);
        find_live(wedge);
        const int end = OWN_LINES + min_int(STRIP, quarter->lines - wedge->start);
        for (int k = OWN_LINES; k < end; k++) {
            wedge->from[k] = cell_after(wedge, 0, k);
            wedge->to[k] = cell_after(wedge, WEDGE, k);
            sweep_line(wedge, k, planes->farthest_m);
        }
        store_strip(wedge, end, planes);
    }
}

static struct quarter quarter_of(const struct sight *sight, bool by_rows, int step)
{
    const struct rect rect = sight->rect;
    const double eye_u = by_rows ? sight->y : sight->x;
    const int low = by_rows ? rect.y : rect.x,
              high = low + (by_rows ? rect.height : rect.width) - 1;
    struct quarter quarter = { by_rows, step, (int)(step > 0 ? floor(eye_u) + 1 : ceil(eye_u) - 1),
                               .eye_v = by_rows ? sight->x : sight->y,
                               .v_low = by_rows ? rect.x : rect.y };
    quarter.v_high = quarter.v_low + (by_rows ? rect.width : rect.height) - 1;
    quarter.first_u = fabs(quarter.first_line - eye_u);
    quarter.lines = step > 0 ? high - quarter.first_line + 1 : quarter.first_line - low + 1;
    quarter.fan = max_int((quarter.lines + WEDGE - 1) / WEDGE * WEDGE, FAN_LEAST);
    for (int i = 0; i < 3; i++)
        quarter.square[i] = (float)(sight->square[by_rows ? 2 - i : i] * (i == 1 ? step : 1));
    for (int i = 0; i < 4; i++)
        quarter.cubic[i] = (float)(sight->cubic[by_rows ? 3 - i : i] * (i % 2 ? 1 : step));
    return quarter;
}

bool sight_sweep(const struct sight *sight, const struct sight_ground *ground,
                 const struct sight_planes *planes, struct error *error)
{
    struct quarter quarters[4];
    int wedges = 0;
    for (int i = 0; i < 4; i++) {
        quarters[i] = quarter_of(sight, i / 2, i % 2 ? -1 : 1);
        wedges = max_int(wedges, 2 * quarters[i].fan / WEDGE);
    }
    if (sight->x == floor(sight->x) && sight->y == floor(sight->y)) {
        const size_t under_eye = rect_index(sight->rect, (int)sight->x, (int)sight->y);
        planes->needed[under_eye] = planes->depth[under_eye] = 0;
    }
    bool ok = true;
#pragma omp parallel reduction(&& : ok)
    {
        struct wedge *wedge = calloc(1, sizeof *wedge);
        ok = wedge != NULL;
#pragma omp for schedule(dynamic)
        for (int i = 0; i < 4 * wedges; i++) {
            const struct quarter *quarter = &quarters[i / wedges];
            const int first_ray = i % wedges * WEDGE - quarter->fan;
            if (!wedge || first_ray >= quarter->fan)
                continue;
            wedge->sight = sight;
            wedge->quarter = quarter;
            wedge->first_ray = first_ray;
            sweep_wedge(wedge, ground, planes);
        }
        free(wedge);
    }
    return ok || fail(error, "out of memory");
}
