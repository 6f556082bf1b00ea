#include "support.h"

#include "match/runs.h"

#include <unistd.h>

uint32_t random_below(uint32_t bound)
{
    static uint64_t state = 1;
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)((state >> 32) * bound >> 32);
}

size_t test_scale(void)
{
    const char *scale = getenv("KGREP_TEST_SCALE");
    return scale ? strtoul(scale, NULL, 10) : 1;
}

void random_pattern(byte_vec *out, const struct grammar *grammar, unsigned depth)
{
    for (uint32_t branches = random_below(4) ? 1 : 2 + random_below(2); branches > 0; branches--) {
        for (uint32_t items = random_below(12) ? 1 + random_below(4) : 0; items > 0; items--) {
            if (grammar->assertion_count && random_below(8) == 0) {
                bytes_append_string(out,
                                    grammar->assertions[random_below((uint32_t)grammar->assertion_count)]);
                continue;
            }
            if (depth > 0 && random_below(4) == 0) {
                bytes_append_string(out, grammar->openers[random_below((uint32_t)grammar->opener_count)]);
                random_pattern(out, grammar, depth - 1);
                vec_push(out, ')');
            } else {
                bytes_append_string(out, grammar->atoms[random_below((uint32_t)grammar->atom_count)]);
            }
            if (random_below(3) == 0)
                bytes_append_string(out, grammar->repeats[random_below((uint32_t)grammar->repeat_count)]);
        }
        bytes_append_string(out, branches > 1 ? "|" : "");
    }
}

void random_text(byte_vec *out, const char *const *pieces, size_t piece_count, size_t most)
{
    for (uint32_t count = random_below((uint32_t)most + 1); count > 0; count--)
        bytes_append_string(out, pieces[random_below((uint32_t)piece_count)]);
}

static bool stop_at_error(void *context, const struct pattern *pattern, const struct syntax_error *error)
{
    (void)context;
    (void)pattern;
    (void)error;
    return false;
}

static ssize_t trickle_fetch(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct trickle *trickle = (struct trickle *)source;
    if (random_below(4) == 0)
        return SOURCE_PAUSED;
    size_t size = size_min(size_min(1 + random_below(7), capacity), trickle->rest.size);
    memcpy(bytes, trickle->rest.bytes, size);
    trickle->rest = (struct slice){trickle->rest.bytes + size, trickle->rest.size - size};
    return (ssize_t)size;
}

struct trickle trickle_of(struct slice bytes, struct error *error)
{
    return (struct trickle){{.fetch = trickle_fetch, .error = error}, bytes};
}

int temporary_file(struct slice bytes)
{
    char path[] = "/tmp/kgrep-test-XXXXXX";
    int descriptor = mkstemp(path);
    cr_assert(descriptor >= 0 && unlink(path) == 0);
    cr_assert_eq(pwrite(descriptor, bytes.bytes, bytes.size, 0), (ssize_t)bytes.size);
    return descriptor;
}

struct match_options native_options(void)
{
    struct error error;
    return (struct match_options){.charmap.utf8 = true,
                                  .detail = MATCH_SPANS,
                                  .simd = simd_select(NULL, &error),
                                  .reject = stop_at_error};
}

static pattern_vec split(const char *patterns)
{
    pattern_vec list = {0};
    for (const char *end; patterns; patterns = *end ? end + 1 : NULL) {
        end = strchrnul(patterns, '\n');
        vec_push(&list, (struct pattern){{(const uint8_t *)patterns, (size_t)(end - patterns)}, NULL, 0});
    }
    return list;
}

struct matcher *compile_patterns(const char *patterns, const struct match_options *options)
{
    pattern_vec list = split(patterns);
    struct matcher *matcher = matcher_compile(&list, options);
    vec_free(&list);
    return matcher;
}

struct matches find_matches(struct match_scratch *scratch, struct slice text, enum match_detail detail)
{
    /* The padding is letters, so that a read past either end would show as a wrong match. */
    uint8_t *padded = memory_resize(NULL, text.size + 2 * TEXT_PADDING, 1);
    memset(padded, 'a', text.size + 2 * TEXT_PADDING);
    memcpy(padded + TEXT_PADDING, text.bytes, text.size);
    struct matches matches = {0};
    matcher_find(scratch, padded + TEXT_PADDING, (struct span){0, text.size}, detail, &matches);
    free(padded);
    return matches;
}

