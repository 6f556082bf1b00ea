#include "run/follow/newcomer.h"

#include "base/clock.h"
#include "base/limits.h"

/* A copy is taken to be complete once it has not changed for this long. Until then only its start is
 * compared, since that is repeated at each poll. */
#define COPY_SILENCE SECOND
#define COMPARED_WHILE_GROWING MIB

static bool is_hidden(const char *path)
{
    const char *slash = strrchr(path, '/');
    return (slash ? slash[1] : path[0]) == '.';
}

static bool is_named_after(const char *path, const struct generation *known, bool is_packed)
{
    return is_named_as_copy(path, known->name->target.path, is_packed) ||
           (known->link_target && is_named_as_copy(path, known->link_target, is_packed));
}

/* Whether the next look at a file will find it emptied, or with more to read. */
static bool is_out_of_date(const struct generation *known)
{
    struct stat status;
    return known->state == GENERATION_SEARCHED && fstat(known->descriptor, &status) == 0 &&
           ((uint64_t)status.st_size > known->text.size || !read_text_is_in(&known->text, known->descriptor));
}

static enum newcomer judge_against(struct log_copy *copy, const char *path, const struct generation *known,
                                   bool is_complete)
{
    enum likeness likeness = read_text_compare(&known->text, known->descriptor, copy->source,
                                               is_complete ? UINT64_MAX : COMPARED_WHILE_GROWING);
    switch (likeness) {
    case LIKENESS_NONE:
        return known->state == GENERATION_SEARCHED && !read_text_is_in(&known->text, known->descriptor)
                   ? NEWCOMER_UNSURE
                   : NEWCOMER_LOG;
    case LIKENESS_EMPTY:
        return is_complete && copy->is_packed ? NEWCOMER_LOG : NEWCOMER_UNSURE;
    case LIKENESS_START:
        return NEWCOMER_UNSURE;
    default:
        break;
    }
    if (likeness == LIKENESS_WITHIN || source_peek(copy->source, 1).size == 0)
        return NEWCOMER_COPY;
    /* rsync writes a hidden file, which then takes the log's place. */
    return !is_complete && (is_out_of_date(known) || is_hidden(path)) ? NEWCOMER_UNSURE : NEWCOMER_LOG;
}

enum newcomer newcomer_judge(const char *path, const struct stat *status, struct generation *const *known,
                             size_t known_count)
{
    struct instant now = instant_now();
    bool is_complete = llabs((now.seconds - status->st_ctim.tv_sec) * SECOND + now.nanoseconds -
                             status->st_ctim.tv_nsec) >= COPY_SILENCE;
    enum newcomer verdict = NEWCOMER_LOG;
    for (size_t i = known_count; i-- > 0 && verdict != NEWCOMER_COPY;) {
        struct log_copy copy;
        if (!is_named_after(path, known[i], true) ||
            !log_copy_open(&copy, path, !read_text_is_packed(&known[i]->text)))
            continue;
        enum newcomer against = copy.file.status.st_ino != status->st_ino ? NEWCOMER_UNSURE
                                : is_named_after(path, known[i], copy.is_packed)
                                    ? judge_against(&copy, path, known[i], is_complete)
                                    : NEWCOMER_LOG;
        log_copy_close(&copy);
        verdict = against == NEWCOMER_LOG ? verdict : against;
    }
    return verdict;
}
