/* Each command appends to the call's output and returns the exit status. */
#pragma once

#include "kleene/invocation.h"

/* convert.c */
int command_nfa(struct invocation *call);
int command_dfa(struct invocation *call);
int command_min(struct invocation *call);

/* Shows a DFA as the options ask, and frees it and `names`. If those are empty, the states get letters. */
int show_dfa(struct invocation *call, struct dfa *dfa, struct intern *names);

/* to_pattern.c */
int command_core(struct invocation *call);
int command_regex(struct invocation *call);

/* decide.c */
int command_not(struct invocation *call);
int command_and(struct invocation *call);
int command_or(struct invocation *call);
int command_reverse(struct invocation *call);
int command_minus(struct invocation *call);
int command_compare(struct invocation *call);
int command_examples(struct invocation *call);
int command_accepts(struct invocation *call);

/* redundant.c */
int command_redundant(struct invocation *call);
