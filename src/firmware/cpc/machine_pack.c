#include "firmware/cpc/parts.h"

void os_install_machine_pack(CpcOs *os) {
    (void)os;
}
