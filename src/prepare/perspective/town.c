#include "prepare/perspective/town.h"

#include <glib.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "scene/plane_cache.h"
#include "scene/rect.h"

enum { CODES_KEPT = 1 << 25, THREADED_PIXELS = 1 << 12, SHADOW_STEPS = 96 };

/* A shadow on a wall is sought from this far out, clear of the steps of the wall's own cells. */
#define STAND_OFF_CELLS 1.0
#define STRIDE_GROWTH 1.04

static const double PLASTER[3] = { 0.44, 0.40, 0.34 };

struct town {
    struct scene *plan;
    struct rect all;
    float *height_m, highest_m; /* with the roofs */
    uint16_t *built;
    struct kept_plane *planes;
};

/* Needs the lock of the town's scene. */
static const uint16_t *plan_plane(struct town *town, const struct bank *bank, int plane,
                                  struct error *error)
{
    struct kept_plane *kept = plane_cache_take(&town->planes, bank, plane, 0);
    if (!kept) {
        plane_cache_trim(&town->planes, CODES_KEPT, 1);
        kept = plane_cache_new(&town->planes, bank, plane, 0, town->all, error);
        if (kept && !scene_read(town->plan, bank, plane, 0, town->all, kept->codes, error))
            g_clear_pointer(&kept, free);
    }
    return kept ? plane_cache_put(&town->planes, kept)->codes : NULL;
}

static size_t cell_near(const struct town *town, int column, int row)
{
    return cell_index(clamp_int(column, 0, town->all.width - 1),
                      clamp_int(row, 0, town->all.height - 1), town->all.width);
}

/* The cell itself or a neighbour that is built on, or that is not. Failing that, the cell. */
static size_t cell_where(const struct town *town, int column, int row, bool built)
{
    static const int STEPS[9][2] = { { 0, 0 }, { 1, 0 },  { -1, 0 }, { 0, 1 },  { 0, -1 },
                                     { 1, 1 }, { -1, 1 }, { 1, -1 }, { -1, -1 } };
    for (size_t i = 0; i < COUNT_OF(STEPS); i++) {
        const size_t cell = cell_near(town, column + STEPS[i][0], row + STEPS[i][1]);
        if ((town->built[cell] != 0) == built)
            return cell;
    }
    return cell_near(town, column, row);
}

static bool read_ground(struct scene *scene, const struct bank *bank, int plane, int level,
                        struct rect rect, uint16_t *codes, struct error *error)
{
    (void)level;
    struct town *town = scene->state;
    const uint16_t *all = plan_plane(town, bank, plane, error);
    for (int y = 0; all && y < rect.height; y++)
        for (int x = 0; x < rect.width; x++)
            *codes++ = all[cell_where(town, rect.x + x, rect.y + y, false)];
    return all != NULL;
}

static bool describe_ground(struct scene *scene, struct bank *bank, struct error *error)
{
    return scene_describe_like(((const struct town *)scene->state)->plan, bank, error);
}

/* Deep inside a building any height under the roof will do. */
static bool read_ground_heights(struct scene *scene, float *height_m, struct error *error)
{
    (void)error;
    const struct town *town = scene->state;
    float before_m = town->highest_m;
    for (int row = 0; row < town->all.height; row++)
        for (int column = 0; column < town->all.width; column++) {
            const size_t cell = cell_where(town, column, row, false);
            const float here_m = town->height_m[cell];
            *height_m++ = before_m = town->built[cell] ? min_float(here_m - 1, before_m) : here_m;
        }
    return true;
}

static void close_town(void *state)
{
    struct town *town = state;
    plane_cache_trim(&town->planes, 0, 0);
    scene_release(town->plan);
    free(town->height_m);
    free(town->built);
    free(town);
}

