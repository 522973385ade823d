/* How each bank of a plan is made, for one part of the scene. */
#pragma once

#include "prepare/plan/inputs.h"

struct bank_maker {
    const char *name;
    /* Either these are fixed, or `describe` finds them from the inputs. */
    int planes;
    const struct coding *coding;
    void (*describe)(const struct plan_inputs *inputs, struct bank *bank);
    /* One of these fills the planes, with codes or with physical values. */
    bool (*codes)(struct plan_inputs *inputs, struct rect part, uint16_t *codes,
                  struct error *error);
    bool (*values)(struct plan_inputs *inputs, struct rect part, float *values,
                   struct error *error);
};

enum {
    MAKER_NORMAL,
    MAKER_ALBEDO,
    MAKER_DEPTH,
    MAKER_HEIGHT,
    MAKER_GROUND,
    MAKER_SKY_VIEW,
    MAKER_MATERIAL,
    MAKER_BUILDING,
    MAKERS
};

extern const struct bank_maker bank_makers[MAKERS];

/* Sets planes and coding, and the ranges that are known without making the bank. */
void plan_describe_bank(const struct plan_inputs *inputs, int maker, struct bank *bank);
/* Fills all the planes, one after another. */
bool plan_make_bank(struct plan_inputs *inputs, int maker, const struct bank *bank,
                    struct rect part, uint16_t *codes, struct error *error);
/* In physical values, which are drawn into the used range. */
void bank_set_bulk(struct bank *bank, double low, double high);

bool plan_has_bank(const struct plan_inputs *inputs, int maker);

/* Whether making it takes hardly longer than copying it. */
bool plan_bank_is_quick(const struct plan_inputs *inputs, int maker);

/* One plane of the `horizon` bank, as angles and as codes. */
bool plan_make_horizon(struct plan_inputs *inputs, struct rect part, double azimuth_deg,
                       float *horizon_deg, uint16_t *codes, struct error *error);
