#include "firmware/cbm/firmware.h"

#include "firmware/cbm/parts.h"
#include "firmware/cbm/rs232.h"
#include "firmware/cbm/vic20/layout.h"

static void init_kernal(Kernal *kernal, const KernalSetup *setup, const KernalLayout *layout) {
    *kernal = (Kernal){
        .guest = setup->guest,
        .cpu = guest6502_cpu(setup->guest),
        .layout = layout,
        .serial_bus = setup->serial_bus,
        .tape_deck = setup->tape_deck,
        .ntsc = setup->ntsc,
        .turbo = setup->turbo,
    };
    for (unsigned label = 0; label < LABEL_COUNT; label++) {
        kernal->addresses[label] =
            label < LABEL_FIRST_PRIVATE
                ? layout->addresses[label]
                : (uint16_t)(layout->first_private_address + label - LABEL_FIRST_PRIVATE);
    }
    guest_reserve_debt_address(kernal->guest, kernal_address(kernal, LABEL_DEBT));

    kernal_install_system(kernal);
    kernal_install_interrupts(kernal);
    kernal_install_clock(kernal);
    kernal_install_keyboard(kernal);
    kernal_install_screen(kernal);
    kernal_install_editor(kernal);
    kernal_install_line_input(kernal);
    kernal_install_messages(kernal);
    kernal_install_channels(kernal);
    kernal_install_serial(kernal);
    kernal_install_load_save(kernal);
    layout->install(kernal);
}

void cbm_firmware_init_vic20(CbmFirmware *firmware, const KernalSetup *setup,
                             uint8_t character_rom[CBM_CHARACTER_ROM_SIZE]) {
    init_kernal(&firmware->kernal, setup, &kernal_vic20_layout);
    kernal_install_tape(&firmware->tape, &firmware->kernal, &kernal_vic20_tape);
    kernal_install_vic20_rs232(&firmware->kernal);
    basic_rom_install_vic20(&firmware->basic, setup->guest, setup->turbo);
    cbm_font_draw(character_rom);
}

void cbm_firmware_state(CbmFirmware *firmware, StateIo *io) {
    (void)firmware;
    (void)io;
}
