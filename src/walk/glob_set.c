#include "walk/glob_set.h"

#include "base/ascii.h"
#include "regex/charmap.h"

/* An "item" labels the edge into a node: a byte, one of these, or a class numbered from ITEM_FIRST_CLASS.
 * ITEM_STAR is any bytes but a slash. ITEM_FOLDERS is `**`: any bytes, starting at the path's end or just
 * after a slash. */
enum { ITEM_STAR = 256, ITEM_FOLDERS, ITEM_FIRST_CLASS };

/* Node 0 is the root, which is nobody's child, so 0 can stand for none. */
struct glob_node {
    uint64_t next_bytes; /* a bit for each byte that leads on from here, modulo 64 */
    uint32_t item, first_child, next_sibling;
    uint32_t star, folders;        /* the children that are reached without a byte */
    uint32_t for_file, for_folder; /* the number of the last glob that ends here, or 0 */
};

static bool add_class(struct slice name, struct byteset *bytes)
{
    range_vec members = {0};
    bool is_known = charmap_add_class((struct charmap){0}, &members, name);
    ranges_normalize(&members);
    for (unsigned byte = 0; byte < 256; byte++)
        if (ranges_contain(members.items, members.count, byte))
            byteset_add(bytes, (uint8_t)byte);
    vec_free(&members);
    return is_known;
}

const char *glob_read_bracket(const char *at, struct byteset *bytes)
{
    for (const char *first = at; at == first || *at != ']';) {
        const char *close = at[0] == '[' && at[1] == ':' ? strchr(at + 2, ']') : NULL;
        if (close && close > at + 2 && close[-1] == ':') {
            if (!add_class((struct slice){(const uint8_t *)at + 2, (size_t)(close - at) - 3}, bytes))
                return NULL;
            at = close + 1;
            continue;
        }
        at += *at == '\\';
        uint8_t low = (uint8_t)*at++;
        uint8_t high = low;
        if (low && at[0] == '-' && at[1] && at[1] != ']') {
            at += 1 + (at[1] == '\\');
            high = (uint8_t)*at++;
        }
        if (!high)
            return NULL;
        byteset_add(bytes, low);
        byteset_add_range(bytes, low, high);
    }
    return at + 1;
}

static uint32_t class_item(struct glob_set *set, struct byteset bytes, bool caseless, bool negated)
{
    for (uint8_t letter = 'a'; caseless && letter <= 'z'; letter++)
        if (byteset_has(&bytes, letter) || byteset_has(&bytes, letter ^ 0x20)) {
            byteset_add(&bytes, letter);
            byteset_add(&bytes, letter ^ 0x20);
        }
    for (size_t i = 0; negated && i < COUNT_OF(bytes.words); i++)
        bytes.words[i] = ~bytes.words[i];
    byteset_remove(&bytes, '/');
    uint32_t number = 0;
    while (number < set->classes.count && memcmp(&set->classes.items[number], &bytes, sizeof bytes) != 0)
        number++;
    if (number == set->classes.count)
        vec_push(&set->classes, bytes);
    return ITEM_FIRST_CLASS + number;
}

/* Takes the item at `at`, and returns what follows it; or NULL if it is malformed. */
static const char *read_item(struct glob_set *set, const char *glob, const char *at, bool caseless,
                             uint32_t *item)
{
    struct byteset bytes = {0};
    size_t stars = strspn(at, "*");
    if (stars) {
        bool is_whole_part = stars > 1 && (at == glob || at[-1] == '/') && (!at[stars] || at[stars] == '/');
        *item = is_whole_part ? ITEM_FOLDERS : ITEM_STAR;
        return at + stars + (is_whole_part && at[stars]);
    }
    if (*at == '?' || *at == '[') {
        bool negated = *at == '?' || at[1] == '!' || at[1] == '^';
        at = *at == '?' ? at + 1 : glob_read_bracket(at + 1 + negated, &bytes);
        *item = class_item(set, bytes, caseless, negated);
        return at;
    }
    uint8_t byte = (uint8_t) * (at += *at == '\\');
    byteset_add(&bytes, byte);
    *item = caseless && ascii_is_letter(byte) ? class_item(set, bytes, true, false) : byte;
    return byte ? at + 1 : NULL;
}

static uint32_t child_for(struct glob_set *set, uint32_t parent, uint32_t item)
{
    vec_reserve(&set->nodes, 1);
    struct glob_node *node = &set->nodes.items[parent];
    uint32_t *link = item == ITEM_STAR      ? &node->star
                     : item == ITEM_FOLDERS ? &node->folders
                                            : &node->first_child;
    while (*link && set->nodes.items[*link].item != item)
        link = &set->nodes.items[*link].next_sibling;
    if (*link)
        return *link;
    for (size_t i = 0; item >= ITEM_FIRST_CLASS && i < 4; i++)
        node->next_bytes |= set->classes.items[item - ITEM_FIRST_CLASS].words[i];
    node->next_bytes |= item < ITEM_STAR ? UINT64_C(1) << item % 64 : 0;
    set->nodes.items[set->nodes.count] = (struct glob_node){.item = item};
    return *link = (uint32_t)set->nodes.count++;
}

