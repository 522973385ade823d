#include "machine/schedule.h"

#include <limits.h>
#include <stdlib.h>

/* Until buffers are assigned, step i's result has a slot of its own: first_slot + i. */
static int add_step(struct schedule *schedule, int first_slot, struct step step)
{
    for (int i = 0; i < schedule->step_count; i++) {
        const struct step *known = &schedule->steps[i];
        if (known->table == step.table && known->operation == step.operation &&
            known->a == step.a && known->b == step.b)
            return known->out;
    }
    step.out = first_slot + schedule->step_count;
    schedule->steps[schedule->step_count++] = step;
    return step.out;
}

static int add_lookup(struct schedule *schedule, int first_slot, const struct table *table,
                      int slot)
{
    if (!table || table->form == TABLE_IDENTITY)
        return slot;
    return add_step(schedule, first_slot, (struct step){ .table = table, .a = slot, .b = slot });
}

static void list_steps(const struct wiring *wiring, struct schedule *schedule, int *slot_of_bank)
{
    const int first = wiring->loaded_count;
    for (int bank = 0; bank < first; bank++)
        slot_of_bank[bank] = bank;
    for (int i = 0; i < wiring->pass_count; i++) {
        const struct pass *pass = &wiring->passes[i];
        int slot = add_lookup(schedule, first, pass->table_a, slot_of_bank[pass->a]);
        if (pass->b != NO_BANK) {
            const int other = add_lookup(schedule, first, pass->table_b, slot_of_bank[pass->b]);
            slot = add_step(schedule, first,
                            (struct step){ .operation = pass->operation, .a = slot, .b = other });
        }
        slot_of_bank[first + i] = add_lookup(schedule, first, pass->table_out, slot);
    }
    for (int i = 0; i < wiring->output_count; i++)
        schedule->outputs[i] = slot_of_bank[wiring->outputs[i]];
}

/* A buffer is free again from the last step that reads it. */
static void assign_buffers(const struct wiring *wiring, struct schedule *schedule, int *last_read,
                           int *renamed, int *busy_until)
{
    const int first = wiring->loaded_count;
    for (int i = 0; i < schedule->step_count; i++)
        last_read[schedule->steps[i].a] = last_read[schedule->steps[i].b] = i;
    for (int i = 0; i < wiring->output_count; i++)
        last_read[schedule->outputs[i]] = INT_MAX;
    for (int bank = 0; bank < first; bank++)
        renamed[bank] = bank;

    for (int i = 0; i < schedule->step_count; i++) {
        struct step *step = &schedule->steps[i];
        int buffer = 0;
        while (buffer < schedule->buffer_count && busy_until[buffer] > i)
            buffer++;
        schedule->buffer_count += buffer == schedule->buffer_count;
        busy_until[buffer] = last_read[step->out];
        renamed[step->out] = first + buffer;
        *step = (struct step){ step->table, step->operation, renamed[step->a], renamed[step->b],
                               first + buffer };
    }
    for (int i = 0; i < wiring->output_count; i++)
        schedule->outputs[i] = renamed[schedule->outputs[i]];
}

bool schedule_build(const struct wiring *wiring, struct schedule *schedule, struct error *error)
{
    const size_t slots = (size_t)wiring->loaded_count + 4 * (size_t)wiring->pass_count;
    *schedule = (struct schedule){ .steps = allocate(slots, sizeof(struct step), error) };
    int *scratch = schedule->steps ? allocate(4 * slots, sizeof *scratch, error) : NULL;
    if (!scratch)
        return false;
    list_steps(wiring, schedule, scratch);
    assign_buffers(wiring, schedule, scratch + slots, scratch + 2 * slots, scratch + 3 * slots);
    free(scratch);
    return true;
}
