#include "match/technique/factor.h"

#include "match/technique/byte_form.h"

enum { DEEPEST_NODE = 24, MOST_VISITS = 20000 };

/* A set whose members have several lengths is taken at the shortest, if the others are this rare in the
 * sample. They become exceptions. */
#define RARE_ENOUGH 0.0003F

/* A set of symbols as a fixed sequence of byte classes. */
struct spelling {
    size_t length; /* 0 if the set cannot be spelt so */
    size_t longest;
    struct byteset classes[4];
    struct byteset exceptions;
    bool exact;
};

struct finder {
    const struct plan_request *request;
    struct arena *arena;
    const struct spelling **spellings; /* a cache, by charset */
    size_t most;
    bool allows_exceptions;
    size_t visits;
};

static const struct spelling *spell(struct finder *finder, charset_id set)
{
    if (finder->spellings[set])
        return finder->spellings[set];
    struct spelling *spelling = arena_alloc(finder->arena, sizeof *spelling);
    struct byte_form form;
    byte_form_of(finder->request, set, &form);
    spelling->longest = 1;
    for (size_t length = 4; length > 0; length--) {
        if (form.members[length - 1]) {
            spelling->length = length;
            spelling->longest = size_max(spelling->longest, length);
        }
    }
    if (spelling->length) {
        size_t product = 1;
        for (size_t i = 0; i < spelling->length; i++) {
            spelling->classes[i] = form.bytes[spelling->length - 1][i];
            product *= byteset_count(&spelling->classes[i]);
        }
        spelling->exceptions = byte_form_other_leads(&form, spelling->length);
        spelling->exact = product == form.members[spelling->length - 1] &&
                          !(finder->request->ending.crlf && byteset_has(&spelling->classes[0], '\r'));
        if (sample_share(finder->request->sample, &spelling->exceptions) > RARE_ENOUGH)
            spelling->length = 0;
    } else {
        spelling->length = 1;
        spelling->classes[0] = form.strays;
    }
    return finder->spellings[set] = spelling;
}

/* The most bytes that the node can match, or SIZE_MAX. */
static size_t longest_match(struct finder *finder, const struct ast *node, unsigned depth)
{
    if (node->kind == AST_SET)
        return spell(finder, node->value)->longest;
    if (node->kind == AST_LOOK)
        return 0;
    if (depth > DEEPEST_NODE || (node->kind == AST_REPEAT && node->max == REPEAT_UNBOUNDED))
        return SIZE_MAX;
    size_t longest = 0;
    for (size_t i = 0; i < node->count; i++) {
        size_t item = longest_match(finder, node->children[i], depth + 1);
        longest = node->kind == AST_ALTERNATE ? size_max(longest, item) : size_add(longest, item);
    }
    return node->kind == AST_REPEAT ? size_multiply(longest, node->max) : longest;
}

static void add_sequences(struct factor *factor, const struct factor *more)
{
    factor->least_after =
        factor->sequences.count ? size_min(factor->least_after, more->least_after) : more->least_after;
    factor->most_after = size_max(factor->most_after, more->most_after);
    for (size_t i = 0; i < more->sequences.count; i++)
        vec_push(&factor->sequences, more->sequences.items[i]);
    byteset_add_all(&factor->exceptions, &more->exceptions);
    factor->whole &= more->whole;
    factor->before = size_max(factor->before, more->before);
}

static struct factor copy_of(const struct factor *factor)
{
    struct factor copy = {.whole = true, .rate = factor->rate};
    add_sequences(&copy, factor);
    return copy;
}

static struct factor empty_run(size_t before, bool whole)
{
    struct factor run = {.before = before, .whole = whole};
    vec_push(&run.sequences, (struct sequence){0});
    return run;
}

static bool append_set(struct finder *finder, struct factor *run, charset_id set)
{
    const struct spelling *spelling = spell(finder, set);
    if (!spelling->length || (!finder->allows_exceptions && !byteset_is_empty(&spelling->exceptions)))
        return false;
    for (size_t s = 0; s < run->sequences.count; s++) {
        struct sequence *sequence = &run->sequences.items[s];
        if (sequence->length + spelling->length > LONGEST_SEQUENCE)
            return false;
        for (size_t i = 0; i < spelling->length; i++)
            sequence->classes[sequence->length++] = &spelling->classes[i];
    }
    byteset_add_all(&run->exceptions, &spelling->exceptions);
    run->whole &= spelling->exact;
    return true;
}

static bool append(struct finder *finder, struct factor *run, const struct ast *node, unsigned depth);

/* Appends an alternation or a short repeat. Each alternative, or each count, continues its own copy of the
 * run. */
static bool append_choice(struct finder *finder, struct factor *run, const struct ast *node, unsigned depth)
{
    bool repeat = node->kind == AST_REPEAT;
    size_t ways = repeat ? (size_t)node->max - node->min + 1 : node->count;
    struct factor all = {.whole = true};
    bool fits = ways > 0 && ways <= finder->most && !(repeat && ways > 3);
    for (size_t way = 0; fits && way < ways; way++) {
        struct factor one = copy_of(run);
        for (size_t i = 0; fits && i < (repeat ? node->min + way : 1); i++)
            fits = append(finder, &one, node->children[repeat ? 0 : way], depth + 1);
        add_sequences(&all, &one);
        vec_free(&one.sequences);
        fits &= all.sequences.count <= finder->most;
    }
    vec_free(&run->sequences);
    *run = all;
    return fits;
}

