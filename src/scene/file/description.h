/* A scene's facts and banks as JSON. */
#pragma once

#include "scene/scene.h"

struct description {
    struct scene_facts facts;
    struct bank banks[SCENE_BANKS_MOST];
    int bank_count;
    bool exact_heights;
};

/* For free(). Fails on anything that description_parse() would refuse. */
char *description_format(const struct description *description, struct error *error);

/* Checks every value. The message is a cause, such as `its "width" is out of range`. */
struct description *description_parse(const char *text, struct error *error);
void description_free(struct description *description);
