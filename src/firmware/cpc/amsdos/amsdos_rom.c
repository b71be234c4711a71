#include "firmware/cpc/amsdos/amsdos_rom.h"

void amsdos_rom_install(CpcOs *os) {
    guest_place(os->guest, OS_UPPER_ROM, (uint8_t[]){0x80, 0, 0, 0, 0x06, 0xC0, 0}, 7);
}
