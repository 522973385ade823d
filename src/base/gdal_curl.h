/* Keeps GDAL's network file systems from making a request, on one thread.
 *
 * GDAL has no such switch, and its file systems belong to the whole process. But a thread can have
 * a proxy of its own, which GDAL hands to libcurl for each request. That alone stops nothing where
 * no_proxy is set. So GDAL's calls to curl_easy_setopt() are led through us: a request with
 * CLOSED_PROXY is allowed no protocol, and every other call passes unchanged. */
#pragma once

#define CLOSED_PROXY "closed://0"

/* Call before GDAL is used. Only the first call does anything. */
void gdal_curl_watch(void);
