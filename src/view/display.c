#include "view/display.h"

#include "regex/charmap.h"
#include "view/screen.h"

#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <locale.h>
#include <unistd.h>

/* ncurses' macros have common names, so its header comes last. */
#define NCURSES_NOMACROS
#include <curses.h>

#define CONTROL(letter) ((letter) - '@')

enum { PASTE_START = KEY_MAX + 1, PASTE_END, CONTROL_LEFT, CONTROL_RIGHT, ESCAPE_MILLISECONDS = 25 };

static struct {
    FILE *file;
    SCREEN *screen;
    bool is_coloured, utf8, is_taken, is_pasting;
    bool has_pasted_space; /* a line end was pasted, and becomes a space if more text follows */
} display;

/* Defines the sequences that terminals really send. The terminfo entries of tmux and screen often lack
 * them. */
static void define_usual_keys(void)
{
    static const struct {
        const char *sequence;
        int key;
    } keys[] = {{"\033[200~", PASTE_START}, {"\033[201~", PASTE_END},    {"\033[1;2D", KEY_SLEFT},
                {"\033[1;2C", KEY_SRIGHT},  {"\033[1;5D", CONTROL_LEFT}, {"\033[1;5C", CONTROL_RIGHT},
                {"\033[H", KEY_HOME},       {"\033OH", KEY_HOME},        {"\033[1~", KEY_HOME},
                {"\033[F", KEY_END},        {"\033OF", KEY_END},         {"\033[4~", KEY_END},
                {"\033OP", KEY_F(1)},       {"\033OQ", KEY_F(2)},        {"\033OR", KEY_F(3)},
                {"\033OS", KEY_F(4)}};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        define_key(keys[i].sequence, keys[i].key);
}

static bool locale_is_utf8(const char *name)
{
    return setlocale(LC_CTYPE, name) && strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
}

int display_open(bool is_coloured, struct error *error)
{
    const char *type = getenv("TERM");
    int descriptor = open("/dev/tty", O_RDWR);
    if (descriptor < 0 || !(display.file = fdopen(descriptor, "r+"))) {
        error_format(error, "there is no terminal to draw on: %s", strerror(errno));
        return -1;
    }
    /* A server often lacks the locale that ssh asks for. */
    display.utf8 = locale_is_utf8("") || (charmap_from_environment(false).utf8 && locale_is_utf8("C.UTF-8"));
    if (!type || strcmp(type, "dumb") == 0 || !(display.screen = newterm(NULL, display.file, display.file))) {
        error_format(error, "a terminal of the type '%s' cannot be drawn on; set TERM", type ? type : "");
        return -1;
    }
    cbreak();
    noecho();
    nonl();
    keypad(stdscr, true);
    nodelay(stdscr, true);
    typeahead(-1);
    set_escdelay(ESCAPE_MILLISECONDS);
    define_usual_keys();
    display.is_coloured = is_coloured && has_colors() && start_color() == OK && use_default_colors() == OK;
    for (short colour = COLOR_RED; display.is_coloured && colour <= COLOR_CYAN; colour++)
        init_pair(colour, colour, -1);
    return descriptor;
}

static void mark_pastes(bool is_on)
{
    display.is_taken = is_on;
    fputs(is_on ? "\033[?2004h" : "\033[?2004l", display.file);
    fflush(display.file);
}

void display_leave(void)
{
    if (display.is_taken)
        mark_pastes(false);
    if (display.screen && !isendwin())
        endwin();
}

void display_close(void)
{
    display_leave();
    if (display.screen)
        delscreen(display.screen);
    if (display.file)
        fclose(display.file);
    display.screen = NULL;
    display.file = NULL;
}

void display_measure(struct picture *picture)
{
    picture->size = terminal_size_of(fileno(display.file));
    picture->utf8 = display.utf8;
    if (is_term_resized((int)picture->size.height, (int)picture->size.width)) {
        resize_term((int)picture->size.height, (int)picture->size.width);
        clearok(curscr, true);
    }
}

/* The colours are those of --pretty. With no colours, a match is reversed so that it still stands out. */
static void use_style(uint8_t style)
{
    static const struct look {
        attr_t attributes;
        short colour;
    } looks[] = {
        [STYLE_QUIET] = {A_DIM},
        [STYLE_MESSAGE] = {A_BOLD},
        [STYLE_LEVEL + LEVEL_TRACE] = {A_DIM},
        [STYLE_LEVEL + LEVEL_DEBUG] = {A_NORMAL, COLOR_MAGENTA},
        [STYLE_LEVEL + LEVEL_INFO] = {A_NORMAL, COLOR_GREEN},
        [STYLE_LEVEL + LEVEL_NOTICE] = {A_NORMAL, COLOR_CYAN},
        [STYLE_LEVEL + LEVEL_WARN] = {A_BOLD, COLOR_YELLOW},
        [STYLE_LEVEL + LEVEL_ERROR] = {A_BOLD, COLOR_RED},
        [STYLE_LEVEL + LEVEL_FATAL] = {A_BOLD | A_REVERSE, COLOR_RED},
    };
    struct look look = looks[style & ~(STYLE_MATCH | STYLE_INVERSE)];
    if (style & STYLE_MATCH)
        look = (struct look){display.is_coloured ? A_BOLD : A_REVERSE, COLOR_RED};
    attr_set(look.attributes | (style & STYLE_INVERSE ? A_REVERSE : 0),
             (short)(display.is_coloured ? look.colour : 0), NULL);
}

