/* The targets for fields, tests and templates. */
#include "fuzz.h"
#include "logs/fields/logfmt.h"
#include "logs/templates/templates.h"
#include "select/filters.h"

static const struct line_ending plain_ending = {'\n', false};

static const struct field_rules plain_rules = {.hides_colours = true};

static bool are_the_same(struct field_value a, struct field_value b)
{
    return slice_equals(a.text, b.text) && a.kind == b.kind;
}

/* Each member lies in its container, and can be found again by its key, unless one before it has that too. */
static void walk_json(struct slice container)
{
    struct json_scanner scanner = json_scan(container);
    bool is_flat = true; /* or else it may have passed over a fault */
    for (struct field field, found; json_next(&scanner, &field);) {
        uint8_t text[512];
        require(is_within(field.key, container) && is_within(field.value, container));
        require(field_unescape(field.value, ESCAPES_JSON, text, sizeof text) <= field.value.size);
        require(field.value_has_escapes ==
                (field.kind == FIELD_STRING && memchr(field.value.bytes, '\\', field.value.size)));
        is_flat &= field.kind < FIELD_OBJECT;
        if (!scanner.is_array && !field.key_has_escapes)
            require(json_find(container, field.key, &found) ? found.value.bytes <= field.value.bytes
                                                            : !is_flat);
        if (field.kind >= FIELD_OBJECT)
            walk_json(field.value);
    }
}

static bool stop_at_fault(void *context, const struct pattern *pattern, const struct syntax_error *error)
{
    (void)context, (void)pattern, (void)error;
    return false;
}

static struct matcher *compile(struct slice text, enum dialect dialect)
{
    struct error error;
    struct match_options options = {.parse.dialect = dialect,
                                    .charmap.utf8 = true,
                                    .detail = MATCH_LINES,
                                    .simd = simd_select(NULL, &error),
                                    .reject = stop_at_fault};
    return matcher_compile(&(pattern_vec){&(struct pattern){text}, 1, 1}, &options);
}

/* A number that is printed reads back within its rounding, on the same side of zero. */
static void check_number(struct slice value)
{
    struct decimal number;
    struct decimal printed;
    struct amount amount;
    byte_vec text = {0};
    bool is_number = decimal_read(value, &number);
    if (!(is_number ? amount_of_decimal(&number, &amount) : amount_of_duration(value, &amount)))
        return;
    amount_append_rounded(&text, amount_round(&amount));
    require(decimal_read(bytes_slice(&text), &printed));
    require(!is_number || printed.digits.size == 0 ||
            (printed.negative == number.negative &&
             printed.exponent - number.exponent == (printed.exponent > number.exponent)));
    text.count = 0;
    amount_append(&text, &amount, 1 + value.size);
    require(decimal_read(bytes_slice(&text), &printed));
    vec_free(&text);
}

/* A field's value does not depend on which others are wanted, or on the order in which they are asked for. */
static void check_readers(struct slice line)
{
    static const char *const usual[] = {"level",   "a",     "a.0",  "a.b", "status", "path",
                                        "message", "route", "host", "$2",  "a:"};
    struct intern names = {0};
    struct field_set *sets = memory_zeroed(2, sizeof *sets);
    struct field_reader readers[2];
    struct error error;
    size_t numbers[2];
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        intern_add(&names, usual[i], strlen(usual[i]));
    field_set_bind(&sets[1], plain_rules);
    field_reader_init(&readers[1], &sets[1], plain_ending);
    field_reader_enter(&readers[1], line);
    field_reader_list(&readers[1], &names);
    field_reader_free(&readers[1]);
    field_set_free(&sets[1]);
    sets[1] = (struct field_set){0};
    size_t count = size_min(names.keys.count, 16);
    for (size_t i = 0; i < count; i++)
        field_set_add(&sets[0], names.keys.items[i], &numbers[0], &error);
    field_set_bind(&sets[0], plain_rules);
    field_reader_init(&readers[0], &sets[0], plain_ending);
    field_reader_enter(&readers[0], line);
    for (size_t step = 0; step < count; step++) {
        struct slice name = names.keys.items[(step + line.size) % count];
        struct field_value values[2];
        if (name.size == 0)
            continue;
        numbers[0] = field_set_find(&sets[0], name);
        field_set_add(&sets[1], name, &numbers[1], &error);
        field_set_bind(&sets[1], plain_rules);
        field_reader_init(&readers[1], &sets[1], plain_ending);
        field_reader_enter(&readers[1], line);
        bool found = field_reader_get(&readers[0], numbers[0], &values[0]);
        require(found == field_reader_get(&readers[1], numbers[1], &values[1]) &&
                (!found || are_the_same(values[0], values[1])));
        if (found)
            check_number(values[0].text);
        field_reader_free(&readers[1]);
        field_set_free(&sets[1]);
        sets[1] = (struct field_set){0};
    }
    field_reader_free(&readers[0]);
    field_set_free(&sets[0]);
    free(sets);
    intern_free(&names);
}

