#include "view/window/x11.h"

#include <SDL.h>
#include <stdbool.h>

#include "base/maths.h"

enum { X11_BAD_WINDOW = 3, X11_SEND_EVENT = 25 };
static const char XLIB[] = "libX11.so.6";
static const double USUAL_DPI = 96, DENSEST = 4;

/* Xlib's XErrorEvent. */
struct x11_error {
    int type;
    void *display;
    unsigned long resource, serial;
    unsigned char code, request, minor_request;
};

typedef int x11_error_handler(void *display, struct x11_error *error);
static x11_error_handler *usual_handler;

double x11_scale(void)
{
    void *xlib = strcmp(SDL_GetCurrentVideoDriver(), "x11") == 0 ? SDL_LoadObject(XLIB) : NULL;
    if (!xlib)
        return 1;
    void *(*open_display)(const char *) = SDL_LoadFunction(xlib, "XOpenDisplay");
    char *(*get_default)(void *, const char *, const char *) =
        SDL_LoadFunction(xlib, "XGetDefault");
    int (*close_display)(void *) = SDL_LoadFunction(xlib, "XCloseDisplay");
    void *display = open_display(NULL);
    const char *dpi = display ? get_default(display, "Xft", "dpi") : NULL;
    const double scale = dpi ? strtod(dpi, NULL) / USUAL_DPI : 1;
    if (display)
        close_display(display);
    SDL_UnloadObject(xlib);
    return clamp(scale, 1, DENSEST);
}

static int handle_error(void *display, struct x11_error *error)
{
    const bool late = error->code == X11_BAD_WINDOW && error->request == X11_SEND_EVENT;
    return late ? 0 : usual_handler(display, error);
}

void x11_forgive_late_events(void)
{
    static void *xlib; /* stays loaded, as it holds the handler */
    if (xlib || !(xlib = SDL_LoadObject(XLIB)))
        return;
    x11_error_handler *(*set_handler)(x11_error_handler *) =
        SDL_LoadFunction(xlib, "XSetErrorHandler");
    usual_handler = set_handler(handle_error);
}
