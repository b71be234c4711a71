/* Between a Commodore BASIC listing and a program file. docs/listings.md has the format. */
#ifndef BASIC_TEXT_CBM_LISTING_H
#define BASIC_TEXT_CBM_LISTING_H

#include "basic/text/listing.h"

/* Appends the program as SAVE would write it: the load address, then the linked lines. Its size
 * does not depend on the address. An error names the line. */
bool cbm_listing_to_program(ab_bytes listing, uint16_t load_address, ab_buffer *program,
                            ab_error *error);

/* The same with the keywords of BASIC 7.0; all else here is for 2.0. */
bool cbm7_listing_to_program(ab_bytes listing, uint16_t load_address, ab_buffer *program,
                             ab_error *error);

/* `lines` is a program without its load address. True if it reaches its end mark. */
bool cbm_lines_are_whole(ab_bytes lines);
/* Appends the whole lines as a listing in lower case. */
void cbm_listing_from_lines(ab_bytes lines, ab_buffer *listing);

#endif
