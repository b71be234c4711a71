/* What the files of the BASIC ROM share. Addresses are the VIC-20's unless said otherwise. */
#ifndef FIRMWARE_CBM_BASIC_PARTS_H
#define FIRMWARE_CBM_BASIC_PARTS_H

#include "basic/dialects/cbm/routines.h"
#include "firmware/cbm/basic/basic_rom.h"

typedef struct BasicRomEntry {
    uint16_t address;
    bool watched;  /* from outside, so the processor has to be seen here */
    unsigned step; /* 0 if the dialect has no name for it */
    BasicRoutine *routine;
} BasicRomEntry;

/* This machine's address for one of the VIC-20's. */
uint16_t basic_rom_address(const BasicRom *rom, uint16_t address);
void basic_rom_install(BasicRom *rom, const BasicRomEntry *entries, size_t count);
void basic_rom_place(BasicRom *rom, uint16_t address, const void *bytes, size_t size);
/* Places this machine's address for `target`, plus `offset`. */
void basic_rom_place_address(BasicRom *rom, unsigned address, uint16_t target, int offset);

void basic_rom_install_tables(BasicRom *rom);
void basic_rom_install_entries(BasicRom *rom);
void basic_rom_install_helpers(BasicRom *rom);
void basic_rom_install_tokenizer(BasicRom *rom);

enum { ROM_CRUNCH = 0xC57C };

#endif
