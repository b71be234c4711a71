/* The machine pack's hardware access, for the other parts of the lower ROM. None charges time. */
#ifndef FIRMWARE_CPC_MACHINE_PACK_H
#define FIRMWARE_CPC_MACHINE_PACK_H

#include "firmware/cpc/os.h"

enum {
    PORT_GATE_ARRAY = 0x7F00,
    PORT_CRTC_SELECT = 0xBC00,
    PORT_CRTC_DATA = 0xBD00,
    PORT_ROM_SELECT = 0xDF00,
    PORT_PRINTER = 0xEF00,
    PORT_PPI_A = 0xF400,
    PORT_PPI_B = 0xF500,
    PORT_PPI_C = 0xF600,
    PORT_PPI_CONTROL = 0xF700,
};

bool mc_in_flyback(CpcOs *os);
void mc_set_mode(CpcOs *os, unsigned mode);
/* `base` is the high byte of the screen's address. */
void mc_set_screen_offset(CpcOs *os, uint8_t base, uint16_t offset);
/* `colours` is the guest address of the border's hardware colour, which the inks' follow. */
void mc_set_inks(CpcOs *os, uint16_t colours);
/* All inks get the first ink's colour. */
void mc_clear_inks(CpcOs *os, uint16_t colours);
void mc_write_sound_register(CpcOs *os, unsigned number, unsigned value);

#endif
