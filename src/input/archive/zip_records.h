/* The layout of a zip file: the size of each record, and the offsets of its fields. */
#pragma once

/* The header before a member's data. LENGTHS are those of the name and the extra field that follow it. */
enum { LOCAL_BYTES = 30, LOCAL_VERSION = 4, LOCAL_FLAGS = 6, LOCAL_PACKED_SIZE = 18, LOCAL_LENGTHS = 26 };

/* A member's entry in the directory. LENGTHS are those of its name, extra field and comment. */
enum {
    ENTRY_BYTES = 46,
    ENTRY_FLAGS = 8,
    ENTRY_METHOD = 10,
    ENTRY_CHECKSUM = 16,
    ENTRY_PACKED_SIZE = 20,
    ENTRY_SIZE = 24,
    ENTRY_LENGTHS = 28,
    ENTRY_OFFSET = 42
};

/* The record at the end. SIZE and OFFSET are the directory's. */
enum { END_BYTES = 22, END_DISK = 4, END_COUNT = 10, END_SIZE = 12, END_OFFSET = 16, END_COMMENT = 20 };

/* Zip64's wider form of that, and the locator that follows it. */
enum { WIDE_BYTES = 56, WIDE_DISK = 16, WIDE_COUNT = 32, WIDE_SIZE = 40, WIDE_OFFSET = 48 };
enum { LOCATOR_BYTES = 20 };

enum { FLAG_ENCRYPTED = 1, FLAG_SIZES_FOLLOW = 8, FLAG_UTF8 = 0x800 };
enum { METHOD_DEFLATE = 8 };
