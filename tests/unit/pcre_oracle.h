/* What PCRE2 says that a list of patterns matches. */
#pragma once

#define PCRE2_CODE_UNIT_WIDTH 8
#include "support.h"

#include <pcre2.h>

struct pcre_rule {
    pcre2_code *code;
    size_t first_slot, group_count;
};

struct pcre_list {
    VEC(struct pcre_rule) rules;
    size_t group_count;
    bool longest;  /* by PCRE2's DFA matcher, which knows no groups */
    bool uses_jit; /* the caller may set it */
    pcre2_match_data *data, *best;
};

/* Patterns are parted by `separator`. False, with nothing to free, if PCRE2 refuses one. */
bool pcre_list_compile(struct pcre_list *list, const char *patterns, char separator, uint32_t flags,
                       bool longest);
void pcre_list_free(struct pcre_list *list);

/* Adds what kgrep should report for `text`, at this detail. False if PCRE2 gave up. */
bool pcre_list_find(struct pcre_list *list, struct slice text, struct line_ending ending,
                    enum match_detail detail, struct matches *matches);
