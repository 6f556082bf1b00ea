#include "walk/ignore.h"

#include "walk/git_config.h"

#include <fcntl.h>
#include <unistd.h>

struct ignore_rules {
    struct ignore_rules *above;
    size_t folder_length;
    struct path_rules own; /* .ignore, which overrules git's files at any level */
    /* .gitignore; at a repository's root, after the global file and info/exclude, which it overrules */
    struct path_rules git;
    bool is_repository; /* so git's rules from further up do not apply */
    bool is_in_a_repository;
};

unsigned ignore_file_named(const char *name)
{
    return name[0] != '.'                    ? 0
           : strcmp(name, ".git") == 0       ? HAS_GIT
           : strcmp(name, ".gitignore") == 0 ? HAS_GITIGNORE
           : strcmp(name, ".ignore") == 0    ? HAS_IGNORE
                                             : 0;
}

static void add_file(struct path_rules *rules, const char *folder, const char *name, int flags)
{
    byte_vec path = {0};
    byte_vec buffer = {0};
    bytes_printf(&path, "%s%s", folder, name);
    for (struct slice rest = git_read_file(bytes_string(&path), flags, &buffer), line;
         slice_next_line(&rest, &line);)
        path_rules_add_line(rules, line);
    vec_free(&path);
    vec_free(&buffer);
}

static struct ignore_rules *new_link(struct ignore_rules *above, const char *folder)
{
    struct ignore_rules *rules = memory_zeroed(1, sizeof *rules);
    *rules = (struct ignore_rules){above, strlen(folder), .git.caseless = above && above->git.caseless,
                                   .is_in_a_repository = above && above->is_in_a_repository};
    return rules;
}

static void add_configured_files(struct path_rules *rules, const char *repository)
{
    struct git_config config = git_config_read(repository);
    rules->caseless = config.ignores_case;
    add_file(rules, "", bytes_string(&config.global_file), 0);
    add_file(rules, "", bytes_string(&config.exclude_file), 0);
    git_config_free(&config);
}

struct ignore_rules *ignore_rules_in(struct ignore_rules *above, const char *folder, unsigned names)
{
    if (!names)
        return above;
    struct ignore_rules *rules = new_link(above, folder);
    /* To git, a .git that is not a repository is an ordinary folder. Outside any repository, it still marks a
     * project's root. */
    rules->is_repository = names & HAS_GIT && (!rules->is_in_a_repository || git_is_repository(folder));
    rules->is_in_a_repository |= rules->is_repository;
    if (rules->is_repository)
        add_configured_files(&rules->git, folder);
    /* git does not follow a .gitignore that is a symbolic link. */
    if (names & HAS_GITIGNORE)
        add_file(&rules->git, folder, ".gitignore", O_NOFOLLOW);
    if (names & HAS_IGNORE)
        add_file(&rules->own, folder, ".ignore", 0);
    return rules;
}

struct ignore_rules *ignore_rules_above(const char *folder)
{
    /* Outside a repository, the global rules are for the folder that is searched. */
    struct ignore_rules *rules = new_link(NULL, folder);
    add_configured_files(&rules->git, NULL);
    byte_vec path = {0};
    for (const char *slash = folder; slash[1]; slash = strchr(slash + 1, '/')) {
        path.count = 0;
        bytes_printf(&path, "%.*s.git", (int)(slash + 1 - folder), folder);
        unsigned names = HAS_IGNORE | (access(bytes_string(&path), F_OK) == 0 ? HAS_GIT : 0);
        names |= names & HAS_GIT || rules->is_in_a_repository ? HAS_GITIGNORE : 0;
        path.count -= strlen(".git");
        rules = ignore_rules_in(rules, bytes_string(&path), names);
    }
    vec_free(&path);
    return rules;
}

void ignore_rules_free(struct ignore_rules *rules, const struct ignore_rules *kept)
{
    for (struct ignore_rules *above; rules != kept; rules = above) {
        above = rules->above;
        path_rules_free(&rules->own);
        path_rules_free(&rules->git);
        free(rules);
    }
}

bool ignore_rules_exclude(const struct ignore_rules *rules, struct judged_path path)
{
    const struct path_rule *by_git = NULL;
    for (bool heeds_git = true; rules; rules = rules->above) {
        struct judged_path inside = {path.path + rules->folder_length, path.name, path.is_folder};
        const struct path_rule *own = path_rules_find(&rules->own, inside);
        if (own)
            return !own->negated;
        by_git = heeds_git ? path_rules_find(&rules->git, inside) : by_git;
        heeds_git &= !by_git && !rules->is_repository;
    }
    return by_git && !by_git->negated;
}
