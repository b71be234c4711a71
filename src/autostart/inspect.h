/* Tells a file's format from its content, checks that it is whole, and unpacks what it holds. */
#ifndef AUTOSTART_INSPECT_H
#define AUTOSTART_INSPECT_H

#include "achtbit/autostart.h"
#include "media/cbm_program.h"

typedef enum Family { FAMILY_NONE, FAMILY_CBM, FAMILY_CPC } Family;

typedef enum FileFormat {
    FORMAT_PRG,
    FORMAT_P00,
    FORMAT_LISTING,
    FORMAT_D64, /* and the other Commodore disks */
    FORMAT_T64,
    FORMAT_TAP,
    FORMAT_CRT,
    FORMAT_CARTRIDGE,
    FORMAT_DSK,
    FORMAT_CDT,
    FORMAT_WAV,
    FORMAT_CPC_TAP,
    FORMAT_SNA,
    FORMAT_AMSDOS,
    FORMAT_CPC_LISTING,
    FORMAT_CPC_ROM,
    FORMAT_STATE,
    FORMAT_FOLDER,
    FORMAT_COUNT,
} FileFormat;

typedef struct FormatFacts {
    const char *name;
    const char *title;
    Family family;
    bool is_tape;
} FormatFacts;

extern const FormatFacts format_facts[FORMAT_COUNT];

/* A file on a Commodore disk or tape. A program or listing is its own only member. */
typedef struct Member {
    CbmName name;
    char type[12];
    int32_t blocks;    /* -1 if not on a disk */
    ab_buffer content; /* a program with its load address; a listing tokenised */
    bool is_program;
    bool damaged;
} Member;

/* What a C128 finds in a disk's boot sector. */
typedef enum BootSector { BOOT_NONE, BOOT_PROGRAM, BOOT_CPM } BootSector;

typedef struct Inspection {
    const ab_file *file;
    const char *name; /* never NULL */
    FileFormat format;
    const char *machine;        /* NULL if nothing tells */
    const char *machine_reason; /* may be NULL */
    BootSector boot_sector;
    bool is_large_disk; /* for a 1571 or 1581 */
    Member *members;
    size_t member_count;
    struct CpcContents *cpc; /* in place of members, for the CPC's formats */
} Inspection;

/* `family` is that of the machine, if known. Free the inspection either way. */
bool inspect_file(const ab_file *file, Family family, Inspection *inspection, ab_error *error);
void inspection_free(Inspection *inspection);
/* cbm_inspect.c */
bool cbm_unpack(Inspection *inspection, ab_error *error);

static inline bool format_is_program(FileFormat format) {
    return format == FORMAT_PRG || format == FORMAT_P00 || format == FORMAT_LISTING;
}

static inline bool format_is_tape(FileFormat format) {
    return format_facts[format].is_tape;
}

static inline bool format_is_cartridge(FileFormat format) {
    return format == FORMAT_CRT || format == FORMAT_CARTRIDGE;
}

typedef struct NameText {
    char text[CBM_NAME_SIZE * 4 + 1];
} NameText;

/* A guest's name as UTF-8 without control codes. */
NameText inspect_name_text(ab_bytes name);

/* formats.c: the format alone. The file may yet turn out to be damaged. */
bool inspect_format(const char *name, ab_bytes content, Family family, FileFormat *format,
                    ab_error *error);

#endif
