/* Each command appends to the session's output and returns the exit status. */
#pragma once

#include "kleene/session.h"

/* convert.c */
int command_core(struct session *session);
int command_nfa(struct session *session);
int command_dfa(struct session *session);
int command_min(struct session *session);
int command_regex(struct session *session);

/* Shows a DFA as the options ask, and frees it and `names`. If those are empty, the states get letters. */
int show_dfa(struct session *session, struct dfa *dfa, struct intern *names);

/* decide.c */
int command_not(struct session *session);
int command_and(struct session *session);
int command_minus(struct session *session);
int command_compare(struct session *session);
int command_examples(struct session *session);
int command_accepts(struct session *session);

/* redundant.c */
int command_redundant(struct session *session);
