/* Finds the known name nearest to a mistyped one. */
#pragma once

#include <stdbool.h>

struct suggestion {
    const char *typed;
    int distance;
    char text[96]; /* " Did you mean NAME?", or empty when nothing is near */
};

struct suggestion suggestion_for(const char *typed);
void suggestion_offer(struct suggestion *suggestion, const char *prefix, const char *name);

/* Names match in any letter case, and with '-', '_' and ' ' as one character. */
bool names_match(const char *a, const char *b);

/* The place of `text` among words such as "a|b|c", from 1. 0 when absent. */
int find_word(const char *words, const char *text, struct suggestion *suggestion);
