/* Gathering the patterns, compiling them, and saying what is wrong with them. */
#include "base/limits.h"
#include "cli/command.h"
#include "select/filters.h"

#define LONG_LIST_BYTES (4 * KIB)

struct gatherer {
    struct command *command;
    struct sink *sink;
    struct match_options options;
    VEC(byte_vec) lists;
    struct page warnings; /* they are given only if the patterns are good */
};

static void warn(void *context, const char *message)
{
    page_message(&((struct gatherer *)context)->warnings, "warning: %s", message);
}

/* GNU grep goes on to name every bad pattern. */
static bool reject(void *context, const struct pattern *pattern, const struct syntax_error *error)
{
    struct gatherer *gatherer = context;
    bool gnu = gatherer->options.parse.gnu;
    bool final = !gnu || error->unlocated || gatherer->command->dialect == DIALECT_PERL;
    byte_vec message = {0};
    if (error->unlocated)
        sink_put(gatherer->sink, &gatherer->warnings);
    if (pattern && pattern->file && !(gnu && final))
        bytes_printf(&message, "%s:%zu: ", pattern->file, pattern->line);
    bytes_append_string(&message, error->error.message);
    if (pattern && !gnu && error->offset != SYNTAX_NO_OFFSET)
        syntax_error_point(&message, pattern->text, error->offset);
    sink_message(gatherer->sink, "%s", bytes_string(&message));
    vec_free(&message);
    return !final;
}

/* A line end separates patterns, so text that ends in one has an empty pattern last. */
static void add_text(pattern_vec *patterns, const char *text)
{
    for (const char *end; (end = strchrnul(text, '\n')); text = end + 1) {
        vec_push(patterns, (struct pattern){{(const uint8_t *)text, (size_t)(end - text)}, NULL, 0});
        if (!*end)
            break;
    }
}

static bool add_file(struct gatherer *gatherer, pattern_vec *patterns, const char *path)
{
    const struct search_options *search = &gatherer->command->search;
    struct error error;
    vec_push(&gatherer->lists, (byte_vec){0});
    byte_vec *list = &vec_last(&gatherer->lists);
    if (!text_read_list(path, search->reading.rules.decodes, search->reading.rules.encoding, list, &error)) {
        sink_message(gatherer->sink, "%s: %s", path, error.message);
        return false;
    }
    if (list->count > LONG_LIST_BYTES)
        memory_expect_bulk();
    struct slice rest = bytes_slice(list);
    bool warns = !gatherer->command->gnu;
    for (struct pattern pattern = {.file = path, .line = 1}; slice_next_line(&rest, &pattern.text);
         pattern.line++) {
        vec_push(patterns, pattern);
        if (warns && pattern.text.size == 0) {
            sink_message(gatherer->sink, "%s:%zu: warning: an empty pattern matches every %sline", path,
                         pattern.line, gatherer->command->whole_lines ? "empty " : "");
            warns = false;
        }
    }
    return true;
}

static bool all_equal(const pattern_vec *patterns, struct slice text)
{
    for (size_t i = 0; i < patterns->count; i++)
        if (!slice_equals(patterns->items[i].text, text))
            return false;
    return true;
}

static struct matcher *compile(struct gatherer *gatherer, const pattern_vec *patterns,
                               enum match_detail detail)
{
    const struct command *command = gatherer->command;
    if (command->gnu && command->dialect == DIALECT_PERL && patterns->count &&
        !all_equal(patterns, patterns->items[0].text)) {
        sink_message(gatherer->sink, "the -P option only supports a single pattern");
        return NULL;
    }
    gatherer->options.detail = detail;
    struct matcher *matcher = matcher_compile(patterns, &gatherer->options);
    if (matcher) {
        sink_put(gatherer->sink, &gatherer->warnings);
        struct text_rules *rules = &gatherer->command->search.reading.rules;
        const struct pattern_traits *traits = matcher_traits(matcher);
        rules->crs &= !traits->asks_for_cr;
        if (rules->nuls == NULS_MAKE_HOLES && traits->asks_for_nul)
            rules->nuls = NULS_ARE_TEXT;
        rules->skips_mark &= !traits->asks_for_mark;
        rules->looks_for_strays |=
            traits->non_ascii && rules->decodes && !rules->encoding && gatherer->options.charmap.utf8;
    }
    return matcher;
}

static struct matcher *compile_text(struct gatherer *gatherer, const char *text, enum match_detail detail)
{
    pattern_vec patterns = {0};
    add_text(&patterns, text);
    struct matcher *matcher = compile(gatherer, &patterns, detail);
    vec_free(&patterns);
    return matcher;
}

