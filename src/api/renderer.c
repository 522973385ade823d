#include "render/renderer.h"

#include <stdlib.h>

#include "api/handles.h"

struct tl_renderer {
    tl_scene *scene;
    struct subject subject; /* borrows from the scene, but for its camera */
    struct program *program;
    struct renderer *renderer;
    struct request request; /* owns its settings and its sensor */
};

static bool choose_machine(tl_machine choice, int threads, struct machine *machine,
                           struct error *error)
{
    static const enum machine_kind KINDS[] = {
        [TL_WIDE] = MACHINE_WIDE, [TL_CLASSIC] = MACHINE_CLASSIC, [TL_REFERENCE] = MACHINE_REFERENCE
    };
    if ((size_t)choice >= COUNT_OF(KINDS))
        return fail(error, "%d is not a machine. Use TL_WIDE, TL_CLASSIC or TL_REFERENCE.",
                    (int)choice);
    if (threads < 0 || threads > THREADS_MOST)
        return fail(error, "threads must be from 1 to %d, or 0 for all cores, not %d.",
                    THREADS_MOST, threads);
    *machine = machine_default(KINDS[choice]);
    machine->threads = threads;
    return true;
}

tl_renderer *tl_renderer_new(tl_scene *scene, const char *program, tl_machine choice, int threads,
                             tl_error *public_error)
{
    if (!api_given(scene, "the scene", public_error))
        return NULL;
    struct error error;
    tl_renderer *made = allocate(1, sizeof *made, &error);
    if (made) {
        atomic_fetch_add(&scene->holders, 1);
        made->scene = scene;
        made->subject = scene->subject;
        made->program = program_load(program ? program : PROGRAM_DEFAULT, &error);
        made->request = request_for(&scene->subject, made->program);
    }
    const bool ok = made && made->program &&
                    choose_machine(choice, threads, &made->request.machine, &error) &&
                    (made->renderer = renderer_new(&made->subject, &scene->reporter, &error)) &&
                    renderer_configure(made->renderer, &made->request, NULL, &error);
    if (api_result(ok, &error, public_error))
        return made;
    tl_renderer_free(made);
    return NULL;
}

void tl_renderer_free(tl_renderer *renderer)
{
    if (!renderer)
        return;
    renderer_free(renderer->renderer);
    program_free(renderer->program);
    sensor_free(renderer->request.sensor);
    texts_free(&renderer->request.settings);
    tl_scene_close(renderer->scene);
    free(renderer);
}

static bool is_given(const tl_renderer *renderer, tl_error *public_error)
{
    return api_given(renderer, "the renderer", public_error);
}

bool tl_set_sun(tl_renderer *renderer, double azimuth_deg, double elevation_deg,
                tl_error *public_error)
{
    struct error error;
    if (!is_given(renderer, public_error))
        return false;
    const bool ok = aspect_set_sun(&renderer->request.aspect, azimuth_deg, elevation_deg, &error);
    renderer->request.timed &= !ok;
    return api_result(ok, &error, public_error);
}

bool tl_set_time(tl_renderer *renderer, double unix_s, tl_error *public_error)
{
    struct error error;
    if (!is_given(renderer, public_error))
        return false;
    struct request *request = &renderer->request;
    const bool ok = api_check_time(unix_s, &error) &&
                    aspect_set_time(&request->aspect, &renderer->subject.facts, unix_s, &error);
    request->timed |= ok;
    request->unix_s = ok ? unix_s : request->unix_s;
    return api_result(ok, &error, public_error);
}

bool tl_set_visibility(tl_renderer *renderer, double visibility_km, tl_error *public_error)
{
    struct error error;
    if (!is_given(renderer, public_error))
        return false;
    const bool ok = visibility_km >= VISIBILITY_LEAST_KM ||
                    fail(&error, "visibility must be %g km or more, not %g.", VISIBILITY_LEAST_KM,
                         visibility_km);
    if (ok)
        renderer->request.aspect.visibility_km = fmin(visibility_km, VISIBILITY_MOST_KM);
    return api_result(ok, &error, public_error);
}

/* The list keeps one setting for each parameter. Leaving the old one out first means that a file
 * which is named again is read again. */
bool tl_set_parameter(tl_renderer *renderer, const char *assignment, tl_error *public_error)
{
    struct error error;
    if (!is_given(renderer, public_error) || !api_given(assignment, "the assignment", public_error))
        return false;
    struct request changed = renderer->request;
    struct texts *settings = &renderer->request.settings;
    const int replaced = settings_place(settings, assignment);
    changed.settings = (struct texts){ 0 };
    bool ok = true;
    for (int i = 0; ok && i < settings->count; i++)
        ok = i == replaced || texts_add(&changed.settings, settings->at[i], &error);
    ok = ok && renderer_configure(renderer->renderer, &changed, NULL, &error) &&
         texts_add(&changed.settings, assignment, &error) &&
         renderer_configure(renderer->renderer, &changed, NULL, &error);
    texts_free(ok ? settings : &changed.settings);
    if (ok)
        *settings = changed.settings;
    return api_result(ok, &error, public_error);
}

bool tl_set_quality(tl_renderer *renderer, tl_quality quality, tl_error *public_error)
{
    struct error error;
    if (!is_given(renderer, public_error))
        return false;
    const bool ok = quality == TL_FINAL || quality == TL_DRAFT ||
                    fail(&error, "%d is not a quality. Use TL_FINAL or TL_DRAFT.", (int)quality);
    if (ok)
        renderer->request.quality = quality == TL_DRAFT ? QUALITY_DRAFT : QUALITY_FINAL;
    return api_result(ok, &error, public_error);
}

