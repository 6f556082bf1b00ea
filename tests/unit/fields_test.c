#include "base/limits.h"
#include "logs/fields/amount.h"
#include "logs/fields/field_reader.h"
#include "logs/fields/logfmt.h"
#include "support.h"

#include <stdio.h>

/* NULL for none. */
static void expect_value(bool found, const struct field *field, const char *wanted)
{
    char text[200] = "";
    if (found && field->kind == FIELD_STRING)
        text[field_unescape(field->value, field->style, (uint8_t *)text, sizeof text - 1)] = '\0';
    else if (found)
        memcpy(text, field->value.bytes, size_min(field->value.size, sizeof text - 1));
    cr_expect_str_eq(found ? text : "(none)", wanted ? wanted : "(none)");
}

static void expect_json(const char *line, const char *path, const char *wanted)
{
    struct field field;
    expect_value(json_find(json_in_line(slice_of(line)), slice_of(path), &field), &field, wanted);
}

Test(fields, json_is_read_by_path_whatever_its_spacing_and_escapes)
{
    const char *line = "{ \"a\" :\t{\"b\":[7 , {\"c\":null}],\"s\":\"]}\\\\\"}, "
                       "\"a.d\":-1.5e+3,\"k\\u00e9y\":\"\\ud83d\\ude00\\n\\/\\ud800\\q\","
                       "\"a\":2,\"e\":\"\"}\n";
    expect_json(line, "a.b.0", "7");
    expect_json(line, "a.b.1.c", "null");
    expect_json(line, "a.b", "[7 , {\"c\":null}]");
    expect_json(line, "a.s", "]}\\");
    expect_json(line, "a.d", "-1.5e+3");
    expect_json(line, "kéy", "😀\n/\uFFFD\\q");
    expect_json(line, "e", "");
    expect_json(line, "a.b.2", NULL);
    expect_json(line, "c", NULL);
    expect_json("{\"a\":1,\"a\":2}", "a", "1");
    expect_json("{\"a\":{},\"a\":{\"b\":1}}", "a.b", NULL);
    expect_json("{\"a\":{},\"a.b\":{\"c\":1}}", "a.b.c", "1");
}

Test(fields, json_may_end_a_line_and_has_no_fields_from_a_fault_on)
{
    expect_json("pod{1} F {\"a\":{\"b\":1}} \r\n", "a.b", "1");
    expect_json("x {\"a\":1} y", "a", NULL);
    expect_json("{\"a\":1,\"b\" 2,\"c\":3}", "a", "1");
    expect_json("{\"a\":1,\"b\" 2,\"c\":3}", "c", NULL);
    expect_json("{\"a\":12", "a", NULL);
    expect_json("{\"a\":{\"b\":1,\"c", "a.b", "1");
    expect_json("{\"a\":{b},\"c\":1}", "c", NULL);
    expect_json("{a} {b} {c} {d} {e} {f} {g} {h} {i} {\"j\":1} x {\"a\":2}", "a", "2");
    expect_json("x {\"a\":1} {\"a\":2}", "a", "1");
    expect_json("{\"a\":\"cut\\", "a", NULL);
    for (size_t depth = LIMIT_JSON_DEPTH - 1; depth <= LIMIT_JSON_DEPTH; depth++) {
        byte_vec line = {0};
        bytes_append_string(&line, "{\"a\":");
        bytes_append_repeated(&line, '[', depth);
        bytes_append_repeated(&line, ']', depth);
        bytes_append_string(&line, ",\"b\":1}");
        expect_json(bytes_string(&line), "b", depth < LIMIT_JSON_DEPTH ? "1" : NULL);
        vec_free(&line);
    }
}

Test(fields, a_string_ends_at_its_first_bare_quote_wherever_that_falls_in_a_vector)
{
    for (int round = 0; round < 20000; round++) {
        byte_vec text = {0};
        random_text(&text, LIST("a", "bcdefgh", "ijklmnopqrstuvwxyz", "\\", "\\\"", "é", "\""), 8);
        struct slice string = bytes_slice(&text);
        size_t at = 0;
        bool escapes[2] = {false, false};
        for (; at < string.size && string.bytes[at] != '"'; at++)
            if (string.bytes[at] == '\\' && at + 1 < string.size)
                escapes[0] = ++at;
        const uint8_t *end = field_string_end(string.bytes, string.bytes + string.size, &escapes[1]);
        if (end != (at < string.size ? string.bytes + at : NULL) || escapes[0] != escapes[1])
            cr_assert_fail("%s", bytes_string(&text));
        vec_free(&text);
    }
}

