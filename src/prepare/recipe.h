/* What to prepare: terrain files and options, from the command line and from an INI recipe. */
#pragma once

#include "prepare/options.h"

struct recipe {
    const char *path;  /* borrowed from the inputs; NULL without a recipe file */
    struct texts dtms; /* or one scene file; none for the built-in landscape */
    char *output;      /* for `prepare` */
    struct prepare_options options;
};

/* Reads the recipe if `inputs` is one, and lays `options` over it. Free it even after a failure. */
bool recipe_gather(struct recipe *recipe, const struct texts *inputs,
                   const struct prepare_options *options, struct error *error);

/* Fills a zeroed recipe from text as base/text.h returns it. */
bool recipe_parse(struct recipe *recipe, const char *path, const char *text, struct error *error);
void recipe_free(struct recipe *recipe);

/* Adds the value of every key that names a file to read. */
bool recipe_list_files(const struct recipe *recipe, struct texts *files, struct error *error);

/* The first option given that a scene file is too late for, or NULL. */
const char *recipe_unprepared_option(const struct recipe *recipe);
