#include "run/shared.h"

#include "base/clock.h"
#include "output/terminal.h"
#include "run/cpus.h"

#include <unistd.h>

#define PROGRESS_INTERVAL (100 * MILLISECOND)

static struct searcher *new_searcher(const struct search *search)
{
    const struct search_options *options = search->options;
    struct searcher *searcher = memory_zeroed(1, sizeof *searcher);
    searcher->worker.tools = searcher;
    for (size_t i = 0; i < JOBS_PER_WORKER; i++)
        searcher->worker.jobs[i] = &searcher->jobs[i].job;
    searcher->selector = selector_new(&options->query, &search->plan);
    if (options->report->kind->new_part)
        searcher->part = options->report->kind->new_part(options->report);
    return searcher;
}

struct searcher *searcher_hire(struct search *search)
{
    pthread_mutex_lock(&search->lock);
    struct searcher *searcher = search->idle;
    if (searcher) {
        search->idle = searcher->next_idle;
    } else {
        searcher = new_searcher(search);
        searcher->next_made = search->made;
        search->made = searcher;
    }
    pthread_mutex_unlock(&search->lock);
    return searcher;
}

void searcher_dismiss(struct search *search, struct searcher *searcher)
{
    pthread_mutex_lock(&search->lock);
    searcher->next_idle = search->idle;
    search->idle = searcher;
    pthread_mutex_unlock(&search->lock);
}

static void free_job(struct chunk_job *job)
{
    page_free(&job->page);
    chunk_free(&job->piece.chunk);
    selection_free(&job->selection);
    chunk_context_free(&job->context);
}

void searchers_free(struct search *search)
{
    for (struct searcher *searcher; (searcher = search->made); free(searcher)) {
        search->made = searcher->next_made;
        if (searcher->part)
            search->options->report->kind->merge(searcher->part);
        for (size_t i = 0; i < JOBS_PER_WORKER; i++)
            free_job(&searcher->jobs[i]);
        selector_free(searcher->selector, &search->usage);
    }
    search->idle = NULL;
}

size_t search_threads(struct search *search)
{
    if (!search->threads)
        search->threads = cpus_available();
    return search->threads;
}

void search_add_totals(struct search *search, const struct totals *totals)
{
    pthread_mutex_lock(&search->lock);
    search->totals.files += totals->files;
    search->totals.files_selected += totals->files_selected;
    search->totals.bytes += totals->bytes;
    search->totals.bytes_printed += totals->bytes_printed;
    search->totals.selected += totals->selected;
    search->totals.matches += totals->matches;
    pthread_mutex_unlock(&search->lock);
}

/* 0 if some operand is not a regular file. */
static uint64_t size_of_operands(const struct walk_options *walk)
{
    uint64_t total = 0;
    for (size_t i = 0; i < size_max(walk->operand_count, walk->directories != DIRECTORIES_RECURSE); i++) {
        struct stat status;
        bool is_stdin = !walk->operand_count || strcmp(walk->operands[i], "-") == 0;
        if ((is_stdin ? fstat(STDIN_FILENO, &status) : stat(walk->operands[i], &status)) != 0)
            continue;
        if (!S_ISREG(status.st_mode))
            return 0;
        total += (uint64_t)status.st_size;
    }
    return total;
}

void search_show_progress(struct search *search)
{
    int64_t now = clock_nanoseconds();
    if (now < search->next_progress)
        return;
    if (!search->bytes_in_all && isatty(STDERR_FILENO)) {
        search->bytes_in_all = size_of_operands(&search->options->walk);
        terminal_clean_on_signal(false);
    }
    search->next_progress = search->bytes_in_all ? now + PROGRESS_INTERVAL : INT64_MAX;
    /* A job in the background has no business on the terminal. */
    if (!search->bytes_in_all || (tcgetpgrp(STDERR_FILENO) != getpgrp() && tcgetpgrp(STDERR_FILENO) > 0))
        return;
    byte_vec bar = {0};
    progress_append(&bar, search->bytes_done, search->bytes_in_all, now - search->started,
                    terminal_width(STDERR_FILENO));
    sink_show_status(search->sink, bytes_string(&bar));
    vec_free(&bar);
}
