#include "logs/fields/json_check.h"

#include "base/ascii.h"
#include "base/limits.h"
#include "logs/time/scan.h"
#include "regex/symbol.h"

static void skip_spaces(struct scanner *scanner)
{
    while (scanner->at < scanner->end && ascii_among(*scanner->at, " \t\r\n"))
        scanner->at++;
}

static bool skip_digits(struct scanner *scanner)
{
    size_t count = scan_count_digits(scanner, SIZE_MAX);
    scanner->at += count;
    return count > 0;
}

static bool skip_number(struct scanner *scanner)
{
    scan_byte(scanner, '-');
    if (!(scan_byte(scanner, '0') || skip_digits(scanner)) ||
        (scan_byte(scanner, '.') && !skip_digits(scanner)))
        return false;
    if (!scan_byte(scanner, 'e') && !scan_byte(scanner, 'E'))
        return true;
    if (!scan_byte(scanner, '+'))
        scan_byte(scanner, '-');
    return skip_digits(scanner);
}

static bool skip_escape(struct scanner *scanner)
{
    if (!scan_byte(scanner, 'u'))
        return scanner->at < scanner->end && ascii_among(*scanner->at++, "\"\\/bfnrt");
    for (int i = 0; i < 4; i++)
        if (scanner->at == scanner->end || !ascii_among(*scanner->at++, "0123456789abcdefABCDEF"))
            return false;
    return true;
}

static bool skip_string(struct scanner *scanner)
{
    if (!scan_byte(scanner, '"'))
        return false;
    while (!scan_byte(scanner, '"'))
        if (scan_byte(scanner, '\\') ? !skip_escape(scanner)
                                     : scanner->at == scanner->end || *scanner->at++ < ' ')
            return false;
    return true;
}

static bool skip_value(struct scanner *scanner, size_t depth);

/* Skips from after the opening bracket to after the closing one. */
static bool skip_members(struct scanner *scanner, uint8_t closer, size_t depth)
{
    skip_spaces(scanner);
    if (scan_byte(scanner, closer))
        return true;
    do {
        skip_spaces(scanner);
        if (closer == '}' && !skip_string(scanner))
            return false;
        skip_spaces(scanner);
        if ((closer == '}' && !scan_byte(scanner, ':')) || !skip_value(scanner, depth))
            return false;
    } while (scan_byte(scanner, ','));
    return scan_byte(scanner, closer);
}

static bool skip_value(struct scanner *scanner, size_t depth)
{
    skip_spaces(scanner);
    if (scanner->at == scanner->end || depth > LIMIT_JSON_DEPTH)
        return false;
    bool good = scan_byte(scanner, '{')   ? skip_members(scanner, '}', depth + 1)
                : scan_byte(scanner, '[') ? skip_members(scanner, ']', depth + 1)
                : *scanner->at == '"'     ? skip_string(scanner)
                                          : scan_text(scanner, "true") || scan_text(scanner, "false") ||
                                            scan_text(scanner, "null") || skip_number(scanner);
    skip_spaces(scanner);
    return good;
}

bool json_is_valid(struct slice text)
{
    struct scanner scanner = scanner_of(text);
    return skip_value(&scanner, 0) && scanner.at == scanner.end && utf8_is_valid(text);
}