Test(fields, a_logfmt_pair_is_a_word_of_its_own)
{
    static const char *const cases[][2] = {{"a", "1"},  {"msg", "was b=2 \"x\""}, {"b", "3"},   {"empty", ""},
                                           {"c", NULL}, {"open", "\"x"},          {"/?c", "5"}, {"d", "4"}};
    struct slice line =
        slice_of("app: a=1 old_b=9 msg=\"was b=2 \\\"x\\\"\" /?c=5 empty= b=3 open=\"x d=4\r\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct field field;
        expect_value(logfmt_find(line, slice_of(cases[i][0]), &field), &field, cases[i][1]);
    }
    cr_expect(logfmt_starts(slice_of("a.b=1 x")) && !logfmt_starts(line) && !logfmt_starts(slice_of("=1")));
}

/* Each as key:value and a bar, with a star if it is nested. */
static void expect_pairs(const char *line, const char *wanted)
{
    byte_vec found = {0};
    struct pair_scanner scanner = logfmt_scan(slice_of(line));
    for (struct field pair; logfmt_next(&scanner, &pair);) {
        char value[100] = "";
        if (pair.value_has_escapes)
            value[field_unescape(pair.value, pair.style, (uint8_t *)value, sizeof value - 1)] = '\0';
        else
            memcpy(value, pair.value.bytes, pair.value.size);
        bytes_printf(&found, "%s%.*s:%s|", scanner.is_nested ? "*" : "", (int)pair.key.size, pair.key.bytes,
                     value);
    }
    cr_expect_str_eq(bytes_string(&found), wanted, "%s gave %s", line, bytes_string(&found));
    vec_free(&found);
}

Test(fields, pairs_are_read_as_programs_write_them)
{
    expect_pairs("A1: to=<a@b.example>, delay=75, dsn=4.0.0; x=1,2",
                 "to:<a@b.example>|delay:75|dsn:4.0.0|x:1,2|");
    expect_pairs(
        "msg=audit(1.5:2): msg='op=in acct=\"ann\" res=failed'\035UID=\"root\"",
        "msg:audit(1.5:2):|msg:op=in acct=\"ann\" res=failed|*op:in|*acct:ann|*res:failed|UID:root|");
    expect_pairs("who='it\\'s' said='it's on' n=1", "who:it's|said:it's on|n:1|");
    expect_pairs("done (took=5 id=7), [a=1] <b=2> 'c=3'", "took:5|id:7|a:1|b:2|c:3|");
    expect_pairs("outer{n=3}:inner{m=4}: x pw=a)b arrow=a->b", "n:3|m:4|pw:a)b|arrow:a->b|");
    expect_pairs("list=[1, 2] u=User(id=1, at=P(x=2)) open=( z=1",
                 "list:[1, 2]|u:User(id=1, at=P(x=2))|*id:1|*at:P(x=2)|*x:2|open:(|z:1|");
    expect_pairs("\"Pod a=1\" obj={\"k\":\"b=2 }\"} 5\" c=3", "obj:{\"k\":\"b=2 }\"}|c:3|");
    expect_pairs("k8s.io/n=\"x a=1\" \"a b\"=\"c\\x41\\U0001F600\\a\" s#l=2 a[0]=1 it's=1",
                 "k8s.io/n:x a=1|a b:cA😀\a|s#l:2|a[0]:1|");
    expect_pairs("p=\"C:\\temp\\new\\\" q=\"C:\\\\temp\\t\"", "p:C:\\temp\\new\\|q:C:\\temp\t|");
}

