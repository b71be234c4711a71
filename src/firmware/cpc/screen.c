#include "firmware/cpc/parts.h"

void os_install_screen(CpcOs *os) {
    (void)os;
}
