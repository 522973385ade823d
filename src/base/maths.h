/* Small arithmetic that every folder needs. */
#pragma once

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

struct vector {
    double east, north, up;
};

struct rect {
    int x, y, width, height;
};

static inline size_t area(int width, int height)
{
    return (size_t)width * (size_t)height;
}

static inline size_t cell_index(int column, int row, int width)
{
    return (size_t)row * (size_t)width + (size_t)column;
}

static inline double radians(double angle_deg)
{
    return angle_deg * (M_PI / 180);
}

static inline double degrees(double angle_rad)
{
    return angle_rad * (180 / M_PI);
}

/* NaN becomes `low`. */
static inline double clamp(double value, double low, double high)
{
    return value > low ? (value < high ? value : high) : low;
}

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline int clamp_int(int value, int low, int high)
{
    return max_int(low, min_int(value, high));
}

static inline double mix(double from, double to, double share)
{
    return from + (to - from) * share;
}

static inline double dot(struct vector a, struct vector b)
{
    return a.east * b.east + a.north * b.north + a.up * b.up;
}

/* Azimuth runs clockwise from true north. */
static inline struct vector direction_towards(double azimuth_deg, double elevation_deg)
{
    const double level = cos(radians(elevation_deg));
    return (struct vector){ level * sin(radians(azimuth_deg)), level * cos(radians(azimuth_deg)),
                            sin(radians(elevation_deg)) };
}

/* SplitMix64's finaliser: a random number for each counter value, in any order. */
static inline uint64_t scramble(uint64_t counter)
{
    uint64_t bits = counter + 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}
