#include "cli/patterns.h"

#include "base/limits.h"
#include "cli/fields.h"
#include "cli/option_table.h"
#include "cli/related.h"
#include "cli/unlike.h"
#include "input/list_file.h"

#include <unistd.h>

#define LONG_LIST_BYTES (4 * KIB)

struct compiler {
    struct command *command;
    struct sink *sink;
    struct match_options options;
    VEC(byte_vec) lists;  /* the contents of -f's files, which patterns point into */
    struct page warnings; /* they are given only if the patterns are good */
};

static bool asks_about_logs(const struct command *command)
{
    for (size_t i = 0; i < command->given.count; i++)
        if (command->given.items[i]->is_about_logs)
            return true;
    return false;
}

/* A question about a log often needs no pattern, so the pattern is easily left out, and a file's name taken
 * for it. If kgrep would then wait for the keyboard, the operand is taken for a file. Otherwise it may really
 * be the pattern, and there is only a warning. */
static bool takes_operand_for_a_file(const struct command *command, struct sink *sink)
{
    const char *operand = command->operands.items[0];
    struct stat status;
    if (!(asks_about_logs(command) || command->explains) || stat(operand, &status) != 0)
        return false;
    if (asks_about_logs(command) && command->operands.count == 1 &&
        command->search.walk.directories != DIRECTORIES_RECURSE && isatty(STDIN_FILENO))
        return true;
    if (strcmp(operand, ".") != 0 && strcmp(operand, "..") != 0)
        sink_message(
            sink,
            "warning: '%s' names a file, but is taken for the pattern; to match every line, put '' before it",
            operand);
    return false;
}

bool command_take_pattern_operand(struct command *command, struct sink *sink)
{
    for (size_t i = 0; i < command->patterns.count; i++)
        if (command->patterns.items[i].use == PATTERN_MAIN)
            return true;
    bool needs_none = command->tests.count || command->search.lists_files ||
                      (command->search.builds_index && command->operands.count) ||
                      (command->operands.count == 0 && asks_about_logs(command));
    if (command->operands.count == 0 && !needs_none)
        return false;
    if (needs_none || takes_operand_for_a_file(command, sink)) {
        vec_push(&command->patterns, (struct pattern_source){PATTERN_MAIN, false, ""});
        command->has_no_pattern = true;
        return true;
    }
    const char *pattern = command->operands.items[0];
    /* A backslash that only kept the pattern from being an option must not draw a warning. */
    pattern += command->dialect != DIALECT_FIXED && strncmp(pattern, "\\-", 2) == 0;
    vec_push(&command->patterns, (struct pattern_source){PATTERN_MAIN, false, pattern});
    memmove(command->operands.items, command->operands.items + 1, --command->operands.count * sizeof(char *));
    return true;
}

static void warn(void *context, const char *message)
{
    page_message(&((struct compiler *)context)->warnings, "warning: %s", message);
}

/* Reports a bad pattern, and returns whether to go on. GNU grep goes on to name every bad pattern, with its
 * file and line. Some errors end that, and are given with neither. */
static bool reject(void *context, const struct pattern *pattern, const struct syntax_error *error)
{
    struct compiler *compiler = context;
    bool points = compiler->command->mode->points_at_bad_pattern;
    bool final = points || error->unlocated || compiler->command->dialect == DIALECT_PERL;
    byte_vec message = {0};
    if (error->unlocated)
        sink_put(compiler->sink, &compiler->warnings);
    if (pattern && pattern->file && (points || !final))
        bytes_printf(&message, "%s:%zu: ", pattern->file, pattern->line);
    bytes_append_string(&message, error->error.message);
    if (pattern && points && error->offset != SYNTAX_NO_OFFSET)
        syntax_error_point(&message, pattern->text, error->offset);
    sink_message(compiler->sink, "%s", bytes_string(&message));
    vec_free(&message);
    return !final;
}

/* Unless matches may cross lines, a line end separates patterns. So text that ends in one has an empty
 * pattern last. */
static void add_text(const struct compiler *compiler, pattern_vec *patterns, const char *text)
{
    char separator = compiler->options.parse.multiline ? '\0' : '\n';
    for (const char *end; (end = strchrnul(text, separator)); text = end + 1) {
        vec_push(patterns, (struct pattern){{(const uint8_t *)text, (size_t)(end - text)}, NULL, 0});
        if (!*end)
            break;
    }
}

