#include "firmware/cpc/parts.h"

void os_install_kernel(CpcOs *os) {
    (void)os;
}
