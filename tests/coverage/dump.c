/* Linked into the programs by `./dev coverage`. gcov writes its counts only at exit, so it would see nothing
 * of kgrep-view's children, which call _exit, or of a search under --follow, which the tests end with
 * SIGUSR2. */
#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

void gcov_dump(void) __asm__("__gcov_dump");
void dump_and_exit(int status) __asm__("__wrap__exit");

void dump_and_exit(int status)
{
    gcov_dump();
    syscall(SYS_exit_group, status);
}

__attribute__((constructor)) static void catch_signal(void)
{
    sigaction(SIGUSR2, &(struct sigaction){.sa_handler = dump_and_exit}, NULL);
}
