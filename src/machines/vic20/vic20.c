/* The VIC-20's descriptor, start-up, events and state. */
#include "machines/vic20/vic20.h"

#include "guest/guest6502.h"
#include "machines/cbm_drives.h"
#include "machines/vic20/vic20_type.h"
#include "media/cbm_tape_image.h"

#include <string.h>

enum {
    OPTION_RAM,
    OPTION_VIDEO,
    OPTION_DRIVE8,
    OPTION_DRIVE9,
    OPTION_PRINTER,
    OPTION_USER_PORT,
    OPTION_GEORAM
};

static const ab_option_info options[] = {
    [OPTION_RAM] = {"ram", "0|3k|8k|16k|24k|all", "RAM expansion; all is 35K, with $A000"},
    [OPTION_VIDEO] = {"video", "pal|ntsc", "VIC 6561 or 6560"},
    [OPTION_DRIVE8] = CBM_DRIVE8_OPTION,
    [OPTION_DRIVE9] = CBM_DRIVE9_OPTION,
    [OPTION_PRINTER] = {"printer", "none|text|raw", "printer on device 4"},
    [OPTION_USER_PORT] = {"userport", "joystick|rs232|none", "what is on the user port"},
    [OPTION_GEORAM] = {"georam", "none|512k", "GEO-RAM on an adapter, at $9800 and $9FFE"},
};

static const ab_slot_info slots[] = {
    [SLOT_DRIVE8] = {"drive8", AB_MEDIA_DISK},
    [SLOT_DRIVE9] = {"drive9", AB_MEDIA_DISK},
    [SLOT_TAPE] = {"tape", AB_MEDIA_TAPE},
    [SLOT_CARTRIDGE] = {"cartridge", AB_MEDIA_CARTRIDGE},
};

enum { ROM_BASIC, ROM_CHARACTERS, ROM_KERNAL_PAL, ROM_KERNAL_NTSC, ROM_SIZE = 0x2000 };

static const ab_rom_info roms[] = {
    [ROM_BASIC] = {"vic20-basic", "vic20", "BASIC (901486-01)", ROM_SIZE, 0xDB4C43C1, false},
    [ROM_CHARACTERS] = {"vic20-characters", "vic20", "characters (901460-03)", 0x1000, 0x83E032A6,
                        false},
    [ROM_KERNAL_PAL] = {"vic20-kernal-pal", "vic20", "PAL KERNAL (901486-07)", ROM_SIZE, 0x4BE07CB4,
                        false},
    [ROM_KERNAL_NTSC] = {"vic20-kernal-ntsc", "vic20", "NTSC KERNAL (901486-06)", ROM_SIZE,
                         0xE5E7C174, false},
};

static const VicStandard *standard_of(const ab_config *config) {
    return config_choice(config, OPTION_VIDEO) == 0 ? &vic_pal : &vic_ntsc;
}

static uint32_t cycles_per_second(const ab_config *config) {
    return standard_of(config)->cycles_per_second;
}

/* In the order of rom_addresses. */
static size_t roms_needed(const ab_config *config, const ab_rom_info **needed) {
    needed[0] = &roms[ROM_CHARACTERS];
    needed[1] = &roms[ROM_BASIC];
    needed[2] = &roms[standard_of(config) == &vic_pal ? ROM_KERNAL_PAL : ROM_KERNAL_NTSC];
    return 3;
}

static void install_original_roms(Vic20 *vic20, const ab_rom_set *set) {
    static const uint16_t rom_addresses[] = {VIC20_CHARACTER_ROM, VIC20_BASIC_ROM,
                                             VIC20_KERNAL_ROM};
    const ab_rom_info *needed[COUNT_OF(rom_addresses)];
    roms_needed(&vic20->machine.config, needed);
    for (size_t i = 0; i < COUNT_OF(rom_addresses); i++) {
        ab_bytes image = ab_rom_set_get(set, needed[i]);
        memcpy(vic20->memory + rom_addresses[i], image.data, image.size);
    }
}

