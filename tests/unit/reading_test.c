#include "input/gap.h"
#include "input/reading.h"
#include "support.h"

#include <unistd.h>

/* A text, open for reading: a file, or a source that trickles the same bytes. */
struct opened {
    struct error error;
    struct file_source file;
    struct trickle trickle;
    struct read_options options;
    struct text text;
    struct reading reading;
    struct piece piece;
};

static void open_bytes(struct opened *opened, struct slice bytes, bool trickles, struct read_request request)
{
    *opened = (struct opened){.options = *request.options, .trickle = trickle_of(bytes, &opened->error)};
    cr_assert(file_source_init(&opened->file, temporary_file(bytes), false, &opened->error));
    opened->options.simd = native_options().simd;
    opened->file.live = trickles && random_below(2);
    cr_assert(text_open(&opened->text, trickles ? &opened->trickle.source : &opened->file.source,
                        &opened->file, &opened->options.rules));
    request.options = &opened->options;
    request.text = &opened->text;
    reading_open(&opened->reading, &request);
}

static void close_opened(struct opened *opened)
{
    chunk_free(&opened->piece.chunk);
    reading_close(&opened->reading);
    text_close(&opened->text);
    source_close(opened->text.raw);
    close(opened->file.descriptor);
}

static enum claim claim(struct opened *opened)
{
    enum claim result;
    while ((result = reading_claim(&opened->reading, &opened->piece, false)) == CLAIM_PAUSED)
        continue;
    return result;
}

/* `is_hole` gets a byte for each of `stored`. */
static void random_log_with_holes(byte_vec *stored, byte_vec *is_hole)
{
    for (uint32_t parts = random_below(12); parts > 0; parts--) {
        size_t nuls = random_below(3) ? 0 : 12 + random_below(8);
        random_text(stored, LIST("a", "b c", "\n"), 9);
        vec_push(stored, random_below(2) ? 'x' : '\n');
        bytes_append_repeated(is_hole, 0, stored->count - is_hole->count);
        bytes_append_repeated(stored, 0, nuls);
        bytes_append_repeated(is_hole, nuls >= SHORTEST_HOLE, nuls);
    }
}

Test(reading, every_reader_gives_all_the_text_but_its_holes_and_hands_over_where_it_cannot)
{
    size_t hand_overs = 0;
    size_t split_lines = 0;
    for (int round = 0; round < 1500; round++) {
        byte_vec stored = {0};
        byte_vec is_hole = {0};
        random_log_with_holes(&stored, &is_hole);
        struct read_options options = {{.nuls = NULS_MAKE_HOLES, .terminator = '\n'},
                                       random_below(2) ? READ_MAPPED : READ_COPIED,
                                       1 + random_below(40),
                                       SIZE_MAX};
        struct read_request request = {&options, .any_order = random_below(4), .has_threads = true,
                                       .splitter = random_below(2) ? ' ' : 0};
        struct opened opened;
        open_bytes(&opened, bytes_slice(&stored), round % 3 == 0, request);
        const struct chunk *chunk = &opened.piece.chunk;
        size_t at = 0;
        while (claim(&opened) == CLAIM_PIECE) {
            cr_assert(opened.piece.loaded || request.any_order);
            if (!piece_load(&opened.piece) || chunk_must_be_reread(chunk, (struct span){0, chunk->size})) {
                reading_hand_over(&opened.reading, at);
                hand_overs++;
                continue;
            }
            if (chunk->size == 0)
                continue;
            while (at < stored.count && is_hole.items[at])
                at++;
            cr_assert(chunk->offset == at && at + chunk->size <= stored.count, "round %d", round);
            cr_assert(memcmp(chunk->text, stored.items + at, chunk->size) == 0 &&
                      !memchr(is_hole.items + at, 1, chunk->size));
            at += chunk->size;
            uint8_t last = chunk->text[chunk->size - 1];
            bool splits = last != '\n' && at < stored.count && !is_hole.items[at];
            cr_assert(!splits || (request.splitter && last == request.splitter && last == chunk->splitter));
            split_lines += splits;
            cr_assert(piece_is_intact(&opened.piece, true));
            piece_release(&opened.piece);
        }
        while (at < stored.count && is_hole.items[at])
            at++;
        cr_assert_eq(at, stored.count, "round %d", round);
        close_opened(&opened);
        vec_free(&stored);
        vec_free(&is_hole);
    }
    cr_assert(hand_overs > 100 && split_lines > 100);
}

enum { NUMBERED_LINES = 20000, NUMBERED_LINE_BYTES = 6 };

static byte_vec numbered_lines(void)
{
    byte_vec text = {0};
    for (int number = 0; number < NUMBERED_LINES; number++)
        bytes_printf(&text, number % 7 ? "%05d\n" : "trace\n", number);
    return text;
}

static enum line_place place_by_number(void *wanted, struct slice line)
{
    long number = strtol((const char *)line.bytes, NULL, 10);
    return !number ? PLACE_UNKNOWN : number < *(long *)wanted ? PLACE_EARLIER : PLACE_NOT_EARLIER;
}

