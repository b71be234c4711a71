#include "firmware/cpc/parts.h"

void os_install_graphics(CpcOs *os) {
    (void)os;
}
