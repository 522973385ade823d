/* Brings a renderer's hosts and views up to date with a request. draw.c then runs them. */
#include <glib.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "prepare/sight/banks.h"
#include "render/state.h"
#include "scene/rect.h"
#include "scene/sample.h"

struct request request_for(const struct subject *subject, const struct program *program)
{
    return (struct request){ .program = program,
                             .machine = machine_default(MACHINE_WIDE),
                             .aspect = ASPECT_DEFAULT,
                             .labels = subject->labels,
                             .view = { subject->perspective != NULL, .camera = subject->camera } };
}

struct renderer *renderer_new(const struct subject *subject, const struct reporter *reporter,
                              struct error *error)
{
    struct renderer *renderer = allocate(1, sizeof *renderer, error);
    if (renderer) {
        renderer->subject = subject;
        renderer->reporter = reporter;
    }
    return renderer;
}

static void drop_host(struct kept_host *kept)
{
    host_free(kept->host);
    scene_release(kept->windowed);
    scene_release(kept->whole);
    texts_free(&kept->settings);
    *kept = (struct kept_host){ 0 };
}

void renderer_free(struct renderer *renderer)
{
    if (!renderer)
        return;
    for (int i = 0; i < HOSTS_KEPT; i++)
        drop_host(&renderer->hosts[i]);
    for (int i = 0; i < VIEWS_KEPT; i++)
        scene_release(renderer->views[i].scene);
    annotation_free(&renderer->annotation);
    free(renderer->sight_ground.height_m);
    free(renderer->drawn.samples);
    free(renderer->light.samples);
    free(renderer->counts.samples);
    free(renderer);
}

void renderer_forget(struct renderer *renderer, const struct program *program)
{
    for (int i = 0; i < HOSTS_KEPT; i++)
        if (renderer->hosts[i].program == program)
            drop_host(&renderer->hosts[i]);
}

static bool runs(const struct kept_host *kept, const struct request *request)
{
    const struct machine *a = &kept->machine, *b = &request->machine;
    return kept->host && kept->program == request->program && a->kind == b->kind &&
           a->word_bits == b->word_bits && a->normal_bits == b->normal_bits &&
           a->fit_slopes == b->fit_slopes && a->coarse_banks == b->coarse_banks &&
           a->write_back == b->write_back && a->threads == b->threads && a->isa == b->isa;
}

static bool choose_host(struct renderer *renderer, const struct request *request,
                        struct error *error)
{
    int place = 0;
    while (place < HOSTS_KEPT - 1 && !runs(&renderer->hosts[place], request))
        place++;
    struct kept_host kept = renderer->hosts[place];
    if (!runs(&kept, request)) {
        drop_host(&kept);
        kept.host = host_new(renderer->subject->scene, request->program, &request->machine, error);
        kept.program = request->program;
        kept.machine = request->machine;
    }
    memmove(renderer->hosts + 1, renderer->hosts, (size_t)place * sizeof kept);
    renderer->hosts[0] = kept;
    return kept.host != NULL;
}

/* For g_free(). */
static char *name_in(const char *setting)
{
    return g_strstrip(g_strndup(setting, strcspn(setting, "=")));
}

int settings_place(const struct texts *settings, const char *setting)
{
    g_autofree char *name = name_in(setting);
    for (int place = settings->count - 1; place >= 0; place--) {
        g_autofree char *other = name_in(settings->at[place]);
        if (names_match(name, other))
            return place;
    }
    return -1;
}

/* Whether the host has this very setting. Setting it again could read a file. */
static bool holds(const struct texts *settings, const char *setting)
{
    const int place = settings->count > 0 ? settings_place(settings, setting) : -1;
    return place >= 0 && strcmp(settings->at[place], setting) == 0;
}

static bool apply_settings(struct kept_host *kept, const struct texts *wanted, int *refused,
                           struct error *error)
{
    struct texts *held = &kept->settings;
    for (int i = held->count - 1; i >= 0; i--) {
        if (holds(wanted, held->at[i]))
            continue;
        strchr(held->at[i], '=')[1] = '\0'; /* back to its default, which cannot fail */
        host_set(kept->host, held->at[i], error);
        free(held->at[i]);
        held->at[i] = held->at[--held->count];
        kept->updated = false;
    }
    for (int i = 0; i < wanted->count; i++) {
        if (settings_place(wanted, wanted->at[i]) != i || holds(held, wanted->at[i]))
            continue;
        kept->updated = false;
        if (!host_set(kept->host, wanted->at[i], error) || !texts_add(held, wanted->at[i], error)) {
            *refused = i;
            return false;
        }
    }
    return true;
}

bool renderer_configure(struct renderer *renderer, const struct request *request, int *refused,
                        struct error *error)
{
    int place = -1;
    const bool ok = choose_host(renderer, request, error) &&
                    apply_settings(renderer->hosts, &request->settings, &place, error);
    if (refused)
        *refused = place;
    return ok;
}

static bool cameras_equal(const struct camera *a, const struct camera *b)
{
    return a->column == b->column && a->row == b->row && a->altitude_m == b->altitude_m &&
           a->heading_deg == b->heading_deg && a->pitch_deg == b->pitch_deg &&
           a->fov_deg == b->fov_deg && a->width == b->width && a->height == b->height &&
           a->supersample == b->supersample && a->roll_deg == b->roll_deg &&
           a->panorama == b->panorama && a->edges_only == b->edges_only;
}

