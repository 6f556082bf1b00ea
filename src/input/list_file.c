#include "input/list_file.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "input/decode/recode.h"
#include "input/text.h"
#include "regex/symbol.h"

static bool replace_with(byte_vec *list, struct source *decoded)
{
    list->count = 0;
    bool good = source_read_all(decoded, list);
    source_close(decoded);
    return good;
}

static bool ends_line(const byte_vec *list, size_t at)
{
    return at == list->count || list->items[at] == '\n';
}

static void drop_line_end_crs(byte_vec *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i] != '\r' ||
            !ends_line(list, i + 1 + (i + 1 < list->count && list->items[i + 1] == '\r')))
            list->items[kept++] = list->items[i];
    list->count = kept;
}

bool list_file_read(const char *path, bool decodes, const char *encoding, byte_vec *list, struct error *error)
{
    bool inherited = strcmp(path, "-") == 0;
    int descriptor = inherited ? STDIN_FILENO : file_open(path, O_RDONLY);
    struct file_source file;
    bool good = (descriptor >= 0 && file_source_init(&file, descriptor, inherited, error)) ||
                error_set(error, "%s", strerror(errno));
    if (good) {
        struct text text;
        struct text_rules rules = {.decodes = decodes,
                                   .skips_bom = decodes,
                                   .unmarked_utf16 = decodes,
                                   .crs = decodes,
                                   .terminator = '\n'};
        text_open(&text, &file.source, &file, &rules);
        good = replace_with(list, text.source);
    }
    if (descriptor >= 0 && !inherited)
        close(descriptor);
    if (good && encoding && !utf8_is_valid(bytes_slice(list))) {
        struct source stored = source_of_bytes(bytes_slice(list), error);
        good = replace_with(list, recode_iconv(&stored, encoding));
    }
    if (good && decodes && memchr(bytes_slice(list).bytes, '\r', list->count))
        drop_line_end_crs(list);
    return good;
}
