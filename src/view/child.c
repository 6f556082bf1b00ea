#include "view/child.h"

#include "base/limits.h"
#include "cli/command.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#define MOST_MESSAGE_BYTES (16 * KIB)
#define READ_BYTES (64 * KIB)

/* Limits, so that a busy child does not hold up the keys. */
enum { READS_IN_A_TURN = 16, NICENESS = 5 };

static void end_for_lack_of_memory(void)
{
    static const char message[] = "kgrep: memory exhausted\n";
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(STATUS_TROUBLE);
}

static void become_the_child(int pipes[2][2], const sigset_t *mask)
{
    static const int handled[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGWINCH, SIGPIPE};
    for (size_t i = 0; i < COUNT_OF(handled); i++)
        signal(handled[i], SIG_DFL);
    sigprocmask(SIG_SETMASK, mask, NULL);
    for (int i = 0; i < 2; i++) {
        dup2(pipes[i][1], STDOUT_FILENO + i);
        close(pipes[i][0]);
        close(pipes[i][1]);
    }
    (void)!nice(NICENESS);
    memory_on_exhaustion(end_for_lack_of_memory);
}

void child_start(struct child_process *child, int (*work)(const void *context), const void *context)
{
    int pipes[2][2] = {{-1, -1}, {-1, -1}};
    sigset_t all;
    sigset_t before;
    child_stop(child);
    /* The screen's handlers must never run in the child. */
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &before);
    pid_t id = pipe(pipes[0]) == 0 && pipe(pipes[1]) == 0 ? fork() : -1;
    if (id == 0) {
        become_the_child(pipes, &before);
        _exit(work(context));
    }
    if ((child->has_failed = id < 0))
        bytes_printf(&child->messages, "kgrep: a search cannot be started: %s\n", strerror(errno));
    sigprocmask(SIG_SETMASK, &before, NULL);
    child->id = id < 0 ? 0 : id;
    for (size_t i = 0; i < 2 && pipes[i][0] >= 0; i++) {
        close(pipes[i][1]);
        child->descriptors[i] = pipes[i][0];
        if (id < 0)
            close(pipes[i][0]);
        else
            fcntl(pipes[i][0], F_SETFL, O_NONBLOCK);
    }
}

void child_watch(const struct child_process *child, poll_vec *watched)
{
    for (size_t i = 0; child->id && i < 2; i++)
        vec_push(watched, (struct pollfd){child->descriptors[i], POLLIN, 0});
}

static bool read_some(int *descriptor, byte_vec *bytes)
{
    size_t before = bytes->count;
    for (size_t i = 0; *descriptor >= 0 && i < READS_IN_A_TURN; i++) {
        vec_reserve(bytes, READ_BYTES);
        ssize_t count = read(*descriptor, bytes->items + bytes->count, READ_BYTES);
        if (count < 0 && (errno == EAGAIN || errno == EINTR))
            break;
        if (count <= 0) {
            close(*descriptor);
            *descriptor = -1;
        }
        bytes->count += count > 0 ? (size_t)count : 0;
    }
    return bytes->count > before;
}

bool child_read(struct child_process *child)
{
    if (!child->id)
        return false;
    bool has_news = read_some(&child->descriptors[0], &child->output);
    has_news |= read_some(&child->descriptors[1], &child->messages);
    child->messages.count = size_min(child->messages.count, MOST_MESSAGE_BYTES);
    if (child->descriptors[0] >= 0 || child->descriptors[1] >= 0)
        return has_news;
    int status = 0;
    while (waitpid(child->id, &status, 0) < 0 && errno == EINTR)
        continue;
    if (WIFSIGNALED(status))
        bytes_printf(&child->messages, "kgrep: the search was ended by a signal: %s\n",
                     strsignal(WTERMSIG(status)));
    child->has_failed = WIFSIGNALED(status) || WEXITSTATUS(status) >= STATUS_TROUBLE;
    child->id = 0;
    return true;
}

void child_signal(const struct child_process *child, int signal_number)
{
    if (child->id)
        kill(child->id, signal_number);
}

/* Reaps killed processes without blocking. Only these are reaped here, so a running child's id cannot be
 * reused by another process. */
static void collect_later(pid_t id)
{
    static pid_t dying[64];
    static size_t count;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (waitpid(dying[i], NULL, count == COUNT_OF(dying) ? 0 : WNOHANG) == 0)
            dying[kept++] = dying[i];
    dying[kept] = id;
    count = kept + 1;
}

void child_stop(struct child_process *child)
{
    child_signal(child, SIGKILL);
    for (size_t i = 0; child->id && i < 2; i++)
        if (child->descriptors[i] >= 0)
            close(child->descriptors[i]);
    if (child->id)
        collect_later(child->id);
    vec_free(&child->output);
    vec_free(&child->messages);
    *child = (struct child_process){0};
}

bool child_is_wanted_after(int milliseconds)
{
    return poll(&(struct pollfd){STDOUT_FILENO, 0, 0}, 1, milliseconds) <= 0;
}
