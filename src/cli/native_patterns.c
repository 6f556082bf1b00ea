#include "cli/native_patterns.h"

#include "cli/mode.h"

static bool keep_error(void *context, const struct pattern *pattern, const struct syntax_error *error)
{
    (void)pattern;
    *(struct syntax_error *)context = *error;
    return false;
}

struct matcher *compile_native_list(const pattern_vec *patterns, struct match_options options,
                                    struct syntax_error *error)
{
    options.parse.warn = NULL;
    options.parse.context = error;
    options.reject = keep_error;
    return matcher_compile(patterns, &options);
}

struct matcher *compile_native(struct slice text, struct match_options options, struct syntax_error *error)
{
    return compile_native_list(&(pattern_vec){&(struct pattern){text}, 1, 1}, options, error);
}

struct match_options options_for_native_patterns(const struct match_options *given)
{
    struct match_options options = *given;
    options.lists_empty = false;
    options.detail = MATCH_LINES;
    options.parse.dialect = DIALECT_NATIVE;
    options.parse.policies = native_mode.syntax;
    options.parse.policies.accent_forms = false;
    options.bounds = BOUNDS_ANYWHERE;
    options.edits = 0;
    return options;
}
