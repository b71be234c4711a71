/* The CPCs' descriptors, start-up, events and state. */
#include "machines/cpc/cpc.h"

#include "guest/guest_z80.h"
#include "machines/cpc/cpc_type.h"

#include <stdlib.h>
#include <string.h>

enum { OPTION_RAM, OPTION_DRIVES, OPTION_CRTC, OPTION_MONITOR, OPTION_VIDEO, OPTION_PRINTER };

#define OPTIONS(ram, drives)                                                                       \
    {                                                                                              \
        [OPTION_RAM] = {"ram", ram, "RAM in all"},                                                 \
        [OPTION_DRIVES] = {"drives", drives, "disc drives"},                                       \
        [OPTION_CRTC] = {"crtc", "0|1|2|3|4", "the video controller's type"},                      \
        [OPTION_MONITOR] = {"monitor", "colour|green", "CTM or GT monitor"},                       \
        [OPTION_VIDEO] = {"video", "pal|ntsc", "whether the firmware sets up 50 or 60 Hz"},        \
        [OPTION_PRINTER] = {"printer", "none|text|raw", "printer on the parallel port"},           \
    }

static const ab_option_info options[][OPTION_PRINTER + 1] = {
    [CPC_464] = OPTIONS("64k|128k|320k|576k", "0|1|2"),
    [CPC_664] = OPTIONS("64k|128k|320k|576k", "1|2"),
    [CPC_6128] = OPTIONS("128k|64k|320k|576k", "1|2"),
};

