#include "firmware/cpc/parts.h"

void os_install_tape(CpcOs *os) {
    (void)os;
}
