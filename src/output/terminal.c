#include "output/terminal.h"

#include "base/ascii.h"
#include "input/colour_codes.h"
#include "regex/symbol.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { USUAL_WIDTH = 80, USUAL_HEIGHT = 24, LONGEST_STATUS = 256 };

static atomic_bool status_is_shown, preview_is_shown;
static atomic_bool resets_colours;

void terminal_append(byte_vec *out, struct slice text, enum terminal_text kind)
{
    size_t copied = 0;
    for (size_t at = 0, length; at < text.size; at += length) {
        uint32_t symbol;
        length = utf8_decode(text.bytes + at, text.size - at, &symbol);
        symbol -= symbol_is_stray(symbol) ? SYMBOL_STRAY_BASE : 0;
        if ((symbol >= ' ' && symbol < 0x7f) || symbol >= 0xa0 ||
            (kind != TERMINAL_NAME && ascii_among(symbol, "\t\n")))
            continue;
        size_t code = kind == TERMINAL_LINE ? colour_code_length(slice_after(text, at)) : 0;
        if (code) {
            length = code;
            continue;
        }
        bytes_append(out, text.bytes + copied, at - copied);
        bytes_printf(out, "\\x%02x", symbol);
        copied = at + length;
    }
    bytes_append(out, text.bytes + copied, text.size - copied);
}

struct terminal_size terminal_size_of(int descriptor)
{
    struct winsize size = {0};
    ioctl(descriptor, TIOCGWINSZ, &size);
    return (struct terminal_size){size.ws_col ? size.ws_col : USUAL_WIDTH,
                                  size.ws_row ? size.ws_row : USUAL_HEIGHT};
}

/* Nothing can be done if the terminal takes no more. */
static void put(int descriptor, const char *text)
{
    (void)!write(descriptor, text, strlen(text));
}

void terminal_erase_status(void)
{
    /* Each flag is cleared after the write, so that a signal in between still erases. */
    if (status_is_shown)
        put(STDERR_FILENO, "\r\033[K");
    status_is_shown = false;
    if (preview_is_shown)
        put(STDOUT_FILENO, "\r\033[J");
    preview_is_shown = false;
}

/* Line wrapping is turned off while it is drawn, so that each line takes one row. */
void terminal_show_preview(struct slice lines)
{
    byte_vec out = {0};
    size_t count = 0;
    bytes_append_string(&out, "\r\033[?7l");
    for (struct slice line; slice_next_line(&lines, &line); count++) {
        bytes_append_string(&out, "\033[2K");
        terminal_append(&out, line, TERMINAL_LINE);
        bytes_append_string(&out, "\r\n");
    }
    bytes_append_string(&out, "\033[J\033[?7h");
    if (count)
        bytes_printf(&out, "\033[%zuA", count);
    preview_is_shown = true;
    put(STDOUT_FILENO, bytes_string(&out));
    vec_free(&out);
}

bool terminal_has_preview(void)
{
    return preview_is_shown;
}

void terminal_show_status(const char *line)
{
    if (!*line) {
        terminal_erase_status();
        return;
    }
    /* It is one write, so that no part of it can come after a signal handler has erased it. */
    char whole[LONGEST_STATUS];
    snprintf(whole, sizeof whole, "\r%s\033[K", line);
    status_is_shown = true;
    put(STDERR_FILENO, whole);
}

static void clean_and_end(int signal_number)
{
    terminal_erase_status();
    if (resets_colours)
        put(STDOUT_FILENO, "\033[m");
    raise(signal_number);
}

void terminal_clean_on_signal(bool colours)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    resets_colours = resets_colours || colours;
    struct sigaction action = {.sa_handler = clean_and_end, .sa_flags = (int)(SA_RESETHAND | SA_NODEFER)};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        struct sigaction before;
        if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
            sigaction(signals[i], &action, NULL);
    }
}
