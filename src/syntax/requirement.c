#include "syntax/requirement.h"

#include "base/ascii.h"

/* The pattern is read from left to right, keeping the set of strings that a match so far can end in. When
 * that set would grow past these limits, it becomes a requirement. The last KEPT_BYTES of each string then
 * start the next set, so that text which spans the joint is still required. */
enum { MOST_STRINGS = 16, LONGEST_STRING = 64, KEPT_BYTES = 5, MOST_REPEATS = 8 };

struct strings {
    size_t count;
    struct short_string {
        uint8_t size, bytes[LONGEST_STRING];
    } * items; /* room for MOST_STRINGS */
};

struct deriver {
    struct arena *arena;
    const struct syntax *syntax;
    bool has_left_out_rare_letters;
};

/* What is known of a subpattern that has been read up to some point. */
struct sequence {
    struct strings ends; /* a match up to here ends in one of these strings */
    bool is_exact;       /* a match up to here is exactly one of them */
    requirement_vec required;
};

static const struct requirement *make(struct arena *arena, struct requirement model)
{
    return arena_copy(arena, &model, sizeof model);
}

const struct requirement *requirement_string(struct arena *arena, struct slice text)
{
    return text.size
               ? make(arena, (struct requirement){REQUIRE_STRING,
                                                  {arena_copy(arena, text.bytes, text.size), text.size}})
               : NULL;
}

const struct requirement *requirement_join(struct arena *arena, enum requirement_kind kind,
                                           requirement_vec *operands)
{
    size_t kept = 0;
    for (size_t i = 0; i < operands->count; i++)
        if (operands->items[i])
            operands->items[kept++] = operands->items[i];
    const struct requirement *joined =
        (kind == REQUIRE_ANY ? kept < operands->count : kept == 0) ? NULL
        : kept == 1
            ? operands->items[0]
            : make(arena,
                   (struct requirement){kind, .count = kept,
                                        .operands = kept ? arena_copy(arena, operands->items,
                                                                      kept * sizeof(struct requirement *))
                                                         : NULL});
    vec_free(operands);
    return joined;
}

const struct requirement *requirement_or_rare_letter(struct arena *arena,
                                                     const struct requirement *requirement)
{
    requirement_vec either = {0};
    vec_push(&either, requirement);
    vec_push(&either, make(arena, (struct requirement){REQUIRE_RARE_LETTER}));
    return requirement_join(arena, REQUIRE_ANY, &either);
}

static struct strings no_strings(void)
{
    return (struct strings){0, memory_resize(NULL, MOST_STRINGS, sizeof(struct short_string))};
}

/* Adds `first` followed by `second`, unless it is already there. False if it is too long, or the set is
 * full. */
static bool add_string(struct strings *strings, struct slice first, struct slice second)
{
    struct short_string joined = {(uint8_t)(first.size + second.size)};
    if (first.size + second.size > LONGEST_STRING)
        return false;
    memcpy(joined.bytes, first.bytes, first.size);
    memcpy(joined.bytes + first.size, second.bytes, second.size);
    for (size_t i = 0; i < strings->count; i++)
        if (memcmp(&strings->items[i], &joined, sizeof joined) == 0)
            return true;
    if (strings->count == MOST_STRINGS)
        return false;
    strings->items[strings->count++] = joined;
    return true;
}

static struct slice string_at(const struct strings *strings, size_t index)
{
    return (struct slice){strings->items[index].bytes, strings->items[index].size};
}

static struct sequence new_sequence(void)
{
    struct sequence sequence = {no_strings(), true};
    add_string(&sequence.ends, slice_of(""), slice_of(""));
    return sequence;
}

/* Adds the requirement that one of the strings so far is present. */
static void require_ends(struct deriver *deriver, struct sequence *sequence)
{
    requirement_vec any = {0};
    for (size_t i = 0; i < sequence->ends.count; i++)
        vec_push(&any, requirement_string(deriver->arena, string_at(&sequence->ends, i)));
    vec_push(&sequence->required, requirement_join(deriver->arena, REQUIRE_ANY, &any));
    sequence->is_exact = false;
}

