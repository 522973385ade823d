#include "host/compile/circuit.h"

static bool is_pass(const struct unit *unit)
{
    return unit->a.table != NULL;
}

static void count_units(const struct unit *unit, GHashTable *seen, struct wiring *wiring)
{
    if (!g_hash_table_add(seen, (gpointer)unit))
        return;
    if (is_pass(unit))
        count_units(unit->a.source, seen, wiring);
    if (unit->b.table)
        count_units(unit->b.source, seen, wiring);
    ++*(is_pass(unit) ? &wiring->pass_count : &wiring->loaded_count);
}

struct connecting {
    struct circuit *circuit;
    GHashTable *places; /* points each unit at its own element of the circuit's list */
    int loaded, passes;
};

/* Returns the unit's bank. Depth first, so that each pass follows what it reads, and few banks are
 * in use at once. */
static int connect(struct connecting *done, const struct unit *unit)
{
    struct circuit *circuit = done->circuit;
    struct wiring *wiring = &circuit->wiring;
    const struct unit **place = g_hash_table_lookup(done->places, unit);
    if (place)
        return (int)(place - circuit->units);
    if (is_pass(unit)) {
        const int a = connect(done, unit->a.source);
        const int b = unit->b.table ? connect(done, unit->b.source) : NO_BANK;
        wiring->passes[done->passes] =
            (struct pass){ a, b, unit->a.table, unit->b.table, unit->out.table, unit->operation };
    } else {
        wiring->loaded[done->loaded] = unit->plane ? unit->plane->codes : NULL;
    }
    const int bank = is_pass(unit) ? wiring->loaded_count + done->passes++ : done->loaded++;
    circuit->units[bank] = unit;
    g_hash_table_insert(done->places, (gpointer)unit, &circuit->units[bank]);
    return bank;
}

bool circuit_build(struct circuit *circuit, const struct compiler *compiler,
                   const struct unit *const *outputs, int output_count)
{
    struct arena *arena = compiler->tables->arena;
    const struct machine *machine = compiler->machine;
    const struct scene_facts *facts = &compiler->planes->scene->facts;
    struct wiring *wiring = &circuit->wiring;
    struct connecting done = { circuit, g_hash_table_new(NULL, NULL), 0, 0 };
    *wiring = (struct wiring){ machine_word_bytes(machine), area(facts->width, facts->height),
                               .output_count = output_count };
    for (int i = 0; i < output_count; i++)
        count_units(outputs[i], done.places, wiring);
    wiring->loaded = arena_take(arena, (size_t)wiring->loaded_count, sizeof(void *));
    wiring->passes = arena_take(arena, (size_t)wiring->pass_count, sizeof(struct pass));
    circuit->units = arena_take(arena, g_hash_table_size(done.places), sizeof(void *));
    g_hash_table_remove_all(done.places);
    for (int i = 0; !arena->spent && i < output_count; i++)
        wiring->outputs[i] = connect(&done, outputs[i]);
    g_hash_table_destroy(done.places);
    if (arena->spent)
        return fail(compiler->error, "there is not enough memory to wire the program. Shorten it.");
    circuit->processor = processor_new(&circuit->wiring, compiler->tables->kernels,
                                       machine->threads, machine->write_back, compiler->error);
    return circuit->processor != NULL;
}
