#include "dfa/alphabet.h"

/* Cuts the symbols at every edge of every set, so that each interval is wholly inside or outside each set. */
static void cut_into_intervals(struct alphabet *alphabet, const struct charset_pool *charsets)
{
    id_vec cuts = {0};
    vec_push(&cuts, 0);
    for (size_t i = 0; i < charsets->sets.count; i++) {
        const struct charset *set = &charsets->sets.items[i];
        for (size_t r = 0; r < set->count; r++) {
            vec_push(&cuts, set->ranges[r].first);
            if (set->ranges[r].last < SYMBOL_LAST)
                vec_push(&cuts, set->ranges[r].last + 1);
        }
    }
    vec_sort(&cuts, compare_ids);
    for (size_t i = 0; i < cuts.count; i++)
        if (i == 0 || cuts.items[i] != cuts.items[i - 1])
            vec_push(&alphabet->intervals, (struct symbol_interval){cuts.items[i], 0});
    vec_free(&cuts);
}

/* Splits every class by `set`: its members that are in the set move to a new class. `splits` has, for each
 * class, the class that last split from it. */
static void split_classes(struct alphabet *alphabet, const struct charset *set, id_vec *splits)
{
    size_t first_new = splits->count;
    for (size_t r = 0; r < set->count; r++) {
        for (size_t i = alphabet_interval_of(alphabet, set->ranges[r].first);
             i < alphabet->intervals.count && alphabet->intervals.items[i].first <= set->ranges[r].last;
             i++) {
            uint32_t *class = &alphabet->intervals.items[i].class;
            if (splits->items[*class] < first_new) {
                splits->items[*class] = (uint32_t)splits->count;
                vec_push(splits, 0);
            }
            *class = splits->items[*class];
        }
    }
}

/* Renumbers the classes that are not empty, in the order of their first symbols, and returns how many there
 * are. `numbers` is scratch space with an entry for each class. */
static size_t renumber(struct alphabet *alphabet, id_vec *numbers)
{
    size_t count = 0;
    memset(numbers->items, 0, numbers->count * sizeof *numbers->items);
    for (size_t i = 0; i < alphabet->intervals.count; i++) {
        uint32_t *class = &alphabet->intervals.items[i].class;
        if (!numbers->items[*class])
            numbers->items[*class] = (uint32_t)++count;
        *class = numbers->items[*class] - 1;
    }
    memset(numbers->items, 0, count * sizeof *numbers->items);
    return count;
}

static enum side side_for(const struct alphabet_source *source, uint32_t symbol)
{
    if (source->word && charset_has(source->word, symbol))
        return SIDE_WORD;
    return source->newline && symbol == '\n' ? SIDE_NEWLINE : SIDE_OTHER;
}

void alphabet_init(struct alphabet *alphabet, const struct alphabet_source *source)
{
    *alphabet = (struct alphabet){.utf8 = source->utf8};
    cut_into_intervals(alphabet, source->charsets);
    id_vec splits = {0};
    vec_push(&splits, 0);
    for (size_t i = 0; i < source->charsets->sets.count; i++) {
        split_classes(alphabet, &source->charsets->sets.items[i], &splits);
        if (splits.count > 4 * alphabet->intervals.count)
            splits.count = renumber(alphabet, &splits);
    }
    renumber(alphabet, &splits);
    vec_free(&splits);

    for (size_t i = 0; i < alphabet->intervals.count; i++) {
        struct symbol_interval interval = alphabet->intervals.items[i];
        if (interval.class == alphabet->classes.count)
            vec_push(&alphabet->classes,
                     (struct symbol_class){interval.first, (uint8_t)side_for(source, interval.first)});
        size_t end = i + 1 < alphabet->intervals.count ? alphabet->intervals.items[i + 1].first : SYMBOL_LAST;
        for (size_t symbol = interval.first; symbol < size_min(end, ALPHABET_DIRECT_SYMBOLS); symbol++)
            alphabet->direct[symbol] = interval.class;
    }
}

void alphabet_free(struct alphabet *alphabet)
{
    vec_free(&alphabet->classes);
    vec_free(&alphabet->intervals);
}

void alphabet_add_members(const struct alphabet *alphabet, uint32_t class, range_vec *ranges)
{
    const struct symbol_interval *intervals = alphabet->intervals.items;
    for (size_t i = 0; i < alphabet->intervals.count; i++)
        if (intervals[i].class == class)
            ranges_add(ranges, intervals[i].first,
                       i + 1 < alphabet->intervals.count ? intervals[i + 1].first - 1 : SYMBOL_LAST);
}
