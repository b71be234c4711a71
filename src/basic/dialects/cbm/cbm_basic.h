/* Commodore BASIC 2.0 on the engine, for a 6502 with a Commodore KERNAL.
 *
 * Program, variables, arrays, strings, loops and calls lie in guest memory as the original keeps
 * them. Input and output go through the KERNAL's jump table. The six vectors from $0300 and USR's
 * are honoured. A patched CHRGET is called for the first character of a typed line, of a statement
 * and of an operand; other characters are read directly.
 *
 * The firmware gives the public routines their addresses and lays out the ROM's tables. */
#ifndef BASIC_DIALECTS_CBM_CBM_BASIC_H
#define BASIC_DIALECTS_CBM_CBM_BASIC_H

#include "basic/engine.h"

/* What differs between machines. */
typedef struct CbmBasicLayout {
    uint16_t rom;      /* the start of the BASIC ROM */
    uint16_t usr_jump; /* the JMP instruction that USR calls */
    /* Data in BASIC's share of the KERNAL ROM. */
    uint16_t chrget_image;
    uint16_t bytes_free_text;
    uint16_t banner_text;
    uint16_t default_vectors;
    /* While the KERNAL's own STOP routine is in its vector, it is called only for this key row. */
    uint16_t stop_routine;
    uint8_t stop_row;
    uint8_t print_zone; /* the columns between PRINT's commas */
    Number (*read_accumulator)(Guest *guest);
    void (*write_accumulator)(Guest *guest, Number value);
} CbmBasicLayout;

/* No more descriptors than this fit into memory. */
enum { CBM_MAX_STRINGS = 0x10000 / 3 };

typedef struct CbmBasic {
    Basic engine; /* comes first, so that routines get from it to the rest */
    const CbmBasicLayout *layout;
    /* Valid during a run of the engine. */
    BasicValue value_in_guest;
    enum { CBM_CHRGET_UNKNOWN, CBM_CHRGET_PLAIN, CBM_CHRGET_PATCHED } chrget;
    uint32_t strings_by_address[CBM_MAX_STRINGS]; /* the garbage collector's scratch */
} CbmBasic;

/* Installs the private steps. */
void cbm_basic_init(CbmBasic *cbm, Guest *guest, const CbmBasicLayout *layout, bool turbo);

#endif
