/* The reader of an index. Damage never gets past the checksums, so here the input is written into sound
 * sectors. */
#include "fuzz.h"
#include "index/choose.h"
#include "index/signature_group.h"

#include <stdio.h>
#include <unistd.h>

static bool read_note(void *file, const struct seek_point *point, byte_vec *note)
{
    return sector_file_read(file, point->note_at, point->note_size, note);
}

static uint64_t take_number(struct slice *data)
{
    uint64_t number = data->size < 2 ? 0 : (uint64_t)(int8_t)data->bytes[0] << data->bytes[1] % 64;
    *data = (struct slice){data->bytes + size_min(data->size, 2), data->size - size_min(data->size, 2)};
    return number;
}

static void write_index(struct slice data, int descriptor)
{
    static struct signature signatures[4];
    struct stored_index index = {sector_file_begin(dup(descriptor)), .path = memory_string("/log")};
    size_t blocks = 1 + data.bytes[0] % COUNT_OF(signatures);
    size_t points = data.bytes[0] / COUNT_OF(signatures) % 4;
    sector_file_append(&index.file, data);
    memset(signatures, data.bytes[1], sizeof signatures);
    vec_push(&index.groups, signature_group_write(&index.file, signatures, blocks) +
                                (data.bytes[2] & 1 ? take_number(&data) : 0));
    take_number(&data);
    index.head.identity.size = take_number(&data);
    index.head.identity.written = take_number(&data);
    index.head.text_size = take_number(&data);
    index.head.next_line = take_number(&data);
    index.head.bom_size = take_number(&data);
    for (uint64_t words[sizeof(struct block) / sizeof(uint64_t)]; index.blocks.count < blocks;) {
        for (size_t i = 0; i < COUNT_OF(words); i++)
            words[i] = take_number(&data);
        vec_push(&index.blocks, (struct block){words[0], words[1], words[2], words[3], (int64_t)words[4],
                                               (int64_t)words[5], words[6]});
    }
    for (uint64_t words[6]; index.points.all.count < points;) {
        for (size_t i = 0; i < COUNT_OF(words); i++)
            words[i] = take_number(&data);
        vec_push(&index.points.all,
                 (struct seek_point){words[0], words[1], (unsigned)words[2], (enum seek_kind)(words[3] % 4),
                                     words[4], (size_t)words[5]});
    }
    require(stored_index_write(&index));
    stored_index_free(&index);
}

void fuzz_index(struct slice data)
{
    FILE *file = tmpfile();
    struct stored_index index;
    require(file);
    write_index(data, fileno(file));
    if (stored_index_open(&index, dup(fileno(file))) == INDEX_READ && stored_index_read_tables(&index)) {
        struct query_requirements required = {.is_in_range = data.bytes[3] & 1};
        struct stretches stretches = {0};
        struct error error;
        vec_push(&required.lines, (struct line_requirement){requirement_string(&required.arena, data)});
        index_choose(&index,
                     &(struct index_question){&required,
                                              {{0}, {1 << 20}},
                                              .reads_times = true,
                                              .has_records = data.bytes[3] & 2,
                                              data.bytes[3] / 4 % 4,
                                              data.bytes[3] / 16,
                                              .line_limit = 1 << 20},
                     &stretches);
        for (size_t i = 0; i < stretches.all.count; i++)
            require(stretches.all.items[i].start < stretches.all.items[i].end &&
                    (i == 0 || stretches.all.items[i - 1].end < stretches.all.items[i].start));
        index.points.descriptor = fileno(file);
        index.points.read_note = read_note;
        index.points.context = &index.file;
        struct source *text =
            index.points.all.count ? seek_points_open(&index.points, index.points.size / 2, &error) : NULL;
        if (text)
            source_peek(text, 1);
        source_close(text);
        vec_free(&stretches.all);
        query_requirements_free(&required);
    }
    stored_index_free(&index);
    fclose(file);
}