static void install_firmware(Vic20 *vic20, const ab_rom_set *set) {
    Guest *guest = &vic20->machine.guest;
    bool builtin = vic20->machine.config.firmware == AB_FIRMWARE_BUILTIN;
    guest6502_init(guest, &vic20->cpu);
    guest_add_rom(guest, VIC20_BASIC_ROM, vic20->memory + VIC20_BASIC_ROM, 2 * ROM_SIZE, builtin);
    if (!builtin) {
        install_original_roms(vic20, set);
        return;
    }
    KernalSetup setup = {.guest = guest,
                         .serial_bus = &vic20->serial_bus,
                         .tape_deck = &vic20->tape_deck,
                         .ntsc = vic20->vic.standard == &vic_ntsc,
                         .turbo = vic20->machine.config.turbo_basic};
    cbm_firmware_init_vic20(&vic20->firmware, &setup, vic20->memory + VIC20_CHARACTER_ROM);
}

static bool connect_devices(Vic20 *vic20, const ab_rom_set *set, ab_error *error) {
    const ab_config *config = &vic20->machine.config;
    tape_deck_init(&vic20->tape_deck, cbm_tape_format(TAP_VIC20, standard_of(config) == &vic_ntsc),
                   vic20->machine.cycles_per_second);
    serial_line_init(&vic20->serial_line);
    IecSetup setup = {.usual_model = DRIVE_1541,
                      .printer = config_choice(config, OPTION_PRINTER),
                      .half_bit_cycles = IEC_VIC20_HALF_BIT};
    return cbm_drives_init(&vic20->serial_bus, setup, &vic20->machine, set, error) &&
           (config_choice(config, OPTION_GEORAM) == 0 || georam_init(&vic20->georam) ||
            FAIL(error, "out of memory"));
}

/* The VIC has no reset line. */
static void reset(ab_machine *machine) {
    Vic20 *vic20 = vic20_of(machine);
    for (unsigned via = VIA1; via <= VIA2; via++) {
        vic20_run_via(vic20, via, machine_now(machine));
        via_reset(&vic20->vias[via]);
    }
    iec_reset(&vic20->serial_bus);
    vic20_update_ports(vic20);
    m6502_reset(&vic20->cpu);
}

static bool init(ab_machine *machine, const ab_rom_set *set, ab_error *error) {
    Vic20 *vic20 = vic20_of(machine);
    const ab_config *config = &machine->config;
    if (!connect_devices(vic20, set, error)) {
        return false;
    }
    vic20->ram = config_choice(config, OPTION_RAM);
    vic20->user_port = config_choice(config, OPTION_USER_PORT);
    vic20->controls.pen_x = vic20->controls.pen_y = -1;
    m6502_init(&vic20->cpu, &machine->bus);
    vic20->cpu.plain = config->plain_paths;
    via_init(&vic20->vias[VIA1], config->plain_paths);
    via_init(&vic20->vias[VIA2], config->plain_paths);
    vic_init(&vic20->vic, standard_of(config), &machine->audio[0], config->plain_paths);
    vic20_init_memory(vic20);
    install_firmware(vic20, set);
    clock_book(&machine->bus.clock, EVENT_FRAME, vic20->vic.frame_end);
    reset(machine);
    return true;
}

static void destroy(ab_machine *machine) {
    Vic20 *vic20 = vic20_of(machine);
    iec_free(&vic20->serial_bus);
    tape_deck_free(&vic20->tape_deck);
    serial_line_free(&vic20->serial_line);
    georam_free(&vic20->georam);
}

static void end_frame(Vic20 *vic20, Cycle time) {
    Clock *clock = &vic20->machine.bus.clock;
    vic20_run_via(vic20, VIA1, time);
    vic20_run_via(vic20, VIA2, time);
    vic_end_frame(&vic20->vic);
    clock_book(clock, EVENT_FRAME, vic20->vic.frame_end);
    clock_book(clock, EVENT_LIGHT_PEN,
               vic_pen_time(&vic20->vic, vic20->controls.pen_x, vic20->controls.pen_y));
    machine_stop(&vic20->machine, AB_STOP_FRAME);
}

