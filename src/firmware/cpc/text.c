#include "firmware/cpc/parts.h"

void os_install_text(CpcOs *os) {
    (void)os;
}
