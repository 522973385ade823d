#include "terrain/cover/land_site.h"

#include "terrain/noise.h"

/* Linear reflectance in red, green and blue. */
struct colour {
    float band[3];
};

static const struct colour DEEP_SEA = { { 0.006F, 0.020F, 0.045F } };
static const struct colour DEEP_LAKE = { { 0.005F, 0.028F, 0.038F } };
static const struct colour SHALLOWS = { { 0.024F, 0.080F, 0.078F } };
static const struct colour RIVER = { { 0.105F, 0.165F, 0.175F } };
static const struct colour CONIFERS = { { 0.015F, 0.027F, 0.012F } };
static const struct colour BROADLEAVES = { { 0.032F, 0.053F, 0.016F } };
static const struct colour HEATH = { { 0.052F, 0.058F, 0.026F } };
static const struct colour MEADOW = { { 0.074F, 0.112F, 0.032F } };
static const struct colour PASTURE = { { 0.082F, 0.102F, 0.036F } };
static const struct colour STRAW = { { 0.122F, 0.110F, 0.060F } };
static const struct colour SCREE = { { 0.190F, 0.188F, 0.180F } };
static const struct colour GREY_ROCK = { { 0.092F, 0.096F, 0.100F } };
static const struct colour BROWN_ROCK = { { 0.118F, 0.104F, 0.084F } };
static const struct colour OLD_ICE = { { 0.50F, 0.57F, 0.62F } };
static const struct colour SNOW = { { 0.80F, 0.82F, 0.85F } };

struct climate {
    float tree_line_m, snow_line_m;
    float dryness; /* 0 to 1 */
};

/* Round figures for every 10 degrees from the equator. Real lines stray by hundreds of metres. */
static struct climate climate_at(float latitude_deg)
{
    static const struct climate zones[] = {
        { 3600, 4800, 0 },    { 3700, 4950, 0.1F }, { 3900, 5400, 0.6F }, { 3600, 5000, 0.8F },
        { 2650, 3550, 0.2F }, { 1800, 2450, 0 },    { 950, 1650, 0 },     { 100, 1050, 0.2F },
        { -500, 600, 0.6F },  { -1100, 0, 1 },
    };
    const float place = min_float(fabsf(latitude_deg) / 10, 8.999F),
                share = place - (float)(int)place;
    const struct climate *zone = &zones[(int)place];
    return (struct climate){ mix_float(zone[0].tree_line_m, zone[1].tree_line_m, share),
                             mix_float(zone[0].snow_line_m, zone[1].snow_line_m, share),
                             mix_float(zone[0].dryness, zone[1].dryness, share) };
}

static inline struct colour between(struct colour from, struct colour to, float share)
{
    return (struct colour){ { mix_float(from.band[0], to.band[0], share),
                              mix_float(from.band[1], to.band[1], share),
                              mix_float(from.band[2], to.band[2], share) } };
}

/* Lays a cover over `share` of the cell. It names the cell once it has the greater part. */
static inline void lay(struct land_surface *surface, enum cover cover, struct colour colour,
                       float lighter, float share)
{
    const float gain = max_float(1 + lighter, 0.4F);
    for (int band = 0; band < 3; band++)
        surface->albedo[band] =
            mix_float(surface->albedo[band], min_float(colour.band[band] * gain, 0.95F), share);
    if (share > 0.5F)
        surface->cover = cover;
}

/* From 0 to 1, and the same all over one farmer's field. */
static float field_tone(const struct land_site *site)
{
    const double along = (0.87 * site->x_m + 0.5 * site->y_m) / 170 + 2.5 * site->region;
    const int64_t strip = (int64_t)(along + 1e6);
    const double across =
        (0.87 * site->y_m - 0.5 * site->x_m) / 110 + 0.37 * (double)strip + 0.4 * site->patch;
    return (float)(scramble((uint64_t)(strip << 32) + (uint64_t)(across + 1e6)) >> 56) / 255;
}

static void lay_grass(struct land_surface *surface, const struct land_site *site,
                      const struct climate *climate, float above_trees_m)
{
    const float damp =
        2.2F * site->hollow[2] + 0.3F * site->poleward - 0.3F * site->patch - 0.18F * site->clump;
    struct colour colour = between(MEADOW, PASTURE, ramp(-600, 0, above_trees_m));
    colour = between(colour, STRAW,
                     ramp(-0.3F, 1.3F,
                          max_float(above_trees_m / 900, -0.6F) - damp +
                              climate->dryness * (1 + 2.5F * climate->dryness)));
    colour = between(colour, HEATH,
                     0.8F * ramp(330, 0, above_trees_m + 260 * site->clump + 150 * site->grain) *
                         ramp(0.15F, 0.45F, site->slope));
    const float farmed = ramp(0.24F, 0.1F, site->broad_slope) * ramp(-250, -450, above_trees_m) *
                         ramp(120, 40, site->cell_m);
    if (farmed > 0) {
        const float tone = field_tone(site);
        colour = between(colour, tone > 0.6F ? STRAW : BROADLEAVES,
                         farmed * 1.1F * fabsf(tone - 0.6F) * (tone > 0.6F ? 1.4F : 0.5F));
    }
    const float soil = ramp(
        640, 330, above_trees_m + 330 * site->slope + 170 * site->clump + 120 * site->grain - 150);
    lay(surface, COVER_GRASS, colour, 0.16F * site->grain + 0.1F * site->clump, soil);
}

