/* What a file is, and how to start it. Files are known by their content; a name is only a hint. */
#ifndef ACHTBIT_AUTOSTART_H
#define ACHTBIT_AUTOSTART_H

#include "achtbit/media.h"

typedef struct ab_file {
    const char *name; /* may be a path: folder names carry hints too */
    ab_bytes content;
    const ab_folder *folder; /* instead of content: a host folder, to be served as a disk */
    bool write_protected;
} ab_file;

/* All text below is UTF-8 without control codes. */
typedef struct ab_file_field {
    const char *key; /* "load_address"; fit for JSON */
    char text[96];   /* "$1001" */
    bool is_number;
    uint32_t number;
} ab_file_field;

/* A file on a disk or tape, or a chip of a cartridge. */
typedef struct ab_file_entry {
    char name[96];
    /* "prg", "rom", "basic". "*prg" was not closed, "prg<" is locked, and "(basic)" is hidden. */
    char type[12];
    uint32_t size;        /* bytes */
    int32_t blocks;       /* as the directory has it; -1 if not on a disk */
    int32_t load_address; /* -1 if it has none */
} ab_file_entry;

enum { AB_MAX_FILE_FIELDS = 12 };

typedef struct ab_file_info {
    const char *format;  /* mostly the usual extension: "prg", "bas", "dsk", "state" */
    const char *title;   /* "1541 disk image" */
    const char *machine; /* "vic20", or one that is not emulated: "c64"; NULL if nothing tells */
    size_t size;
    ab_file_field fields[AB_MAX_FILE_FIELDS];
    size_t field_count;
    ab_file_entry *entries;
    size_t entry_count;
} ab_file_info;

/* False for a file that is empty, cut off or of no known format; then there is nothing to free. */
bool ab_file_describe(const ab_file *file, ab_file_info *info, ab_error *error);
void ab_file_info_free(ab_file_info *info);

enum { AB_MAX_CHOSEN_FILES = 4 };

/* Picks what to start among the members of an archive: one file, two disks, or a cartridge's parts.
 * Returns how many indices are in `chosen`; 0, with an error, if no member can be started. */
size_t ab_choose_files(const ab_file *members, size_t count, size_t chosen[AB_MAX_CHOSEN_FILES],
                       ab_error *error);

typedef struct ab_start ab_start;

/* Plans the start of `files`, which must outlive the plan; there may be none. What `wanted` sets,
 * the model included, is kept, and the rest is guessed. A program is started, else the first disk
 * or tape. Without `autostart`, media are inserted and a program is put into memory, but nothing is
 * typed. A state is refused: it is for ab_machine_restore. On failure `*culprit` is the index of
 * the file at fault, or `count` if none is. */
ab_start *ab_start_plan(const ab_file *files, size_t count, const ab_config *wanted, bool autostart,
                        size_t *culprit, ab_error *error);
void ab_start_destroy(ab_start *start);
/* What to give ab_machine_create. */
const ab_config *ab_start_config(const ab_start *start);
/* A guess and its reason: "ram=3k: the program loads at $0401". NULL past the last. */
const char *ab_start_guess(const ab_start *start, size_t index);
/* The slot that a file goes into; NULL for one that goes into memory, or onto a disc made there. */
const char *ab_start_slot(const ab_start *start, size_t file);
/* False if a cartridge, ROM or snapshot takes over, so that BASIC's prompt may never come. */
bool ab_start_shows_prompt(const ab_start *start);
/* Inserts the media into a newly made machine, and queues what is to be loaded and typed. */
bool ab_start_apply(const ab_start *start, ab_machine *machine, size_t *culprit, ab_error *error);

#endif
