/* The CP/M file system of the CPC's discs, in the three formats that AMSDOS knows, and the header
 * that AMSDOS puts before a file.
 *
 * All three have 40 tracks on one side, sectors of 512 bytes, blocks of 1K and 64 directory
 * entries. The formats of other disc systems (ROMDOS, Vortex, ParaDOS) are not read. */
#ifndef MEDIA_AMSDOS_H
#define MEDIA_AMSDOS_H

#include "media/floppy.h"

typedef enum AmsdosFormat { AMSDOS_DATA, AMSDOS_SYSTEM, AMSDOS_IBM } AmsdosFormat;

enum {
    AMSDOS_STEM_SIZE = 8,
    AMSDOS_NAME_SIZE = 11,
    AMSDOS_ENTRIES = 64,
    AMSDOS_ENTRY_SIZE = 32,
    AMSDOS_HEADER_SIZE = 128,
};

/* Stem and extension, each padded with spaces. */
typedef struct AmsdosName {
    uint8_t user;
    uint8_t letters[AMSDOS_NAME_SIZE];
} AmsdosName;

typedef struct AmsdosEntry {
    AmsdosName name;
    bool read_only;
    bool hidden;
    unsigned blocks;
} AmsdosEntry;

typedef struct AmsdosDisc {
    Floppy *floppy;
    AmsdosFormat format;
    uint8_t directory[AMSDOS_ENTRIES][AMSDOS_ENTRY_SIZE];
} AmsdosDisc;

/* Formats a floppy that has nothing on it. Free the floppy either way. */
bool amsdos_format(AmsdosDisc *disc, Floppy *floppy, AmsdosFormat format, ab_error *error);
/* False if the disc has no directory where one of the formats has it. */
bool amsdos_open(AmsdosDisc *disc, Floppy *floppy, ab_error *error);
const char *amsdos_format_name(AmsdosFormat format);
/* Whether the sector that |CPM loads holds anything. */
bool amsdos_has_boot_sector(const Floppy *floppy);

/* The files in the directory's order. Returns their number. */
size_t amsdos_list(const AmsdosDisc *disc, AmsdosEntry entries[AMSDOS_ENTRIES]);
unsigned amsdos_free_blocks(const AmsdosDisc *disc);
/* Appends whole records of 128 bytes; after a failure, those before the fault. */
bool amsdos_read(const AmsdosDisc *disc, const AmsdosName *name, ab_buffer *content,
                 ab_error *error);
/* Takes the entry's name and flags. On failure the disc is unchanged. */
bool amsdos_add(AmsdosDisc *disc, const AmsdosEntry *entry, ab_bytes content, ab_error *error);

/* AMSDOS stores the content of a protected file, but not its header, XORed with these bytes. */
uint8_t amsdos_protection_key(size_t offset);

/* Names. */

static inline uint8_t amsdos_capital(uint8_t letter) {
    return letter >= 'a' && letter <= 'z' ? (uint8_t)(letter - 'a' + 'A') : letter;
}

/* Whether AMSDOS takes the character in a name, once it is in capitals. */
bool amsdos_accepts_letter(uint8_t letter);
/* In user 0, from a host file's name: capitals, cut to size, without what AMSDOS refuses. */
AmsdosName amsdos_name_from_host(const char *path);
/* False for the lower case, control codes and punctuation that keep AMSDOS from opening a file. */
bool amsdos_name_is_valid(const AmsdosName *name);
/* "GAME.BAS", or "GAME" with a blank extension, in the CPC's characters. Returns the length. */
size_t amsdos_name_spell(const AmsdosName *name, uint8_t spelling[AMSDOS_NAME_SIZE + 1]);
/* `extension` has three characters. */
bool amsdos_name_has_extension(const AmsdosName *name, const char *extension);

/* Headers. A tape's header has the same fields. */

enum { AMSDOS_BASIC = 0, AMSDOS_PROTECTED = 1, AMSDOS_BINARY = 2, AMSDOS_ASCII = 0x16 };

typedef struct AmsdosHeader {
    AmsdosName name;
    uint8_t type;
    uint16_t address;
    uint16_t entry;
    uint32_t size; /* of what follows the header */
} AmsdosHeader;

/* A header is known by its checksum alone. */
bool amsdos_parse_header(ab_bytes file, AmsdosHeader *header);
void amsdos_append_header(const AmsdosHeader *header, ab_buffer *file);

#endif
