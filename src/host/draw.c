/* Runs the last update's passes, or the reference, over the frame. */
#include "host/build.h"

static void machine_pixels(void *context, int thread, size_t first, size_t count, uint32_t *pixels)
{
    const struct route *route = context;
    const void *channels[DISPLAY_CHANNELS];
    processor_run_strip(route->circuit.processor, thread, first, count, pixels, channels);
    (route->circuit.wiring.word_bytes == 1 ? route->kernels->pack8
                                           : route->kernels->pack16)(channels, pixels, count);
}

ALWAYS_INLINE void decode_values(const struct curve *curve, int word_bytes, const void *codes,
                                 float *values, size_t count)
{
    const int low = curve->window.low, high = curve->window.high;
    for (size_t i = 0; i < count; i++) {
        const int code =
            word_bytes == 1 ? ((const uint8_t *)codes)[i] : ((const uint16_t *)codes)[i];
        values[i] = (float)curve->values[clamp_int(code, low, high) - low];
    }
}

static void machine_values(void *context, int thread, size_t first, size_t count, float *values,
                           size_t stride)
{
    const struct route *route = context;
    const void *channels[CHANNELS_MOST];
    processor_run_strip(route->circuit.processor, thread, first, count, NULL, channels);
    for (int k = 0; k < route->channels; k++, values += stride)
        if (route->circuit.wiring.word_bytes == 1)
            decode_values(route->values[k].curve, 1, channels[k], values, count);
        else
            decode_values(route->values[k].curve, 2, channels[k], values, count);
}

static block *run_reference(const struct route *route, int thread, size_t first, size_t count)
{
    block *space = route->space + (size_t)thread * reference_blocks(route->reference);
    size_t pixels[ROUTINE_BLOCK];
    for (size_t i = 0; i < ROUTINE_BLOCK; i++)
        pixels[i] = first + i;
    reference_run(route->reference, pixels, count, space);
    return space;
}

static void reference_pixels(void *context, int thread, size_t first, size_t count,
                             uint32_t *pixels)
{
    const struct quantiser display = { 0, UINT8_MAX, 0, UINT8_MAX };
    for (size_t done = 0; done < count; done += ROUTINE_BLOCK) {
        const size_t part = MIN(count - done, ROUTINE_BLOCK);
        block *shown = run_reference(context, thread, first + done, part);
        for (size_t i = 0; i < part; i++)
            pixels[done + i] = 0xff000000U | (uint32_t)quantise_one(display, shown[0][i]) << 16 |
                               (uint32_t)quantise_one(display, shown[1][i]) << 8 |
                               quantise_one(display, shown[2][i]);
    }
}

static void reference_values(void *context, int thread, size_t first, size_t count, float *values,
                             size_t stride)
{
    const struct route *route = context;
    for (size_t done = 0; done < count; done += ROUTINE_BLOCK) {
        const size_t part = MIN(count - done, ROUTINE_BLOCK);
        block *results = run_reference(route, thread, first + done, part);
        for (size_t k = 0; k < (size_t)route->channels; k++)
            for (size_t i = 0; i < part; i++)
                values[k * stride + done + i] = (float)results[k][i];
    }
}

static struct scan begin_frame(const struct build *build, struct route *route)
{
    struct scan frame = build->frame;
    frame.context = route;
    if (!route->reference)
        processor_begin_frame(route->circuit.processor);
    return frame;
}

static bool is_updated(const struct host *host, struct error *error)
{
    return host->build ||
           fail(error, "there is no frame to draw. Set the sun and the visibility first.");
}

bool host_draw(struct host *host, uint32_t *pixels, size_t pixels_per_row, struct error *error)
{
    if (!is_updated(host, error))
        return false;
    struct route *route = &host->build->picture;
    const struct scan frame = begin_frame(host->build, route);
    scan_pixels(&frame, route->reference ? reference_pixels : machine_pixels, pixels,
                pixels_per_row);
    return true;
}

bool host_draw_values(struct host *host, float *values, struct error *error)
{
    if (!is_updated(host, error) || !build_values(host, host->build, error))
        return false;
    host->wants_values = true;
    struct route *route = &host->build->values;
    const struct scan frame = begin_frame(host->build, route);
    scan_values(&frame, route->reference ? reference_values : machine_values, route->channels,
                values);
    return true;
}
