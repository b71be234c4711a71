#include "firmware/cpc/parts.h"

void os_install_sound(CpcOs *os) {
    (void)os;
}

void sound_serve_interrupt(CpcOs *os) {
    (void)os;
}
