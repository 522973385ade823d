#include "base/gdal_scope.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <ogr_srs_api.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/gdal_curl.h"
#include "base/gdal_drivers.h"
#include "base/maths.h"

static const char *const SETTINGS[][2] = {
    /* These three stop the network file systems from opening a file. The "_streaming" ones ignore
     * the first, and they remember a refused address as missing, for the whole process. */
    { "CPL_VSIL_CURL_ALLOWED_FILENAME", "none" },
    { "CPL_VSIL_CURL_ALLOWED_EXTENSIONS", "" },
    { "CPL_VSIL_CURL_SLOW_GET_SIZE", "NO" },
    /* These stop every other request, such as a listing or a cloud store's. */
    { "GDAL_HTTP_PROXY", CLOSED_PROXY },
    { "GDAL_HTTPS_PROXY", CLOSED_PROXY },
    { "GDAL_VRT_ENABLE_PYTHON", "NO" },
    /* GDAL's own threads would open a VRT's sources without these settings. */
    { "VRT_NUM_THREADS", "1" },
    /* keep_first_failure() tells which of them matter. */
    { "GDAL_ERROR_ON_LIBJPEG_WARNING", "FALSE" },
    { "GTIFF_REPORT_COMPD_CS", "YES" },
    /* Uncompressed cells then go straight to the caller, not through the block cache. */
    { "GTIFF_DIRECT_IO", "YES" },
    { "CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO" },
};

struct gdal_scope {
    char reason[400]; /* the first failure, which is the cause of any later ones */
    /* What gdal_leave() puts back. */
    char **options, *last_message;
    CPLErr last_level;
    CPLErrorNum last_number;
};

bool gdal_jpeg_warning_is_harmless(const char *text)
{
    static const char *const HARMLESS[] = { "Invalid SOS parameters", "unknown JFIF revision",
                                            "bad ICC marker", "Unknown Adobe color transform" };
    for (size_t i = 0; i < COUNT_OF(HARMLESS); i++)
        if (strstr(text, HARMLESS[i]))
            return true;
    /* Padding, unless it is before a restart marker, amid the pixels. */
    const char *padding = strstr(text, "extraneous bytes before marker 0x");
    const long marker = padding ? strtol(strstr(padding, "0x"), NULL, 16) : 0;
    return padding && (marker < 0xd0 || marker > 0xd7);
}

static void CPL_STDCALL keep_first_failure(CPLErr level, CPLErrorNum number, const char *text)
{
    (void)number;
    struct gdal_scope *scope = CPLGetErrorHandlerUserData();
    /* A JPEG that was cut short gives only a warning. */
    const bool damage =
        level == CE_Warning && STARTS_WITH(text, "libjpeg") && !gdal_jpeg_warning_is_harmless(text);
    if ((level >= CE_Failure || damage) && !scope->reason[0])
        snprintf(scope->reason, sizeof scope->reason, "%s", *text ? text : "unknown cause");
}

static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_context, CPLHTTPFetchWriteFunc write,
                                   void *write_context, void *context)
{
    (void)url, (void)options, (void)progress, (void)progress_context;
    (void)write, (void)write_context, (void)context;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("terralut fetches only the URLs that it is given");
    return result;
}

/* A CRS can name a grid by its URL, and GDAL has only one switch for PROJ's downloads in all
 * threads. Where that is on, it goes off from the first gdal_enter() to the last gdal_leave(). */
static void count_open_scopes(int change)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static int open_scopes;
    static bool switched_off;
    pthread_mutex_lock(&lock);
    open_scopes += change;
    if (change > 0 && OSRGetPROJEnableNetwork()) {
        OSRSetPROJEnableNetwork(FALSE);
        switched_off = true;
    } else if (open_scopes == 0 && switched_off) {
        OSRSetPROJEnableNetwork(TRUE);
        switched_off = false;
    }
    pthread_mutex_unlock(&lock);
}

void gdal_enter(void)
{
    struct gdal_scope *scope = CPLMalloc(sizeof *scope);
    *scope = (struct gdal_scope){ .options = CPLGetThreadLocalConfigOptions(),
                                  .last_message = CPLStrdup(CPLGetLastErrorMsg()),
                                  .last_level = CPLGetLastErrorType(),
                                  .last_number = CPLGetLastErrorNo() };
    CPLPushErrorHandlerEx(keep_first_failure, scope);
    gdal_curl_watch();
    drivers_load();
    CPLErrorReset();
    CPLHTTPPushFetchCallback(refuse_fetch, NULL);
    for (size_t i = 0; i < COUNT_OF(SETTINGS); i++)
        CPLSetThreadLocalConfigOption(SETTINGS[i][0], SETTINGS[i][1]);
    count_open_scopes(1);
}

void gdal_leave(void)
{
    struct gdal_scope *scope = CPLGetErrorHandlerUserData();
    count_open_scopes(-1);
    CPLSetThreadLocalConfigOptions((const char *const *)scope->options);
    CPLHTTPPopFetchCallback();
    CPLPopErrorHandler();
    CPLErrorSetState(scope->last_level, scope->last_number, scope->last_message);
    CSLDestroy(scope->options);
    CPLFree(scope->last_message);
    CPLFree(scope);
}

/* The user's own setting, or else libcurl's from the environment. An open file keeps the value that
 * it was opened with, but takes ours for one that was not set. So none is left unset. */
static void restore_setting(const char *key, const char *const *variables)
{
    CPLSetThreadLocalConfigOption(key, NULL);
    const char *value = CPLGetConfigOption(key, NULL);
    for (; !value && *variables; variables++)
        value = getenv(*variables);
    CPLSetThreadLocalConfigOption(key, value ? value : "");
}

void gdal_allow_url(const char *name)
{
    restore_setting("GDAL_HTTPS_PROXY",
                    (const char *[]){ "GDAL_HTTP_PROXY", "https_proxy", "HTTPS_PROXY", "all_proxy",
                                      "ALL_PROXY", NULL });
    restore_setting("GDAL_HTTP_PROXY",
                    (const char *[]){ "http_proxy", "all_proxy", "ALL_PROXY", NULL });
    CPLSetThreadLocalConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", name);
    CPLSetThreadLocalConfigOption("CPL_VSIL_CURL_SLOW_GET_SIZE", NULL);
    CPLSetThreadLocalConfigOption("GDAL_DISABLE_READDIR_ON_OPEN", "EMPTY_DIR");
    /* Direct reads would be one request for each row. */
    CPLSetThreadLocalConfigOption("GTIFF_DIRECT_IO", "NO");
}

bool gdal_failed(void)
{
    const struct gdal_scope *scope = CPLGetErrorHandlerUserData();
    return scope->reason[0];
}

void gdal_explain(struct error *error)
{
    const struct gdal_scope *scope = CPLGetErrorHandlerUserData();
    /* GDAL's advice on its own settings is of no use to our users. */
    const char *advice = strstr(scope->reason, " (this warning can be");
    size_t length = advice ? (size_t)(advice - scope->reason) : strcspn(scope->reason, "\n");
    while (length && strchr(". ", scope->reason[length - 1]))
        length--;
    error_set(error, false, "%s%s%.*s.", error->message, length ? ": " : "", (int)length,
              scope->reason);
}
