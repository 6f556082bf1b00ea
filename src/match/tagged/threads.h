/* Moving an ordered list of threads over one symbol. This is the step of Pike's machine, which the tagged DFA
 * caches.
 *
 * A thread is the address after the OP_SET that it last passed. Threads are in order of priority. Where two
 * reach the same instruction only the earlier is kept, since a backtracker would have found it first. */
#pragma once

#include "dfa/questions.h"
#include "match/program.h"

enum match_rule {
    RULE_FIRST,   /* Perl's: a match ends every thread of lower priority */
    RULE_LONGEST, /* POSIX's: every thread goes on after a match */
};

/* Where a thread or a match came from: the index of its parent before the step, and the registers that it
 * saved on the way, as a range of `saves`. */
struct origin {
    uint32_t parent, first_save, save_count;
};

struct thread_step {
    id_vec threads;
    VEC(struct origin) origins; /* by thread */
    id_vec saves;
    bool matched; /* before the symbol */
    struct origin match;
    uint32_t rule; /* the number of the rule that matched */
};

struct fork {
    uint32_t address;
    uint32_t save_count;   /* how many registers had been saved on the path here */
    uint32_t empty_passes; /* how many of the loops around it began their pass at this position */
};

struct thread_machine {
    const struct program *program;
    const struct charset_pool *charsets;
    enum match_rule rule;
    uint32_t generation;
    uint32_t *split_marks, *address_marks; /* for each, the last generation that reached it */
    uint32_t *earliest_in_chain;           /* for each chain */
    VEC(struct fork) forks;
    id_vec path; /* the registers saved since the parent */
    struct thread_step step;
};

void thread_machine_init(struct thread_machine *machine, const struct program *program,
                         const struct charset_pool *charsets, enum match_rule rule);
void thread_machine_free(struct thread_machine *machine);

/* Fills in `machine->step`, for the symbol in the inquiry. */
void threads_step(struct thread_machine *machine, const uint32_t *threads, size_t count, enum side before,
                  enum side after, struct inquiry *inquiry);

/* Whether the next step of the threads in `machine->step` could depend on what kind of symbol came last. */
bool threads_see_last_symbol(struct thread_machine *machine);