struct scene *town_new(struct scene *plan, struct error *error)
{
    static const struct scene_source SOURCE = { .read = read_ground,
                                                .describe = describe_ground,
                                                .heights = read_ground_heights,
                                                .close = close_town };
    struct town *town = allocate(1, sizeof *town, error);
    if (!town)
        return NULL;
    *town = (struct town){ scene_hold(plan),
                           { 0, 0, plan->facts.width, plan->facts.height },
                           .highest_m = -INFINITY };
    const size_t cells = rect_cells(town->all);
    struct scene *scene = scene_new(&plan->facts, &SOURCE, town, error);
    const struct bank *bank = scene ? scene_bank(plan, "building", error) : NULL;
    if (!bank || !(town->height_m = allocate(cells, sizeof *town->height_m, error)) ||
        !(town->built = allocate(cells, sizeof *town->built, error)) ||
        !scene_read_heights(plan, town->height_m, error) ||
        !scene_read(plan, bank, 0, 0, town->all, town->built, error) ||
        !scene_add_banks_of(scene, plan, error))
        g_clear_pointer(&scene, scene_release);
    for (size_t i = 0; scene && i < cells; i++)
        town->highest_m = max_float(town->highest_m, town->height_m[i]);
    return scene;
}

/* Those up to PAINT_GROUND need no plane of the plan. */
enum paint {
    PAINT_NORMAL,
    PAINT_EMERGENCE,
    PAINT_MIRROR,
    PAINT_HEIGHT,
    PAINT_DEPTH,
    PAINT_GROUND,
    PAINT_SKY_VIEW,
    PAINT_HORIZON,
    PAINT_ALBEDO,
    PAINT_AS_ROOF
};

/* A plain --albedo holds for walls too. */
static enum paint paint_of(const struct bank *bank)
{
    static const char *const NAMES[] = { "normal", "emergence", "mirror",  "height", "depth",
                                         "ground", "sky_view",  "horizon", "albedo" };
    enum paint paint = PAINT_NORMAL;
    while (paint < PAINT_AS_ROOF && !names_match(bank->name, NAMES[paint]))
        paint++;
    return paint == PAINT_ALBEDO && bank->coding.kind != CODING_SRGB ? PAINT_AS_ROOF : paint;
}

bool town_widens(const struct bank *bank)
{
    return paint_of(bank) != PAINT_AS_ROOF;
}

struct painter {
    const struct town *town;
    const struct bank *bank;
    enum paint paint;
    int plane;
    const uint16_t *codes; /* the plan's */
    struct lens lens;
    struct cell_axes axes;
    struct vector towards; /* the horizon's azimuth */
};

/* Blended between the cells around that are roofs at this height, or that are not built on. */
static double code_among(const struct painter *painter, double column, double row, float roof_m)
{
    const struct town *town = painter->town;
    const int left = (int)floor(column - 0.5), top = (int)floor(row - 0.5);
    double sum = 0, weights = 0;
    for (int i = 0; painter->bank->coding.kind != CODING_CLASS && i < 4; i++) {
        const int x = left + i % 2, y = top + i / 2;
        const size_t cell = cell_near(town, x, y);
        const double weight = (1 - fabs(column - 0.5 - x)) * (1 - fabs(row - 0.5 - y));
        if (isnan(roof_m) ? !town->built[cell] : fabsf(town->height_m[cell] - roof_m) < 0.1F) {
            sum += weight * painter->codes[cell];
            weights += weight;
        }
    }
    return weights > 1e-3 ? sum / weights
                          : painter->codes[cell_where(town, (int)column, (int)row, !isnan(roof_m))];
}

/* The tangent of what stands nearby, from a point on a wall. */
static double near_tangent(const struct painter *painter, double x, double y, double altitude_m)
{
    const struct town *town = painter->town;
    const struct grid_step per_m =
        grid_step_of(painter->axes, painter->towards.east, painter->towards.north);
    double stride_m = 0.7 / hypot(per_m.columns, per_m.rows), along_m = stride_m, steepest = 0;
    for (int i = 0; i < SHADOW_STEPS && altitude_m + steepest * along_m < town->highest_m; i++) {
        const double column = x + along_m * per_m.columns, row = y + along_m * per_m.rows;
        if (!(column >= 0 && row >= 0 && column < town->all.width && row < town->all.height))
            break;
        const double rise_m =
            town->height_m[cell_index((int)column, (int)row, town->all.width)] - altitude_m;
        steepest = rise_m > steepest * along_m ? rise_m / along_m : steepest;
        along_m += stride_m *= STRIDE_GROWTH;
    }
    return steepest;
}

