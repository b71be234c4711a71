#include "firmware/cpc/parts.h"

void os_install_editor(CpcOs *os) {
    (void)os;
}
