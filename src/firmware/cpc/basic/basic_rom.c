#include "firmware/cpc/basic/basic_rom.h"

void cpc_basic_rom_install(CpcBasicRom *rom, CpcOs *os) {
    rom->os = os;
    guest_place(os->guest, OS_UPPER_ROM, (uint8_t[]){0x80, 0, 0, 0, 0x08, 0xC0, 0x18, 0xFE, 0}, 9);
}
