#include "analysis/roughness/survey.h"

#include <string.h>

#include "analysis/sun/spreadsheet.h"
#include "base/maths.h"

void survey_measure(struct pyramid_survey *survey)
{
#pragma omp parallel for collapse(2) schedule(dynamic)
    for (int azimuth = 0; azimuth <= SURVEY_AZIMUTHS / 2; azimuth++)
        for (int elevation = 0; elevation < SURVEY_ELEVATIONS; elevation++) {
            struct pyramid_light *lights = survey->lights[azimuth][elevation];
            pyramids_measure(survey->field, SURVEY_STEP_DEG * azimuth, SURVEY_STEP_DEG * elevation,
                             survey->sun_elevations_deg, survey->suns, lights);
            /* The sun's plane is a mirror. */
            if (azimuth > 0 && azimuth < SURVEY_AZIMUTHS / 2)
                memcpy(survey->lights[SURVEY_AZIMUTHS - azimuth][SURVEY_ELEVATIONS - 1 - elevation],
                       lights, (size_t)survey->suns * sizeof *lights);
        }
}

bool survey_write_table(const struct pyramid_survey *survey, const char *path, bool json,
                        FILE *screen, struct error *error)
{
    static const char *const COLUMNS[] = { "view_azimuth", "view_elevation", "rough", "smooth",
                                           "specular",     "sun_elevation",  NULL };
    struct spreadsheet sheet;
    if (!spreadsheet_open(&sheet, path, json ? "views" : NULL, screen, error))
        return false;
    spreadsheet_head(&sheet, COLUMNS);
    for (int sun = 0; sun < survey->suns; sun++)
        for (int azimuth = 0; azimuth < SURVEY_AZIMUTHS; azimuth++)
            for (int elevation = 0; elevation < SURVEY_ELEVATIONS; elevation++) {
                const struct pyramid_light light = survey->lights[azimuth][elevation][sun];
                spreadsheet_number(&sheet, SURVEY_STEP_DEG * azimuth, 0);
                spreadsheet_number(&sheet, SURVEY_STEP_DEG * elevation, 0);
                spreadsheet_number(&sheet, light.diffuse, 6);
                spreadsheet_number(&sheet, sin(radians(survey->sun_elevations_deg[sun])), 6);
                spreadsheet_number(&sheet, light.specular, 6);
                spreadsheet_number(&sheet, survey->sun_elevations_deg[sun], 3);
            }
    return spreadsheet_close(&sheet, true, error);
}
