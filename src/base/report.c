#include "base/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

void report_remark(const struct reporter *reporter, enum remark_kind kind, const char *format, ...)
{
    if (!reporter || !reporter->remark)
        return;
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    reporter->remark(reporter->context, kind, text);
}

void report_progress(const struct reporter *reporter, const char *task, double share_done)
{
    if (reporter && reporter->progress)
        reporter->progress(reporter->context, task, share_done);
}

double clock_now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
