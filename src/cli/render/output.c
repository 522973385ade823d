#include "cli/render/output.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Finds %d or %04d in the file's own name. The name is never used as a format. */
static void find_number(struct frame_output *outlet)
{
    for (const char *at = basename(outlet->name); (at = strchr(at, '%')); at++) {
        const int zeros = at[1] == '0', widths = at[1 + zeros] >= '1' && at[1 + zeros] <= '9';
        if (at[1 + zeros + widths] == 'd') {
            outlet->number_at = (int)(at - outlet->name);
            outlet->number_length = 2 + zeros + widths;
            outlet->digits = widths ? at[1 + zeros] - '0' : 1;
        }
    }
}

void outlet_path(const struct frame_output *outlet, int frame, char path[PATH_MAX])
{
    if (outlet->number_length)
        snprintf(path, PATH_MAX, "%.*s%0*d%s", outlet->number_at, outlet->name, outlet->digits,
                 frame, outlet->name + outlet->number_at + outlet->number_length);
    else
        snprintf(path, PATH_MAX, "%s", outlet->name);
}

static bool names_video(const char *name)
{
    const char *extension = strrchr(name, '.');
    return strcmp(name, "-") == 0 || (extension && strcasecmp(extension, ".y4m") == 0);
}

static bool check_kind(const struct frame_output *outlet, int frames, struct error *error)
{
    static const char *const FILMS[] = { ".mp4", ".mkv", ".mov", ".webm", ".avi", ".gif" };
    const char *extension = strrchr(outlet->name, '.');
    for (size_t i = 0; extension && frames > 1 && i < COUNT_OF(FILMS); i++)
        if (strcasecmp(extension, FILMS[i]) == 0)
            return fail_usage(
                error,
                "%s: ffmpeg makes that format. End the command with -o - | ffmpeg -i - film%s",
                outlet->name, FILMS[i]);
    if (outlet->kind != OUTLET_FILES && outlet->type == SAMPLES_FLOAT)
        return fail_usage(error,
                          "%s would be a %s, which cannot hold --float values. Write numbered "
                          "frames, as in -o frame%%04d.tif.",
                          outlet->name, outlet->kind == OUTLET_VIDEO ? "video" : "contact sheet");
    if (outlet->kind == OUTLET_SHEET && frames > SHEET_FRAMES_MOST)
        return fail_usage(error,
                          "a contact sheet holds up to %d frames, and this sequence has %d. Take a "
                          "longer --step, or write numbered frames with -o frame%%04d.png.",
                          SHEET_FRAMES_MOST, frames);
    return true;
}

bool outlet_plan(struct frame_output *outlet, const char *name, enum sample_type type,
                 const struct render_job *job, const struct timetable *timetable,
                 struct error *error)
{
    outlet->name = name;
    if (names_video(name))
        outlet->kind = OUTLET_VIDEO;
    else if (timetable->sequence)
        find_number(outlet);
    if (outlet->kind != OUTLET_VIDEO && timetable->sequence && !outlet->number_length)
        outlet->kind = OUTLET_SHEET;
    outlet->type = outlet->kind != OUTLET_FILES && type == SAMPLES_UINT16 ? SAMPLES_DISPLAY : type;
    if (!check_kind(outlet, timetable->frames, error))
        return false;
    char path[PATH_MAX];
    for (int frame = outlet->number_length ? timetable->frames - 1 : 0; frame >= 0; frame--) {
        outlet_path(outlet, frame, path);
        if (!render_job_spares_inputs(job, path, error))
            return false;
    }
    outlet_path(outlet, 0, path);
    return outlet->kind == OUTLET_VIDEO ? video_begin(&outlet->video, name, error)
                                        : picture_check_path(path, outlet->type, error);
}

bool outlet_begin(struct frame_output *outlet, struct render_job *job,
                  const struct timetable *timetable, struct error *error)
{
    return outlet->kind != OUTLET_SHEET || sheet_begin(&outlet->sheet, job, timetable, error);
}

bool outlet_put(struct frame_output *outlet, const struct render_job *job, int index,
                const struct held_frame *frame, struct error *error)
{
    if (outlet->kind == OUTLET_VIDEO)
        return video_put(&outlet->video, &frame->picture, frame->samples, error);
    if (outlet->kind == OUTLET_SHEET) {
        sheet_put(&outlet->sheet, job, index, frame->samples);
        return true;
    }
    char path[PATH_MAX];
    outlet_path(outlet, index, path);
    return picture_write(path, &frame->picture, frame->samples, error);
}

bool outlet_finish(struct frame_output *outlet, struct error *error)
{
    if (outlet->kind == OUTLET_VIDEO)
        return video_finish(&outlet->video, error);
    return outlet->kind != OUTLET_SHEET || canvas_write(outlet->sheet.canvas, outlet->name, error);
}

void outlet_close(struct frame_output *outlet)
{
    canvas_free(outlet->sheet.canvas);
    video_close(&outlet->video);
}
