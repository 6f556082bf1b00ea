#include "run/follow/live_report.h"

#include "base/clock.h"

#include <signal.h>
#include <unistd.h>

#define PREVIEW_INTERVAL (200 * MILLISECOND)

/* A record, or a line of --merge, reaches the report up to this long after it was read. */
#define LONGEST_DELAY (2 * SECOND)

/* A large table is drawn less often, so that drawing takes about 1 / PREVIEW_SPACING of the time. */
enum { PREVIEW_SPACING = 5 };

static atomic_int interrupted_at; /* in seconds, plus one; 0 if there has been no interrupt */

/* timeout(1) sends its signal twice, so a quick repeat is ignored. A later one is from a user who will wait
 * no longer, and ends the program. */
static void note_interrupt(int signal_number)
{
    int now = (int)(clock_nanoseconds() / SECOND) + 1;
    if (!interrupted_at) {
        interrupted_at = now;
    } else if (now > interrupted_at + 1) {
        signal(signal_number, SIG_DFL);
        raise(signal_number);
    }
}

/* The handlers are set even if the signals were ignored, as in a script's background job, since nothing else
 * can make the report finish. */
void live_report_start(const struct running_search *search)
{
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
    if (!search->options->report->kind->preview)
        return;
    terminal_clean_on_signal(false);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

bool live_report_is_interrupted(void)
{
    return interrupted_at != 0;
}

void live_report_show(struct live_report *live, const struct running_search *search,
                      struct searcher *searcher, bool has_changed)
{
    struct report *report = search->options->report;
    int64_t now = clock_nanoseconds();
    live->changed_at = has_changed ? now : live->changed_at;
    if (!report->kind->preview || !search->options->redraws || now < live->next_preview)
        return;
    struct terminal_size size = terminal_size_of(STDOUT_FILENO);
    if (terminal_has_preview() && live->shown_at > live->changed_at + LONGEST_DELAY &&
        size.width == live->size.width && size.height == live->size.height)
        return;
    struct page page = {0};
    searcher_pool_merge_scratches(search->pool, searcher);
    report->kind->preview(report, &page);
    sink_show_preview(search->sink, bytes_slice(&page.bytes));
    page_free(&page);
    live->size = size;
    live->shown_at = now;
    live->next_preview = now + PREVIEW_INTERVAL + PREVIEW_SPACING * (clock_nanoseconds() - now);
}
