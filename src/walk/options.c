#include "walk/options.h"

#include <sys/stat.h>

void walk_options_free(struct walk_options *options)
{
    globs_free(&options->file_globs);
    globs_free(&options->directory_globs);
    path_rules_free(&options->globs);
    path_rules_free(&options->types);
}

/* As in ripgrep, a glob that matches overrules the ignore files and the types. */
static enum verdict judge_by_rules(const struct walk_options *options, const struct found_name *found)
{
    struct judged_path path = found->path;
    if (options->heeds_ignore_files && ignore_file_named((const char *)path.name.bytes) == HAS_GIT)
        return VERDICT_EXCLUDED;
    const struct path_rule *rule = path_rules_find(&options->globs, path);
    if (rule)
        return rule->negated ? VERDICT_EXCLUDED : VERDICT_WANTED;
    if (found->ignore_rules &&
        ignore_rules_exclude(found->ignore_rules,
                             (struct judged_path){found->absolute_path, path.name, path.is_folder}))
        return VERDICT_EXCLUDED;
    if (path.is_folder)
        return VERDICT_WANTED;
    rule = path_rules_find(&options->types, path);
    if (rule && rule->negated)
        return VERDICT_EXCLUDED;
    return options->globs_choose || (options->types_choose && !rule) ? VERDICT_UNCHOSEN : VERDICT_WANTED;
}

enum verdict walk_judge(const struct walk_options *options, const struct found_name *found)
{
    enum verdict by_name =
        globs_judge(found->path.is_folder ? &options->directory_globs : &options->file_globs,
                    (const char *)found->path.name.bytes, false);
    enum verdict by_rules = judge_by_rules(options, found);
    return by_name > by_rules ? by_name : by_rules;
}

bool walk_skips_devices(const struct walk_options *options, bool is_operand)
{
    return options->devices == DEVICES_SKIP ||
           (options->devices == DEVICES_READ_OPERANDS && !is_operand && !options->follows_links);
}

bool mode_is_device(mode_t mode)
{
    return S_ISCHR(mode) || S_ISBLK(mode) || S_ISSOCK(mode) || S_ISFIFO(mode);
}
