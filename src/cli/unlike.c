#include "cli/unlike.h"

#include "cli/native_patterns.h"
#include "run/search.h"

bool command_add_unlike(struct command *command, const struct match_options *options, struct sink *sink)
{
    struct search_options *search = &command->search;
    if (command->baselines.count == 0 || command->explains)
        return true;
    struct syntax_error error;
    struct matcher *anything = compile_native(slice_of(""), options_for_native_patterns(options), &error);
    struct filter *filter = pattern_filter_new(anything, PATTERN_MAIN, false);
    struct search_options learning = {
        .walk = {command->baselines.items, command->baselines.count, .directories = search->walk.directories,
                 .opens_archives = search->walk.opens_archives},
        .files = {BINARY_AS_TEXT, .label = search->files.label},
        .reading = search->reading,
        .query = {filter, .max_count = UINT64_MAX, .ending = search->query.ending,
                  .hides_colours = search->query.hides_colours, .simd = search->query.simd},
        .report = report_learning(&(struct report_options){&(struct line_style){0}}, &command->known),
        .policies = search->policies,
        .threads = search->threads,
    };
    struct text_rules *rules = &learning.reading.rules;
    rules->looks_for_strays = rules->judges_binary = false;
    rules->nuls = rules->nuls == NULS_MAKE_BINARY ? NULS_ARE_TEXT : rules->nuls;
    bool good = !search_run(&learning, sink).troubled;
    report_free(learning.report);
    free(filter);
    matcher_free(anything);
    vec_push(&search->query.filters, unlike_filter_new(&command->known, search->query.hides_colours));
    return good;
}
