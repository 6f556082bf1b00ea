#include "dfa/questions.h"

bool inquiry_ask(void *inquiry, uint32_t look)
{
    const struct inquiry *step = inquiry;
    enum look_outcome look_outcome =
        step->oracle->decide_by_symbol(step->oracle, look, step->symbol, step->backwards);
    if (look_outcome != LOOK_UNDECIDED)
        return look_outcome == LOOK_HOLDS;
    const id_vec *asked = &step->questions->asked;
    /* The copies of a counted repeat ask the same thing one after another. */
    if (asked->count && vec_last(asked) / 2 == look)
        return vec_last(asked) % 2;
    bool holds = step->oracle->holds(step->oracle, look, step->at);
    vec_push(&step->questions->asked, 2 * look + holds);
    return holds;
}

uint32_t questions_record(struct questions *questions, uint32_t root, uint32_t leaf)
{
    /* With room for the whole path, `link` stays valid while nodes are added. */
    vec_reserve(&questions->nodes, questions->asked.count);
    uint32_t *link = &root;
    for (size_t i = 0; i < questions->asked.count; i++) {
        if (!*link) {
            *link = QUESTION_LINK + (uint32_t)questions->nodes.count;
            questions->nodes.items[questions->nodes.count++] =
                (struct question){.look = questions->asked.items[i] / 2};
        }
        link = &questions->nodes.items[*link - QUESTION_LINK].links[questions->asked.items[i] % 2];
    }
    *link = leaf;
    return root;
}

void questions_free(struct questions *questions)
{
    vec_free(&questions->nodes);
    vec_free(&questions->asked);
}
