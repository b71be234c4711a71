#include "firmware/cpc/parts.h"

void os_install_maths(CpcOs *os) {
    (void)os;
}