void display_show(const struct picture *picture)
{
    struct styled_slice text = {bytes_slice(&picture->text.bytes), picture->text.styles.items};
    int row = 0;
    erase();
    move(0, 0);
    for (size_t at = 0, end; at < text.text.size; at = end) {
        for (end = at;
             end < text.text.size && text.text.bytes[end] != '\n' && text.styles[end] == text.styles[at];)
            end++;
        use_style(text.styles[at]);
        if (end > at) {
            addnstr((const char *)text.text.bytes + at, (int)(end - at));
        } else {
            move(++row, 0);
            clrtoeol();
            end++;
        }
    }
    curs_set(picture->shows_cursor);
    move((int)picture->cursor_row, (int)picture->cursor_column);
    refresh();
    if (!display.is_taken)
        mark_pastes(true);
}

/* Alt sends an escape and then the key. Any other sequence is a key that has no use here. */
static int key_after_escape(void)
{
    int next = getch();
    if (next == 'b' || next == 'f' || next == 'd')
        return SCREEN_EDIT + (next == 'b'   ? EDIT_WORD_LEFT
                              : next == 'f' ? EDIT_WORD_RIGHT
                                            : EDIT_CUT_WORD_RIGHT);
    if (next == KEY_BACKSPACE || next == 0x7f)
        return SCREEN_EDIT + EDIT_CUT_WORD_LEFT;
    if (next != '[' && next != 'O') {
        if (next != ERR)
            ungetch(next);
        return SCREEN_ESCAPE;
    }
    do
        next = getch();
    while (next >= ' ' && next < '@');
    return DISPLAY_NO_KEY;
}

static int translate(int key)
{
    static const int keys[][2] = {
        {KEY_UP, SCREEN_UP},
        {KEY_DOWN, SCREEN_DOWN},
        {CONTROL('P'), SCREEN_UP},
        {CONTROL('N'), SCREEN_DOWN},
        {KEY_LEFT, SCREEN_LEFT},
        {KEY_RIGHT, SCREEN_RIGHT},
        {KEY_PPAGE, SCREEN_PAGE_UP},
        {KEY_NPAGE, SCREEN_PAGE_DOWN},
        {KEY_HOME, SCREEN_HOME},
        {KEY_END, SCREEN_END},
        {KEY_SLEFT, SCREEN_EARLIER},
        {KEY_SRIGHT, SCREEN_LATER},
        {'\r', SCREEN_ENTER},
        {'\n', SCREEN_ENTER},
        {KEY_ENTER, SCREEN_ENTER},
        {'\t', SCREEN_TAB},
        {KEY_BTAB, SCREEN_TAB},
        {KEY_F(1), SCREEN_HELP},
        {KEY_F(2), SCREEN_VIEW + VIEW_STORED},
        {KEY_F(3), SCREEN_VIEW + VIEW_TEMPLATES},
        {KEY_F(4), SCREEN_VIEW + VIEW_FIELDS},
        {CONTROL('B'), SCREEN_EDIT + EDIT_LEFT},
        {CONTROL('F'), SCREEN_EDIT + EDIT_RIGHT},
        {CONTROL_LEFT, SCREEN_EDIT + EDIT_WORD_LEFT},
        {CONTROL_RIGHT, SCREEN_EDIT + EDIT_WORD_RIGHT},
        {CONTROL('A'), SCREEN_EDIT + EDIT_START},
        {CONTROL('E'), SCREEN_EDIT + EDIT_END},
        {KEY_BACKSPACE, SCREEN_EDIT + EDIT_ERASE_LEFT},
        {0x7f, SCREEN_EDIT + EDIT_ERASE_LEFT},
        {CONTROL('H'), SCREEN_EDIT + EDIT_ERASE_LEFT},
        {KEY_DC, SCREEN_EDIT + EDIT_ERASE_RIGHT},
        {CONTROL('D'), SCREEN_EDIT + EDIT_ERASE_RIGHT},
        {CONTROL('W'), SCREEN_EDIT + EDIT_CUT_TO_SPACE},
        {CONTROL('U'), SCREEN_EDIT + EDIT_CUT_TO_START},
        {CONTROL('K'), SCREEN_EDIT + EDIT_CUT_TO_END},
        {CONTROL('Y'), SCREEN_EDIT + EDIT_PUT_BACK},
    };
    if (key == CONTROL('['))
        return key_after_escape();
    if (key == CONTROL('L'))
        clearok(curscr, true);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][0] == key)
            return keys[i][1];
    return key >= ' ' && key <= UINT8_MAX ? key : DISPLAY_NO_KEY;
}

/* Nothing in a paste is a command. An input is one line, so line ends become a space, or are dropped at the
 * paste's end. */
static int translate_pasted(int key)
{
    bool is_text = key == '\t' || (key >= ' ' && key <= UINT8_MAX && key != 0x7f);
    if (is_text && display.has_pasted_space) {
        display.has_pasted_space = false;
        ungetch(key);
        return ' ';
    }
    display.has_pasted_space |= key == '\r' || key == '\n';
    return is_text ? key : DISPLAY_NO_KEY;
}

int display_next_key(void)
{
    for (int key; (key = getch()) != ERR;) {
        if (key == PASTE_START || key == PASTE_END) {
            display.is_pasting = key == PASTE_START;
            display.has_pasted_space = false;
        } else if ((key = display.is_pasting ? translate_pasted(key) : translate(key)) != DISPLAY_NO_KEY) {
            return key;
        }
    }
    return DISPLAY_NO_KEY;
}
