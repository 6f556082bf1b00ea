#include "cli/parse.h"
#include "support.h"
#include "view/narrow.h"
#include "view/paint.h"

static void expect_text(byte_vec *text, const char *wanted)
{
    cr_expect_str_eq(bytes_string(text), wanted);
}

Test(view, an_input_is_edited_as_in_the_shell)
{
    struct editor editor = {0};
    editor_insert(&editor, slice_of("one two-thrée  "));
    cr_expect(editor_apply(&editor, EDIT_CUT_WORD_LEFT));
    expect_text(&editor.text, "one two-");
    cr_expect(!editor_apply(&editor, EDIT_START) && !editor_apply(&editor, EDIT_ERASE_LEFT));
    editor_apply(&editor, EDIT_PUT_BACK);
    for (size_t i = 0; i < 3; i++)
        editor_apply(&editor, EDIT_LEFT);
    editor_apply(&editor, EDIT_ERASE_LEFT);
    expect_text(&editor.text, "thre  one two-");
    editor_apply(&editor, EDIT_END);
    editor_apply(&editor, EDIT_CUT_TO_SPACE);
    editor_apply(&editor, EDIT_WORD_LEFT);
    editor_apply(&editor, EDIT_CUT_TO_START);
    expect_text(&editor.text, "one ");
    editor_free(&editor);
}

Test(view, a_picture_cuts_at_its_edge_and_has_no_control_characters)
{
    struct picture picture = {{12, 3}, true};
    picture_clear(&picture);
    picture_put(&picture, slice_of("a\033[1mb\033]\t\xff"), STYLE_PLAIN);
    picture_end_row(&picture);
    picture_put_styled(&picture, (struct styled_slice){slice_of("山田太郎山田太郎")}, STYLE_PLAIN, 1);
    picture_end_row(&picture);
    picture_put(&picture, slice_of("\xe2\x80\xa8x\ny"), STYLE_PLAIN);
    picture_end_row(&picture);
    picture_put(&picture, slice_of("below"), STYLE_PLAIN);
    expect_text(&picture.text.bytes, "ab\\x1b]    \n 田太郎山田\n\\x{2028}x\n");
    styled_free(&picture.text);
}

struct asking {
    struct sink sink;
    struct command start;
    struct question question;
};

/* `argv` ends in NULL. */
static void ask(struct asking *asking, char **argv)
{
    int argc = 0;
    while (argv[argc])
        argc++;
    sink_init(&asking->sink, "test");
    cr_assert(command_parse(&asking->start, argc, argv, &asking->sink).good);
    question_init(&asking->question, &asking->start);
}

/* It frees all. */
static void expect_command(struct asking *asking, const char *wanted)
{
    word_vec options = {0};
    byte_vec text = {0};
    question_list_options(&asking->question, &options);
    question_append_command(&asking->question, &options, &text);
    expect_text(&text, wanted);
    vec_free(&text);
    words_free(&options);
    question_free(&asking->question);
    command_free(&asking->start);
    sink_free(&asking->sink);
}

Test(view, the_inputs_take_over_one_pattern_and_one_test)
{
    struct asking asking;
    ask(&asking, (char *[]){"kgrep", "-nie", "it's", "--where=a", "--where=b", "--record", "--", "-f", NULL});
    editor_insert(&asking.question.inputs[INPUT_TEST], slice_of(">1"));
    expect_command(&asking, "kgrep -n -i --where a --record -e 'it'\\''s' --where 'b>1' -- -f");
    ask(&asking, (char *[]){"kgrep", "-ea", "-eb", "f", NULL});
    editor_insert(&asking.question.inputs[INPUT_PATTERN], slice_of("\033c"));
    expect_command(&asking, "kgrep -e a -e b --and $'\\033c' f");
    ask(&asking, (char *[]){"kgrep", "-vx", "/", NULL});
    expect_command(&asking, "kgrep -r -e '' /");
}

Test(view, narrowing_never_widens_a_range_of_time)
{
    struct asking asking;
    struct narrowing narrowing = {0};
    struct error error;
    ask(&asking, (char *[]){"kgrep", "--since=@90", "f", NULL});
    narrow_to_time(&asking.question, (struct time_rows){60, 60, 2}, 0, &narrowing.words);
    cr_expect(
        narrow_to_value(&asking.question, slice_of("not"), slice_of("a \"b\""), &narrowing.words, &error));
    cr_expect(
        narrow_to_template(&asking.question, slice_of("<*> a.b <*> <*> (c) "), &narrowing.words, &error));
    vec_push(&asking.question.narrowings, narrowing);
    expect_command(&asking,
                   "kgrep --since '@90' -e '' --until 1970-01-01T00:02:00 --where '\"not\"=\"a \\\"b\\\"\"' "
                   "--and '^.*a\\.b.*[(]c[)]\\s*$' f");
}

/* No child is started: the results are filled in by hand. */
Test(view, keys_move_within_the_results_and_escape_goes_back_a_step_at_a_time)
{
    struct screen screen = {.bar = NO_BAR, .in_lines.shown = 10};
    screen.results.shown.feed.figures =
        (struct feed_figures){25, {.is_at_end = true}, {0, 60, 4}, {1, 0, 0, 24}};
    static const struct {
        int key;
        uint64_t cursor;
        bool is_pinned;
        size_t bar;
    } steps[] = {{SCREEN_UP, 0, false, NO_BAR},     {SCREEN_PAGE_DOWN, 10, false, NO_BAR},
                 {SCREEN_END, 24, true, NO_BAR},    {SCREEN_UP, 23, false, NO_BAR},
                 {SCREEN_DOWN, 24, true, NO_BAR},   {SCREEN_HOME, 0, false, NO_BAR},
                 {SCREEN_EARLIER, 0, false, 3},     {SCREEN_EARLIER, 0, false, 0},
                 {SCREEN_EARLIER, 0, false, 0},     {SCREEN_VIEW + VIEW_FIELDS, 0, false, 0},
                 {SCREEN_HELP, 0, false, 0},        {SCREEN_ESCAPE, 0, false, 0},
                 {SCREEN_ESCAPE, 0, false, NO_BAR}, {SCREEN_ESCAPE, 0, false, NO_BAR}};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        screen_take_key(&screen, steps[i].key);
        screen_settle(&screen);
        cr_expect(screen.in_lines.cursor == steps[i].cursor && screen.is_pinned == steps[i].is_pinned &&
                      screen.bar == steps[i].bar && !screen.is_leaving,
                  "step %zu", i);
    }
    screen_take_key(&screen, SCREEN_ESCAPE);
    cr_expect(screen.is_leaving && screen.view == VIEW_LINES);
}
