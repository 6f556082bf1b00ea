#include "base/intern.h"
#include "support.h"

Test(base, interning_numbers_keys_in_order_and_keeps_them_in_place)
{
    struct intern table = {0};
    cr_assert_eq(intern_find(&table, "", 0), INTERN_ABSENT);
    cr_assert_eq(intern_add(&table, NULL, 0), 0);
    const uint8_t *first = table.keys.items[0].bytes;
    for (uint32_t pass = 0; pass < 2; pass++)
        for (uint32_t key = 1; key < 5000; key++)
            cr_assert(intern_add(&table, &key, sizeof key) == key);
    cr_assert_eq(table.keys.items[0].bytes, first);
    cr_assert_eq(intern_find(&table, "other", 5), INTERN_ABSENT);
    intern_free(&table);
}

Test(base, numbers_are_padded_on_the_left)
{
    byte_vec out = {0};
    bytes_append_number(&out, 0, 0);
    bytes_append_number(&out, 42, 4);
    bytes_append_number(&out, UINT64_MAX, 1);
    cr_assert_str_eq(bytes_string(&out), "0  4218446744073709551615");
    vec_free(&out);
}

Test(base, sizes_stop_at_the_largest)
{
    cr_assert_eq(size_add(SIZE_MAX - 1, 2), SIZE_MAX);
    cr_assert_eq(size_multiply(SIZE_MAX / 2, 3), SIZE_MAX);
    cr_assert_eq(size_multiply(6, 7), 42);
}
