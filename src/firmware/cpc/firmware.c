#include "firmware/cpc/firmware.h"

#include "firmware/cpc/parts.h"

enum { ROM_SIZE = 0x4000 };

void cpc_firmware_init(CpcFirmware *firmware, Guest *guest, CpcModel model, bool turbo,
                       CpcRoms roms) {
    CpcOs *os = &firmware->os;
    *os = (CpcOs){.guest = guest, .cpu = guest_z80_cpu(guest), .model = model, .turbo = turbo};
    guest_add_rom(guest, 0, roms.lower, ROM_SIZE, true);
    os_install_kernel(os);
    os_install_machine_pack(os);
    os_install_keyboard(os);
    os_install_sound(os);
    os_install_screen(os);
    os_install_text(os);
    os_install_graphics(os);
    os_install_font(os);
    os_install_tape(os);
    os_install_editor(os);
    os_install_maths(os);

    guest_add_rom(guest, OS_UPPER_ROM, roms.amsdos, ROM_SIZE, true);
    amsdos_rom_install(os);

    guest_add_rom(guest, OS_UPPER_ROM, roms.basic, ROM_SIZE, true);
    cpc_basic_rom_install(&firmware->basic, os);
}
