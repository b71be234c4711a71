/* File names as programs give them: "15B:STEM.EXT". */
#ifndef FIRMWARE_CPC_AMSDOS_NAMES_H
#define FIRMWARE_CPC_AMSDOS_NAMES_H

#include "firmware/cpc/amsdos/steps.h"

/* Offsets in a parsed name, which is also a pattern for directory entries from FCB_ENTRY on. */
enum {
    NAME_LETTERS = FCB_ENTRY + ENTRY_NAME,
    NAME_EXTENSION = FCB_ENTRY + ENTRY_EXTENSION,
    NAME_EXTENT = FCB_ENTRY + ENTRY_EXTENT,
    NAME_SIZE = 16,
};

typedef enum NameKind {
    NAME_TO_OPEN, /* may leave the extension open */
    NAME_EXACT,
    NAME_PATTERN,        /* with wildcards */
    NAME_PATTERN_OR_ALL, /* a missing name stands for *.* */
} NameKind;

typedef struct GuestString {
    uint16_t address;
    uint8_t length;
} GuestString;

/* Fills the name at `target`. False if the text is none. */
bool name_parse(CpcOs *os, GuestString text, NameKind kind, uint16_t target);
/* `extension` has three characters. Flags in the letters at `address` do not count. */
bool name_has_extension(CpcOs *os, unsigned address, const char *extension);

/* The parameters of a bar command count from the last, at 0. */
uint16_t command_parameter(CpcOs *os, unsigned index);
GuestString command_string(CpcOs *os, unsigned index);

#endif
