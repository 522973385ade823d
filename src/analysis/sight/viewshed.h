/* What one observer sees, or many, as a raster of values or as a map. */
#pragma once

#include "render/renderer.h"

struct watcher {
    struct lookout lookout;
    const char *name;  /* for the map; may be empty */
    const char *label; /* for messages */
};

struct viewshed {
    const struct subject *subject;
    const struct reporter *reporter;
    const struct watcher *watchers;
    int count;
    double target_above_m, visibility_km;
    double known_cells, seen_cells, seen_m2; /* filled in by writing */
};

/* A GeoTIFF has three bands: seen by how many, the least height needed, and the best contrast. */
bool viewshed_write(struct viewshed *viewshed, const char *path, struct error *error);

/* A program of luts/analysis, ready to draw for the first watcher. */
struct viewshed_run {
    struct program *program;
    struct renderer *renderer;
    struct request request;
    char setting[64], *settings[1];
};

/* End it whether or not this succeeds, and do not move it. */
bool viewshed_run_begin(struct viewshed_run *run, const struct viewshed *viewshed,
                        const struct subject *subject, const char *program, struct error *error);
void viewshed_run_end(struct viewshed_run *run);

/* The cells within a lookout's radius. */
struct rect viewshed_reach(const struct scene_facts *facts, const struct lookout *lookout);

/* `counts` cover the plan, and are NULL for a single watcher. */
bool viewshed_write_map(const struct viewshed *viewshed, const float *counts, const char *path,
                        struct error *error);