#define ROM_SLOT(number)                                                                           \
    { "rom" #number, AB_MEDIA_ROM }

static const ab_slot_info slots[] = {
    {"drivea", AB_MEDIA_DISK},
    {"driveb", AB_MEDIA_DISK},
    {"tape", AB_MEDIA_TAPE},
    ROM_SLOT(0),
    ROM_SLOT(1),
    ROM_SLOT(2),
    ROM_SLOT(3),
    ROM_SLOT(4),
    ROM_SLOT(5),
    ROM_SLOT(6),
    ROM_SLOT(7),
    ROM_SLOT(8),
    ROM_SLOT(9),
    ROM_SLOT(10),
    ROM_SLOT(11),
    ROM_SLOT(12),
    ROM_SLOT(13),
    ROM_SLOT(14),
    ROM_SLOT(15),
    {"lowerrom", AB_MEDIA_ROM},
};

/* Each model's chip holds the firmware and BASIC. AMSDOS is listed once, with the 6128. */
enum { ROM_FIRMWARE, ROM_BASIC, ROM_BOTH, ROM_AMSDOS };

static const ab_rom_info roms[][ROM_AMSDOS + 1] = {
    [CPC_464] = {{"cpc464-firmware", "cpc464", "464 firmware", CPC_BLOCK_SIZE, 0x815752DF, false},
                 {"cpc464-basic", "cpc464", "BASIC 1.0", CPC_BLOCK_SIZE, 0x7D9A3BAC, false},
                 {"cpc464", "cpc464", "both in one file", 2 * CPC_BLOCK_SIZE, 0x40852F25, true}},
    [CPC_664] = {{"cpc664-firmware", "cpc664", "664 firmware", CPC_BLOCK_SIZE, 0x3F5A6DC4, false},
                 {"cpc664-basic", "cpc664", "664 BASIC 1.1", CPC_BLOCK_SIZE, 0x32FEE492, false},
                 {"cpc664", "cpc664", "both in one file", 2 * CPC_BLOCK_SIZE, 0x9AB5A036, true}},
    [CPC_6128] = {{"cpc6128-firmware", "cpc6128", "6128 firmware", CPC_BLOCK_SIZE, 0x0219BB74,
                   false},
                  {"cpc6128-basic", "cpc6128", "6128 BASIC 1.1", CPC_BLOCK_SIZE, 0xCA6AF63D, false},
                  {"cpc6128", "cpc6128", "both in one file", 2 * CPC_BLOCK_SIZE, 0x9E827FE1, true},
                  {"cpc-amsdos", "cpc6128", "AMSDOS 0.5", CPC_BLOCK_SIZE, 0x1FE22ECD, false}},
};

static CpcModel model_of(const ab_config *config) {
    return config->model == &cpc464_type.model   ? CPC_464
           : config->model == &cpc664_type.model ? CPC_664
                                                 : CPC_6128;
}

/* For an option whose values start with a number. */
static unsigned option_number(const ab_config *config, size_t option) {
    const ab_option_info *info = &config->model->options[option];
    const char *value = ab_config_get(config, info->key);
    return (unsigned)strtoul(value ? value : info->values, NULL, 10);
}

static uint32_t cycles_per_second(const ab_config *config) {
    (void)config;
    return CPC_CYCLES_PER_SECOND;
}

static size_t roms_needed(const ab_config *config, const ab_rom_info **needed) {
    needed[0] = &roms[model_of(config)][ROM_FIRMWARE];
    needed[1] = &roms[model_of(config)][ROM_BASIC];
    needed[2] = &roms[CPC_6128][ROM_AMSDOS];
    return option_number(config, OPTION_DRIVES) > 0 ? 3 : 2;
}

static void install_original_roms(Cpc *cpc, const ab_rom_set *set) {
    uint8_t *targets[] = {cpc->memory.lower_rom, cpc->memory.basic_rom, cpc->memory.amsdos_rom};
    const ab_rom_info *needed[COUNT_OF(targets)];
    for (size_t i = 0, count = roms_needed(&cpc->machine.config, needed); i < count; i++) {
        memcpy(targets[i], ab_rom_set_get(set, needed[i]).data, CPC_BLOCK_SIZE);
    }
    guest_add_rom(&cpc->machine.guest, 0, cpc->memory.lower_rom, CPC_BLOCK_SIZE, false);
    guest_add_rom(&cpc->machine.guest, OS_UPPER_ROM, cpc->memory.basic_rom, CPC_BLOCK_SIZE, false);
}

static void install_firmware(Cpc *cpc, const ab_rom_set *set) {
    const ab_config *config = &cpc->machine.config;
    CpcMemory *memory = &cpc->memory;
    if (config->firmware == AB_FIRMWARE_BUILTIN) {
        cpc_firmware_init(&cpc->firmware, &cpc->machine.guest, cpc->model, config->turbo_basic,
                          (CpcRoms){memory->lower_rom, memory->amsdos_rom, memory->basic_rom});
    } else {
        install_original_roms(cpc, set);
    }
}

void cpc_follow_video(Cpc *cpc) {
    CpcVideo *video = &cpc->video;
    z80_set_irq(&cpc->cpu, video->interrupt, video->interrupt_time);
    clock_book(&cpc->machine.bus.clock, CPC_EVENT_VIDEO, video->next_call);
    if (video->frame_finished) {
        video->frame_finished = false;
        machine_stop(&cpc->machine, AB_STOP_FRAME);
    }
    if (video->fetched_banks != cpc->memory.watched_blocks) {
        cpc->memory.watched_blocks = video->fetched_banks;
        cpc_map_memory(cpc);
    }
}

/* Nothing drives the data bus. */
static uint8_t acknowledge(void *machine) {
    Cpc *cpc = machine;
    machine_catch_up(machine);
    cpc_video_acknowledge(&cpc->video, machine_now(machine));
    cpc_follow_video(cpc);
    return 0xFF;
}

static void reset(ab_machine *machine) {
    Cpc *cpc = cpc_of(machine);
    cpc->memory.rom_control = cpc->memory.ram_control = cpc->memory.upper_rom = 0;
    cpc_map_memory(cpc);
    ppi_reset(&cpc->ppi);
    ay_reset(&cpc->ay, machine_now(machine));
    cpc_video_reset(&cpc->video, machine_now(machine));
    upd765_reset(&cpc->fdc);
    cpc_set_disc_motors(cpc, false);
    cpc_set_tape_lines(cpc, false, false);
    z80_reset(&cpc->cpu);
    cpc_follow_video(cpc);
}

/* The Gate Array lets the processor at the bus once a microsecond. */
static void init_processor(Cpc *cpc) {
    Z80 *cpu = &cpc->cpu;
    z80_init(cpu, &cpc->machine.bus);
    cpu->fetch_wait_period = cpu->other_wait_period = 4;
    cpu->in = cpc_in;
    cpu->out = cpc_out;
    cpu->acknowledge = acknowledge;
    cpu->plain = cpc->machine.config.plain_paths;
    guest_z80_init(&cpc->machine.guest, cpu);
}

static bool init(ab_machine *machine, const ab_rom_set *set, ab_error *error) {
    Cpc *cpc = cpc_of(machine);
    const ab_config *config = &machine->config;
    (void)error;
    cpc->model = model_of(config);
    cpc->drive_count = option_number(config, OPTION_DRIVES);
    cpc->sixty_hertz = config_choice(config, OPTION_VIDEO) != 0;
    cpc->memory.bank_count = option_number(config, OPTION_RAM) * 1024 / CPC_BANK_SIZE;
    cpc->printer.mode = config_choice(config, OPTION_PRINTER);
    init_processor(cpc);
    cpc_init_tape(cpc);
    upd765_init(&cpc->fdc, CPC_CYCLES_PER_SECOND);
    for (unsigned drive = 0; drive < cpc->drive_count; drive++) {
        floppy_drive_init(&cpc->drives[drive], CPC_CYCLES_PER_SECOND);
        cpc->fdc.drives[drive] = &cpc->drives[drive];
    }
    install_firmware(cpc, set);
    ay_init(&cpc->ay, machine->audio, 4, config->plain_paths);
    cpc_video_init(&cpc->video, config_choice(config, OPTION_CRTC),
                   config_choice(config, OPTION_MONITOR) != 0, cpc->memory.ram,
                   config->plain_paths);
    cpc_init_memory(cpc);
    reset(machine);
    return true;
}

static void destroy(ab_machine *machine) {
    Cpc *cpc = cpc_of(machine);
    centronics_free(&cpc->printer);
    tape_deck_free(&cpc->tape.deck);
    upd765_free(&cpc->fdc);
    for (unsigned drive = 0; drive < cpc->drive_count; drive++) {
        floppy_drive_eject(&cpc->drives[drive]);
    }
    for (size_t number = 0; number < COUNT_OF(cpc->memory.added_roms); number++) {
        ab_buffer_free(&cpc->memory.added_roms[number]);
    }
}

static void serve_event(ab_machine *machine, unsigned slot, Cycle time) {
    Cpc *cpc = cpc_of(machine);
    if (slot == CPC_EVENT_VIDEO) {
        cpc_video_run_to(&cpc->video, time);
        cpc_follow_video(cpc);
    } else if (slot == CPC_EVENT_TAPE) {
        cpc_serve_tape(cpc, time);
    }
}

static void run_processor(ab_machine *machine) {
    Z80 *cpu = &cpc_of(machine)->cpu;
    if (z80_poll(cpu)) {
        guest_defer_debt(&machine->guest);
        z80_take_interrupt(cpu);
    } else if (machine->guest.owed > 0) {
        guest_pay(&machine->guest);
    } else if (!z80_run(cpu) && !machine_serve_traps(machine)) {
        cpu->halted = true;
        cpu->iff1 = cpu->iff2 = false;
    }
}

static void settle(ab_machine *machine) {
    Cpc *cpc = cpc_of(machine);
    cpc_video_run_to(&cpc->video, machine_now(machine));
    cpc_follow_video(cpc);
    ay_run_to(&cpc->ay, machine_now(machine));
    upd765_run_to(&cpc->fdc, machine_now(machine));
}

static ab_frame frame(const ab_machine *machine) {
    return cpc_video_frame(&cpc_of_const(machine)->video);
}

static void state(ab_machine *machine, StateIo *io) {
    Cpc *cpc = cpc_of(machine);
    z80_state(&cpc->cpu, io);
    cpc_memory_state(cpc, io);
    ppi_state(&cpc->ppi, io);
    ay_state(&cpc->ay, io, machine_now(machine));
    centronics_state(&cpc->printer, io);
    for (unsigned drive = 0; drive < cpc->drive_count; drive++) {
        floppy_drive_state(&cpc->drives[drive], io);
    }
    upd765_state(&cpc->fdc, io, machine_now(machine));
    cpc_video_state(&cpc->video, io, machine_now(machine));
    cpc_tape_state(cpc, io);
    if (state_is_loading(io) && !io->failed) {
        cpc_map_memory(cpc);
        cpc_follow_video(cpc);
        cpc_input.keys_changed(machine);
    }
}

#define CPC_TYPE(which, model_name, model_title, known_roms)                                       \
    {                                                                                              \
        .model = {.name = (model_name),                                                            \
                  .title = (model_title),                                                          \
                  .options = options[which],                                                       \
                  .option_count = COUNT_OF(options[which]),                                        \
                  .slots = slots,                                                                  \
                  .slot_count = COUNT_OF(slots),                                                   \
                  .keys = cpc_keys,                                                                \
                  .key_count = CPC_KEYS,                                                           \
                  .joystick_count = 2,                                                             \
                  .audio_channels = 2,                                                             \
                  .has_builtin_firmware = true},                                                   \
        .size = sizeof(Cpc), .roms = roms[which], .rom_count = (known_roms),                       \
        .roms_needed = roms_needed, .cycles_per_second = cycles_per_second, .init = init,          \
        .destroy = destroy, .reset = reset, .serve_event = serve_event,                            \
        .run_processor = run_processor, .settle = settle, .frame = frame,                          \
        .text_screen = cpc_text_screen, .state = state, .load_snapshot = cpc_load_snapshot,        \
        .save_snapshot = cpc_save_snapshot, .input = &cpc_input, .media = &cpc_media,              \
    }

const MachineType cpc464_type = CPC_TYPE(CPC_464, "cpc464", "Amstrad CPC 464", ROM_BOTH + 1);
const MachineType cpc664_type = CPC_TYPE(CPC_664, "cpc664", "Amstrad CPC 664", ROM_BOTH + 1);
const MachineType cpc6128_type = CPC_TYPE(CPC_6128, "cpc6128", "Amstrad CPC 6128", ROM_AMSDOS + 1);
