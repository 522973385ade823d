#include "cli/terminal.h"

#include <stdio.h>
#include <unistd.h>

#include "base/maths.h"

static const double FIRST_DRAW_S = 0.5, REDRAW_S = 0.1;

void terminal_clear(struct terminal *terminal)
{
    if (terminal->bar_shown)
        fputs("\r\033[K", stderr);
    terminal->bar_shown = false;
}

static void show_remark(void *context, enum remark_kind kind, const char *text)
{
    terminal_clear(context);
    fprintf(stderr, "terralut: %s%s\n", kind == REMARK_WARNING ? "warning: " : "", text);
}

static void show_progress(void *context, const char *task, double share_done)
{
    static const char BAR[] = "########################";
    struct terminal *terminal = context;
    if (share_done >= 1) {
        terminal_clear(terminal);
        return;
    }
    const double now_s = clock_now_s();
    if (now_s < terminal->next_draw_s)
        return;
    const int width = (int)sizeof BAR - 1;
    const double share = clamp(share_done, 0, 1);
    fprintf(stderr, "\r[%-*.*s] %3.0f%% %s\033[K", width, (int)(share * width), BAR, 100 * share,
            task);
    terminal->bar_shown = true;
    terminal->next_draw_s = now_s + REDRAW_S;
}

struct reporter terminal_reporter(struct terminal *terminal)
{
    *terminal = (struct terminal){ .next_draw_s = clock_now_s() + FIRST_DRAW_S };
    return (struct reporter){ show_remark, isatty(STDERR_FILENO) ? show_progress : NULL, terminal };
}
