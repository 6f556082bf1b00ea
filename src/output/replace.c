#include "output/replace.h"

#include "base/ascii.h"

/* Reads what follows a `$`, and returns its length; 0 if it names no group. */
static size_t read_reference(const char *text, struct slice *name)
{
    bool braced = *text == '{';
    *name = (struct slice){(const uint8_t *)text + braced, 0};
    bool numbered = !braced && ascii_is_digit(name->bytes[0]);
    while (numbered ? ascii_is_digit(name->bytes[name->size]) : ascii_is_word(name->bytes[name->size]))
        name->size++;
    if (name->size == 0 || (braced && name->bytes[name->size] != '}'))
        return 0;
    return name->size + (braced ? 2 : 0);
}

static id_vec find_slots(struct slice name, const struct group *groups, size_t count)
{
    id_vec slots = {0};
    bool numbered = strspn((const char *)name.bytes, "0123456789") == name.size;
    unsigned long number = numbered ? strtoul((const char *)name.bytes, NULL, 10) : 0;
    if (numbered && number == 0)
        vec_push(&slots, 0);
    for (size_t i = 0; i < count; i++)
        if (numbered ? groups[i].number == number : slice_equals(groups[i].name, name))
            vec_push(&slots, (uint32_t)i + 1);
    return slots;
}

bool replacement_parse(struct replacement *replacement, const char *text, const struct group *groups,
                       size_t group_count, struct error *error)
{
    *replacement = (struct replacement){0};
    while (*text) {
        struct replacement_element element = {
            .text = {(const uint8_t *)text, size_max(strcspn(text, "$"), 1)}};
        struct slice name;
        size_t length = *text == '$' ? read_reference(text + 1, &name) : 0;
        if (length) {
            element.slots = find_slots(name, groups, group_count);
            if (element.slots.count == 0)
                return error_set(error, "--replace: the pattern has no group %.*s", (int)length + 1, text);
        } else if (text[0] == '$' && text[1] == '{') {
            return error_set(error, "--replace: ${ needs a group's name or number, and a }");
        }
        text += element.text.size + length + (text[0] == '$' && text[1] == '$');
        vec_push(&replacement->elements, element);
    }
    return true;
}

void replacement_free(struct replacement *replacement)
{
    for (size_t i = 0; i < replacement->elements.count; i++)
        vec_free(&replacement->elements.items[i].slots);
    vec_free(&replacement->elements);
}

void replacement_append(byte_vec *out, const struct replacement *replacement, const uint8_t *text,
                        const struct span *match)
{
    for (size_t i = 0; i < replacement->elements.count; i++) {
        const struct replacement_element *element = &replacement->elements.items[i];
        if (element->slots.count == 0)
            bytes_append(out, element->text.bytes, element->text.size);
        for (size_t s = 0; s < element->slots.count; s++) {
            struct span group = match[element->slots.items[s]];
            if (group.start != GROUP_UNSET) {
                bytes_append(out, text + group.start, group.end - group.start);
                break;
            }
        }
    }
}
