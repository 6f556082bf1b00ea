#include "walk/walk.h"

#include "input/file.h"

/* How much may be listed ahead. Each entry weighs 1. */
enum { MOST_WEIGHT_AHEAD = 2048, WEIGHT_OF_A_DIRECTORY = 16 };

void walk_init(struct walk *walk, const struct walk_options *options)
{
    *walk = (struct walk){options, .lock = PTHREAD_MUTEX_INITIALIZER, .was_read = PTHREAD_COND_INITIALIZER};
}

void walk_free(struct walk *walk)
{
    while (walk->levels.count) {
        struct listing *level = vec_last(&walk->levels);
        if (level->next_entry == level->entries.count)
            listing_free(vec_pop(&walk->levels));
        else if (level->entries.items[level->next_entry++].inside)
            vec_push(&walk->levels, level->entries.items[level->next_entry - 1].inside);
    }
    tree_free(&walk->tree);
    vec_free(&walk->levels);
    vec_free(&walk->path);
    pthread_mutex_destroy(&walk->lock);
    pthread_cond_destroy(&walk->was_read);
}

static size_t weight_of(const struct listing *listing)
{
    return WEIGHT_OF_A_DIRECTORY + listing->entries.count;
}

/* Call it with the lock held; it releases that while it reads. The directories inside take the listing's
 * place among the unread. */
static void read_listing(struct walk *walk, struct listing *listing)
{
    listing->state = LISTING_IS_BEING_READ;
    pthread_mutex_unlock(&walk->lock);
    listing_read(listing);
    pthread_mutex_lock(&walk->lock);
    struct listing **link = &walk->unread;
    while (*link != listing)
        link = &(*link)->next_unread;
    for (size_t i = 0; i < listing->entries.count; i++)
        if (listing->entries.items[i].inside) {
            *link = listing->entries.items[i].inside;
            link = &(*link)->next_unread;
        }
    *link = listing->next_unread;
    listing->state = LISTING_IS_READ;
    walk->weight_ahead += weight_of(listing);
    pthread_cond_broadcast(&walk->was_read);
}

static struct listing *first_waiting(struct walk *walk)
{
    struct listing *listing = walk->unread;
    while (listing && listing->state != LISTING_WAITS)
        listing = listing->next_unread;
    return listing;
}

void walk_list_ahead(struct walk *walk)
{
    pthread_mutex_lock(&walk->lock);
    for (struct listing *next; walk->weight_ahead < MOST_WEIGHT_AHEAD && (next = first_waiting(walk));)
        read_listing(walk, next);
    pthread_mutex_unlock(&walk->lock);
}

/* Enters the directory at the walk's path. True if `target` has an error or a loop to report. */
static bool enter(struct walk *walk, struct listing *listing, struct target *target)
{
    pthread_mutex_lock(&walk->lock);
    if (!listing->parent)
        walk->unread = listing;
    if (listing->state == LISTING_WAITS)
        read_listing(walk, listing);
    while (listing->state != LISTING_IS_READ)
        pthread_cond_wait(&walk->was_read, &walk->lock);
    walk->weight_ahead -= weight_of(listing);
    pthread_mutex_unlock(&walk->lock);
    vec_push(&walk->levels, listing);
    *target = (struct target){listing->is_loop ? TARGET_LOOP : TARGET_UNREADABLE,
                              walk->path.count ? bytes_string(&walk->path) : ".", listing->cause};
    return listing->is_loop || listing->cause;
}

static bool visit_entry(struct walk *walk, struct target *target)
{
    struct listing *level = vec_last(&walk->levels);
    const struct entry *entry = &level->entries.items[level->next_entry++];
    walk->path.count = level->path_length - (level->path_length > 0);
    bytes_append(&walk->path, "/", level->path_length > 0);
    bytes_append_string(&walk->path, entry->name);
    *target = (struct target){entry->cause ? TARGET_UNREADABLE : TARGET_FOUND,
                              bytes_string(&walk->path),
                              entry->cause,
                              level->path_length,
                              entry->is_regular && level->is_on_disk,
                              entry->is_unchosen};
    return !entry->inside || enter(walk, entry->inside, target);
}

/* "" is the working directory. */
static bool enter_tree(struct walk *walk, const char *operand, struct target *target)
{
    tree_free(&walk->tree);
    struct listing *top = tree_open(&walk->tree, walk->options, operand);
    walk->path.count = 0;
    bytes_append(&walk->path, operand, walk->tree.operand_length);
    return enter(walk, top, target);
}

static bool visit_operand(struct walk *walk, const char *operand, struct target *target)
{
    const struct walk_options *options = walk->options;
    *target = (struct target){strcmp(operand, "-") == 0 ? TARGET_STDIN : TARGET_OPERAND, operand, 0};
    if (target->kind == TARGET_STDIN || options->directories != DIRECTORIES_RECURSE ||
        !S_ISDIR(file_type(operand, true)))
        return true;
    return globs_judge(&options->directory_globs, operand, true) == VERDICT_WANTED &&
           enter_tree(walk, operand, target);
}

bool walk_next(struct walk *walk, struct target *target)
{
    const struct walk_options *options = walk->options;
    for (bool found = false; !found;) {
        if (walk->levels.count &&
            vec_last(&walk->levels)->next_entry == vec_last(&walk->levels)->entries.count)
            listing_free(vec_pop(&walk->levels));
        else if (walk->levels.count)
            found = visit_entry(walk, target);
        else if (walk->next_operand < options->operand_count)
            found = visit_operand(walk, options->operands[walk->next_operand++], target);
        else if (walk->next_operand++ > 0)
            return false;
        else if (options->directories == DIRECTORIES_RECURSE)
            found = enter_tree(walk, "", target);
        else
            found = visit_operand(walk, "-", target);
    }
    return true;
}