static double wall_value(const struct painter *painter, const struct prism_hit *hit,
                         struct vector normal)
{
    const struct coding *coding = &painter->bank->coding;
    if (painter->paint == PAINT_ALBEDO)
        return PLASTER[painter->bank->planes == 3 ? painter->plane : 1];
    const struct grid_step out = grid_step_of(painter->axes, normal.east, normal.north);
    const double scale = STAND_OFF_CELLS / hypot(out.columns, out.rows);
    const double x = hit->column + scale * out.columns, y = hit->row + scale * out.rows;
    const double roof =
        coding_decode(coding, (uint16_t)code_among(painter, hit->column, hit->row, hit->roof_m));
    if (painter->paint == PAINT_HORIZON)
        return fmax(roof, degrees(atan(near_tangent(painter, x, y, hit->altitude_m))));
    /* An upright plane sees half of the roof's sky, and at its foot what the ground there sees. */
    const double foot = coding_decode(coding, (uint16_t)code_among(painter, x, y, NAN));
    const double foot_m = painter->town->height_m[cell_where(painter->town, (int)x, (int)y, false)];
    return mix(fmin(0.75 * foot, roof / 2), roof / 2,
               clamp((hit->altitude_m - foot_m) / (hit->roof_m - foot_m), 0, 1));
}

static double facing_value(const struct painter *painter, struct vector normal, struct vector ray)
{
    const double cosine = -dot(ray, normal);
    const struct vector mirrored = { ray.east + 2 * cosine * normal.east,
                                     ray.north + 2 * cosine * normal.north,
                                     ray.up + 2 * cosine * normal.up };
    double pair[2];
    direction_to_pair(mirrored, pair);
    return painter->paint == PAINT_EMERGENCE ? cosine : pair[painter->plane % 2];
}

static uint16_t code_of(const struct painter *painter, const struct prism_hit *hit, int x, int y)
{
    const struct coding *coding = &painter->bank->coding;
    const bool roof = hit->east == 0 && hit->north == 0;
    const struct vector normal = { hit->east, hit->north, roof };
    switch (painter->paint) {
    case PAINT_NORMAL:
        return coding_encode(coding, painter->plane ? normal.north : normal.east);
    case PAINT_EMERGENCE:
    case PAINT_MIRROR:
        return coding_encode(
            coding,
            facing_value(painter, normal, lens_direction(&painter->lens, x + 0.5, y + 0.5)));
    case PAINT_HEIGHT:
        return coding_encode(coding, hit->altitude_m);
    case PAINT_DEPTH:
        return coding_encode(coding, hit->depth_m);
    case PAINT_GROUND:
        return 1;
    default:
        return roof || painter->paint == PAINT_AS_ROOF
                   ? (uint16_t)lround(code_among(painter, hit->column, hit->row, hit->roof_m))
                   : coding_encode(coding, wall_value(painter, hit, normal));
    }
}

bool town_paint(struct scene *town, const struct scene_facts *view, const struct prism_hit *hits,
                const struct bank *bank, int plane, struct rect rect, uint16_t *codes,
                struct error *error)
{
    struct painter painter = { town->state,
                               bank,
                               paint_of(bank),
                               plane,
                               NULL,
                               lens_of(&view->camera),
                               metric_at(&view->metric, 0.5, 0.5).axes,
                               direction_towards(bank_azimuth_deg(bank, plane), 0) };
    if (painter.paint > PAINT_GROUND && !scene_has_bank(town, bank->name))
        return true; /* it depends on the ray alone */
    pthread_mutex_lock(&town->lock);
    const bool ok = painter.paint <= PAINT_GROUND ||
                    (painter.codes = plan_plane(town->state, bank, plane, error));
    if (ok) {
#pragma omp parallel for schedule(dynamic, 8) if (rect_cells(rect) > THREADED_PIXELS)
        for (int y = rect.y; y < rect.y + rect.height; y++)
            for (int x = rect.x; x < rect.x + rect.width; x++) {
                const struct prism_hit *hit = &hits[cell_index(x, y, view->width)];
                if (hit->depth_m > 0)
                    codes[rect_index(rect, x, y)] = code_of(&painter, hit, x, y);
            }
    }
    pthread_mutex_unlock(&town->lock);
    return ok;
}
