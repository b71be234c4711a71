/* Between a Commodore BASIC 2.0 listing and a program file. docs/listings.md has the format. */
#ifndef BASIC_TEXT_CBM_LISTING_H
#define BASIC_TEXT_CBM_LISTING_H

#include "basic/text/listing.h"

/* Appends the program as SAVE would write it: the load address, then the linked lines. Its size
 * does not depend on the address. An error names the line. */
bool cbm_listing_to_program(ab_bytes listing, uint16_t load_address, ab_buffer *program,
                            ab_error *error);

/* Appends a program file's lines as a listing in lower case. */
bool cbm_listing_from_program(ab_bytes program, ab_buffer *listing, ab_error *error);

#endif
