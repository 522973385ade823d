/* How library code tells a front end about its work. The library itself never prints. */
#pragma once

#include <stdbool.h>

enum remark_kind { REMARK_NOTE, REMARK_WARNING };

/* The pointer to a reporter may be NULL, and so may each member. Call from one thread. */
struct reporter {
    void (*remark)(void *context, enum remark_kind kind, const char *text);
    void (*progress)(void *context, const char *task, double share_done);
    void *context;
};

void report_remark(const struct reporter *reporter, enum remark_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void report_progress(const struct reporter *reporter, const char *task, double share_done);

/* A steady clock, for measuring spans. */
double clock_now_s(void);
