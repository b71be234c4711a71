/* Finds original ROMs by their content, under any names, in subfolders and in archives. */
#ifndef HOST_ROM_SEARCH_H
#define HOST_ROM_SEARCH_H

#include "achtbit/roms.h"
#include "host/files.h"

enum { MAX_ROM_SEARCH_DEPTH = 8, MAX_ROM_SEARCH_ENTRIES = 100000 };

/* Hears of every copy of a known ROM. False ends the search. */
typedef bool RomVisitor(void *visitor, const ab_rom_info *rom, ab_bytes image, const char *path);

/* Searches a folder, a file or an archive, in the order of the names. False if the visitor ended
 * the search. */
bool rom_search(const char *path, RomVisitor *visit, void *visitor);

typedef struct RomPlaces {
    Path paths[2];
    size_t count;
} RomPlaces;

/* `chosen`, or if that is NULL the environment's ACHTBIT_ROMS; then the folder of imported ROMs.
 * False, with a message, if `chosen` does not exist. */
bool rom_places(RomPlaces *places, const char *chosen);
bool rom_import_folder(Path *folder, ab_error *error);

/* Collects what the configuration needs, and tells the user what is missing if that matters: when
 * the original firmware is required, which fails, or when a set is there in part. On success
 * `*roms` is the caller's to destroy. */
bool roms_collect(const ab_config *config, const char *chosen, ab_rom_set **roms);

#endif
