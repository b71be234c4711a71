#include "firmware/cpc/kernel.h"

#include "firmware/cpc/parts.h"

static void kl_bank_switch(CpcOs *os) {
    uint8_t bank = os->cpu->a;
    os->cpu->a = kernel_read(os, KERNEL_RAM_BANK);
    kernel_write(os, KERNEL_RAM_BANK, bank);
    os_out(os, PORT_GATE_ARRAY, RAM_BANK_COMMAND | bank);
    os_spend(os, 21);
}

void os_install_kernel(CpcOs *os) {
    guest_reserve_debt_address(os->guest, os_step(STEP_DEBT));
    kernel_install_restarts(os);
    kernel_install_events(os);
    kernel_install_interrupt(os);
    kernel_install_extensions(os);
    kernel_install_start(os);
    if (os->model == CPC_6128) {
        os_install_entries(os, &(OsRow){KL_BANK_SWITCH, kl_bank_switch}, 1);
    }
}