static bool compile_main(struct gatherer *gatherer, bool *hopeless)
{
    struct command *command = gatherer->command;
    struct search_options *search = &command->search;
    pattern_vec patterns = {0};
    bool good = true;
    bool alone = true;
    for (size_t i = 0; good && i < command->patterns.count; i++) {
        struct pattern_source source = command->patterns.items[i];
        if (source.kind == SOURCE_TEXT)
            add_text(&patterns, source.argument);
        else if (source.kind == SOURCE_FILE)
            good = add_file(gatherer, &patterns, source.argument);
        else
            alone = false;
    }
    bool matches_all = patterns.count && all_equal(&patterns, slice_of("")) && !command->whole_lines &&
                       !command->whole_words;
    *hopeless = (search->query.max_count == 0 ||
                 (alone && (search->query.inverted ? matches_all : patterns.count == 0))) &&
                !search->report->always_runs && !command->explains;
    struct matcher *matcher =
        good && !*hopeless ? compile(gatherer, &patterns, search_plan_for(search->report->needs).detail)
                           : NULL;
    if (matcher)
        vec_push(&command->conditions, (struct condition){matcher, false});
    vec_free(&patterns);
    return matcher || (good && *hopeless);
}

static bool compile_others(struct gatherer *gatherer)
{
    struct command *command = gatherer->command;
    struct search_options *search = &command->search;
    for (size_t i = 0; i < command->patterns.count; i++) {
        struct pattern_source source = command->patterns.items[i];
        if (source.kind != SOURCE_AND && source.kind != SOURCE_NOT)
            continue;
        bool shown =
            source.kind == SOURCE_AND && search_plan_for(search->report->needs).detail >= MATCH_SPANS;
        struct matcher *matcher = compile_text(gatherer, source.argument, shown ? MATCH_SPANS : MATCH_LINES);
        if (!matcher)
            return false;
        vec_push(&command->conditions, (struct condition){matcher, source.kind == SOURCE_NOT});
    }
    /* The start of a record is not what is searched for, so -w and -x are not about it. */
    gatherer->options.bounds = BOUNDS_ANYWHERE;
    return !command->record_start ||
           (command->record_starter = compile_text(gatherer, command->record_start, MATCH_COUNT));
}

static bool compile_replacement(struct command *command, struct sink *sink)
{
    size_t count;
    const struct group *groups = matcher_groups(command->conditions.items[0].matcher, &count);
    struct error error;
    if (!replacement_parse(&command->replacement, command->replacement_text, groups, count, &error)) {
        sink_message(sink, "%s", error.message);
        return false;
    }
    return true;
}

static void list_filters(struct command *command)
{
    struct search_options *search = &command->search;
    for (size_t i = 0; i < command->conditions.count; i++) {
        struct condition condition = command->conditions.items[i];
        vec_push(&search->query.filters,
                 pattern_filter_new(condition.matcher, i == 0              ? PATTERN_MAIN
                                                       : condition.negated ? PATTERN_NOT
                                                                           : PATTERN_AND));
    }
    if (time_options_have_range(&search->times))
        vec_push(&search->query.filters, time_filter_new(&search->times));
    search->query.record_starter = command->record_starter;
    search->query.ending = text_rules_ending(&search->reading.rules);
}

static const char *forced(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value ? value : NULL;
}

bool command_compile(struct command *command, struct sink *sink, bool *hopeless)
{
    struct search_options *search = &command->search;
    struct gatherer gatherer = {.command = command, .sink = sink};
    gatherer.options = (struct match_options){
        .parse = {command->dialect, command->caseless, command->gnu, !command->gnu, warn, &gatherer},
        .charmap = charmap_from_environment(command->gnu),
        .bounds = command->whole_lines   ? BOUNDS_LINES
                  : command->whole_words ? BOUNDS_WORDS
                                         : BOUNDS_ANYWHERE,
        .simd = search->query.simd,
        .engine = forced("KGREP_ENGINE"),
        .technique = forced("KGREP_PLAN"),
        .reject = reject,
    };
    command->style.utf8 = gatherer.options.charmap.utf8;
    command->style.hides_invalid =
        command->gnu && command->style.utf8 && search->files.binary != BINARY_AS_TEXT;
    bool good = compile_main(&gatherer, hopeless) &&
                (*hopeless || (compile_others(&gatherer) &&
                               (!command->replacement_text || compile_replacement(command, sink))));
    list_filters(command);
    for (size_t i = 0; i < gatherer.lists.count; i++)
        vec_free(&gatherer.lists.items[i]);
    vec_free(&gatherer.lists);
    page_free(&gatherer.warnings);
    return good;
}
