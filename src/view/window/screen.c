#include "view/window/screen.h"

#include "view/window/x11.h"

enum { USUAL_WIDTH = 1280, USUAL_HEIGHT = 720, LEAST_WIDTH = 320, LEAST_HEIGHT = 200 };

struct texture {
    SDL_Texture *sdl;
    int width, height;
};

struct screen {
    SDL_Window *window;
    SDL_Renderer *renderer;
    struct canvas *canvas; /* for the overlay, with as many pixels as `layer` */
    struct texture picture, reference, layer;
    bool uploaded;
    int uploaded_gain; /* of the error map in `picture`, or 0 when it holds the frame */
    bool full_screen;
    double desktop_scale;
};

/* With no display, SDL would fall back on a driver that shows nothing. */
static bool start_video(struct error *error)
{
    const char *const names[] = { "DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER" };
    bool named = false;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *value = getenv(names[i]);
        named = named || (value && value[0]);
    }
    SDL_SetHint(SDL_HINT_VIDEODRIVER, getenv("WAYLAND_DISPLAY") ? "wayland,x11" : "x11");
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    x11_forgive_late_events();
    if (!named || SDL_Init(SDL_INIT_VIDEO) != 0)
        return fail(error, "there is no display to open a window on. Set DISPLAY, or write a "
                           "picture instead: terralut render [SCENE] -o picture.png");
    SDL_InitSubSystem(SDL_INIT_GAMECONTROLLER); /* the viewer works without */
    return true;
}

static SDL_Window *create_window(int width, int height, double scale)
{
    SDL_Rect room = { 0, 0, INT_MAX, INT_MAX };
    SDL_GetDisplayUsableBounds(0, &room);
    if (!width) {
        width = min_int((int)(USUAL_WIDTH * scale), room.w);
        height = min_int((int)(USUAL_HEIGHT * scale), room.h);
    }
    /* Asked for later, OpenGL would make SDL destroy this window and create another. */
    const int middle = SDL_WINDOWPOS_CENTERED;
    const Uint32 flags = SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI | SDL_WINDOW_HIDDEN;
    SDL_Window *window =
        SDL_GetHint(SDL_HINT_RENDER_DRIVER)
            ? NULL
            : SDL_CreateWindow("", middle, middle, width, height, flags | SDL_WINDOW_OPENGL);
    return window ? window : SDL_CreateWindow("", middle, middle, width, height, flags);
}

static void show_overlay_part(void *context, const struct canvas *part)
{
    struct screen *screen = context;
    const SDL_Rect place = { part->left, part->top, part->width, part->height };
    SDL_UpdateTexture(screen->layer.sdl, &place, part->pixels,
                      part->width * (int)sizeof *part->pixels);
    SDL_RenderCopy(screen->renderer, screen->layer.sdl, &place, &place);
}

static bool open_window(struct screen *screen, int width, int height, struct error *error)
{
    if (!start_video(error))
        return false;
    screen->desktop_scale = x11_scale();
    screen->window = create_window(width, height, screen->desktop_scale);
    if (screen->window)
        screen->renderer = SDL_CreateRenderer(screen->window, -1, 0);
    if (!screen->renderer)
        return fail(error,
                    "cannot open a window (%s). terralut render writes a picture without one.",
                    SDL_GetError());
    SDL_SetWindowMinimumSize(screen->window, LEAST_WIDTH, LEAST_HEIGHT);
    screen->canvas = canvas_new(1, 1, 0, error);
    return screen->canvas != NULL;
}

struct screen *screen_open(int width, int height, struct error *error)
{
    struct screen *screen = allocate(1, sizeof *screen, error);
    if (!screen || open_window(screen, width, height, error))
        return screen;
    screen_close(screen);
    return NULL;
}

void screen_close(struct screen *screen)
{
    if (!screen)
        return;
    canvas_free(screen->canvas);
    if (screen->renderer)
        SDL_DestroyRenderer(screen->renderer);
    if (screen->window)
        SDL_DestroyWindow(screen->window);
    SDL_Quit();
    free(screen);
}

void screen_show(struct screen *screen, bool shown)
{
    (shown ? SDL_ShowWindow : SDL_HideWindow)(screen->window);
}

void screen_set_title(struct screen *screen, const char *title)
{
    SDL_SetWindowTitle(screen->window, title);
}

struct screen_size screen_size(const struct screen *screen)
{
    struct screen_size size = { 0 };
    int units = 0;
    SDL_GetWindowSize(screen->window, &units, NULL);
    SDL_GetWindowSizeInPixels(screen->window, &size.width, &size.height);
    size.density = (double)size.width / max_int(units, 1);
    size.scale = fmax(size.density, screen->desktop_scale);
    return size;
}

void screen_set_modes(struct screen *screen, struct state *state)
{
    const Uint32 mode = state->full_screen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0;
    if (state->full_screen != screen->full_screen &&
        SDL_SetWindowFullscreen(screen->window, mode) != 0) {
        state_say(state, TONE_PROBLEM, "Full screen failed: %s", SDL_GetError());
        state->full_screen = screen->full_screen;
    }
    screen->full_screen = state->full_screen;
    if (SDL_SetRelativeMouseMode(state->trackball ? SDL_TRUE : SDL_FALSE) != 0) {
        state_say(state, TONE_PROBLEM,
                  "This display cannot hold the pointer. Drag to move the sun.");
        state->trackball = false;
    }
}

