/* A scene's facts and banks as JSON. */
#pragma once

#include "scene/scene.h"
#include "scene/surround.h"

struct stored_frame {
    double offset, bytes, crc;
};

struct stored_tier {
    struct tier tier; /* its heights are in the frame */
    struct stored_frame frame;
};

struct description {
    struct scene_facts facts;
    struct bank banks[SCENE_BANKS_MOST];
    struct stored_tier tiers[TIERS_MOST];
    struct stored_frame walls;
    int bank_count, tier_count, wall_count;
    bool exact_heights;
};

/* For free(). Fails on anything that description_parse() would refuse. */
char *description_format(const struct description *description, struct error *error);

/* Checks every value. The message is a cause, such as `its "width" is out of range`. */
struct description *description_parse(const char *text, struct error *error);
void description_free(struct description *description);
