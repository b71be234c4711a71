#include "firmware/cpc/parts.h"

void os_install_font(CpcOs *os) {
    (void)os;
}
