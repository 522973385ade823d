/* The questions that tl_analyse() takes. Each has flags, and fills a result. */
#pragma once

#include "api/handles.h"
#include "raster/gdal/grid.h"

enum { RESULT_ARRAYS_MOST = 2 };

struct tl_result {
    char *json; /* or NULL; for free() */
    int count;
    tl_array arrays[RESULT_ARRAYS_MOST]; /* their values, transforms and CRSs are the result's */
};

struct question {
    tl_scene *scene;
    const char *const *options;
    const tl_array *arrays;
    int array_count;
    struct texts stored; /* the arrays' files */
};

/* Fills the groups from the options and the arrays. Flags that write files are refused. */
bool question_read(struct question *question, const struct option_group *groups,
                   struct error *error);

/* Room for one more array, on `grid`. NULL on failure. */
float *result_add(tl_result *result, const char *name, const struct grid *grid, bool georeferenced,
                  int bands, struct error *error);

/* Fails unless the place is given, and lies on a plan. */
bool api_find_place(const struct subject *subject, const char *flag, const struct place *place,
                    struct grid_point *cell, struct error *error);

typedef bool analysis(struct question *question, tl_result *result, struct error *error);
analysis analyse_skyline, analyse_sites, analyse_viewshed, analyse_deshade;
