/* The directory and the blocks of the command's drive. The drive's parameters decide the layout, so
 * a program may poke a format of its own. A failure ends the command.
 *
 * Discs are changed unannounced. So unless a file is open on the drive, each command logs the disc
 * in anew: its first search goes through the whole directory, and notes the blocks in use and a
 * checksum of each record. */
#ifndef FIRMWARE_CPC_AMSDOS_DIRECTORY_H
#define FIRMWARE_CPC_AMSDOS_DIRECTORY_H

#include "firmware/cpc/amsdos/messages.h"
#include "firmware/cpc/amsdos/names.h"
#include "firmware/cpc/amsdos/records.h"

enum { RECORDS_IN_EXTENT = 128, FREE_ENTRY = 0 };

/* Makes it the command's drive. Keeps no registers. */
void directory_select(CpcOs *os, unsigned number, uint16_t resume);
/* The same for the drive of an open file. */
void directory_select_for(CpcOs *os, unsigned fcb);
bool directory_is_logged_in(CpcOs *os);
uint16_t directory_parameter(CpcOs *os, unsigned offset);

/* A search resumes with the carry set and HL at an entry that matches, or with it clear at the end.
 * It keeps its place in BC and DE. `name` is a parsed name, an FCB or FREE_ENTRY. */
void directory_find_first(CpcOs *os, uint16_t name, uint16_t resume);
void directory_find_next(CpcOs *os, uint16_t resume);
/* Writes the entry that was found last, and keeps the search's place. */
void directory_write_entry(CpcOs *os, uint16_t resume);
/* The same, once it has freed the entry at HL and its blocks. */
void directory_erase_entry(CpcOs *os, uint16_t resume);
bool directory_entry_is(CpcOs *os, unsigned entry, unsigned flag_offset);

/* Blocks. A slot is a place in an entry's list of them. */

unsigned directory_slots(CpcOs *os);
unsigned directory_block(CpcOs *os, unsigned entry, unsigned slot);
/* False if the disc is full. */
bool directory_allocate(CpcOs *os, unsigned entry, unsigned slot);
void directory_release_blocks(CpcOs *os, unsigned entry);
unsigned directory_free_kilobytes(CpcOs *os);
unsigned directory_entry_kilobytes(CpcOs *os, unsigned entry);

/* Records of a file. */

/* Whether the entry's extent, or the group of extents that it stands for, is the record's. */
bool directory_entry_covers(CpcOs *os, unsigned entry, unsigned record);
unsigned directory_slot_of(CpcOs *os, unsigned record);
/* Moves a record that the entry has a block for, from or to `address`. Keeps BC, DE and HL. */
void directory_move_record(CpcOs *os, unsigned entry, unsigned record, unsigned address,
                           unsigned how, uint16_t resume);

#endif
