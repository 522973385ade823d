#include "analysis/deshade/deshade.h"

#include <string.h>

#include "analysis/deshade/files.h"
#include "photo/check_sheet.h"
#include "raster/write/picture.h"
#include "scene/rect.h"

enum { PART_SIDE = 4 * DESHADE_TILE };

#define AT(field) offsetof(struct deshade_options, field)

const struct option deshade_option_table[] = {
    { "output", "FILE", "the albedo, as a Float32 GeoTIFF", AT(output), .kind = OPTION_TEXT },
    { "quality", "FILE", "a GeoTIFF that is 0 where the albedo can be trusted", AT(quality),
      .kind = OPTION_TEXT },
    { "trusted-only", NULL, "leave all other pixels as no data", AT(trusted_only),
      .kind = OPTION_FLAG },
    { "keep-noise", NULL, "do not filter the sensor's noise", AT(keep_noise), .kind = OPTION_FLAG },
    { "cloud-mask", "FILE", "0 where it is clear; or QA_PIXEL or SCL (default: a product's own)",
      AT(cloud_mask), .kind = OPTION_PATH },
    { "clear-mask", "FILE", "the reverse: 0 under cloud", AT(clear_mask), .kind = OPTION_PATH },
    { "z-unit", "UNIT", "the unit of the heights: m, ft, us-ft, cm, or metres in one unit",
      AT(ground.z_unit), .kind = OPTION_TEXT },
    { "crs", "CRS", "the terrain's CRS, when the file has none or a wrong one", AT(ground.crs),
      .kind = OPTION_TEXT },
    { 0 },
};

struct deshade_task {
    const struct deshade_options *options;
    const struct reporter *reporter;
    json_object *summary, *notes;
    struct deshade_source source;
    struct deshade_file albedo, quality;
    int64_t pixels, trusted, doubted[DOUBT_REASONS];
};

static void keep_note(void *context, enum remark_kind kind, const char *text)
{
    const struct deshade_task *task = context;
    if (kind == REMARK_NOTE)
        json_put_text(task->notes, NULL, text);
    else
        report_remark(task->reporter, kind, "%s", text);
}

static void pass_progress(void *context, const char *name, double share_done)
{
    report_progress(((const struct deshade_task *)context)->reporter, name, share_done);
}

static bool check_request(const struct texts *dtms, const struct deshade_options *options,
                          struct error *error)
{
    if (!dtms->count || !options->photo.images.count || !options->output)
        return fail_usage(error, "deshade needs a terrain, an image and a file to write, as in: "
                                 "deshade dem.tif --image photo.tif -o albedo.tif");
    if (options->cloud_mask && options->clear_mask)
        return fail_usage(error, "--cloud-mask and --clear-mask both mark clouds. Give one.");
    const char *sheet = options->photo.check_sheet;
    return picture_check_path(options->output, SAMPLES_FLOAT, error) &&
           (!options->quality || picture_check_path(options->quality, SAMPLES_FLOAT, error)) &&
           (!sheet || picture_check_path(sheet, SAMPLES_DISPLAY, error));
}

static void tally_doubts(struct deshade_task *task, const struct planes *albedo,
                         const struct planes *quality)
{
    for (size_t i = 0; i < plane_cells(quality); i++) {
        if (isnan(quality->at[i]))
            continue;
        const int code = (int)quality->at[i];
        task->pixels++;
        task->trusted += code == 0;
        for (int reason = 0; reason < DOUBT_REASONS; reason++)
            task->doubted[reason] += code >> reason & 1;
        for (int band = 0; code && task->options->trusted_only && band < albedo->count; band++)
            plane_at(albedo, band)[i] = NAN;
    }
}

static bool write_part(struct deshade_task *task, struct rect rect, struct error *error)
{
    const struct grid grid = grid_crop(&task->source.local, rect);
    LOCAL_PLANES albedo = { 0 }, quality = { 0 };
    struct photo_group group = task->source.group;
    if (task->options->keep_noise)
        memset(group.noise, 0, sizeof group.noise);
    if (!photo_group_assess(&albedo, &quality, &group, &grid, error))
        return false;
    tally_doubts(task, &albedo, &quality);
    return deshade_file_put(&task->albedo, rect, &albedo, error) &&
           deshade_file_put(&task->quality, rect, &quality, error);
}

