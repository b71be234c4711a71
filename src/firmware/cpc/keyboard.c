#include "firmware/cpc/parts.h"

void os_install_keyboard(CpcOs *os) {
    (void)os;
}
