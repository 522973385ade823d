#include "host/inspect.h"

#include "host/build.h"

static const struct circuit *circuit_of(const struct host *host)
{
    static const struct circuit NONE;
    return host->build ? &host->build->picture.circuit : &NONE;
}

static const struct unit *unit_of_pass(const struct host *host, int pass)
{
    const struct circuit *circuit = circuit_of(host);
    return circuit->units[circuit->wiring.loaded_count + pass];
}

static const struct feed *feed_at(const struct unit *unit, enum port port)
{
    return port == PORT_A ? &unit->a : port == PORT_B ? &unit->b : &unit->out;
}

static const char *source_name(const struct unit *unit)
{
    return unit->stage ? unit->stage->name : "constant";
}

int inspect_pass_count(const struct host *host)
{
    return circuit_of(host)->wiring.pass_count;
}

static struct table_view view_table(const struct unit *unit, enum port port)
{
    const struct feed *feed = feed_at(unit, port);
    if (!feed->table && port == PORT_B)
        return (struct table_view){ .source = "", .form = "" };
    if (!feed->table)
        return (struct table_view){ true,
                                    "ALU",
                                    table_form_name(TABLE_IDENTITY),
                                    unit->domain.range,
                                    max_int(unit->domain.range.high,
                                            (int)unit->a.encoder.quantiser.top),
                                    0 };
    const struct domain *domain = &feed->source->domain;
    return (struct table_view){ true,
                                port == PORT_OUT ? "ALU" : source_name(feed->source),
                                table_form_name(feed->table->form),
                                domain->range,
                                (int)feed->encoder.quantiser.top,
                                domain->direction_bits };
}

struct pass_view inspect_pass(const struct host *host, int pass)
{
    static const char *const SYMBOLS[ALU_OPERATIONS] = { "+", "-", "and", "or", "xor", "*", "*" };
    const struct unit *unit = unit_of_pass(host, pass);
    const struct definition *display = host->settings.program->display;
    return (struct pass_view){
        unit->stage ? unit->stage->name : display->name,
        unit->b.table ? SYMBOLS[unit->operation] : "",
        unit->stage ? unit->stage->place.line : display->place.line,
        unit->channel,
        { view_table(unit, PORT_A), view_table(unit, PORT_B), view_table(unit, PORT_OUT) },
    };
}

struct table_entry inspect_entry(const struct host *host, int pass, enum port port, int input_code)
{
    const struct unit *unit = unit_of_pass(host, pass);
    const struct feed *feed = feed_at(unit, port);
    const struct domain *domain = feed->table ? &feed->source->domain : &unit->domain;
    struct table_entry entry = { input_code, input_code, NAN, NAN, { 0, 0, 0 } };
    if (domain->direction_bits) {
        double pair[2];
        domain_pair(domain, (uint32_t)input_code, pair);
        entry.direction = direction_from_pair(pair[0], pair[1]);
    } else {
        entry.input_value = entry.output_value = domain_value(domain, input_code);
    }
    if (feed->table) {
        entry.output_code =
            table_lookup(feed->table, circuit_of(host)->wiring.word_bytes, (uint16_t)input_code);
        entry.output_value = encoder_value(&feed->encoder, (uint16_t)entry.output_code);
    }
    return entry;
}

/* `codes` has room for every bank's. */
static void trace_pixel(const struct host *host, size_t pixel, int *codes,
                        struct pass_trace *traces)
{
    const struct circuit *circuit = circuit_of(host);
    const struct wiring *wiring = &circuit->wiring;
    for (int bank = 0; bank < wiring->loaded_count; bank++)
        codes[bank] =
            circuit->units[bank]->plane ? (int)plane_code(circuit->units[bank]->plane, pixel) : 0;
    for (int i = 0; i < wiring->pass_count; i++) {
        const struct pass *pass = &wiring->passes[i];
        struct table_entry *tables = traces[i].tables;
        tables[PORT_A] = inspect_entry(host, i, PORT_A, codes[pass->a]);
        tables[PORT_B] = pass->b == NO_BANK ? (struct table_entry){ 0 }
                                            : inspect_entry(host, i, PORT_B, codes[pass->b]);
        const int result =
            pass->b == NO_BANK
                ? tables[PORT_A].output_code
                : alu_result(pass->operation, wiring->word_bytes == 1 ? UINT8_MAX : UINT16_MAX,
                             (uint16_t)tables[PORT_A].output_code,
                             (uint16_t)tables[PORT_B].output_code);
        tables[PORT_OUT] = inspect_entry(host, i, PORT_OUT, result);
        traces[i].value = tables[PORT_OUT].input_value;
        codes[wiring->loaded_count + i] = tables[PORT_OUT].output_code;
    }
}