Test(fields, decimals_compare_exactly_however_they_are_spelt)
{
    /* In order; those on one row are equal. */
    static const char *const rows[][4] = {{"-1e400"},
                                          {"-12.5", "-125e-1"},
                                          {"-0.001"},
                                          {"0", "-0.0", ".0e9", "00"},
                                          {"1e-400"},
                                          {".05", "5E-2", "+0.050"},
                                          {"0.5"},
                                          {"10", "10.", "1e+1", "010"},
                                          {"10.01"},
                                          {"9007199254740992"},
                                          {"9007199254740993", "9.007199254740993e15"}};
    for (size_t i = 0; i < COUNT_OF(rows) * 4; i++) {
        for (size_t j = 0; rows[i / 4][i % 4] && j < COUNT_OF(rows) * 4; j++) {
            struct decimal a;
            struct decimal b;
            if (!rows[j / 4][j % 4])
                continue;
            cr_assert(decimal_read(slice_of(rows[i / 4][i % 4]), &a) &&
                      decimal_read(slice_of(rows[j / 4][j % 4]), &b));
            int order = decimal_compare(&a, &b);
            if ((order < 0) != (i / 4 < j / 4) || (order > 0) != (i / 4 > j / 4))
                cr_expect_fail("%s and %s", rows[i / 4][i % 4], rows[j / 4][j % 4]);
        }
    }
    static const char *const others[] = {"",      "-",    ".",  "e5",  "1e",
                                         "1.2.3", "0x10", "1 ", "--1", "1e1234567890123456"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        cr_expect(!decimal_read(slice_of(others[i]), &(struct decimal){0}), "%s", others[i]);
}

Test(fields, a_duration_is_so_many_milliseconds)
{
    static const char *const cases[][2] = {{"1h30m", "5400000"}, {"-1m0.5s", "-60500"}, {"1500ns", "0.002"},
                                           {"2μs", "0.002"},     {"1d", "86400000"},    {"5", NULL},
                                           {"1m5", NULL},        {"1m-5s", NULL},       {"ms", NULL},
                                           {"1 s", NULL},        {"1e30s", NULL},       {"-", NULL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct amount amount;
        byte_vec text = {0};
        if (amount_of_duration(slice_of(cases[i][0]), &amount))
            amount_append(&text, &amount, 1);
        cr_expect_str_eq(bytes_string(&text), cases[i][1] ? cases[i][1] : "", "%s", cases[i][0]);
        vec_free(&text);
    }
}

/* A few kinds of line, with values of every sort and length, and now and then a fault. */
static void append_json_line(byte_vec *out, const char *const *forms, size_t form_count)
{
    static const char long_string[] = "\"a long string that goes on past one vector, and then on past "
                                      "another, so that it needs the wide steps as well\"";
    static const char *const values[] = {"1",
                                         "-2.5e3",
                                         "null",
                                         "\"\"",
                                         "\"warn\"",
                                         "\"3\"",
                                         "40",
                                         "\"x\\\"\\\\\\u00e9\"",
                                         "\"ERROR a=5\"",
                                         long_string,
                                         "{}",
                                         "[1,\"2\"]",
                                         "{\"b\":7}"};
    static const char faults[] = "\"\\{}[],: \t\033\r1x";
    size_t start = out->count;
    vec_push(out, '{');
    for (const char *at = forms[random_below((uint32_t)form_count)] + 1; *at; at++)
        if (*at == '?')
            bytes_append_string(
                out, values[random_below(random_below(9) ? COUNT_OF(values) - 3 : COUNT_OF(values))]);
        else
            vec_push(out, (uint8_t)*at);
    if (random_below(8) == 0)
        out->items[start + random_below((uint32_t)(out->count - start))] = (uint8_t)RANDOM_PICK(faults);
    out->count -= random_below(30) ? 0 : random_below((uint32_t)(out->count - start));
    bytes_append_string(out, random_below(9) ? "\n" : random_below(2) ? "\r\n" : " c=9\n");
}

Test(fields, shapes_rest_while_they_miss_and_come_back_when_the_lines_are_steady)
{
    enum { LINES = 40000 };
    static struct field_set set;
    struct field_reader reader;
    struct error error;
    size_t status;
    size_t tried[2] = {0};
    size_t shaped[2] = {0};
    field_set_add(&set, slice_of("status"), &status, &error);
    field_set_bind(&set, (struct field_rules){.simd = &simd_scalar});
    field_reader_init(&reader, &set, (struct line_ending){'\n'});
    for (size_t i = 0; i < 2 * LINES; i++) {
        char line[64 + TEXT_PADDING] = "";
        struct field_value value;
        snprintf(line, sizeof line, "{\"k%zu\":1,\"status\":200}\n", i < LINES ? i : 7);
        tried[i / LINES] += json_shapes_are_worth_trying(&reader.shapes);
        field_reader_take(&reader, slice_of(line));
        shaped[i / LINES] += reader.shape != NULL;
        if (!field_reader_get(&reader, status, &value) || !slice_equals(value.text, slice_of("200")))
            cr_assert_fail("%s", line);
    }
    cr_expect(tried[0] < LINES / 10 && shaped[1] > LINES / 2, "%zu %zu", tried[0], shaped[1]);
    field_reader_free(&reader);
    field_set_free(&set);
}

Test(fields, a_line_has_the_same_fields_by_its_shape_as_by_parsing)
{
    static const char *const names[] = {"a", "a.b", "a.1", "c", "level", "lvl", "d.e"};
    static const char long_form[] = "{\"c\":?,\"c\":?,\"a\":[?,?],\"a key that is so long that it cannot be "
                                    "compared in one step of a shape\":?,\"d.e\":?}";
    static const char *const forms[] = {"{\"a\":?,\"c\":?}",
                                        "{\"c\":?,\"level\":?,\"a\":{\"b\":?}}",
                                        "{ \"lvl\" : ? , \"d\":{\"e\":?}, \"c\":? }",
                                        long_form,
                                        "{\"\\u0061\":?}",
                                        "{\"PRIORITY\":?,\"Severity\":?,\"log\":{\"level\":?},\"levelno\":?}",
                                        "{\"facility\":?,\"lvl\":?}",
                                        "{\"@t\":?,\"@m\":?}"};
    size_t shaped = 0;
    for (size_t round = 0; round < 200 * test_scale(); round++) {
        static struct field_set sets[2];
        struct field_reader readers[2];
        struct error error;
        size_t numbers[3];
        byte_vec text = {0};
        sets[0] = (struct field_set){0};
        for (size_t i = 0; i < COUNT_OF(numbers); i++)
            field_set_add(&sets[0], slice_of(RANDOM_PICK(names)), &numbers[i], &error);
        field_set_bind(&sets[0], (struct field_rules){.hides_colours = true});
        sets[1] = sets[0];
        sets[1].rules.simd = round % 4 ? simd_select(NULL, &error) : &simd_scalar;
        for (size_t i = 0; i < 600; i++)
            append_json_line(&text, forms + round % 7, 1 + round % 2);
        struct slice lines = {NULL, text.count - round % 2};
        bytes_append_repeated(&text, '"', TEXT_PADDING);
        for (size_t i = 0; i < 2; i++)
            field_reader_init(&readers[i], &sets[i], (struct line_ending){'\n', round % 3});
        for (lines.bytes = text.items; lines.size;) {
            size_t size = field_reader_take(&readers[0], lines);
            bool agrees = field_reader_take(&readers[1], lines) == size;
            shaped += readers[1].shape != NULL;
            for (size_t i = 0; i < COUNT_OF(numbers) && random_below(round % 5 ? 99 : 3); i++) {
                struct field_value values[2];
                bool found = field_reader_get(&readers[0], numbers[i], &values[0]);
                agrees &= field_reader_get(&readers[1], numbers[i], &values[1]) == found &&
                          (!found || (slice_equals(values[0].text, values[1].text) &&
                                      values[0].kind == values[1].kind &&
                                      field_value_level(&values[0]) == field_value_level(&values[1])));
            }
            if (!agrees)
                cr_assert_fail("round %zu: %.*s", round, (int)size, lines.bytes);
            lines = (struct slice){lines.bytes + size, lines.size - size};
        }
        for (size_t i = 0; i < 2; i++)
            field_reader_free(&readers[i]);
        field_set_free(&sets[0]);
        vec_free(&text);
    }
    cr_expect_gt(shaped, 20000 * test_scale(), "%zu", shaped);
}
