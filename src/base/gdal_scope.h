/* GDAL's settings belong to the process, and a program that embeds us may use GDAL too. So ours
 * hold only between gdal_enter() and gdal_leave(), on the thread that calls them. */
#pragma once

#include "base/error.h"

/* Put every use of GDAL, OSR or CPL between these, in worker threads too. They nest. In between,
 * GDAL is started, prints nothing, uses no network and runs no Python. gdal_leave() also undoes any
 * CPLSetThreadLocalConfigOption() since its gdal_enter(). */
void gdal_enter(void);
void gdal_leave(void);

/* The same as a statement: enters, and leaves at the end of its block. */
#define GDAL_SCOPE __attribute__((cleanup(gdal_leave_scope))) bool in_gdal = (gdal_enter(), true)
static inline void gdal_leave_scope(const bool *in_gdal)
{
    (void)in_gdal;
    gdal_leave();
}

/* Lets this thread open one "/vsicurl/" name, until the next gdal_enter() or gdal_leave(). */
void gdal_allow_url(const char *name);

/* Whether GDAL reported a failure since the innermost gdal_enter(). GDALClose() has no other way to
 * say so. */
bool gdal_failed(void);

/* `return gdal_fail(error, "cannot read %s", path)` adds GDAL's own reason. Call before leaving. */
void gdal_explain(struct error *error);
#define gdal_fail(error, ...)                                                                      \
    (error_set((error), false, __VA_ARGS__), gdal_explain(error), failure())

/* Whether libjpeg still gives every pixel after this warning. */
bool gdal_jpeg_warning_is_harmless(const char *text);
