#include "logs/fields/json_shapes.h"

#include "base/ascii.h"

enum {
    MOST_STEPS = 1024,
    MOST_STEPS_OF_A_LINE = 128,
    MOST_ALTERNATIVES = 24, /* at one branch of the tree, where they are tried one by one */
    LONGEST_WAIT_BITS = 10,
    MISSES_BEFORE_FORGETTING = 1 << 14
};

void json_shapes_note_miss(struct json_shapes *shapes)
{
    enum { MISSES_JUDGED = 512, SUSPENDED_LINES = 16 * MISSES_JUDGED };
    if (shapes->suspended_lines) {
        shapes->suspended_lines--;
    } else if (++shapes->recent_misses == MISSES_JUDGED) {
        shapes->suspended_lines = shapes->recent_hits < MISSES_JUDGED / 4 ? SUSPENDED_LINES : 0;
        shapes->recent_hits = shapes->recent_misses = 0;
    }
}

/* The wait doubles with each failure, so lines that cannot be learnt from do not each pay for a try. A full
 * tree is forgotten if it keeps missing. */
bool json_shapes_should_learn(struct json_shapes *shapes)
{
    if (shapes->suspended_lines)
        return false;
    shapes->misses++;
    if (shapes->steps.count + MOST_STEPS_OF_A_LINE <= MOST_STEPS)
        return shapes->misses >> size_min(shapes->failures, LONGEST_WAIT_BITS);
    shapes->steps.count = shapes->misses < MISSES_BEFORE_FORGETTING ? shapes->steps.count : 0;
    return false;
}

struct new_shape {
    struct shape_step steps[MOST_STEPS_OF_A_LINE];
    size_t count;
    uint64_t found, absent;
    uint8_t note;
};

/* Adds a step for the fixed text and the value after it. Text that is too long for one step takes several. */
static bool add_steps(struct new_shape *shape, const uint8_t *text, const uint8_t *end,
                      enum shape_value value, size_t slot)
{
    for (size_t size; shape->count < MOST_STEPS_OF_A_LINE; text += size) {
        struct shape_step *step = &shape->steps[shape->count++];
        size = size_min((size_t)(end - text), sizeof step->text);
        bool is_last = text + size == end;
        *step = (struct shape_step){.size = (uint8_t)size,
                                    .value = (uint8_t)(is_last ? value : SHAPE_NO_VALUE),
                                    .slot = (uint8_t)(is_last ? slot : SHAPE_NO_SLOT)};
        memcpy(step->text, text, size);
        step->mask = size ? UINT64_MAX >> (64 - size) : 0;
        if (is_last)
            return true;
    }
    return false;
}

static size_t slot_of(struct new_shape *shape, const struct json_search *search, const uint8_t *value)
{
    for (uint64_t rest = search->found & ~search->containers; rest; rest &= rest - 1) {
        if (search->values[__builtin_ctzll(rest)].bytes == value) {
            shape->found |= rest & -rest;
            return (size_t)__builtin_ctzll(rest);
        }
    }
    return SHAPE_NO_SLOT;
}

static bool is_a_key(const uint8_t *quote, const uint8_t *end)
{
    for (quote++; quote < end && ascii_is_space(*quote);)
        quote++;
    return quote < end && *quote == ':';
}

/* Splits a line into steps. The JSON is known to be valid before `stop`. What lies from there to `end` is
 * fixed text. */
static bool cut_into_steps(struct new_shape *shape, const uint8_t *text, const uint8_t *stop,
                           const uint8_t *end, const struct json_search *search)
{
    for (const uint8_t *at = text; at < stop;) {
        const uint8_t *value = at + (*at == '"');
        const uint8_t *after = value;
        if (*at == '"')
            after = field_string_end(value, end, &(bool){false});
        while (*at != '"' && *at != ':' && !shape_ends_bare_value(*after))
            after++;
        if (!after)
            return false;
        if (*at == '"' ? !is_a_key(after, end) : after > at) {
            if (!add_steps(shape, text, value, *at == '"' ? SHAPE_STRING : SHAPE_BARE,
                           slot_of(shape, search, value)))
                return false;
            text = after;
        }
        at = after + (*at == '"' || after == at);
    }
    return add_steps(shape, text, end, SHAPE_REST, SHAPE_NO_SLOT);
}

static bool is_same_step(const struct shape_step *a, const struct shape_step *b)
{
    return a->size == b->size && a->value == b->value && a->slot == b->slot &&
           memcmp(a->text, b->text, sizeof a->text) == 0;
}

/* False if the tree has the whole shape already, or has no room where it differs. Step 0 is the root, so 0
 * can stand for no step. */
static bool add_to_tree(struct json_shapes *shapes, const struct new_shape *shape)
{
    struct shape_step *steps = shapes->steps.items;
    size_t known = 0;
    for (size_t at = 0, tried = 0; shapes->steps.count;) {
        if (is_same_step(&steps[at], &shape->steps[known])) {
            if (++known == shape->count)
                return false;
            at++;
            tried = 0;
        } else if (++tried == MOST_ALTERNATIVES) {
            return false;
        } else if (steps[at].otherwise) {
            at = steps[at].otherwise;
        } else {
            steps[at].otherwise = (uint16_t)shapes->steps.count;
            break;
        }
    }
    for (; known < shape->count; known++)
        vec_push(&shapes->steps, shape->steps[known]);
    vec_last(&shapes->steps).found = shape->found;
    vec_last(&shapes->steps).absent = shape->absent;
    vec_last(&shapes->steps).note = shape->note;
    return true;
}

void json_shapes_learn(struct json_shapes *shapes, struct slice line, const struct json_search *search,
                       uint64_t needed, uint8_t note)
{
    struct new_shape shape;
    shape.found = shape.count = 0;
    shape.note = note;
    struct slice rest = json_search_rest(search);
    const uint8_t *stop = line.bytes;
    for (uint64_t bits = needed & search->found; bits; bits &= bits - 1) {
        struct slice value = search->values[__builtin_ctzll(bits)];
        stop = value.bytes + value.size > stop ? value.bytes + value.size : stop;
    }
    /* The shape includes the byte after the last value, which shows that the value is whole. Or it includes
     * the line's ending, which shows that no key follows. */
    bool has_all = (search->found & needed) == needed;
    shape.absent = has_all ? 0 : ~(search->found | search->indirect);
    bool is_learnt = !(search->containers & needed) && (has_all || slice_equals(rest, slice_of("}"))) &&
                     cut_into_steps(&shape, line.bytes, has_all ? stop : rest.bytes,
                                    has_all ? stop + 1 : line.bytes + line.size, search) &&
                     (shape.found & needed) == (search->found & needed) && add_to_tree(shapes, &shape);
    shapes->misses = 0;
    shapes->failures = is_learnt ? 0 : shapes->failures + 1;
}
