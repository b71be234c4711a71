/* The CPC's part of inspecting a file. */
#ifndef AUTOSTART_CPC_INSPECT_H
#define AUTOSTART_CPC_INSPECT_H

#include "autostart/inspect.h"
#include "media/amsdos.h"
#include "media/cpc_records.h"
#include "media/sna.h"

/* A file on a disc or tape. A single file or a listing is its own only one. */
typedef struct CpcFile {
    AmsdosEntry entry;
    char name[CPC_TAPE_NAME_SIZE * 4 + 1]; /* UTF-8 without control codes */
    bool has_header;
    AmsdosHeader header; /* without one, only the size */
    ab_buffer content;   /* as a disc holds it; empty on a tape */
    bool damaged;
} CpcFile;

typedef enum CpcRomKind { CPC_ROM_LOWER, CPC_ROM_LANGUAGE, CPC_ROM_EXPANSION } CpcRomKind;

typedef struct CpcContents {
    CpcFile files[AMSDOS_ENTRIES];
    size_t file_count;
    /* Each format fills in one of the following. */
    Floppy floppy;
    AmsdosDisc disc; /* its floppy is NULL if there is no directory */
    unsigned tape_seconds;
    Sna snapshot;
    CpcRomKind rom_kind;
    const char *keyword; /* one that marks a listing as Locomotive BASIC, or NULL */
} CpcContents;

/* `for_cpc` says that the machine is known to be one, which settles what has no signature. */
bool cpc_recognise(const char *name, ab_bytes content, bool for_cpc, FileFormat *format);
bool cpc_unpack(Inspection *inspection, ab_error *error);
void cpc_contents_free(CpcContents *contents);

/* cpc_listing.c */
/* The first word of the listing that only Locomotive BASIC has, or NULL. */
const char *cpc_listing_keyword(ab_bytes file);
/* Appends the listing as BASIC would have saved it as ASCII. */
bool cpc_listing_to_ascii(ab_bytes file, ab_buffer *ascii, ab_error *error);

/* cpc_boot.c */
/* Whether |CPM is the way to start the disc, and why; else NULL. */
const char *cpc_boot_reason_for_cpm(const CpcContents *contents);
/* The file to run and the reason, or NULL. `image_name` is the host's name for the disc. */
const CpcFile *cpc_boot_choose(const CpcContents *contents, const char *image_name,
                               const char **reason);
bool cpc_file_is_basic(const CpcFile *file);
bool cpc_file_can_run(const CpcFile *file);

#endif