bool same_spans(const span_vec *a, const span_vec *b)
{
    return a->count == b->count &&
           (a->count == 0 || memcmp(a->items, b->items, a->count * sizeof *a->items) == 0);
}

struct naive {
    struct syntax syntax;
    charset_id word;
    uint32_t symbols[64];
    size_t offsets[65];
    size_t length;
};

static enum side naive_side(const struct naive *naive, size_t at)
{
    return at < naive->length ? side_of(charset_get(&naive->syntax.charsets, naive->word), naive->symbols[at])
                              : SIDE_EDGE;
}

/* The positions where `node` can end, given those where it starts. */
static uint64_t naive_ends(const struct naive *naive, const struct ast *node, uint64_t starts)
{
    uint64_t ends = 0;
    switch (node->kind) {
    case AST_SET:
    case AST_ASSERT:
        for (size_t at = 0; at <= naive->length; at++) {
            if (!(starts >> at & 1))
                continue;
            if (node->kind == AST_ASSERT)
                ends |= (uint64_t)assertion_holds((assertion)node->value, naive_side(naive, at - 1),
                                                  naive_side(naive, at))
                        << at;
            else if (at < naive->length &&
                     charset_has(charset_get(&naive->syntax.charsets, node->value), naive->symbols[at]))
                ends |= UINT64_C(2) << at;
        }
        return ends;
    case AST_ALTERNATE:
        for (size_t i = 0; i < node->count; i++)
            ends |= naive_ends(naive, node->children[i], starts);
        return ends;
    case AST_REPEAT:
        for (uint32_t count = 0; count <= node->max && (starts & ~ends); count++) {
            ends |= count >= node->min ? starts : 0;
            starts = naive_ends(naive, node->children[0], starts);
        }
        return ends;
    default:
        for (size_t i = 0; starts && i < node->count; i++)
            starts = naive_ends(naive, node->children[i], starts);
        return starts;
    }
}

static void naive_line(struct naive *naive, const struct ast *tree, const uint8_t *text, struct span line,
                       size_t after, struct matches *matches)
{
    cr_assert_lt(line.end - line.start, 64);
    naive->length = 0;
    for (size_t at = naive->offsets[0] = line.start; at < line.end; naive->offsets[++naive->length] = at)
        at += symbol_at(naive->syntax.charmap.utf8, text + at, line.end - at, &naive->symbols[naive->length]);
    bool any = false;
    for (size_t start = 0; start <= naive->length;) {
        uint64_t ends = naive_ends(naive, tree, UINT64_C(1) << start);
        size_t end = ends ? 63 - (size_t)__builtin_clzll(ends) : start;
        if (end > start)
            vec_push(&matches->spans, (struct span){naive->offsets[start], naive->offsets[end]});
        any |= ends != 0;
        start = size_max(end, start + 1);
    }
    matches->line_count += any;
    if (any)
        runs_add(&matches->lines, line.start, after);
}

struct matches naive_matches(const char *patterns, const struct match_options *options, struct slice text,
                             bool crlf)
{
    struct naive naive = {.syntax.charmap = options->charmap};
    naive.word = charmap_word_set(options->charmap, &naive.syntax.charsets);
    pattern_vec list = split(patterns);
    ast_vec trees = {0};
    struct syntax_error error;
    for (size_t i = 0; i < list.count; i++)
        vec_push(&trees, parse_pattern(&naive.syntax, &options->parse, list.items[i].text, &error));
    const struct ast *tree = ast_join(&naive.syntax, AST_ALTERNATE, &trees);
    if (options->bounds == BOUNDS_WORDS)
        tree = ast_between(&naive.syntax, ASSERT_NO_WORD_BEFORE, tree, ASSERT_NO_WORD_AFTER);
    if (options->bounds == BOUNDS_LINES)
        tree = ast_between(&naive.syntax, ASSERT_START, tree, ASSERT_END);
    struct matches matches = {0};
    for (size_t start = 0, after; start < text.size; start = after) {
        after = line_after(text.bytes, start, text.size, '\n');
        size_t end = line_content_end(text.bytes, start, after, (struct line_ending){'\n', crlf});
        naive_line(&naive, tree, text.bytes, (struct span){start, end}, after, &matches);
    }
    vec_free(&list);
    syntax_free(&naive.syntax);
    return matches;
}
