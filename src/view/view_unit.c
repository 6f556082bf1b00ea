#include "view/view_unit.h"

/* The name, the text and its styles follow. Both ends of the pipe are the same program, so the layout is the
 * machine's. */
struct packed_head {
    uint64_t line_number, offset, size;
    uint32_t name_size, text_size, is_cut_ahead, shows_name;
};

void view_unit_pack(byte_vec *out, const struct view_unit *unit)
{
    struct slice text = unit->text.text;
    struct packed_head head = {unit->line_number,         unit->offset,        unit->size,
                               (uint32_t)unit->name.size, (uint32_t)text.size, unit->is_cut_ahead,
                               unit->shows_name};
    bytes_append(out, &head, sizeof head);
    bytes_append(out, unit->name.bytes, unit->name.size);
    bytes_append(out, text.bytes, text.size);
    bytes_append(out, unit->text.styles, text.size);
}

struct view_unit view_unit_unpack(struct slice *packed)
{
    struct packed_head head;
    memcpy(&head, packed->bytes, sizeof head);
    struct slice name = {packed->bytes + sizeof head, head.name_size};
    struct slice text = {name.bytes + name.size, head.text_size};
    *packed = slice_between(text.bytes + 2 * text.size, packed->bytes + packed->size);
    return (struct view_unit){name,
                              {text, text.bytes + text.size},
                              head.line_number,
                              head.offset,
                              head.size,
                              head.is_cut_ahead,
                              head.shows_name};
}

void unit_list_add(struct unit_list *list, uint64_t first, struct slice packed)
{
    if (first != unit_list_end(list)) {
        list->first = first;
        list->packed.count = list->starts.count = 0;
    }
    for (struct slice rest = packed; rest.size; view_unit_unpack(&rest))
        vec_push(&list->starts, list->packed.count + packed.size - rest.size);
    bytes_append(&list->packed, packed.bytes, packed.size);
}

struct slice unit_list_from(const struct unit_list *list, uint64_t number)
{
    if (number < list->first || number >= unit_list_end(list))
        return slice_of("");
    size_t start = list->starts.items[number - list->first];
    return (struct slice){list->packed.items + start, list->packed.count - start};
}

bool unit_list_get(const struct unit_list *list, uint64_t number, struct view_unit *unit)
{
    struct slice packed = unit_list_from(list, number);
    if (packed.size == 0)
        return false;
    *unit = view_unit_unpack(&packed);
    return true;
}

void unit_list_keep_last(struct unit_list *list, size_t count)
{
    if (list->starts.count <= count)
        return;
    size_t dropped = list->starts.count - count;
    size_t bytes = list->starts.items[dropped];
    bytes_drop(&list->packed, bytes);
    for (size_t i = 0; i < count; i++)
        list->starts.items[i] = list->starts.items[i + dropped] - bytes;
    list->starts.count = count;
    list->first += dropped;
}

void unit_list_free(struct unit_list *list)
{
    vec_free(&list->packed);
    vec_free(&list->starts);
    list->first = 0;
}
