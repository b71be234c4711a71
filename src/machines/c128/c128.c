/* The descriptors of the C64 and the C128, their start-up, events and state. */
#include "machines/c128/c128.h"

#include "machines/c128/c128_type.h"
#include "machines/cbm_drives.h"

// clang-format off
#define SHARED_OPTIONS \
    [C128_OPTION_SID] = {"sid", "6581|8580", "sound chip"}, \
    [C128_OPTION_CIA] = {"cia", "new|old", "CIA 8521 or 6526"}, \
    [C128_OPTION_REU] = {"reu", "none|128k|256k|512k|1m|2m|4m|8m|16m", "RAM expansion unit"}, \
    [C128_OPTION_GEORAM] = {"georam", "none|512k", "GEO-RAM expansion"}, \
    [C128_OPTION_DRIVE8] = CBM_DRIVE8_OPTION, \
    [C128_OPTION_DRIVE9] = CBM_DRIVE9_OPTION, \
    [C128_OPTION_PRINTER] = {"printer", "none|text|raw", "printer on device 4"}
// clang-format on

static const ab_option_info c64_options[] = {
    [C128_OPTION_VIDEO] = {"video", "pal|ntsc|ntsc-old", "63, 65 or 64 cycles a line"},
    SHARED_OPTIONS,
    [C64_OPTION_VICII] = {"vicii", "old|new", "VIC-II 6569 and 6567, or 8565 and 8562"},
    [C64_OPTION_KERNAL] = {"kernal", "3|2|1|sx64|4064|gs|japanese", "revision of the KERNAL ROM"},
};

static const ab_option_info c128_options[] = {
    [C128_OPTION_VIDEO] = {"video", "pal|ntsc", "VIC-IIe 8566 or 8564"},
    SHARED_OPTIONS,
    [C128_OPTION_MODE] = {"mode", "128|64", "the mode after a reset"},
    [C128_OPTION_COLUMNS] = {"columns", "40|80", "the 40/80 key at power-on"},
    [C128_OPTION_LANGUAGE] = {"language", "english|german|swedish|swiss", "KERNAL and characters"},
    [C128_OPTION_SCREEN] = {"screen", "auto|40|80|both",
                            "which screen is shown; auto: the live one"},
    [C128_OPTION_VDC] = {"vdc", "64k|16k", "80-column chip: 8568 with 64K, or 8563 with 16K"},
};

static const ab_slot_info slots[] = {
    [C128_SLOT_DRIVE8] = {"drive8", AB_MEDIA_DISK},
    [C128_SLOT_DRIVE9] = {"drive9", AB_MEDIA_DISK},
    [C128_SLOT_TAPE] = {"tape", AB_MEDIA_TAPE},
    [C128_SLOT_CARTRIDGE] = {"cartridge", AB_MEDIA_CARTRIDGE},
    [C128_SLOT_FUNCTION_ROM] = {"function", AB_MEDIA_ROM},
};

/* The processors come last, to find the memory as the others have left it. */
static const C128Part *const parts[] = {
    &c128_video_part,      &c128_cartridge_part, &c128_memory_part,    &c128_sound_part,
    &c128_serial_part,     &c128_keyboard_part,  &c128_controls_part,  &c128_cias_part,
    &c128_tape_part,       &c128_reu_part,       &c128_expansion_part, &c128_screens_part,
    &c128_processors_part,
};

static uint32_t cycles_per_second(const ab_config *config) {
    return vicii_cycles_per_second(c128_vicii_model(config));
}

static void reset(ab_machine *machine) {
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i]->reset) {
            parts[i]->reset(c128_of(machine));
        }
    }
}

static bool init(ab_machine *machine, const ab_rom_set *set, ab_error *error) {
    C128 *c128 = c128_of(machine);
    c128->is_c128 = machine->type == &c128_type;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i]->init && !parts[i]->init(c128, set, error)) {
            return false;
        }
    }
    reset(machine);
    return true;
}

static void destroy(ab_machine *machine) {
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i]->destroy) {
            parts[i]->destroy(c128_of(machine));
        }
    }
}

static void serve_event(ab_machine *machine, unsigned slot, Cycle time) {
    C128 *c128 = c128_of(machine);
    switch (slot) {
    case C128_EVENT_VICII: c128_serve_vicii(c128, time); break;
    case C128_EVENT_CIA1:
    case C128_EVENT_CIA2: c128_run_cia(c128, slot - C128_EVENT_CIA1, time); break;
    case C128_EVENT_TAPE: c128_advance_tape(c128, time); break;
    case C128_EVENT_LIGHT_PEN: c128_flash_light_pen(c128, time); break;
    default: break;
    }
}

static void settle(ab_machine *machine) {
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i]->settle) {
            parts[i]->settle(c128_of(machine));
        }
    }
}

static void state(ab_machine *machine, StateIo *io) {
    c128_of(machine)->loads_state = state_is_loading(io);
    for (size_t i = 0; i < COUNT_OF(parts) && !io->failed; i++) {
        if (parts[i]->state) {
            parts[i]->state(c128_of(machine), io);
        }
    }
    c128_of(machine)->loads_state = false;
}

// clang-format off
#define SHARED_TYPE \
    .size = sizeof(C128), \
    .roms_wanted = cbm_drive_roms_wanted, \
    .cycles_per_second = cycles_per_second, \
    .init = init, \
    .destroy = destroy, \
    .reset = reset, \
    .serve_event = serve_event, \
    .run_processor = c128_run_processor, \
    .settle = settle, \
    .frame = c128_frame, \
    .text_screen = c128_text_screen, \
    .state = state, \
    .input = &c128_input, \
    .media = &c128_media
// clang-format on

const MachineType c64_type = {
    .model = {.name = "c64",
              .title = "Commodore 64",
              .options = c64_options,
              .option_count = COUNT_OF(c64_options),
              .slots = slots,
              .slot_count = C128_SLOT_FUNCTION_ROM,
              .keys = cbm_keys,
              .key_count = C64_KEYS,
              .joystick_count = 2,
              .paddle_count = 4,
              .audio_channels = 1},
    .roms = c128_roms,
    .rom_count = C64_ROM_COUNT,
    .roms_needed = c64_roms_needed,
    SHARED_TYPE,
};

const MachineType c128_type = {
    .model = {.name = "c128",
              .title = "Commodore 128",
              .options = c128_options,
              .option_count = COUNT_OF(c128_options),
              .slots = slots,
              .slot_count = COUNT_OF(slots),
              .keys = cbm_keys,
              .key_count = C128_KEYS,
              .joystick_count = 2,
              .paddle_count = 4,
              .audio_channels = 1},
    .roms = c128_roms + C64_ROM_COUNT,
    .rom_count = C128_ROM_COUNT,
    .roms_needed = c128_roms_needed,
    SHARED_TYPE,
};
