#include "host/compile/circuit.h"

static bool is_pass(const struct unit *unit)
{
    return unit->a.table != NULL;
}

/* Depth first, so that each pass follows what it reads, and few banks are in use at once. */
static void list_units(const struct unit *unit, GHashTable *seen, GPtrArray *loaded,
                       GPtrArray *passes)
{
    if (!g_hash_table_add(seen, (gpointer)unit))
        return;
    if (is_pass(unit))
        list_units(unit->a.source, seen, loaded, passes);
    if (unit->b.table)
        list_units(unit->b.source, seen, loaded, passes);
    g_ptr_array_add(is_pass(unit) ? passes : loaded, (gpointer)unit);
}

/* `places` points each unit at its own element of the circuit's list. */
static int bank_of(const struct circuit *circuit, GHashTable *places, const struct unit *unit)
{
    return (int)((const struct unit **)g_hash_table_lookup(places, unit) - circuit->units);
}

static void connect(struct circuit *circuit, GHashTable *places, const GPtrArray *units,
                    const struct unit *const *outputs)
{
    struct wiring *wiring = &circuit->wiring;
    for (int bank = 0; bank < (int)units->len; bank++) {
        const struct unit *unit = circuit->units[bank] = units->pdata[bank];
        g_hash_table_insert(places, (gpointer)unit, &circuit->units[bank]);
        if (bank < wiring->loaded_count)
            wiring->loaded[bank] = unit->plane ? unit->plane->codes : NULL;
        else
            wiring->passes[bank - wiring->loaded_count] = (struct pass){
                bank_of(circuit, places, unit->a.source),
                unit->b.table ? bank_of(circuit, places, unit->b.source) : NO_BANK,
                unit->a.table,
                unit->b.table,
                unit->out.table,
                unit->operation,
            };
    }
    for (int i = 0; i < wiring->output_count; i++)
        wiring->outputs[i] = bank_of(circuit, places, outputs[i]);
}

bool circuit_build(struct circuit *circuit, const struct compiler *compiler,
                   const struct unit *const *outputs, int output_count)
{
    GHashTable *places = g_hash_table_new(NULL, NULL);
    GPtrArray *units = g_ptr_array_new(), *passes = g_ptr_array_new();
    for (int i = 0; i < output_count; i++)
        list_units(outputs[i], places, units, passes);
    struct arena *arena = compiler->workshop->arena;
    const struct machine *machine = compiler->machine;
    const struct scene_facts *facts = &compiler->planes->scene->facts;
    circuit->wiring = (struct wiring){
        machine_word_bytes(machine),
        area(facts->width, facts->height),
        (int)units->len,
        (int)passes->len,
        output_count,
        arena_take(arena, units->len, sizeof(void *)),
        arena_take(arena, passes->len, sizeof(struct pass)),
        { 0 },
    };
    g_ptr_array_extend_and_steal(units, passes);
    circuit->units = arena_take(arena, units->len, sizeof(void *));
    if (!arena->spent)
        connect(circuit, places, units, outputs);
    g_ptr_array_free(units, TRUE);
    g_hash_table_destroy(places);
    if (arena->spent)
        return fail(compiler->error, "there is not enough memory to wire the program. Shorten it.");
    circuit->processor = processor_new(&circuit->wiring, compiler->workshop->kernels,
                                       machine->threads, machine->write_back, compiler->error);
    return circuit->processor != NULL;
}
