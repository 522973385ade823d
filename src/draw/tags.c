#include "draw/tags.h"

enum { SHOWN_MOST = 512 };

static const struct text_style NAME = { { 13, true }, 0xff17202a, ALIGN_LEFT };
static const struct text_style NOTE = { { 11, false }, 0xff55626f, ALIGN_LEFT };
static const uint32_t PAPER = 0xeaffffff, INK = 0xff17202a, WHITE = 0xffffffff, SHADE = 0x48101820;
static const uint32_t TRACK = 0xffe8442c;

static const double THICKNESS = 19, PADDING = 8, GAP = 2, NOTE_GAP = 5, DOT_RADIUS = 3;
static const double SLANT_RAD = 50 * M_PI / 180, LEADER_SHORTEST = 26;

/* Of the frame's height. A point lower than this under the line of names has its name beside it. */
static const double LEADER_LONGEST = 0.3;

static struct point along(const struct tag *tag, double ahead, double up)
{
    const double cosine = cos(tag->angle_rad), sine = sin(tag->angle_rad);
    return (struct point){ tag->start.x + ahead * cosine - up * sine,
                           tag->start.y - ahead * sine - up * cosine };
}

static struct point corner(const struct tag *tag, int number)
{
    return along(tag, number & 1 ? tag->length : 0, (number & 2 ? 1 : -1) * (THICKNESS + GAP) / 2);
}

/* Whether one of the sides of `tag` has all of `other` beyond it. */
static bool clears(const struct tag *tag, const struct tag *other)
{
    const double cosine = cos(tag->angle_rad), sine = sin(tag->angle_rad);
    unsigned beyond = 15;
    for (int i = 0; i < 4; i++) {
        const struct point at = corner(other, i);
        const double x = at.x - tag->start.x, y = tag->start.y - at.y;
        const double ahead = x * cosine + y * sine, up = y * cosine - x * sine;
        beyond &=
            (unsigned)((ahead < -GAP) | (ahead > tag->length + GAP) << 1 |
                       (up < -(THICKNESS + GAP) / 2) << 2 | (up > (THICKNESS + GAP) / 2) << 3);
    }
    return beyond != 0;
}

static bool apart(const struct tag *one, const struct tag *other)
{
    return clears(one, other) || clears(other, one);
}

static bool hides_dot(const struct tag *tag, const struct tag *other)
{
    const struct point at = other->anchor;
    const double x = at.x - tag->start.x, y = tag->start.y - at.y;
    const double ahead = x * cos(tag->angle_rad) + y * sin(tag->angle_rad);
    const double up = y * cos(tag->angle_rad) - x * sin(tag->angle_rad);
    return ahead > -DOT_RADIUS && ahead < tag->length + DOT_RADIUS &&
           fabs(up) < THICKNESS / 2 + DOT_RADIUS;
}

struct tag_board {
    struct box frame;
    int count;
    const struct tag *shown[SHOWN_MOST];
};

static bool try_at(struct tag_board *board, struct tag *tag, struct point start, double angle_rad)
{
    tag->start = start;
    tag->angle_rad = angle_rad;
    for (int i = 0; i < 4; i++)
        if (!box_holds(board->frame, corner(tag, i)))
            return false;
    for (int i = 0; i < board->count; i++)
        if (!apart(tag, board->shown[i]) || hides_dot(tag, board->shown[i]) ||
            hides_dot(board->shown[i], tag))
            return false;
    board->shown[board->count++] = tag;
    return true;
}

static bool try_beside(struct tag_board *board, struct tag *tag)
{
    const double off = DOT_RADIUS + 4, x = tag->anchor.x, y = tag->anchor.y;
    const double above = y - off - THICKNESS / 2, below = y + off + THICKNESS / 2;
    const struct point starts[] = {
        { x - tag->length / 2, above }, { x + off, y }, { x - off - tag->length, y },
        { x - tag->length / 2, below }, { x, above },   { x - tag->length, above }
    };
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (try_at(board, tag, starts[i], 0))
            return true;
    return false;
}

/* A leader may lean by a tag's thickness, so that neighbouring summits both get their names. */
static bool try_raised(struct tag_board *board, struct tag *tag, double line_y)
{
    static const double SHIFTS[] = { 0, 7, -7, 14, -14, 21, -21, 28, -28 };
    for (size_t i = 0; i < COUNT_OF(SHIFTS); i++) {
        const double x = tag->anchor.x + SHIFTS[i];
        bool crosses = false;
        for (int j = 0; j < board->count; j++)
            crosses |=
                board->shown[j]->angle_rad > 0 &&
                (board->shown[j]->start.x < x) != (board->shown[j]->anchor.x < tag->anchor.x);
        if (!crosses && try_at(board, tag, (struct point){ x, line_y }, SLANT_RAD))
            return true;
    }
    return false;
}

