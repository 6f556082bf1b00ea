#include "run/progress_meter.h"

#include "base/clock.h"
#include "output/progress.h"
#include "output/terminal.h"

#include <sys/stat.h>
#include <unistd.h>

#define PROGRESS_INTERVAL (100 * MILLISECOND)
#define FIRST_NOTE_DELAY (30 * MILLISECOND)
#define NEVER INT64_MAX

void progress_meter_init(struct progress_meter *meter, const struct walk_options *walk, struct sink *sink)
{
    int64_t now = clock_nanoseconds();
    *meter = (struct progress_meter){
        .walk = walk, .sink = sink, .started = now, .next_showing = walk ? now + SECOND : NEVER};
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

void progress_meter_hand_to(struct progress_meter *meter, const struct walk_options *walk,
                            struct report *report)
{
    meter->report = report;
    meter->bytes_in_all = size_of_operands(walk);
    meter->next_showing = meter->started + FIRST_NOTE_DELAY;
}

static void show_if_due(struct progress_meter *meter)
{
    int64_t now = clock_nanoseconds();
    if (now < meter->next_showing)
        return;
    if (meter->report) {
        meter->next_showing = now + PROGRESS_INTERVAL;
        meter->report->kind->note_progress(meter->report,
                                           (struct search_progress){meter->bytes_done, meter->bytes_in_all});
        return;
    }
    if (!meter->bytes_in_all && isatty(STDERR_FILENO)) {
        meter->bytes_in_all = size_of_operands(meter->walk);
        terminal_clean_on_signal(false);
    }
    meter->next_showing = meter->bytes_in_all ? now + PROGRESS_INTERVAL : NEVER;
    /* A job in the background must not draw on the terminal. */
    if (!meter->bytes_in_all || (tcgetpgrp(STDERR_FILENO) != getpgrp() && tcgetpgrp(STDERR_FILENO) > 0))
        return;
    byte_vec bar = {0};
    progress_append(&bar, meter->bytes_done, meter->bytes_in_all, now - meter->started,
                    terminal_size_of(STDERR_FILENO).width);
    sink_show_status(meter->sink, bytes_string(&bar));
    vec_free(&bar);
}

void progress_meter_show(struct progress_meter *meter)
{
    if (atomic_exchange(&meter->is_busy, true))
        return;
    show_if_due(meter);
    meter->is_busy = false;
}
