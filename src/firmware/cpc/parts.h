/* The parts of the lower ROM. Each installs its entries, steps and tables. */
#ifndef FIRMWARE_CPC_PARTS_H
#define FIRMWARE_CPC_PARTS_H

#include "firmware/cpc/os.h"

void os_install_kernel(CpcOs *os);
void os_install_machine_pack(CpcOs *os);
void os_install_keyboard(CpcOs *os);
void os_install_sound(CpcOs *os);
void os_install_screen(CpcOs *os);
void os_install_text(CpcOs *os);
void os_install_graphics(CpcOs *os);
void os_install_font(CpcOs *os);
void os_install_tape(CpcOs *os);
void os_install_editor(CpcOs *os);
void os_install_maths(CpcOs *os);

/* The sound manager's share of each of the 300 interrupts a second. It may kick events. */
void sound_serve_interrupt(CpcOs *os);

#endif