/* Continues every sequence of the run with all of `node`. If that fails, the run is left half done;
 * try_append keeps it whole. */
static bool append(struct finder *finder, struct factor *run, const struct ast *node, unsigned depth)
{
    if (depth > DEEPEST_NODE || ++finder->visits > MOST_VISITS)
        return false;
    switch (node->kind) {
    case AST_SET:
        return append_set(finder, run, node->value);
    case AST_ASSERT:
    case AST_LOOK:
    case AST_SAME_SYMBOL:
        run->whole = false;
        return true;
    case AST_CONCAT:
        for (size_t i = 0; i < node->count; i++)
            if (!append(finder, run, node->children[i], depth + 1))
                return false;
        return true;
    default:
        return append_choice(finder, run, node, depth);
    }
}

static bool try_append(struct finder *finder, struct factor *run, const struct ast *node, unsigned depth)
{
    struct factor longer = copy_of(run);
    bool fits = append(finder, &longer, node, depth);
    vec_free(fits ? &run->sequences : &longer.sequences);
    if (fits)
        *run = longer;
    return fits;
}

/* Appends as many as fit of the copies that a repeat must have. True if that is all of them. */
static bool append_required(struct finder *finder, struct factor *run, const struct ast *node, unsigned depth)
{
    size_t copies = 0;
    while (node->kind == AST_REPEAT && copies < node->min &&
           try_append(finder, run, node->children[0], depth))
        copies++;
    return node->kind == AST_REPEAT && copies == node->min;
}

/* Starts an empty run with the text of a look-behind, if that has one length. */
static bool start_behind(struct finder *finder, struct factor *run, const struct ast *node, unsigned depth)
{
    if (node->kind != AST_LOOK || !node->behind || node->negated || run->sequences.count != 1 ||
        run->sequences.items[0].length > 0)
        return false;
    struct factor behind = empty_run(run->before, false);
    bool fits = append(finder, &behind, node->children[0], depth + 1);
    for (size_t s = 1; fits && s < behind.sequences.count; s++)
        fits = behind.sequences.items[s].length == behind.sequences.items[0].length;
    if (fits)
        behind.least_after = behind.most_after = behind.sequences.items[0].length;
    vec_free(fits ? &run->sequences : &behind.sequences);
    if (fits)
        *run = behind;
    return fits;
}

/* The estimated cost of a factor's occurrences, in cycles for each byte of text. */
static float score(const struct finder *finder, const struct factor *factor)
{
    if (factor->sequences.count == 0)
        return 1e9F;
    bool direct = finder->request->wants_starts ? factor_pins_start(factor) : factor->whole;
    return factor->rate * (direct ? 60.0F : 400.0F) + (byteset_is_empty(&factor->exceptions) ? 0 : 0.03F) +
           1e-4F * (float)factor->sequences.count + (direct ? 0 : 1e-3F);
}

/* Keeps the better of the two in `best`, and frees the other. */
static void consider(const struct finder *finder, struct factor *best, struct factor candidate)
{
    bool usable = true;
    candidate.rate = 0;
    for (size_t s = 0; s < candidate.sequences.count; s++) {
        const struct sequence *sequence = &candidate.sequences.items[s];
        float rate = 1;
        /* Neighbouring bytes are far from independent, so a long sequence is commoner than the product of its
         * bytes' shares. */
        for (size_t i = 0; i < sequence->length && rate > 1e-20F; i++) {
            float share = sample_share(finder->request->sample, sequence->classes[i]);
            rate *= i ? 4 * share / (1 + 3 * share) : share;
        }
        candidate.rate += rate;
        usable &= sequence->length > 0;
    }
    bool better = usable && score(finder, &candidate) < score(finder, best);
    vec_free(better ? &best->sequences : &candidate.sequences);
    if (better)
        *best = candidate;
}

/* The best factor of a node. A "run" is the factor of the items read so far. It grows until an item does not
 * fit, and is then considered as a candidate. */
static struct factor best_factor(struct finder *finder, const struct ast *node, unsigned depth);

/* Considers the factors within a repeat, a look-around or an alternation, which starts up to `before` bytes
 * into the match. An alternation needs a factor from every branch. */
static void consider_inside(struct finder *finder, struct factor *best, const struct ast *node, size_t before,
                            unsigned depth)
{
    struct factor inner = {.whole = true};
    if (node->kind == AST_REPEAT && node->min > 0) {
        inner = best_factor(finder, node->children[0], depth + 1);
    } else if (node->kind == AST_LOOK && !node->negated) {
        inner = best_factor(finder, node->children[0], depth + 1);
        if (node->behind) {
            inner.least_after = 0;
            inner.most_after =
                size_add(inner.most_after, longest_match(finder, node->children[0], depth + 1));
        }
    } else if (node->kind == AST_ALTERNATE && node->count <= finder->most) {
        for (size_t i = 0; i < node->count; i++) {
            struct factor branch = best_factor(finder, node->children[i], depth + 1);
            add_sequences(&inner, &branch);
            bool failed = branch.sequences.count == 0 || inner.sequences.count > finder->most;
            vec_free(&branch.sequences);
            if (failed) {
                vec_free(&inner.sequences);
                return;
            }
        }
    }
    inner.whole = false;
    inner.before = size_add(inner.before, before);
    consider(finder, best, inner);
}