/* Records that any text may come next, which ends the strings so far. */
static void interrupt(struct deriver *deriver, struct sequence *sequence)
{
    require_ends(deriver, sequence);
    sequence->ends.count = 0;
    add_string(&sequence->ends, slice_of(""), slice_of(""));
}

static const struct requirement *end_sequence(struct deriver *deriver, struct sequence *sequence)
{
    require_ends(deriver, sequence);
    free(sequence->ends.items);
    return requirement_join(deriver->arena, REQUIRE_ALL, &sequence->required);
}

/* Replaces `ends` with the product of their last `kept` bytes and `next`. False, with no change, if that does
 * not fit. */
static bool try_extending(struct strings *ends, size_t kept, const struct strings *next)
{
    struct strings product = no_strings();
    bool fits = true;
    for (size_t i = 0; fits && i < ends->count * next->count; i++) {
        struct slice end = string_at(ends, i / next->count);
        size_t size = size_min(end.size, kept);
        fits = add_string(&product, (struct slice){end.bytes + end.size - size, size},
                          string_at(next, i % next->count));
    }
    free(fits ? ends->items : product.items);
    *ends = fits ? product : *ends;
    return fits;
}

/* Continues each string with each of `next`, which it frees. If the product is too large, shorter and shorter
 * ends of the strings are tried, down to none, which always fits. */
static void extend(struct deriver *deriver, struct sequence *sequence, struct strings next)
{
    if (!try_extending(&sequence->ends, LONGEST_STRING, &next)) {
        require_ends(deriver, sequence);
        for (size_t kept = KEPT_BYTES; !try_extending(&sequence->ends, kept, &next);)
            kept--;
    }
    free(next.items);
}

static bool is_rare_letter(uint32_t symbol)
{
    static const uint32_t letters[] = {RARE_LETTERS};
    for (size_t i = 0; i < COUNT_OF(letters); i++)
        if (letters[i] == symbol)
            return true;
    return false;
}

/* A set continues the strings with each of its members. RARE_LETTERS are left out, so that a caseless word
 * stays one string; the whole requirement then gets "or a rare letter". */
static void read_set(struct deriver *deriver, struct sequence *sequence, const struct charset *set)
{
    bool utf8 = deriver->syntax->charmap.utf8;
    struct strings members = no_strings();
    byte_vec spelt = {0};
    bool fits = charset_size(set) <= (size_t)2 * MOST_STRINGS;
    for (size_t i = 0; fits && i < set->count; i++) {
        for (uint32_t symbol = set->ranges[i].first; fits && symbol <= set->ranges[i].last; symbol++) {
            bool is_left_out = utf8 && is_rare_letter(symbol) && set->ranges[0].first < 0x80;
            deriver->has_left_out_rare_letters |= is_left_out;
            spelt.count = 0;
            symbol_append(&spelt, utf8,
                          symbol - 'A' < 26 && charset_has(set, symbol | 0x20) ? symbol | 0x20 : symbol);
            fits = is_left_out || add_string(&members, bytes_slice(&spelt), slice_of(""));
        }
    }
    vec_free(&spelt);
    if (fits) {
        extend(deriver, sequence, members);
    } else {
        free(members.items);
        interrupt(deriver, sequence);
    }
}

static void read_node(struct deriver *deriver, struct sequence *sequence, const struct ast *node);

static struct sequence sequence_of(struct deriver *deriver, const struct ast *node)
{
    struct sequence sequence = new_sequence();
    read_node(deriver, &sequence, node);
    return sequence;
}

static void read_choice(struct deriver *deriver, struct sequence *sequence, const struct ast *const *choices,
                        size_t count, bool is_optional)
{
    struct strings all = no_strings();
    requirement_vec any = {0};
    bool is_exact = !is_optional || add_string(&all, slice_of(""), slice_of(""));
    for (size_t i = 0; i < count; i++) {
        struct sequence choice = sequence_of(deriver, choices[i]);
        is_exact &= choice.is_exact && choice.required.count == 0;
        for (size_t k = 0; is_exact && k < choice.ends.count; k++)
            is_exact = add_string(&all, string_at(&choice.ends, k), slice_of(""));
        vec_push(&any, end_sequence(deriver, &choice));
    }
    const struct requirement *required = requirement_join(deriver->arena, REQUIRE_ANY, &any);
    if (is_exact) {
        extend(deriver, sequence, all);
        return;
    }
    free(all.items);
    interrupt(deriver, sequence);
    if (!is_optional)
        vec_push(&sequence->required, required);
}