static bool trace_exactly(struct host *host, struct arena *arena, const size_t *pixels,
                          size_t count, struct pass_trace *traces, struct error *error)
{
    const size_t passes = (size_t)inspect_pass_count(host);
    g_autofree struct signal *meanings = allocate(passes, sizeof *meanings, error);
    for (size_t pass = 0; meanings && pass < passes; pass++)
        meanings[pass] = unit_of_pass(host, (int)pass)->meaning;
    const struct reference *reference =
        meanings ? reference_new(arena, &host->planes, &host->kernels, meanings, (int)passes, error)
                 : NULL;
    g_autofree block *space =
        reference ? allocate(reference_blocks(reference), sizeof(block), error) : NULL;
    const bool ok = space != NULL;
    for (size_t done = 0; ok && done < count; done += ROUTINE_BLOCK) {
        const size_t part = MIN(count - done, ROUTINE_BLOCK);
        reference_run(reference, pixels + done, part, space);
        for (size_t i = 0; i < part * passes; i++)
            traces[done * passes + i].exact = space[i % passes][i / passes];
    }
    return ok;
}

/* Where a packed scene holds the sample of one of its view's bank pixels. */
static size_t sample_of(const struct scene *scene, size_t bank_pixel)
{
    const struct edge_list *edges = &scene->edges;
    if (!edges->pixels)
        return bank_pixel;
    const size_t width = (size_t)scene->facts.width, x = bank_pixel % (2 * width),
                 y = bank_pixel / (2 * width);
    const size_t pixel = y / 2 * width + x / 2, edge = edge_from(edges, pixel);
    if (edge == edges->count || edges->pixels[edge] != pixel)
        return pixel;
    return area(scene->facts.width, scene->facts.height - edges->rows) + EDGE_SAMPLES * edge +
           y % 2 * 2 + x % 2;
}

bool inspect_pixels(struct host *host, const size_t *bank_pixels, size_t count,
                    struct pass_trace *traces, struct error *error)
{
    const struct wiring *wiring = &circuit_of(host)->wiring;
    if (wiring->pass_count == 0)
        return true;
    g_autofree int *codes =
        allocate((size_t)wiring->loaded_count + (size_t)wiring->pass_count, sizeof *codes, error);
    g_autofree size_t *pixels = codes ? allocate(count, sizeof *pixels, error) : NULL;
    if (!pixels)
        return false;
    for (size_t i = 0; i < count; i++) {
        pixels[i] = sample_of(host->planes.scene, bank_pixels[i]);
        trace_pixel(host, pixels[i], codes, traces + i * (size_t)wiring->pass_count);
    }
    struct arena arena = { 0 };
    const bool ok = trace_exactly(host, &arena, pixels, count, traces, error);
    arena_free(&arena);
    return ok;
}

struct plane_view inspect_plane(const struct host *host, int place)
{
    const struct circuit *circuit = circuit_of(host);
    for (int bank = 0; bank < circuit->wiring.loaded_count; bank++) {
        const struct unit *unit = circuit->units[bank];
        if (unit->plane && place-- == 0)
            return (struct plane_view){ unit->plane->codes, unit->plane->code_bytes };
    }
    return (struct plane_view){ 0 };
}

int inspect_tables_rebuilt(const struct host *host)
{
    return host->tables.tables_made;
}

const char *inspect_isa(const struct host *host)
{
    return isa_name(host->kernels.isa);
}

int inspect_threads(const struct host *host)
{
    return host->machine.threads;
}