static struct factor best_factor(struct finder *finder, const struct ast *node, unsigned depth)
{
    struct factor best = {0};
    if (depth > DEEPEST_NODE)
        return best;
    const struct ast *const *items = node->kind == AST_CONCAT ? node->children : &node;
    size_t count = node->kind == AST_CONCAT ? node->count : 1;
    struct factor run = empty_run(0, true);
    size_t before = 0;
    for (size_t i = 0; i < count && finder->visits <= MOST_VISITS; i++) {
        const struct ast *item = items[i];
        size_t after = size_add(before, longest_match(finder, item, depth));
        if (item->kind != AST_SET) {
            struct factor so_far = copy_of(&run);
            so_far.whole = false;
            consider(finder, &best, so_far);
        }
        if (item->features & HAS_LOOK)
            consider_inside(finder, &best, item, before, depth);
        if (!start_behind(finder, &run, item, depth) && !try_append(finder, &run, item, depth)) {
            append_required(finder, &run, item, depth);
            run.whole = false;
            consider(finder, &best, run);
            run = empty_run(before, false);
            if (!try_append(finder, &run, item, depth)) {
                if (!(item->features & HAS_LOOK))
                    consider_inside(finder, &best, item, before, depth);
                /* A repeat's last copies lead straight into what follows it, so they start the next run. */
                run.before = after;
                append_required(finder, &run, item, depth);
            }
        }
        before = after;
    }
    run.whole &= finder->visits <= MOST_VISITS;
    consider(finder, &best, run);
    return best;
}

static struct ascii_match ascii_match_with(const struct sequence *item, const struct factor *whole)
{
    for (size_t s = 0; s < whole->sequences.count; s++) {
        const struct sequence *match = &whole->sequences.items[s];
        for (size_t lead = 0; lead + item->length <= match->length; lead++)
            if (memcmp(match->classes + lead, item->classes, item->length * sizeof(struct byteset *)) == 0)
                return (struct ascii_match){*match, lead, whole->sequences.count == 1};
    }
    return (struct ascii_match){0};
}

static void find_ascii_matches(struct factors *factors, const struct factor *whole)
{
    struct ascii_match *ascii = arena_alloc(&factors->arena, factors->best.sequences.count * sizeof *ascii);
    for (size_t s = 0; s < factors->best.sequences.count; s++)
        ascii[s] = ascii_match_with(&factors->best.sequences.items[s], whole);
    factors->ascii = ascii;
}

enum ascii_verdict ascii_match_test(const struct ascii_match *ascii, const uint8_t *text, struct span lines,
                                    size_t at)
{
    if (!ascii->bytes.length || at - lines.start < ascii->lead)
        return ASCII_UNSURE;
    size_t start = at - ascii->lead;
    if (sequence_occurs(&ascii->bytes, text + start, lines.end - start))
        return ASCII_MATCH;
    uint64_t bits = 0;
    for (size_t i = 0; i < ascii->bytes.length; i += sizeof bits)
        bits |= load_u64(text + start + i);
    return ascii->is_sole && !(bits & UINT64_C(0x8080808080808080)) ? ASCII_NO_MATCH : ASCII_UNSURE;
}

bool factors_find(const struct plan_request *request, size_t most, struct factors *factors)
{
    *factors = (struct factors){0};
    size_t sets = request->syntax->charsets.sets.count;
    struct finder finder = {request, &factors->arena, NULL, most, false, 0};
    finder.spellings = arena_alloc(&factors->arena, sets * sizeof(struct spelling *));
    factors->best = best_factor(&finder, request->tree, 0);
    if (!factors->best.whole) {
        finder.allows_exceptions = true;
        finder.visits = 0;
        struct factor ascii = best_factor(&finder, request->tree, 0);
        consider(&finder, &factors->best, copy_of(&ascii));
        if (ascii.whole && !factors->best.whole && !request->wants_starts)
            find_ascii_matches(factors, &ascii);
        vec_free(&ascii.sequences);
    }
    /* An occurrence is not a whole match if groups, or what trimming dropped, are still to be found. */
    factors->best.whole &= !request->wants_starts || request->part->is_plain;
    if (factors->best.sequences.count == 0)
        factors_free(factors);
    return factors->best.sequences.count > 0;
}

void factors_free(struct factors *factors)
{
    vec_free(&factors->best.sequences);
    arena_free(&factors->arena);
}

void sequence_print(byte_vec *out, const struct sequence *sequence)
{
    vec_push(out, '"');
    for (size_t i = 0; i < sequence->length; i++)
        byteset_print(out, sequence->classes[i]);
    vec_push(out, '"');
}
