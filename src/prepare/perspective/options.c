#include "prepare/perspective/options.h"

#define FIELD(name) offsetof(struct camera_options, name)

const struct option camera_option_table[] = {
    { "view", "auto|plan", "choose a good camera, or ignore any camera and look from above",
      FIELD(view), .kind = OPTION_CHOICE },
    { "camera", "X,Y[,Z]",
      "where the camera stands, in the terrain's coordinates or as 46.8N,9.8E; Z in metres",
      FIELD(place), OPTION_PLACE, .most = 3 },
    { "above", "METRES", "the camera's height above the ground, in place of Z (2)", FIELD(above_m),
      OPTION_NUMBERS, .low = 0.01, .high = 1e7 },
    { "look-at", "X,Y[,Z]", "the point in the middle of the picture; on the ground without Z",
      FIELD(look_at), OPTION_PLACE, .most = 3 },
    { "heading", "DEG", "where the camera faces, clockwise from true north", FIELD(heading_deg),
      OPTION_NUMBERS, .low = -360, .high = 360 },
    { "pitch", "DEG", "how far the camera tilts up; negative looks down", FIELD(pitch_deg),
      OPTION_NUMBERS, .low = -90, .high = 90 },
    { "roll", "DEG", "how far the camera leans; positive lowers its right side (0)",
      FIELD(roll_deg), OPTION_NUMBERS, .low = -360, .high = 360 },
    { "panorama", NULL, "look all the way round: an equirectangular picture (4096x2048)",
      FIELD(panorama), .kind = OPTION_FLAG },
    { "fov", "DEG", "the horizontal field of view (50)", FIELD(fov_deg), OPTION_NUMBERS,
      .low = 0.01, .high = 170 },
    { "size", "WxH", "the size of the picture (1920x1080 in perspective)", FIELD(size), OPTION_SIZE,
      .low = 1, .high = 16384 },
    { "supersample", "N", "cast N x N rays in every pixel (one, and four on edges)",
      FIELD(supersample), OPTION_INTEGER, .low = 1, .high = 4 },
    { 0 },
};

bool camera_is_asked_for(const struct camera_options *options)
{
    if (options->view != VIEW_NOT_GIVEN)
        return options->view == VIEW_AUTO;
    return options->place.count || options->look_at.count || options->above_m.count ||
           options->heading_deg.count || options->pitch_deg.count || options->fov_deg.count ||
           options->roll_deg.count || options->panorama;
}

const struct numbers *camera_output_size(const struct camera_options *options,
                                         const struct numbers *output_size,
                                         const struct scene_facts *facts)
{
    const bool taken = facts->perspective && facts->camera.width == options->size.at[0] &&
                       facts->camera.height == options->size.at[1];
    return output_size->count || taken ? output_size : &options->size;
}

void camera_warn_of_idle_size(const struct camera_options *options, const struct scene_facts *facts,
                              const struct reporter *reporter)
{
    static const struct numbers NONE;
    if (options->view != VIEW_PLAN && camera_output_size(options, &NONE, facts)->count)
        report_remark(reporter, REMARK_WARNING,
                      "--size is ignored, as there is no camera to set. Size a plan with "
                      "--resolution or --extent.");
}