static bool shows(const struct kept_view *kept, const struct view *view)
{
    return kept->scene && kept->view.stride == view->stride &&
           lookouts_equal(&kept->view.lookout, &view->lookout) &&
           kept->view.has_camera == view->has_camera &&
           (!view->has_camera || cameras_equal(&kept->view.camera, &view->camera));
}

/* The view without its window, for scene_release(). */
static struct scene *scene_of_view(struct renderer *renderer, const struct view *view,
                                   const atomic_bool *cancel, struct error *error)
{
    if (!view->has_camera && view->lookout.radius_m == 0 && view->stride <= 1)
        return scene_hold(renderer->subject->scene);
    struct view unsampled = *view;
    unsampled.stride = 0;
    struct kept_view made = { view->stride > 1 ? *view : unsampled, NULL };
    for (int i = 0; i < VIEWS_KEPT; i++)
        if (shows(&renderer->views[i], &made.view)) {
            made = renderer->views[i];
            memmove(renderer->views + 1, renderer->views, (size_t)i * sizeof made);
            renderer->views[0] = made;
            return scene_hold(made.scene);
        }
    struct scene *all =
        view->stride > 1 ? scene_of_view(renderer, &unsampled, cancel, error) : NULL;
    scene_release(renderer->views[VIEWS_KEPT - 1].scene);
    renderer->views[VIEWS_KEPT - 1].scene = NULL;
    if (view->stride <= 1 && !view->has_camera)
        made.scene = sight_scene_new(renderer->subject->scene, &view->lookout,
                                     &renderer->sight_ground, error);
    else if (view->stride <= 1)
        made.scene = subject_view_through(renderer->subject, &view->camera, cancel, error);
    else if (all)
        made.scene = sample_scene_new(all, view->stride, error);
    scene_release(all);
    if (!made.scene)
        return NULL;
    memmove(renderer->views + 1, renderer->views, (VIEWS_KEPT - 1) * sizeof made);
    renderer->views[0] = made;
    return scene_hold(made.scene);
}

static struct scene *scene_through(struct scene *scene, const struct window *window,
                                   struct error *error)
{
    const struct window all = window_of_rect(picture_rect(&scene->facts));
    return windows_equal(window, &all) ? scene_hold(scene) : window_scene_new(scene, window, error);
}

bool renderer_show_view(struct renderer *renderer, const struct request *request,
                        struct error *error)
{
    struct kept_host *kept = renderer->hosts;
    struct scene *whole = renderer_configure(renderer, request, NULL, error)
                              ? scene_of_view(renderer, &request->view, request->cancel, error)
                              : NULL;
    if (!whole)
        return false;
    const struct window window = request->view.window.out_width
                                     ? request->view.window
                                     : window_of_rect(picture_rect(&whole->facts));
    if (!kept->windowed || whole != kept->whole || !windows_equal(&window, &kept->window)) {
        scene_release(kept->windowed);
        kept->windowed = scene_through(whole, &window, error);
        kept->window = window;
        kept->piece = (struct rect){ 0 };
    }
    scene_release(kept->whole);
    kept->whole = whole;
    return kept->windowed != NULL;
}

bool renderer_show_piece(struct renderer *renderer, const struct request *request,
                         struct rect piece, struct error *error)
{
    struct kept_host *kept = renderer->hosts;
    struct aspect aspect;
    if (!request_aspect(request, &kept->whole->facts, &aspect, error))
        return false;
    if (!rects_equal(piece, kept->piece)) {
        const struct window window = window_of_rect(piece);
        struct scene *shown = kept->windowed->pack
                                  ? scene_pack(kept->windowed, piece.y, piece.height, error)
                                  : scene_through(kept->windowed, &window, error);
        if (!shown)
            return false;
        host_set_scene(kept->host, shown);
        scene_release(shown);
        kept->piece = piece;
        kept->updated = false;
    }
    if (!kept->updated || kept->quality != request->quality ||
        !aspects_equal(&aspect, &kept->aspect)) {
        host_aim(kept->host, request->quality == QUALITY_FINAL);
        kept->aspect = aspect;
        kept->quality = request->quality;
        kept->updated = host_update(kept->host, &aspect, error);
    }
    const struct rect all = picture_rect(&kept->whole->facts);
    const struct frame_shape shape = host_shape(kept->host);
    const bool linear = request->sensor ? sensor_settings(request->sensor)->full_scale.count > 0
                                        : request->samples == SAMPLES_FLOAT;
    const struct picture picture = {
        kept->window.out_width,
        kept->window.out_height,
        linear ? SAMPLES_FLOAT : SAMPLES_DISPLAY,
        linear ? shape.channels : (shape.grey && (request->sensor || !request->labels) ? 1 : 3),
        shape.alpha,
        .facts = &kept->windowed->facts,
        .cropped = kept->window.width != all.width || kept->window.height != all.height ||
                   kept->window.x != 0 || kept->window.y != 0
    };
    renderer->rendering = (struct rendering){ picture, aspect, kept->window, kept->host };
    return kept->updated;
}
