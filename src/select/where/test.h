/* A test of --where, as a tree:
 *
 *   test    all {or all}
 *   all     one {and one}
 *   one     not one | ( test ) | FIELD | FIELD OPERATOR VALUE | FIELD [not] in ( VALUE {, VALUE} )
 *
 * It is constant once it has been parsed and its patterns compiled. */
#pragma once

#include "logs/fields/amount.h"
#include "logs/fields/field_reader.h"
#include "logs/time/moment.h"
#include "select/where/network.h"

/* How a field's value compares with the test's. Two texts that differ have no order, and are ORDER_UNLIKE. */
enum order { ORDER_LESS = 1, ORDER_EQUAL = 2, ORDER_GREATER = 4, ORDER_UNLIKE = 8 };

static inline enum order order_by_sign(int sign)
{
    return sign < 0 ? ORDER_LESS : sign > 0 ? ORDER_GREATER : ORDER_EQUAL;
}

struct test {
    enum { TEST_ANY, TEST_ALL, TEST_NOT, TEST_PRESENT, TEST_COMPARE, TEST_MATCH } kind;
    const struct test *first, *next; /* its first operand, and its own next sibling */

    size_t field;
    unsigned accepts; /* the orders that pass, as a set; for a pattern, a match is ORDER_EQUAL */
    struct slice text;
    bool is_quoted;

    /* What the text can be compared as, besides text. A class is a class of statuses, such as 5xx. */
    bool is_number, is_duration, is_network, is_class, is_time;
    /* the verdict depends on more than the value's text: on its quotes, or on the line's time */
    bool needs_more_than_text;
    struct moment moment;
    struct network network;
    struct decimal number;
    struct amount duration;
    enum level level;

    size_t pattern;              /* its place among the tree's patterns, or NO_PATTERN */
    const struct intern *one_of; /* if not NULL, the value must be one of these texts */
};

#define NO_PATTERN SIZE_MAX

/* True for <, <=, > and >=. */
static inline bool test_is_an_order(const struct test *test)
{
    return test->accepts != ORDER_EQUAL && !(test->accepts & ORDER_UNLIKE);
}

/* Evaluates the `and`, `or` and `not` of a test, stopping early where it can. `holds` decides each test that
 * has no operands. */
bool test_evaluate(const struct test *test, bool (*holds)(void *context, const struct test *test),
                   void *context);

/* What follows ~, or a text that is compared without regard to case. */
struct test_pattern {
    struct slice text;
    size_t offset; /* in the text of the whole test */
    bool is_whole_text;
    struct matcher *matcher; /* the caller's to compile, and the tree's to free */
};

/* A zeroed one may be parsed into, or freed. */
struct test_tree {
    const struct test *root;
    struct field_set fields; /* the caller's to bind */
    VEC(struct test_pattern) patterns;
    bool has_yearless_time;
    struct error warning; /* about the first value that looks like part of another tool's operator */
    struct arena arena;
};

typedef VEC(const struct test_tree *) test_tree_vec;

bool test_parse(struct test_tree *tree, struct slice text, bool caseless, struct syntax_error *error);

/* Makes a zeroed tree the test that a field is one of these texts, which it borrows. */
void test_of_values(struct test_tree *tree, struct slice field, const struct intern *values);
void test_tree_free(struct test_tree *tree);

/* COVER_BY_NAMES looks for a field's name, or for signs of its source. It does not hold for rows under a
 * header. */
enum cover_kind { COVER_NONE, COVER_BY_NAMES, COVER_BY_VALUES };

/* Appends a pattern in kgrep's own syntax that every line which passes the test must match, with or without
 * its colour codes, and caselessly if the test is caseless. In a record that passes, some line must match.
 * The fields must be bound. */
enum cover_kind test_cover(const struct test_tree *tree, bool for_records, byte_vec *pattern);

/* The same for a tree from test_of_values. The cover is a list with a line end after each pattern, and is
 * COVER_BY_VALUES. False if there is none. */
bool test_cover_of_values(const struct test_tree *tree, bool for_records, byte_vec *patterns);