/* Each line has the same fields by the shapes of those before it. */
static void check_shapes(struct slice lines)
{
    static const char *const names[] = {"a", "a.b", "level"};
    struct field_set *sets = memory_zeroed(2, sizeof *sets);
    struct field_reader readers[2];
    struct error error;
    size_t numbers[COUNT_OF(names)];
    for (size_t i = 0; i < COUNT_OF(names); i++)
        field_set_add(&sets[0], slice_of(names[i]), &numbers[i], &error);
    field_set_bind(&sets[0], plain_rules);
    sets[1] = sets[0];
    sets[1].rules.simd = simd_select(NULL, &error);
    for (size_t i = 0; i < 2; i++)
        field_reader_init(&readers[i], &sets[i], (struct line_ending){'\n', true});
    readers[1].shaped_fields = lines.size % 8;
    for (size_t size; lines.size; lines = (struct slice){lines.bytes + size, lines.size - size}) {
        size = field_reader_take(&readers[0], lines);
        require(field_reader_take(&readers[1], lines) == size);
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            struct field_value values[2];
            bool found = field_reader_get(&readers[0], numbers[i], &values[0]);
            require(field_reader_get(&readers[1], numbers[i], &values[1]) == found &&
                    (!found || are_the_same(values[0], values[1])));
        }
    }
    for (size_t i = 0; i < 2; i++)
        field_reader_free(&readers[i]);
    field_set_free(&sets[0]);
    free(sets);
}

void fuzz_fields(struct slice data)
{
    byte_vec copy = {0};
    require(is_within(json_in_line(data), data));
    walk_json(json_in_line(data));
    struct pair_scanner pairs = logfmt_scan(data);
    for (struct field field, found; logfmt_next(&pairs, &field);)
        require(is_within(field.value, data) && (pairs.is_nested || (logfmt_find(data, field.key, &found) &&
                                                                     found.key.bytes <= field.key.bytes)));
    data = padded_copy(&copy, data);
    check_readers(data);
    check_shapes(data);
    vec_free(&copy);
}

/* Frees the filter. */
static size_t count_passing(struct filter *filter, struct slice lines)
{
    struct chunk chunk = {lines.bytes, lines.size, 0, '\n'};
    struct matches selected = {.line_count = UNCOUNTED};
    void *scratch = filter->kind->new_scratch(filter, plain_ending);
    vec_push(&selected.lines, (struct span){0, lines.size});
    filter->kind->narrow(
        scratch, &(struct chunk_view){&chunk, {lines, '\n'}, .state = &(struct file_state){0}}, &selected);
    size_t count = selected.lines.count;
    filter->kind->free_scratch(scratch, &(struct usage){0});
    matches_free(&selected);
    free(filter);
    return count;
}

/* The first line is a test. If the second passes it, that must have its cover. */
void fuzz_tests(struct slice data)
{
    struct slice text;
    struct slice line;
    struct syntax_error error;
    struct test_tree *tree = memory_zeroed(1, sizeof *tree);
    byte_vec buffers[2] = {0};
    slice_next_line(&data, &text);
    bool is_good = test_parse(tree, text, false, &error);
    field_set_bind(&tree->fields, plain_rules);
    if (!is_good) {
        syntax_error_point(&buffers[0], text, error.offset);
    } else if (slice_next_line(&data, &line) && line.size && test_cover(tree, false, &buffers[0])) {
        struct matcher *cover = compile(bytes_slice(&buffers[0]), DIALECT_NATIVE);
        require(cover != NULL);
        for (size_t i = 0; i < tree->patterns.count; i++)
            tree->patterns.items[i].matcher = compile(tree->patterns.items[i].text, DIALECT_FIXED);
        line = padded_copy(&buffers[1], line);
        require(count_passing(where_filter_new(tree), line) <=
                count_passing(pattern_filter_new(cover, PATTERN_HINT, true), line));
        matcher_free(cover);
    }
    test_tree_free(tree);
    free(tree);
    vec_free(&buffers[0]);
    vec_free(&buffers[1]);
}

/* Every line fits a template, and is counted once. */
void fuzz_templates(struct slice data)
{
    struct templates templates = {0};
    struct fit_scratch scratch = {0};
    byte_vec copy = {0};
    byte_vec masked = {0};
    uint64_t count = 0;
    data = padded_copy(&copy, data);
    for (struct slice rest = data, line; slice_next_line(&rest, &line); count++)
        templates_add(&templates, template_mask(line, &masked), 1);
    templates_cluster(&templates);
    templates_index(&templates);
    for (size_t i = 0; i < templates.all.count; i++)
        count -= templates.all.items[i].count;
    require(count == 0);
    for (struct slice line; slice_next_line(&data, &line);)
        require(templates_fit(&templates, template_mask(line, &masked), &scratch));
    templates_free(&templates);
    fit_scratch_free(&scratch);
    vec_free(&copy);
    vec_free(&masked);
}