/* The pen shares its line with the joystick's button. */
static void flash_light_pen(Vic20 *vic20, Cycle time) {
    if (vic20->vic.pen_low_from == CYCLE_NEVER) {
        vic_set_pen(&vic20->vic, true, time);
        vic_set_pen(&vic20->vic, false, time);
    }
}

static void serve_event(ab_machine *machine, unsigned slot, Cycle time) {
    Vic20 *vic20 = vic20_of(machine);
    switch (slot) {
    case EVENT_VIA1:
    case EVENT_VIA2: vic20_run_via(vic20, slot - EVENT_VIA1, time); break;
    case EVENT_TAPE: vic20_advance_tape(vic20, time); break;
    case EVENT_SERIAL_LINE: vic20_advance_serial_line(vic20, time); break;
    case EVENT_LIGHT_PEN: flash_light_pen(vic20, time); break;
    case EVENT_FRAME: end_frame(vic20, time); break;
    default: break;
    }
}

static void run_processor(ab_machine *machine) {
    M6502 *cpu = &vic20_of(machine)->cpu;
    if (cpu->jammed) {
        machine->bus.clock.now = machine->bus.clock.deadline;
    } else if (m6502_poll(cpu)) {
        guest_defer_debt(&machine->guest);
        m6502_take_interrupt(cpu);
    } else if (machine->guest.owed > 0) {
        guest_pay(&machine->guest);
    } else if (!m6502_run(cpu) && !machine_serve_traps(machine)) {
        m6502_jam(cpu);
    }
}

static void settle(ab_machine *machine) {
    Vic20 *vic20 = vic20_of(machine);
    Cycle now = machine_now(machine);
    vic20_run_via(vic20, VIA1, now);
    vic20_run_via(vic20, VIA2, now);
    drive_chain_lines(vic20->serial_bus.chain, now);
    vic_run_through(&vic20->vic, now - 1);
    vic_sound_run_to(&vic20->vic.sound, now);
}

static ab_frame frame(const ab_machine *machine) {
    return vic_frame(&vic20_of_const(machine)->vic);
}

static void state(ab_machine *machine, StateIo *io) {
    Vic20 *vic20 = vic20_of(machine);
    Cycle now = machine_now(machine);
    m6502_state(&vic20->cpu, io);
    for (unsigned via = VIA1; via <= VIA2; via++) {
        via_state(&vic20->vias[via], io);
        state_require(io, vic20->vias[via].time == now, "VIA time");
    }
    state_bool(io, &vic20->nmi_asserted);
    vic_state(&vic20->vic, io, now);
    state_require(io, machine->bus.clock.due[EVENT_FRAME] == vic20->vic.frame_end, "frame time");
    vic20_memory_state(vic20, io);
    iec_state(&vic20->serial_bus, io);
    tape_deck_state(&vic20->tape_deck, io);
    serial_line_state(&vic20->serial_line, io);
    if (machine->config.firmware == AB_FIRMWARE_BUILTIN) {
        cbm_firmware_state(&vic20->firmware, io);
    }
    if (state_is_loading(io) && !io->failed) {
        vic20_map_memory(vic20);
        vic20->keys = keyboard_keys(&machine->keyboard);
    }
}

const MachineType vic20_type = {
    .model = {.name = "vic20",
              .title = "Commodore VIC-20",
              .options = options,
              .option_count = COUNT_OF(options),
              .slots = slots,
              .slot_count = COUNT_OF(slots),
              .keys = cbm_keys,
              .key_count = VIC20_KEYS,
              .joystick_count = 2,
              .paddle_count = 2,
              .audio_channels = 1,
              .has_builtin_firmware = true},
    .size = sizeof(Vic20),
    .roms = roms,
    .rom_count = COUNT_OF(roms),
    .roms_needed = roms_needed,
    .roms_wanted = cbm_drive_roms_wanted,
    .cycles_per_second = cycles_per_second,
    .init = init,
    .destroy = destroy,
    .reset = reset,
    .serve_event = serve_event,
    .run_processor = run_processor,
    .settle = settle,
    .frame = frame,
    .text_screen = vic20_text_screen,
    .state = state,
    .input = &vic20_input,
    .media = &vic20_media,
};