void glob_set_add(struct glob_set *set, const char *glob, bool caseless, bool only_folders, uint32_t number)
{
    id_vec items = {0};
    const char *at = glob;
    for (uint32_t item; at && *at && (at = read_item(set, glob, at, caseless, &item));)
        if (item != ITEM_FOLDERS || !items.count || vec_last(&items) != item)
            vec_push(&items, item);
    if (set->nodes.count == 0)
        vec_push(&set->nodes, (struct glob_node){0});
    uint32_t node = 0;
    while (at && items.count)
        node = child_for(set, node, vec_pop(&items));
    if (at)
        set->nodes.items[node].for_folder = number;
    if (at && !only_folders)
        set->nodes.items[node].for_file = number;
    vec_free(&items);
}

/* The NFA's active nodes. There are nearly always few enough for `room`, and then nothing is allocated. */
struct active {
    uint32_t *nodes;
    size_t count, capacity;
    uint32_t room[32];
};

static void activate(struct active *active, uint32_t node)
{
    if (active->count == active->capacity) {
        bool is_in_room = active->nodes == active->room;
        active->nodes = memory_resize(is_in_room ? NULL : active->nodes, active->capacity *= 2, sizeof node);
        if (is_in_room)
            memcpy(active->nodes, active->room, sizeof active->room);
    }
    active->nodes[active->count++] = node;
}

/* Activates a node, and those that it reaches without a byte. Only a node that loops can be reached twice,
 * and the ones that have looped are the first `looped` in the set. */
static void enter(const struct glob_set *set, struct active *active, size_t looped, uint32_t node,
                  bool is_at_slash)
{
    const struct glob_node *entered = &set->nodes.items[node];
    for (size_t i = 0; (entered->item == ITEM_STAR || entered->item == ITEM_FOLDERS) && i < looped; i++)
        if (active->nodes[i] == node)
            return;
    activate(active, node);
    if (entered->star)
        enter(set, active, looped, entered->star, is_at_slash);
    if (entered->folders && is_at_slash)
        enter(set, active, looped, entered->folders, is_at_slash);
}

static void step(const struct glob_set *set, const struct active *from, uint8_t byte, bool is_at_slash,
                 struct active *to)
{
    const struct glob_node *nodes = set->nodes.items;
    to->count = 0;
    for (size_t i = 0; i < from->count; i++)
        if (nodes[from->nodes[i]].item == ITEM_FOLDERS ||
            (nodes[from->nodes[i]].item == ITEM_STAR && byte != '/'))
            activate(to, from->nodes[i]);
    size_t looped = to->count;
    for (size_t i = 0; is_at_slash && i < looped; i++)
        if (nodes[to->nodes[i]].folders)
            enter(set, to, looped, nodes[to->nodes[i]].folders, true);
    for (size_t i = 0; i < from->count; i++) {
        const struct glob_node *node = &nodes[from->nodes[i]];
        for (uint32_t child = node->next_bytes >> byte % 64 & 1 ? node->first_child : 0; child;
             child = nodes[child].next_sibling) {
            uint32_t item = nodes[child].item;
            if (item == byte ||
                (item >= ITEM_FIRST_CLASS && byteset_has(&set->classes.items[item - ITEM_FIRST_CLASS], byte)))
                enter(set, to, looped, child, is_at_slash);
        }
    }
}

uint32_t glob_set_match(const struct glob_set *set, struct slice path, bool is_folder)
{
    struct active sets[2];
    for (size_t i = 0; i < 2; i++) {
        sets[i].nodes = sets[i].room;
        sets[i].count = 0;
        sets[i].capacity = COUNT_OF(sets[i].room);
    }
    struct active *active = &sets[path.size % 2];
    if (set->nodes.count)
        enter(set, active, 0, 0, true);
    for (size_t left = path.size; active->count && left-- > 0; active = &sets[left % 2])
        step(set, active, path.bytes[left], left == 0 || path.bytes[left - 1] == '/', &sets[left % 2]);
    uint32_t last = 0;
    for (size_t i = 0; i < active->count; i++) {
        const struct glob_node *node = &set->nodes.items[active->nodes[i]];
        last = (uint32_t)size_max(last, is_folder ? node->for_folder : node->for_file);
    }
    for (size_t i = 0; i < 2; i++)
        if (sets[i].nodes != sets[i].room)
            free(sets[i].nodes);
    return last;
}

void glob_set_free(struct glob_set *set)
{
    vec_free(&set->nodes);
    vec_free(&set->classes);
}
