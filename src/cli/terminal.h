/* Remarks and progress on stderr. Progress shows only on a terminal, and only once work is slow. */
#pragma once

#include "base/report.h"

struct terminal {
    double next_draw_s;
    bool bar_shown;
};

struct reporter terminal_reporter(struct terminal *terminal);
void terminal_clear(struct terminal *terminal);