static bool write_files(struct deshade_task *task, struct error *error)
{
    const struct deshade_options *options = task->options;
    const struct rect whole = grid_rect(&task->source.grid);
    bool ok = deshade_file_begin_albedo(&task->albedo, options->output, &task->source, error) &&
              (!options->quality ||
               deshade_file_begin_quality(&task->quality, options->quality, &task->source, error));
    for (int y = 0; ok && y < whole.height; y += PART_SIDE)
        for (int x = 0; ok && x < whole.width; x += PART_SIDE) {
            const struct rect part =
                rect_overlap(whole, (struct rect){ x, y, PART_SIDE, PART_SIDE });
            ok = write_part(task, part, error);
            report_progress(task->reporter, "deshading",
                            (double)(area(whole.width, y) + area(x + part.width, part.height)) /
                                (double)rect_cells(whole));
        }
    if (ok && task->source.photograph->clouds && task->trusted == 0)
        report_remark(task->reporter, REMARK_WARNING,
                      "no pixel of %s can be trusted. Check the mask: --cloud-mask is 0 where it "
                      "is clear, and --clear-mask is the reverse.",
                      options->output);
    return ok && deshade_file_close(&task->albedo, error) &&
           deshade_file_close(&task->quality, error) &&
           (!options->photo.check_sheet ||
            photo_sheet_write(options->photo.check_sheet, &task->source.group, error)) &&
           (!options->quality || deshade_file_commit(&task->quality, &task->source.grid, error)) &&
           deshade_file_commit(&task->albedo, &task->source.grid, error);
}

static void put_band(json_object *bands, const struct deshade_source *source, int band)
{
    const struct photo_group *group = &source->group;
    json_object *object = json_put_object(bands, NULL);
    g_autofree char *name = deshade_source_band_name(source, band);
    json_put_text(object, "name", name);
    if (group->method == DESHADE_PHYSICAL) {
        const struct photo_air *air = &group->physical.air[band];
        json_put_number(object, "haze", air->haze);
        json_put_number(object, "noise", group->noise[band]);
        json_put_number(object, "sky_light", air->sky / (air->sky + group->physical.level_beam));
    }
    if (group->method == DESHADE_MINNAERT)
        json_put_number(object, "k", group->classical.k[band]);
    if (group->method == DESHADE_C)
        json_put_number(object, "c", group->classical.c[band]);
}

static void summarise(const struct deshade_task *task)
{
    const struct photo_group *group = &task->source.group;
    json_object *root = task->summary;
    json_put_text(root, "method", DESHADE_METHOD_NAMES[group->method]);
    json_object *sun = json_put_object(root, "sun");
    json_put_number(sun, "azimuth", group->sun.known ? group->sun.sun.azimuth_deg : NAN);
    json_put_number(sun, "elevation", group->sun.known ? group->sun.sun.elevation_deg : NAN);
    json_object *shift = json_put_object(root, "shift");
    json_put_number(shift, "x", task->source.photograph->shift.x);
    json_put_number(shift, "y", task->source.photograph->shift.y);
    json_put_number(root, "exposure", group->exposure);
    json_object *bands = json_put_array(root, "bands");
    for (int band = 0; band < photograph_layer(task->source.photograph).bands; band++)
        put_band(bands, &task->source, band);
    json_put_integer(root, "pixels", task->pixels);
    json_object *shares = json_put_object(root, "shares");
    const double pixels = fmax((double)task->pixels, 1);
    json_put_number(shares, "trusted", (double)task->trusted / pixels);
    for (int reason = 0; reason < DOUBT_REASONS; reason++)
        json_put_number(shares, DOUBT_NAMES[reason], (double)task->doubted[reason] / pixels);
}

json_object *deshade_to_files(const struct texts *dtms, const struct deshade_options *options,
                              const struct reporter *reporter, struct error *error)
{
    g_autofree struct deshade_task *task =
        check_request(dtms, options, error) ? allocate(1, sizeof *task, error) : NULL;
    if (!task)
        return NULL;
    *task = (struct deshade_task){ options, reporter, .summary = json_object_new_object() };
    task->notes = json_put_array(task->summary, "notes");
    const struct reporter listener = { keep_note, pass_progress, task };
    const bool ok = deshade_source_open(&task->source, dtms, options, &listener, error) &&
                    write_files(task, error);
    if (ok)
        summarise(task);
    else
        json_object_put(task->summary);
    deshade_file_abandon(&task->albedo);
    deshade_file_abandon(&task->quality);
    deshade_source_close(&task->source);
    return ok ? task->summary : NULL;
}