bool tl_set_sensor(tl_renderer *renderer, const char *const *texts, tl_error *public_error)
{
    struct error error;
    if (!is_given(renderer, public_error))
        return false;
    struct sensor_options options = { 0 };
    struct sensor *sensor = NULL;
    const struct option_group groups[] = { { "Sensor", sensor_option_table, &options }, { 0 } };
    const bool ok = api_take_options(groups, texts, &error) &&
                    (!sensor_is_asked_for(&options) || (sensor = sensor_new(&options, &error)));
    options_free(sensor_option_table, &options);
    if (ok) {
        sensor_free(renderer->request.sensor);
        renderer->request.sensor = sensor;
    }
    return api_result(ok, &error, public_error);
}

bool tl_set_frame(tl_renderer *renderer, int frame_number, tl_error *public_error)
{
    struct error error;
    if (!is_given(renderer, public_error))
        return false;
    const bool ok =
        (frame_number >= 0 && frame_number < FRAMES_MOST) ||
        fail(&error, "a frame's number is from 0 to %d, not %d.", FRAMES_MOST - 1, frame_number);
    if (ok)
        renderer->request.frame_number = frame_number;
    return api_result(ok, &error, public_error);
}

/* All of a scene's renderers share the heights that rays are cast over. */
static bool place_camera(tl_renderer *renderer, const struct camera_options *options,
                         struct error *error)
{
    tl_scene *scene = renderer->scene;
    pthread_mutex_lock(&scene->camera_lock);
    const bool ok = subject_place_camera(&scene->owner, options, error);
    if (ok)
        renderer->subject = scene->owner;
    pthread_mutex_unlock(&scene->camera_lock);
    return ok;
}

bool tl_set_camera(tl_renderer *renderer, const char *const *texts, tl_error *public_error)
{
    struct error error;
    if (!is_given(renderer, public_error))
        return false;
    struct subject *subject = &renderer->subject;
    struct camera_options options = { 0 };
    const struct option_group groups[] = { { "Camera", camera_option_table, &options }, { 0 } };
    bool ok = api_take_options(groups, texts, &error);
    if (ok && (!texts || !*texts)) {
        *subject = renderer->scene->subject;
    } else if (ok && options.view == VIEW_PLAN && !subject->scene->facts.perspective) {
        subject->perspective = NULL;
        subject->facts = subject->scene->facts;
    } else {
        ok = ok && place_camera(renderer, &options, &error);
    }
    options_free(camera_option_table, &options);
    if (ok)
        renderer->request.view = request_for(subject, renderer->program).view;
    return api_result(ok, &error, public_error);
}

bool tl_set_region(tl_renderer *renderer, int x, int y, int width, int height,
                   tl_error *public_error)
{
    struct error error;
    if (!is_given(renderer, public_error))
        return false;
    const struct rect all = picture_rect(&renderer->subject.facts);
    const bool ok =
        (!x && !y && !width && !height) ||
        (x >= 0 && y >= 0 && width > 0 && height > 0 && width <= all.width - x &&
         height <= all.height - y) ||
        fail(&error, "a region of %dx%d at %d,%d does not lie inside the %dx%d picture.", width,
             height, x, y, all.width, all.height);
    if (ok)
        renderer->request.view.window = window_of_rect((struct rect){ x, y, width, height });
    return api_result(ok, &error, public_error);
}

int tl_width(const tl_renderer *renderer)
{
    const int width = renderer ? renderer->request.view.window.out_width : 0;
    return width || !renderer ? width : picture_rect(&renderer->subject.facts).width;
}

int tl_height(const tl_renderer *renderer)
{
    const int height = renderer ? renderer->request.view.window.out_height : 0;
    return height || !renderer ? height : picture_rect(&renderer->subject.facts).height;
}

bool tl_has_camera(const tl_renderer *renderer)
{
    return renderer && renderer->subject.facts.perspective;
}

bool tl_render(tl_renderer *renderer, uint32_t *pixels, size_t pixels_per_row,
               tl_error *public_error)
{
    struct error error;
    if (!is_given(renderer, public_error) || !api_given(pixels, "the buffer", public_error))
        return false;
    const int width = tl_width(renderer);
    renderer->request.samples = SAMPLES_DISPLAY;
    const bool ok =
        (pixels_per_row >= (size_t)width ||
         fail(&error, "a row needs room for %d pixels, not %zu.", width, pixels_per_row)) &&
        renderer_draw(renderer->renderer, &renderer->request, pixels, pixels_per_row, &error);
    return api_result(ok, &error, public_error);
}

int tl_channels(tl_renderer *renderer, tl_error *public_error)
{
    struct error error;
    if (!is_given(renderer, public_error))
        return 0;
    renderer->request.samples = SAMPLES_FLOAT;
    const struct rendering *rendering =
        renderer_update(renderer->renderer, &renderer->request, &error);
    api_result(rendering != NULL, &error, public_error);
    return rendering ? rendering->picture.bands : 0;
}

bool tl_render_values(tl_renderer *renderer, float *values, size_t capacity, tl_error *public_error)
{
    struct error error;
    const int channels =
        api_given(values, "the buffer", public_error) ? tl_channels(renderer, public_error) : 0;
    if (!channels)
        return false;
    const size_t needed = area(tl_width(renderer), tl_height(renderer)) * (size_t)channels;
    const bool ok =
        (capacity >= needed || fail(&error, "%d channels need room for %zu floats, not %zu.",
                                    channels, needed, capacity)) &&
        renderer_draw(renderer->renderer, &renderer->request, values, 0, &error);
    return api_result(ok, &error, public_error);
}