static const struct read_options small_chunks = {{.terminator = '\n'}, READ_MAPPED, 600, SIZE_MAX};

Test(reading, bisection_starts_shortly_before_the_wanted_line_and_only_in_a_stored_file)
{
    byte_vec text = numbered_lines();
    for (long wanted = 1; wanted < NUMBERED_LINES; wanted += 997) {
        bool trickles = wanted % 4 == 0;
        struct opened opened;
        open_bytes(&opened, bytes_slice(&text), trickles,
                   (struct read_request){&small_chunks, .is_sorted = true, .place = place_by_number,
                                         .context = &wanted});
        cr_assert_eq(claim(&opened), CLAIM_PIECE);
        size_t offset = opened.piece.chunk.offset;
        size_t needed = (size_t)wanted * NUMBERED_LINE_BYTES;
        cr_expect(trickles ? offset == 0 : offset <= needed && needed - offset < 9000, "%ld", wanted);
        cr_expect(offset % NUMBERED_LINE_BYTES == 0 &&
                  memcmp(opened.piece.chunk.text, text.items + offset, opened.piece.chunk.size) == 0);
        close_opened(&opened);
    }
    vec_free(&text);
}

Test(reading, the_tail_starts_at_a_whole_line_that_has_a_place_if_one_is_needed)
{
    byte_vec text = numbered_lines();
    for (size_t tail = 7; tail < 200; tail++) {
        struct opened opened;
        open_bytes(&opened, bytes_slice(&text), false,
                   (struct read_request){&small_chunks, .tail_bytes = tail + 20,
                                         .place = tail % 2 ? place_by_number : NULL, .context = &(long){0}});
        cr_assert_eq(claim(&opened), CLAIM_PIECE);
        size_t offset = ((text.count - tail - 20) / NUMBERED_LINE_BYTES + 1) * NUMBERED_LINE_BYTES;
        offset += tail % 2 && text.items[offset] == 't' ? NUMBERED_LINE_BYTES : 0;
        cr_expect(opened.piece.chunk.offset == offset && opened.reading.is_tail, "%zu", tail);
        close_opened(&opened);
    }
    vec_free(&text);
}

Test(reading, a_piece_that_loads_later_can_look_back_and_knows_if_its_file_has_shrunk)
{
    byte_vec text = numbered_lines();
    struct opened opened;
    open_bytes(&opened, bytes_slice(&text), false, (struct read_request){&small_chunks, .any_order = true});
    for (size_t i = 0; i < 4; i++) {
        uint8_t buffer[1000];
        struct slice lines;
        cr_assert(claim(&opened) == CLAIM_PIECE && !opened.piece.loaded && piece_load(&opened.piece));
        size_t offset = opened.piece.chunk.offset;
        bool is_near = offset < sizeof buffer;
        cr_expect_eq(piece_look_back(&opened.piece, buffer, sizeof buffer, &lines),
                     is_near ? LOOK_BACK_ALL : LOOK_BACK_SOME);
        size_t size = is_near ? offset : sizeof buffer / NUMBERED_LINE_BYTES * NUMBERED_LINE_BYTES;
        cr_expect(slice_equals(lines, (struct slice){bytes_slice(&text).bytes + offset - size, size}));
    }
    const struct chunk *chunk = &opened.piece.chunk;
    cr_assert_eq(ftruncate(opened.file.descriptor, (off_t)(chunk->offset + chunk->size - 1)), 0);
    cr_expect_not(piece_is_intact(&opened.piece, true));
    close_opened(&opened);
    vec_free(&text);
}

static struct cut_place cut_before_a_capital(void *context, const struct chunk *lines, size_t checked)
{
    (void)context, (void)checked;
    const uint8_t *capital = memrchr(lines->text, 'R', lines->size);
    return (struct cut_place){capital ? (size_t)(capital - lines->text) : 0};
}

Test(reading, a_pause_holds_back_an_unfinished_record_until_it_is_flushed)
{
    struct opened opened;
    open_bytes(&opened, slice_of("R1\n a\nR2\n b\n half"), false,
               (struct read_request){&small_chunks, .any_order = true, .choose_cut = cut_before_a_capital});
    opened.file.following = true;
    const struct chunk *chunk = &opened.piece.chunk;
    cr_assert_eq(reading_claim(&opened.reading, &opened.piece, false), CLAIM_PIECE);
    cr_expect(slice_equals((struct slice){chunk->text, chunk->size}, slice_of("R1\n a\n")));
    cr_expect_eq(reading_claim(&opened.reading, &opened.piece, false), CLAIM_HOLDING);
    cr_assert_eq(reading_claim(&opened.reading, &opened.piece, true), CLAIM_PIECE);
    cr_expect(slice_equals((struct slice){chunk->text, chunk->size}, slice_of("R2\n b\n")));
    cr_expect_eq(reading_claim(&opened.reading, &opened.piece, false), CLAIM_PAUSED);
    close_opened(&opened);
}
