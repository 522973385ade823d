#include "base/suggest.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>

#include "base/maths.h"

enum { LONGEST = 48 };

static int folded(char letter)
{
    return letter == '_' || letter == ' ' ? '-' : g_ascii_tolower(letter);
}

bool names_match(const char *a, const char *b)
{
    while (*a && folded(*a) == folded(*b))
        a++, b++;
    return *a == *b;
}

/* Insertions, deletions, changes and swaps of neighbours. */
static int edit_distance(const char *a, const char *b)
{
    const int rows = (int)strnlen(a, LONGEST);
    const int columns = (int)strnlen(b, LONGEST);
    int cost[LONGEST + 1][LONGEST + 1] = { { 0 } };
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = min_int(min_int(cost[i - 1][j], cost[i][j - 1]) + 1,
                                 cost[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = min_int(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

struct suggestion suggestion_for(const char *typed)
{
    return (struct suggestion){ .typed = typed, .distance = 2 + (int)strnlen(typed, LONGEST) / 3 };
}

void suggestion_offer(struct suggestion *suggestion, const char *prefix, const char *name)
{
    const size_t length = strlen(suggestion->typed);
    const bool abbreviates = length >= 3 && strncmp(suggestion->typed, name, length) == 0;
    const int distance = abbreviates ? 1 : edit_distance(suggestion->typed, name);
    if (distance >= suggestion->distance || (size_t)distance >= length)
        return;
    suggestion->distance = distance;
    snprintf(suggestion->text, sizeof suggestion->text, " Did you mean %s%s?", prefix, name);
}

int find_word(const char *words, const char *text, struct suggestion *suggestion)
{
    for (int place = 1; *words; place++) {
        char word[128];
        const size_t length = strcspn(words, "|");
        snprintf(word, sizeof word, "%.*s", (int)length, words);
        if (names_match(word, text))
            return place;
        suggestion_offer(suggestion, "", word);
        words += length + (words[length] == '|');
    }
    return 0;
}
