#include "cli/render/output.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Finds %d or %04d in the file's own name. The name is never used as a format. */
static void find_number(struct frame_output *output)
{
    for (const char *at = basename(output->name); (at = strchr(at, '%')); at++) {
        const int zeros = at[1] == '0', widths = at[1 + zeros] >= '1' && at[1 + zeros] <= '9';
        if (at[1 + zeros + widths] == 'd') {
            output->number_at = (int)(at - output->name);
            output->number_length = 2 + zeros + widths;
            output->digits = widths ? at[1 + zeros] - '0' : 1;
        }
    }
}

static void frame_output_path(const struct frame_output *output, int frame, char path[PATH_MAX])
{
    if (output->number_length)
        snprintf(path, PATH_MAX, "%.*s%0*d%s", output->number_at, output->name, output->digits,
                 frame, output->name + output->number_at + output->number_length);
    else
        snprintf(path, PATH_MAX, "%s", output->name);
}

static bool names_video(const char *name)
{
    const char *extension = strrchr(name, '.');
    return strcmp(name, "-") == 0 || (extension && strcasecmp(extension, ".y4m") == 0);
}

static bool check_kind(const struct frame_output *output, int frames, struct error *error)
{
    static const char *const FILMS[] = { ".mp4", ".mkv", ".mov", ".webm", ".avi", ".gif" };
    const char *extension = strrchr(output->name, '.');
    for (size_t i = 0; extension && frames > 1 && i < COUNT_OF(FILMS); i++)
        if (strcasecmp(extension, FILMS[i]) == 0)
            return fail_usage(
                error,
                "%s: ffmpeg makes that format. End the command with -o - | " VIDEO_ENCODER
                " film%s",
                output->name, FILMS[i]);
    if (output->cog &&
        (output->kind != OUTPUT_FILES || !extension || strncasecmp(extension, ".tif", 4) != 0))
        return fail_usage(error,
                          "--cog writes GeoTIFFs, and %s would not be one. End the name in .tif, "
                          "or in %%04d.tif for a sequence.",
                          output->name);
    if (output->kind != OUTPUT_FILES && output->type == SAMPLES_FLOAT)
        return fail_usage(error,
                          "%s would be a %s, which cannot hold --float values. Write numbered "
                          "frames, as in -o frame%%04d.tif.",
                          output->name, output->kind == OUTPUT_VIDEO ? "video" : "contact sheet");
    if (output->kind == OUTPUT_SHEET && frames > SHEET_FRAMES_MOST)
        return fail_usage(error,
                          "a contact sheet holds up to %d frames, and this sequence has %d. Take a "
                          "longer --step, or write numbered frames with -o frame%%04d.png.",
                          SHEET_FRAMES_MOST, frames);
    return true;
}

bool frame_output_plan(struct frame_output *output, const char *name, enum sample_type type,
                       const struct timetable *timetable, struct error *error)
{
    output->name = name;
    if (names_video(name))
        output->kind = OUTPUT_VIDEO;
    else if (timetable->sequence)
        find_number(output);
    if (output->kind != OUTPUT_VIDEO && timetable->sequence && !output->number_length)
        output->kind = OUTPUT_SHEET;
    output->type = output->kind != OUTPUT_FILES && type == SAMPLES_UINT16 ? SAMPLES_DISPLAY : type;
    if (!check_kind(output, timetable->frames, error))
        return false;
    char path[PATH_MAX];
    for (int frame = output->number_length ? timetable->frames - 1 : 0; frame >= 0; frame--) {
        frame_output_path(output, frame, path);
        const bool piped = strcmp(path, "-") == 0;
        if (piped ? !ledger_add_output("standard output", "/dev/stdout", output, error)
                  : !output_reserve(path, output, error))
            return false;
    }
    frame_output_path(output, 0, path);
    return output->kind == OUTPUT_VIDEO ? video_begin(&output->video, name, error)
                                        : picture_check_for(path, output->type, output, error);
}

bool frame_output_put(struct frame_output *output, struct renderer *renderer,
                      struct request request, struct error *error)
{
    struct frame *frame = &output->frame;
    request.samples = output->type;
    request.cog = output->cog;
    if (output->kind == OUTPUT_FILES) {
        char path[PATH_MAX];
        frame_output_path(output, request.frame_number, path);
        return renderer_write(renderer, &request, path, error);
    }
    if (!renderer_draw_frame(renderer, &request, frame, error))
        return false;
    if (output->kind == OUTPUT_VIDEO)
        return video_put(&output->video, &frame->picture, frame->samples, error);
    sheet_put(&output->sheet, request.frame_number, frame);
    return true;
}

bool frame_output_finish(struct frame_output *output, struct error *error)
{
    if (output->kind == OUTPUT_VIDEO)
        return video_finish(&output->video, error);
    return output->kind != OUTPUT_SHEET || canvas_write(output->sheet.canvas, output->name, error);
}

void frame_output_close(struct frame_output *output)
{
    canvas_free(output->sheet.canvas);
    video_close(&output->video);
    free(output->frame.samples);
}
