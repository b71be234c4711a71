/* Original ROMs, known by size and CRC-32. */
#ifndef ACHTBIT_ROMS_H
#define ACHTBIT_ROMS_H

#include "achtbit/model.h"

typedef struct ab_rom_info {
    const char *name;  /* "vic20-kernal-pal"; fit for a file name */
    const char *model; /* "vic20", or "drive" */
    const char *title; /* "KERNAL, PAL (901486-07)" */
    size_t size;
    uint32_t crc32;
    bool is_joined; /* only two other known ROMs, one after the other */
} ab_rom_info;

/* NULL past the last known ROM. */
const ab_rom_info *ab_rom_at(size_t index);
/* NULL if the bytes are no known ROM. */
const ab_rom_info *ab_rom_identify(ab_bytes image);

enum { AB_MAX_NEEDED_ROMS = 16 };

/* The ROMs that the original firmware of this configuration uses. Returns their number. */
size_t ab_roms_needed(const ab_config *config, const ab_rom_info *needed[AB_MAX_NEEDED_ROMS]);
/* Further ROMs that it uses if they are in the set: those of its disk drives. */
size_t ab_roms_wanted(const ab_config *config, const ab_rom_info *wanted[AB_MAX_NEEDED_ROMS]);

typedef struct ab_rom_set ab_rom_set;

ab_rom_set *ab_rom_set_create(void);
void ab_rom_set_destroy(ab_rom_set *set);
/* Keeps a copy if the image is a known ROM, and says which it is; else NULL. An image of two
 * known ROMs, one after the other, counts as those two as well. */
const ab_rom_info *ab_rom_set_add(ab_rom_set *set, ab_bytes image);
/* Empty if the set lacks that ROM or is NULL. */
ab_bytes ab_rom_set_get(const ab_rom_set *set, const ab_rom_info *rom);

#endif