static double name_width(struct canvas *canvas, const struct tag *tag)
{
    return canvas_text_width(canvas, NAME.font, tag->name);
}

static void measure(struct canvas *canvas, struct tag *tag)
{
    tag->length = 2 * PADDING + name_width(canvas, tag) +
                  (*tag->note ? NOTE_GAP + canvas_text_width(canvas, NOTE.font, tag->note) : 0);
}

void tags_lay_out(struct canvas *canvas, struct box frame, bool raised, struct tag *tags, int count)
{
    struct tag_board board = { .frame = frame };
    double line_y = box_bottom(frame), longest = 0;
    for (int i = 0; i < count; i++) {
        tags[i].shown = !*tags[i].name; /* a bare dot */
        line_y = fmin(line_y, tags[i].anchor.y - LEADER_SHORTEST);
    }
    count = min_int(count, 8 * SHOWN_MOST);
    for (int i = 0; i < count; i++) {
        measure(canvas, &tags[i]);
        longest = fmax(longest, fmin(tags[i].length, 220));
    }
    line_y = fmax(line_y, frame.y + longest * sin(SLANT_RAD) + THICKNESS / 2);
    for (int pass = !raised; pass < 2; pass++)
        for (struct tag *tag = tags; tag < tags + count && board.count < SHOWN_MOST; tag++) {
            const double leader = tag->anchor.y - line_y;
            const bool rises = raised && !tag->unpinned && leader > LEADER_SHORTEST / 3 &&
                               leader < LEADER_LONGEST * frame.height + LEADER_SHORTEST;
            const bool runs_off = tag->anchor.x + tag->length * cos(SLANT_RAD) > box_right(frame) ||
                                  line_y - tag->length * sin(SLANT_RAD) < frame.y + THICKNESS / 2;
            if (!tag->shown && pass == 0 && rises)
                tag->shown = try_raised(&board, tag, line_y);
            else if (!tag->shown && pass == 1 && (!rises || runs_off))
                tag->shown = try_beside(&board, tag);
        }
}

static void draw_pin(struct canvas *canvas, const struct tag *tag)
{
    const double radius = tag->angle_rad > 0 ? 0.7 * DOT_RADIUS : DOT_RADIUS;
    if (tag->angle_rad > 0) {
        const double bend = fmin(fabs(tag->start.x - tag->anchor.x), tag->anchor.y - tag->start.y);
        const struct point knee = { tag->anchor.x, tag->start.y + bend };
        for (int layer = 0; layer < 2; layer++) {
            canvas_line(canvas, tag->anchor, knee, layer ? 1 : 2.6, layer ? WHITE : SHADE);
            canvas_line(canvas, knee, tag->start, layer ? 1 : 2.6, layer ? WHITE : SHADE);
        }
    }
    canvas_disc(canvas, tag->anchor, radius + 1, INK);
    canvas_disc(canvas, tag->anchor, radius, WHITE);
}

static void draw_name(struct canvas *canvas, const struct tag *tag)
{
    const struct point from = along(tag, THICKNESS / 2, 0);
    const struct point to = along(tag, tag->length - THICKNESS / 2, 0);
    const double baseline = -0.36 * NAME.font.size;
    canvas_line(canvas, from, to, THICKNESS + 1.5, SHADE);
    canvas_line(canvas, from, to, THICKNESS, PAPER);
    canvas_turned_text(canvas, along(tag, PADDING, baseline), tag->angle_rad, NAME, tag->name);
    canvas_turned_text(canvas, along(tag, PADDING + name_width(canvas, tag) + NOTE_GAP, baseline),
                       tag->angle_rad, NOTE, tag->note);
}

void tags_draw(struct canvas *canvas, const struct tag *tags, int count)
{
    for (int i = 0; i < count; i++)
        if (tags[i].shown && !tags[i].unpinned)
            draw_pin(canvas, &tags[i]);
    for (int i = 0; i < count; i++)
        if (tags[i].shown && *tags[i].name)
            draw_name(canvas, &tags[i]);
}

void strokes_draw(struct canvas *canvas, const struct stroke *strokes, int count)
{
    for (int i = 0; i < count; i++)
        canvas_line(canvas, strokes[i].from, strokes[i].to, 4.4, WHITE);
    for (int i = 0; i < count; i++)
        canvas_line(canvas, strokes[i].from, strokes[i].to, 2.4, TRACK);
}