/* A long repeat starts with a few copies of its body, and ends with as many. A large body is read only once,
 * since nested repeats would multiply the work. */
static void read_repeat(struct deriver *deriver, struct sequence *sequence, const struct ast *node)
{
    const struct ast *body = node->children[0];
    bool is_small = body->depth == 0 && body->size <= MOST_STRINGS;
    uint32_t copies = (uint32_t)size_min(node->min, is_small ? MOST_REPEATS : 1);
    if (node->min == 0 && node->max == 1) {
        read_choice(deriver, sequence, node->children, 1, true);
        return;
    }
    for (uint32_t i = 0; i < copies; i++)
        read_node(deriver, sequence, body);
    if (copies < node->max)
        interrupt(deriver, sequence);
    for (uint32_t i = 0; is_small && copies < node->max && i < copies; i++)
        read_node(deriver, sequence, body);
}

static void read_node(struct deriver *deriver, struct sequence *sequence, const struct ast *node)
{
    if (node->kind == AST_SET) {
        read_set(deriver, sequence, charset_get(&deriver->syntax->charsets, node->value));
    } else if (node->kind == AST_CONCAT) {
        for (size_t i = 0; i < node->count; i++)
            read_node(deriver, sequence, node->children[i]);
    } else if (node->kind == AST_ALTERNATE) {
        read_choice(deriver, sequence, node->children, node->count, false);
    } else if (node->kind == AST_REPEAT) {
        read_repeat(deriver, sequence, node);
    } else if (node->kind == AST_LOOK && !node->negated) {
        struct sequence seen = sequence_of(deriver, node->children[0]);
        vec_push(&sequence->required, end_sequence(deriver, &seen));
    }
}

const struct requirement *requirement_of(struct arena *arena, const struct syntax *syntax,
                                         const struct ast *cover)
{
    struct deriver deriver = {arena, syntax};
    struct sequence whole = sequence_of(&deriver, cover);
    const struct requirement *required = end_sequence(&deriver, &whole);
    return deriver.has_left_out_rare_letters ? requirement_or_rare_letter(arena, required) : required;
}

static void print_string(byte_vec *out, struct slice text)
{
    bool is_text = utf8_is_valid(text);
    vec_push(out, '"');
    for (size_t i = 0; i < text.size; i++) {
        uint8_t byte = text.bytes[i];
        if (byte < ' ' || byte == 0x7f || (byte > 0x7f && !is_text))
            bytes_printf(out, "\\x%02x", byte);
        else
            bytes_printf(out, "%s%c", ascii_among(byte, "\"\\") ? "\\" : "", byte);
    }
    vec_push(out, '"');
}

static void print_within(byte_vec *out, const struct requirement *requirement, size_t limit, bool is_inner)
{
    if (requirement->kind == REQUIRE_STRING)
        print_string(out, requirement->text);
    else if (requirement->count == 0)
        bytes_append_string(out, requirement->kind == REQUIRE_ANY ? "what no text has" : "İ, ı, ſ or \u212a");
    for (size_t i = 0; i < requirement->count; i++) {
        bytes_append_string(out, i == 0                             ? (is_inner ? "(" : "")
                                 : requirement->kind == REQUIRE_ALL ? " and "
                                                                    : " or ");
        bool is_cut = out->count > limit;
        if (is_cut)
            bytes_append_string(out, "…");
        else
            print_within(out, requirement->operands[i], limit,
                         requirement->operands[i]->kind != requirement->kind);
        if (is_cut || i + 1 == requirement->count) {
            bytes_append_string(out, is_inner ? ")" : "");
            break;
        }
    }
}

void requirement_print(byte_vec *out, const struct requirement *requirement)
{
    enum { LONGEST_PRINT = 200 };
    print_within(out, requirement, out->count + LONGEST_PRINT, false);
}
