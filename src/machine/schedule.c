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
            const bool adds_zeros =
                pass->operation == ALU_ADD && other < first && !wiring->loaded[other];
            if (!adds_zeros)
                slot =
                    add_step(schedule, first,
                             (struct step){ .operation = pass->operation, .a = slot, .b = other });
        }
        slot_of_bank[first + i] = add_lookup(schedule, first, pass->table_out, slot);
    }
    for (int i = 0; i < wiring->output_count; i++)
        schedule->outputs[i] = slot_of_bank[wiring->outputs[i]];
}

/* A lookup that only the ALU reads runs in the ALU's loop, which saves a store and a load. */
static void join_lookups(const struct wiring *wiring, struct schedule *schedule, int *readers)
{
    const enum table_form cheap = wiring->word_bytes == 1 ? TABLE_FLAT : TABLE_LINE;
    const int first = wiring->loaded_count;
    for (int i = 0; i < schedule->step_count; i++) {
        readers[schedule->steps[i].a]++;
        readers[schedule->steps[i].b]++;
    }
    for (int i = 0; i < wiring->output_count; i++)
        readers[schedule->outputs[i]]++;
    for (int i = 0; i < schedule->step_count; i++) {
        struct step *step = &schedule->steps[i];
        for (int side = 0; side < 2 && !step->table; side++) {
            int *slot = side ? &step->b : &step->a;
            const struct step *lookup = *slot < first ? NULL : &schedule->steps[*slot - first];
            if (!lookup || !lookup->table || lookup->table->form != cheap || readers[*slot] > 1)
                continue;
            readers[*slot] = 0;
            step->inlets[side] = lookup->table;
            *slot = lookup->a;
        }
    }
    int kept = 0;
    for (int i = 0; i < schedule->step_count; i++)
        if (readers[first + i] > 0)
            schedule->steps[kept++] = schedule->steps[i];
    schedule->step_count = kept;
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
        step->a = renamed[step->a];
        step->b = renamed[step->b];
        step->out = first + buffer;
    }
    for (int i = 0; i < wiring->output_count; i++)
        schedule->outputs[i] = renamed[schedule->outputs[i]];
}

bool schedule_build(const struct wiring *wiring, struct schedule *schedule, struct error *error)
{
    const size_t slots = (size_t)wiring->loaded_count + 4 * (size_t)wiring->pass_count;
    *schedule = (struct schedule){ .steps = allocate(slots, sizeof(struct step), error) };
    int *scratch = schedule->steps ? allocate(5 * slots, sizeof *scratch, error) : NULL;
    if (!scratch)
        return false;
    list_steps(wiring, schedule, scratch);
    join_lookups(wiring, schedule, scratch + 4 * slots);
    assign_buffers(wiring, schedule, scratch + slots, scratch + 2 * slots, scratch + 3 * slots);
    free(scratch);
    return true;
}
