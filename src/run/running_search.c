#include "run/running_search.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

const struct query_requirements *search_requirements(const struct running_search *search)
{
    struct known_requirements *known = search->requirements;
    pthread_mutex_lock(&known->lock);
    if (!known->is_known)
        known->required = query_requirements(&search->options->query);
    known->is_known = true;
    pthread_mutex_unlock(&known->lock);
    return &known->required;
}

bool search_wait_for_input(const struct running_search *search, int descriptor)
{
    sink_flush(search->sink);
    if (search->options->follows || search_is_over(search))
        return false;
    /* Polling a pipe whose reader has gone gives POLLERR, so that is noticed without waiting for a line to
     * write. */
    struct pollfd watched[] = {{descriptor, POLLIN, 0}, {STDOUT_FILENO, 0, 0}};
    while (poll(watched, 1 + search_watches_output(search), -1) < 0 && errno == EINTR)
        continue;
    if (watched[1].revents & POLLERR)
        search->sink->failure = EPIPE;
    return !search_is_over(search);
}
