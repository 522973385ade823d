#include "prepare/save.h"

#include <glib.h>
#include <sys/statvfs.h>

#include "prepare/plan/pieces.h"
#include "prepare/plan/plan.h"
#include "scene/file/file.h"
#include "scene/rect.h"

enum { HORIZONS_FEWEST = 8 };

#define WORTH_ANNOUNCING_BYTES 1e9

static double free_bytes(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    struct statvfs disk;
    return statvfs(folder, &disk) == 0 ? (double)disk.f_bavail * (double)disk.f_frsize : INFINITY;
}

/* What goes into the file. Each plane is read once, and the horizons may be fewer than the plan's.
 */
struct saving {
    struct scene *plan;
    int horizons;
    struct scene_writer *writer;
    const struct reporter *reporter;
    double cells_done;
};

static struct bank saved_bank(const struct saving *saving, int place)
{
    struct bank bank = plan_bank_outline(saving->plan, place);
    bank.planes = bank.aimable ? saving->horizons : bank.planes;
    bank.read_once = true;
    return bank;
}

static double most_bytes(const struct saving *saving)
{
    const struct scene *plan = saving->plan;
    struct bank banks[SCENE_BANKS_MOST];
    for (int i = 0; i < plan->bank_count; i++)
        banks[i] = saved_bank(saving, i);
    return scene_file_most_bytes(plan->facts.width, plan->facts.height, banks, plan->bank_count,
                                 true);
}

static bool plan_for_disk(struct saving *saving, const char *path, struct error *error)
{
    struct scene *plan = saving->plan;
    const struct reporter *reporter = saving->reporter;
    const struct bank *horizon = scene_bank(plan, "horizon", error);
    if (!horizon)
        return false;
    const double room = free_bytes(path);
    const int asked = horizon->planes;
    saving->horizons = asked;
    while (horizon->aimable && saving->horizons > HORIZONS_FEWEST && most_bytes(saving) > room)
        saving->horizons /= 2;
    const double bytes = most_bytes(saving);
    if (saving->horizons < asked)
        report_remark(reporter, REMARK_WARNING,
                      "the disk has %.1f GB free, so %s keeps %d horizons, not %d. Pass --horizons "
                      "to choose.",
                      room / 1e9, path, saving->horizons, asked);
    if (bytes > WORTH_ANNOUNCING_BYTES || bytes > room)
        report_remark(
            reporter, bytes > room ? REMARK_WARNING : REMARK_NOTE,
            "%s will hold %d x %d cells and %d horizons: at most %.1f GB, of %.1f GB free.", path,
            plan->facts.width, plan->facts.height, saving->horizons, bytes / 1e9, room / 1e9);
    return true;
}

static bool put_bank(struct saving *saving, int place, struct rect piece, void *room,
                     struct error *error)
{
    struct scene *plan = saving->plan;
    int planes = 0;
    for (int i = 0; i < plan->bank_count; i++)
        planes += saved_bank(saving, i).planes;
    if (!scene_bank(plan, plan->banks[place].name, error))
        return false;
    const struct bank bank = saved_bank(saving, place);
    for (int plane = 0; plane < bank.planes; plane++) {
        if (!scene_read(plan, &bank, plane, 0, piece, room, error) ||
            !scene_writer_put(saving->writer, &bank, plane, piece, room, error))
            return false;
        saving->cells_done += (double)rect_cells(piece) / planes;
        report_progress(saving->reporter, "preparing",
                        saving->cells_done / (double)area(plan->facts.width, plan->facts.height));
    }
    return true;
}

static bool put_piece(struct saving *saving, struct rect piece, struct error *error)
{
    g_autofree float *room = allocate(rect_cells(piece), sizeof *room, error);
    bool ok = room != NULL;
    for (int place = 0; ok && place < saving->plan->bank_count; place++)
        ok = put_bank(saving, place, piece, room, error);
    return ok && plan_read_heights(saving->plan, piece, room, error) &&
           scene_writer_put_heights(saving->writer, piece, room, error);
}

bool scene_save(struct scene *scene, const struct ground_options *options, const char *path,
                const struct reporter *reporter, struct error *error)
{
    if (!scene_is_plan_in_the_making(scene))
        return scene_file_write(scene, path, reporter, error);
    struct saving saving = { scene, .reporter = reporter };
    if (!plan_for_disk(&saving, path, error))
        return false;
    const struct pieces pieces = pieces_of(&scene->facts, options);
    saving.writer = scene_writer_begin(path, pieces.width, pieces.height, error);
    bool ok = saving.writer != NULL;
    for (int i = 0; ok && i < pieces.count; i++)
        ok = put_piece(&saving, piece_at(&pieces, i), error);
    if (ok)
        return scene_writer_finish(saving.writer, &scene->facts, reporter, error);
    scene_writer_abandon(saving.writer);
    return false;
}
