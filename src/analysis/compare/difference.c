#include "analysis/compare/difference.h"

void error_sum_add(struct error_sum *sum, double error, double times)
{
    if (times == 0)
        return;
    sum->max = fmax(sum->max, fabs(error));
    sum->total += times * fabs(error);
    sum->squares += times * error * error;
    sum->count += times;
}

struct error_size error_size_of(const struct error_sum *sum, double peak)
{
    const double count = fmax(sum->count, 1), rms = sqrt(sum->squares / count);
    const double psnr_db = rms > 0 ? 20 * log10(fmax(peak, rms) / rms) : INFINITY;
    return (struct error_size){ sum->max, sum->total / count, rms,
                                fmin(psnr_db, PSNR_OF_EQUALS_DB) };
}

static void count_pixel(struct difference *difference, uint32_t pixel, uint32_t truth)
{
    difference->pixels++;
    difference->by_worst_channel[pixel_error(pixel, truth)]++;
    for (int channel = 0; channel < DISPLAY_CHANNELS; channel++) {
        const int error = channel_of(pixel, channel) - channel_of(truth, channel);
        difference->by_channel[channel][DISPLAY_TOP + error]++;
    }
}

void difference_measure(struct difference *difference, const uint32_t *pixels,
                        const uint32_t *truth, size_t count)
{
    *difference = (struct difference){ .pixels = 0 };
    for (size_t i = 0; i < count; i++)
        if ((pixels[i] | truth[i]) >> 24)
            count_pixel(difference, pixels[i], truth[i]);
    struct error_sum all = { 0 };
    for (int channel = 0; channel < DISPLAY_CHANNELS; channel++) {
        struct error_sum own = { 0 };
        for (int error = -DISPLAY_TOP; error <= DISPLAY_TOP; error++) {
            const double times = (double)difference->by_channel[channel][DISPLAY_TOP + error];
            error_sum_add(&own, error, times);
            error_sum_add(&all, error, times);
        }
        difference->channels[channel] = error_size_of(&own, DISPLAY_TOP);
    }
    difference->all = error_size_of(&all, DISPLAY_TOP);
}

double difference_share_within(const struct difference *difference, int codes)
{
    uint64_t within = 0;
    for (int error = 0; error <= min_int(codes, DISPLAY_TOP); error++)
        within += difference->by_worst_channel[error];
    return difference->pixels ? (double)within / (double)difference->pixels : 1;
}

int difference_percentile(const struct difference *difference, double share)
{
    int codes = 0;
    while (codes < DISPLAY_TOP && difference_share_within(difference, codes) < share)
        codes++;
    return codes;
}