static bool add_file(struct compiler *compiler, pattern_vec *patterns, const char *path)
{
    const struct search_options *search = &compiler->command->search;
    struct error error;
    vec_push(&compiler->lists, (byte_vec){0});
    byte_vec *list = &vec_last(&compiler->lists);
    if (!list_file_read(path, search->reading.rules.decodes, search->reading.rules.encoding, list, &error)) {
        sink_message(compiler->sink, "%s: %s", path, error.message);
        return false;
    }
    if (list->count > LONG_LIST_BYTES)
        memory_expect_bulk();
    struct slice rest = bytes_slice(list);
    bool warns = compiler->command->mode->warns_of_empty_pattern;
    for (struct pattern pattern = {.file = path, .line = 1}; slice_next_line(&rest, &pattern.text);
         pattern.line++) {
        vec_push(patterns, pattern);
        if (warns && pattern.text.size == 0) {
            sink_message(compiler->sink, "%s:%zu: warning: an empty pattern matches every %sline", path,
                         pattern.line, compiler->command->whole_lines ? "empty " : "");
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

/* Turns off each rule of reading that would hide a character which the pattern asks for. */
static void fit_rules_to(const struct pattern_traits *traits, struct text_rules *rules)
{
    rules->crs &= !traits->asks_for_cr;
    rules->skips_bom &= !traits->asks_for_bom;
    if (rules->nuls == NULS_MAKE_HOLES && traits->asks_for_nul)
        rules->nuls = NULS_ARE_TEXT;
    rules->looks_for_strays |= traits->non_ascii && rules->expects_utf8;
}

static struct matcher *compile(struct compiler *compiler, const pattern_vec *patterns,
                               enum match_detail detail)
{
    const struct command *command = compiler->command;
    if (command->mode->takes_one_perl_pattern && command->dialect == DIALECT_PERL && patterns->count &&
        !all_equal(patterns, patterns->items[0].text)) {
        sink_message(compiler->sink, "the -P option only supports a single pattern");
        return NULL;
    }
    compiler->options.detail = detail;
    struct matcher *matcher = matcher_compile(patterns, &compiler->options);
    if (matcher) {
        sink_put(compiler->sink, &compiler->warnings);
        fit_rules_to(matcher_traits(matcher), &compiler->command->search.reading.rules);
    }
    return matcher;
}

static struct matcher *compile_text(struct compiler *compiler, const char *text, enum match_detail detail)
{
    pattern_vec patterns = {0};
    add_text(compiler, &patterns, text);
    struct matcher *matcher = compile(compiler, &patterns, detail);
    vec_free(&patterns);
    return matcher;
}

/* Whether nothing can be selected. GNU grep tells this from the patterns' text alone, and then does not even
 * check them. */
static bool is_needless(const struct command *command, const pattern_vec *patterns, bool has_others)
{
    const struct query *query = &command->search.query;
    bool matches_all = patterns->count && all_equal(patterns, slice_of("")) && !command->whole_lines &&
                       !command->whole_words;
    bool selects_nothing =
        query->max_count == 0 || (!has_others && (query->inverted ? matches_all : patterns->count == 0));
    return selects_nothing && !command->search.report->always_runs && !command->explains;
}

static bool may_name_groups(const pattern_vec *patterns)
{
    for (size_t i = 0; i < patterns->count; i++)
        if (memmem(patterns->items[i].text.bytes, patterns->items[i].text.size, "(?", 2))
            return true;
    return false;
}

static enum compile_result compile_main(struct compiler *compiler, enum match_detail detail)
{
    struct command *command = compiler->command;
    pattern_vec patterns = {0};
    bool good = true;
    bool has_others = command->tests.count || command->baselines.count;
    for (size_t i = 0; good && i < command->patterns.count; i++) {
        struct pattern_source source = command->patterns.items[i];
        if (source.use != PATTERN_MAIN)
            has_others = true;
        else if (source.is_file)
            good = add_file(compiler, &patterns, source.argument);
        else
            add_text(compiler, &patterns, source.argument);
    }
    bool needless = good && is_needless(command, &patterns, has_others);
    enum match_bounds bounds = compiler->options.bounds;
    compiler->options.bounds = command->has_no_pattern ? BOUNDS_ANYWHERE : bounds;
    compiler->options.edits = command->has_no_pattern ? 0 : (unsigned)command->edits;
    bool reads_fields = field_uses_any(&command->search.field_uses) || command->related.field;
    detail = reads_fields && may_name_groups(&patterns) ? MATCH_GROUPS : detail;
    struct matcher *matcher = good && !needless ? compile(compiler, &patterns, detail) : NULL;
    compiler->options.bounds = bounds;
    if (matcher)
        vec_push(&command->compiled, (struct compiled_patterns){matcher, PATTERN_MAIN});
    vec_free(&patterns);
    return matcher ? COMPILE_GOOD : needless ? COMPILE_NEEDLESS : COMPILE_BAD;
}

static bool compile_others(struct compiler *compiler, enum match_detail detail)
{
    struct command *command = compiler->command;
    compiler->options.lists_empty = false;
    compiler->options.edits = (unsigned)command->edits;
    for (size_t i = 0; i < command->patterns.count; i++) {
        struct pattern_source source = command->patterns.items[i];
        if (source.use == PATTERN_MAIN)
            continue;
        bool shown = source.use == PATTERN_AND && detail >= MATCH_SPANS;
        struct matcher *matcher = compile_text(compiler, source.argument, shown ? MATCH_SPANS : MATCH_LINES);
        if (!matcher)
            return false;
        vec_push(&command->compiled, (struct compiled_patterns){matcher, source.use});
    }
    /* The start of a record is not what is searched for, so -w, -x, --fuzzy and --multiline do not apply to
     * it. */
    compiler->options.edits = 0;
    compiler->options.bounds = BOUNDS_ANYWHERE;
    compiler->options.parse.multiline = false;
    return !command->record_start ||
           (command->record_starter = compile_text(compiler, command->record_start, MATCH_COUNT));
}

static bool compile_replacement(struct command *command, struct sink *sink)
{
    size_t count;
    const struct group *groups = matcher_groups(command->compiled.items[0].matcher, &count);
    struct error error;

    if (!command->replacement_text ||
        replacement_parse(&command->replacement, command->replacement_text, groups, count, &error))
        return true;
    sink_message(sink, "%s%s", error.message, command->edits ? "; --fuzzy finds no groups" : "");
    return false;
}

static void complete_query(struct command *command)
{
    struct search_options *search = &command->search;
    bool hides_colours = search->reading.rules.hides_colours;
    for (size_t i = 0; i < command->compiled.count; i++) {
        struct compiled_patterns list = command->compiled.items[i];
        struct multiline_filter *crossing =
            matcher_crossing(list.matcher)->crosses
                ? multiline_filter_new(list.matcher, list.use, hides_colours,
                                       search->report->needs.asks & ASKS_EMPTY_MATCHES)
                : NULL;
        struct filter *filter =
            crossing ? &crossing->filter : pattern_filter_new(list.matcher, list.use, hides_colours);
        if (list.use == PATTERN_MAIN) {
            search->query.main = filter;
            search->query.crossing = crossing;
        } else {
            vec_push(&search->query.filters, filter);
        }
    }
    command_add_tests(command, 0);
    if (time_options_have_range(&search->times))
        vec_push(&search->query.filters, time_filter_new(&search->times));
    search->query.record_starter = command->record_starter;
    search->query.hides_colours = hides_colours;
    search->query.ending = text_rules_ending(&search->reading.rules);
}

static const char *forced(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value ? value : NULL;
}

enum compile_result command_compile(struct command *command, struct sink *sink)
{
    const struct mode *mode = command->mode;
    const struct search_options *search = &command->search;
    struct compiler compiler = {.command = command, .sink = sink};
    compiler.options = (struct match_options){
        .parse = {command->dialect, command->casing != CASE_HEEDED, mode->syntax, warn, &compiler,
                  command->multiline},
        .is_smart_case = command->casing == CASE_SMART,
        .charmap = charmap_from_environment(mode->follows_libc_locale),
        .bounds = command->whole_lines   ? BOUNDS_LINES
                  : command->whole_words ? BOUNDS_WORDS
                                         : BOUNDS_ANYWHERE,
        .lists_empty = search->report->needs.asks & ASKS_EMPTY_MATCHES && !command->has_no_pattern,
        .skips_after_empty = mode->skips_after_empty,
        .simd = search->query.simd,
        .engine = forced("KGREP_ENGINE"),
        .technique = forced("KGREP_PLAN"),
        .reject = reject,
    };
    command->style.utf8 = compiler.options.charmap.utf8;
    struct text_rules *rules = &command->search.reading.rules;
    rules->expects_utf8 = command->style.utf8 && rules->decodes && !rules->encoding;
    command->style.hides_invalid =
        mode->hides_invalid_lines && command->style.utf8 && search->files.binary != BINARY_AS_TEXT;
    enum match_detail detail = search_strategy_for(search->report->needs).detail;
    enum compile_result result = compile_main(&compiler, detail);
    if (result == COMPILE_GOOD && !(compile_others(&compiler, detail) && compile_replacement(command, sink) &&
                                    command_compile_fields(command, &compiler.options, sink)))
        result = COMPILE_BAD;
    if (result == COMPILE_GOOD)
        complete_query(command);
    if (result == COMPILE_GOOD && !(command_add_unlike(command, &compiler.options, sink) &&
                                    command_relate(command, &compiler.options, sink)))
        result = COMPILE_BAD;
    if (result == COMPILE_GOOD)
        command_add_limits_on_lines(command);
    for (size_t i = 0; i < compiler.lists.count; i++)
        vec_free(&compiler.lists.items[i]);
    vec_free(&compiler.lists);
    page_free(&compiler.warnings);
    return result;
}
