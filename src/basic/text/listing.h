/* Reads a program's text as people save it, whatever the dialect.
 *
 * The file may be UTF-8, UTF-16 or Windows-1252 (which includes Latin-1), with or without a
 * byte-order mark and with any line end; a Ctrl-Z ends it. Blank lines and white space around a
 * line do not count, tabs are spaces, and a line that starts with # ; or ! is a comment. So are
 * BASIC's prompt, a lone LIST or RUN, and a NEW in front of the program. Lines take effect as if
 * typed: they are sorted, a number used again replaces its line, and a number alone deletes it. */
#ifndef BASIC_TEXT_LISTING_H
#define BASIC_TEXT_LISTING_H

#include "core/base.h"

typedef struct ListingLine {
    uint32_t number;
    size_t file_line; /* counted from 1, for messages */
    ab_bytes text;    /* valid UTF-8: what follows the number and its spaces */
} ListingLine;

typedef struct Listing {
    ListingLine *lines;
    size_t line_count;
    ab_buffer text; /* which the lines point into */
} Listing;

/* True if the file is text and has a line that starts with a number. */
bool listing_detect(ab_bytes file);
/* On failure there is nothing to free. */
bool listing_read(Listing *listing, ab_bytes file, uint32_t max_line_number, ab_error *error);
void listing_free(Listing *listing);

/* Says that the machine lacks a character, and is false. */
bool listing_fail_for_character(uint32_t character, ab_error *error);

#endif
