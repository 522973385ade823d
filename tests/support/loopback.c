#include "support/loopback.h"

#include <arpa/inet.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "support/dtms.h"
#include "support/suite.h"

static double ramp(double x, double y)
{
    (void)y;
    return x;
}

/* Serves a.tif under any name, and leaves the file "called" behind. */
static void answer(int client)
{
    static char body[1 << 16], request[4096];
    scratch_file("called", "");
    FILE *file = fopen(scratch_path("a.tif"), "rb");
    const size_t size = fread(body, 1, sizeof body, file);
    fclose(file);
    const ssize_t length = read(client, request, sizeof request - 1);
    request[length > 0 ? length : 0] = '\0';
    const bool ranged = strstr(request, "Range: bytes=0-") != NULL;
    dprintf(client,
            "HTTP/1.1 %s\r\nContent-Length: %zu\r\nContent-Range: bytes 0-%zu/%zu\r\n"
            "Accept-Ranges: bytes\r\nConnection: close\r\n\r\n",
            ranged ? "206 Part" : "200 OK", size, size - 1, size);
    if (request[0] == 'G')
        send(client, body, size, MSG_NOSIGNAL);
    close(client);
}

const char *loopback_start(void)
{
    dtm_save("a.tif", (struct dtm_file){ .crs = PLAIN_CRS }, ramp);
    struct sockaddr_in address = { .sin_family = AF_INET,
                                   .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
    socklen_t length = sizeof address;
    const int listener = socket(AF_INET, SOCK_STREAM, 0);
    ck_assert(bind(listener, (struct sockaddr *)&address, length) == 0 &&
              listen(listener, 16) == 0 &&
              getsockname(listener, (struct sockaddr *)&address, &length) == 0);
    static char url[64];
    snprintf(url, sizeof url, "http://127.0.0.1:%d/a.tif", ntohs(address.sin_port));
    setenv("URL", url, 1);
    setenv("no_proxy", "*", 1);
    if (fork() == 0)
        for (prctl(PR_SET_PDEATHSIG, SIGKILL);;)
            answer(accept(listener, NULL, NULL));
    close(listener);
    return url;
}

bool loopback_was_called(void)
{
    return access(scratch_path("called"), F_OK) == 0;
}