void screen_forget_frame(struct screen *screen)
{
    screen->uploaded = false;
}

static bool fit_texture(const struct screen *screen, struct texture *texture, int width, int height,
                        bool blended)
{
    if (!texture->sdl || texture->width != width || texture->height != height) {
        if (texture->sdl)
            SDL_DestroyTexture(texture->sdl);
        *texture = (struct texture){ SDL_CreateTexture(screen->renderer, SDL_PIXELFORMAT_ARGB8888,
                                                       SDL_TEXTUREACCESS_STREAMING, width, height),
                                     width, height };
    }
    return texture->sdl && SDL_SetTextureBlendMode(texture->sdl, blended ? SDL_BLENDMODE_BLEND
                                                                         : SDL_BLENDMODE_NONE) == 0;
}

static bool upload(const struct screen *screen, struct texture *texture,
                   const struct view_frame *frame, const uint32_t *from, int error_gain)
{
    if (!fit_texture(screen, texture, frame->width, frame->height, frame->alpha))
        return false;
    SDL_SetTextureScaleMode(texture->sdl, SDL_ScaleModeLinear);
    if (!error_gain)
        return SDL_UpdateTexture(texture->sdl, NULL, from, frame->width * (int)sizeof *from) == 0;
    void *pixels = NULL;
    int pitch = 0;
    if (SDL_LockTexture(texture->sdl, NULL, &pixels, &pitch) != 0)
        return false;
    frame_map_error(frame, error_gain, pixels, (size_t)pitch / sizeof *from);
    SDL_UnlockTexture(texture->sdl);
    return true;
}

static bool upload_frame(struct screen *screen, const struct state *state,
                         const struct view_frame *frame)
{
    const int gain =
        state->comparing == COMPARING_ERROR && frame->reference ? state->error_gain : 0;
    if (screen->uploaded && gain == screen->uploaded_gain)
        return true;
    screen->uploaded = true;
    screen->uploaded_gain = gain;
    return upload(screen, &screen->picture, frame, frame->pixels, gain) &&
           (gain || !frame->reference ||
            upload(screen, &screen->reference, frame, frame->reference, 0));
}

/* Until the next frame arrives, the last frame of a plan is moved and scaled to the new view. */
static SDL_FRect place_of(const struct state *state, const struct view_frame *frame)
{
    const struct window now = viewpoint_window(&state->viewpoint), *then = &frame->shot.window;
    if (frame->shot.orbiting || frame->generation != state->generation)
        return (SDL_FRect){ 0, 0, (float)now.out_width, (float)now.out_height };
    const double across = now.out_width / now.width, down = now.out_height / now.height;
    return (SDL_FRect){ (float)((then->x - now.x) * across), (float)((then->y - now.y) * down),
                        (float)(then->width * across), (float)(then->height * down) };
}

static void draw_frame(const struct screen *screen, const struct state *state,
                       const struct view_frame *frame)
{
    const SDL_FRect place = place_of(state, frame);
    const int width = state->viewpoint.screen_width, split = (int)lround(state->split * width);
    SDL_RenderCopyF(screen->renderer, screen->picture.sdl, NULL, &place);
    if (state->comparing != COMPARING_SPLIT || !frame->reference || split == width)
        return;
    SDL_RenderSetClipRect(screen->renderer,
                          &(SDL_Rect){ split, 0, width - split, state->viewpoint.screen_height });
    SDL_RenderCopyF(screen->renderer, screen->reference.sdl, NULL, &place);
    SDL_RenderSetClipRect(screen->renderer, NULL);
}

bool screen_draw(struct screen *screen, const struct state *state, const struct results *results,
                 struct error *error)
{
    const struct overlay_layout layout = layout_of(state);
    const int width = state->viewpoint.screen_width, height = state->viewpoint.screen_height;
    if (width != screen->layer.width || height != screen->layer.height) {
        free(screen->canvas->pixels);
        screen->canvas->pixels = allocate(area(width, height), sizeof(uint32_t), error);
    }
    if (!screen->canvas->pixels)
        return false;
    if (!fit_texture(screen, &screen->layer, width, height, true) ||
        (results->frame && !upload_frame(screen, state, results->frame)))
        return fail(error, "cannot draw a window of %dx%d (%s). Give a smaller --size.", width,
                    height, SDL_GetError());
    SDL_SetRenderDrawColor(screen->renderer, COLOUR_BACKDROP >> 16 & 0xff,
                           COLOUR_BACKDROP >> 8 & 0xff, COLOUR_BACKDROP & 0xff, 255);
    SDL_RenderClear(screen->renderer);
    if (results->frame)
        draw_frame(screen, state, results->frame);
    overlay_draw(&(struct overlay){ screen->canvas, state, &layout, results }, show_overlay_part,
                 screen);
    SDL_RenderPresent(screen->renderer);
    return true;
}