static void lay_forest(struct land_surface *surface, const struct land_site *site,
                       const struct climate *climate, float above_trees_m)
{
    /* Avalanches keep chutes open, and trees climb higher on the ribs between. */
    const float chute =
        (0.6F * site->hollow[1] + site->hollow[2]) * ramp(0.3F, 0.6F, site->broad_slope);
    const float mild =
        ramp(60, -90, above_trees_m + 900 * chute + 110 * site->clump + 110 * site->grain);
    const float wild = max_float(site->broad_slope, 0.09F) + 0.12F * site->patch +
                       0.1F * site->clump + 0.07F * site->grain +
                       3.5F * max_float(site->hollow[1], 0) + 0.12F * site->poleward +
                       0.3F * ramp(-1500, -3000, above_trees_m) - 0.6F * climate->dryness;
    const float share = mild * ramp(0.2F, 0.27F, wild);
    const struct colour colour =
        between(CONIFERS, BROADLEAVES,
                ramp(-300, -1700,
                     above_trees_m + 500 * site->patch + 500 * site->clump + 300 * site->poleward));
    lay(surface, COVER_FOREST, colour, 0.55F * site->grain + 0.12F * site->clump, share);
}

/* Torrents leave pale debris in some gullies. A trench through level ground holds a river. */
static void lay_streams(struct land_surface *surface, const struct land_site *site,
                        const struct climate *climate, float above_trees_m)
{
    const float scoured = site->hollow[0] + 0.5F * site->hollow[1] + above_trees_m / 7000 +
                          0.07F * site->patch + 0.03F * site->clump;
    lay(surface, COVER_SOIL, SCREE, 0.2F * site->grain - 0.15F,
        ramp(0.14F, 0.36F, scoured) * mix_float(0, 0.8F, ramp(-1700, 0, above_trees_m)));
    const float trench =
        min_float(site->hollow[0], 4 * site->hollow[1]) * ramp(0.2F, 0.1F, site->broad_slope);
    /* On large cells a river is too thin to show, and on small ones a trench is a ditch. */
    const float flowing = ramp(60, 35, site->cell_m) * ramp(3, 8, site->cell_m) *
                          ramp(0.55F, 0.25F, climate->dryness);
    lay(surface, COVER_WATER, RIVER, 0.2F * site->grain,
        ramp(0.05F, 0.13F, trench) * ramp(450, 250, above_trees_m) * flowing);
}

static void lay_rock(struct land_surface *surface, const struct land_site *site,
                     float above_trees_m)
{
    const float steepest = mix_float(1.5F, 0.72F, ramp(-700, 700, above_trees_m)) +
                           1.5F * ramp(-1500, -3000, above_trees_m);
    const float bare = site->slope - 1.1F * site->hollow[0] - 0.7F * site->hollow[1] +
                       0.14F * site->clump + 0.22F * site->grain;
    if (bare < steepest - 0.14F)
        return;
    const float beds =
        noise_at(6, (site->height_m + 0.2 * site->x_m + 25 * site->patch) / 45, site->y_m / 1700);
    const struct colour colour = between(
        GREY_ROCK, BROWN_ROCK, ramp(-0.7F, 0.9F, site->region + 0.4F * site->patch + 0.4F * beds));
    /* Lichen and wet darken low rock, and clefts hold shadows that are too small to cast. */
    const float stain =
        0.3F * ramp(300, -300, above_trees_m) + (float)clamp(0.9F * site->hollow[0], -0.15, 0.3);
    lay(surface, COVER_ROCK, colour, 0.3F * beds + 0.3F * site->grain + 0.12F * site->patch - stain,
        ramp(steepest - 0.14F, steepest + 0.14F, bare));
}

static void lay_snow(struct land_surface *surface, const struct land_site *site, float above_snow_m)
{
    const float shelter_m = 300 * site->poleward / (0.6F + site->slope) + 1100 * site->hollow[1] +
                            900 * site->hollow[2];
    const float depth_m =
        above_snow_m + shelter_m + 70 * site->patch + 50 * site->clump + 45 * site->grain;
    const float holds = ramp(1.35F, 1.0F,
                             site->slope - 1.6F * site->hollow[0] - depth_m / 1500 -
                                 0.12F * site->poleward + 0.15F * site->grain);
    lay(surface, COVER_SNOW, between(OLD_ICE, SNOW, ramp(-60, 120, depth_m)), 0.02F * site->clump,
        ramp(-25, 25, depth_m) * holds);
}

struct land_surface land_site_surface(const struct land_site *site)
{
    struct land_surface surface = { .cover = COVER_SOIL };
    if (site->airless) {
        lay(&surface, COVER_ROCK, GREY_ROCK, 0.1F * site->region + 0.1F * site->patch, 1);
        return surface;
    }
    if (site->water) {
        const struct colour deep = site->height_m == 0 ? DEEP_SEA : DEEP_LAKE;
        lay(&surface, COVER_WATER,
            between(deep, SHALLOWS,
                    0.5F *
                        ramp(0, 0.3F,
                             sqrtf(fabsf(site->hollow[1])) + 0.5F * sqrtf(fabsf(site->hollow[2])))),
            0.05F * site->patch, 1);
        return surface;
    }
    const struct climate climate = climate_at(site->latitude_deg);
    const float above_trees_m = site->height_m - climate.tree_line_m + 70 * site->region +
                                90 * site->patch + 70 * site->poleward;
    lay(&surface, COVER_SOIL,
        between(SCREE, BROWN_ROCK, ramp(-0.8F, 1.6F, site->region + 0.5F * site->patch)),
        0.18F * site->grain + 0.1F * site->clump + 0.6F * site->hollow[0], 1);
    lay_grass(&surface, site, &climate, above_trees_m);
    lay_forest(&surface, site, &climate, above_trees_m);
    lay_streams(&surface, site, &climate, above_trees_m);
    lay_rock(&surface, site, above_trees_m);
    lay_snow(&surface, site, site->height_m - climate.snow_line_m);
    return surface;
}
