#include "host/graph/stage.h"

#include "base/key.h"

struct signal signal_of(const struct stage *stage, struct term term)
{
    return (struct signal){ term.node ? stage : NULL, term };
}

uint64_t signal_key(struct signal signal)
{
    return key_with(signal.stage ? signal.stage->key : 0, term_key(signal.term));
}

struct stage *stage_of_pass(struct arena *arena, const struct stage *like, enum operation operation,
                            struct signal a, struct signal b)
{
    struct stage *stage = arena_take(arena, 1, sizeof *stage);
    if (!stage)
        return NULL;
    *stage = (struct stage){ key_with(key_with(operation, signal_key(a)), signal_key(b)),
                             .place = like->place, .operation = operation, .a = a, .b = b };
    memcpy(stage->name, like->name, sizeof stage->name);
    return stage;
}
