/* Sets of symbols as the bytes that spell them, for the techniques that look at bytes. */
#pragma once

#include "match/technique/technique.h"

struct byte_form {
    /* bytes[n - 1][i] has the bytes that come at position i in the members that are n bytes long. */
    struct byteset bytes[4][4];
    size_t members[4];
    struct byteset strays;
};

/* The byte form of a set, without the terminator, which no line contains. */
void byte_form_of(const struct plan_request *request, charset_id id, struct byte_form *form);

/* The first bytes of the strays, and of the members that are not `length` bytes long. */
struct byteset byte_form_other_leads(const struct byte_form *form, size_t length);

void byteset_print(byte_vec *out, const struct byteset *set);
