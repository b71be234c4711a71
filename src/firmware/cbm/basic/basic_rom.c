#include "firmware/cbm/basic/parts.h"

uint16_t basic_rom_address(const BasicRom *rom, uint16_t address) {
    const CbmFloatLayout *layout = &rom->floats.layout;
    return (uint16_t)(address >= ROM_END ? address + layout->kernal_shift
                                         : address - ROM_START + layout->basic_base);
}

void basic_rom_install(BasicRom *rom, const BasicRomEntry *entries, size_t count) {
    for (const BasicRomEntry *entry = entries; entry < entries + count; entry++) {
        BasicStep step = {entry->step != 0 ? entry->step : rom->step_count++, entry->routine,
                          entry->watched};
        basic_install_step(&rom->basic.engine, step, basic_rom_address(rom, entry->address));
    }
}

void basic_rom_place(BasicRom *rom, uint16_t address, const void *bytes, size_t size) {
    guest_place(rom->basic.engine.guest, basic_rom_address(rom, address), bytes, size);
}

void basic_rom_place_address(BasicRom *rom, unsigned address, uint16_t target, int offset) {
    uint8_t bytes[2];
    write_le16(bytes, (uint16_t)(basic_rom_address(rom, target) + offset));
    basic_rom_place(rom, (uint16_t)address, bytes, sizeof bytes);
}

enum { VIC20_COLD_START = 0xE378, VIC20_WARM_START = 0xE467 };

static const CbmBasicLayout vic20_layout = {
    .rom = ROM_START,
    .usr_jump = 0x00,
    .chrget_image = 0xE387,
    .bytes_free_text = 0xE429,
    .banner_text = 0xE436,
    .default_vectors = 0xE44F,
    .stop_routine = 0xF770,
    .stop_row = 0xFE,
    .print_zone = 11,
    .read_accumulator = cbm_fac_read,
    .write_accumulator = cbm_fac_write,
};

static void reset_vectors(Basic *basic) {
    cbm_reset_vectors(basic);
    basic_return(basic);
}

/* The start-up code and its data lie differently in each machine's KERNAL ROM. */
static void install_vic20_start(BasicRom *rom) {
    static const BasicRomEntry entries[] = {
        {VIC20_COLD_START, .routine = cbm_cold_start}, {0xE37B, .routine = cbm_start_with_vectors},
        {0xE381, .routine = cbm_finish_cold_start},    {0xE3A4, .routine = cbm_set_up_memory},
        {0xE404, .routine = cbm_print_banner},         {0xE45B, .routine = reset_vectors},
        {VIC20_WARM_START, .routine = cbm_warm_start},
    };
    static const uint16_t vectors[] = {0xC43A, 0xC483, ROM_CRUNCH, 0xC71A, 0xC7E4, 0xCE86};
    static const char bytes_free[] = " BYTES FREE\r";
    static const char banner[] = "\x93** ACHTBIT BASIC V2 **\r";

    const CbmBasicLayout *layout = &vic20_layout;
    basic_rom_install(rom, entries, COUNT_OF(entries));
    basic_rom_place_address(rom, ROM_START, VIC20_COLD_START, 0);
    basic_rom_place_address(rom, ROM_START + 2, VIC20_WARM_START, 0);
    for (unsigned i = 0; i < COUNT_OF(vectors); i++) {
        basic_rom_place_address(rom, layout->default_vectors + 2 * i, vectors[i], 0);
    }
    basic_rom_place(rom, layout->chrget_image, cbm_chrget_code, CBM_CHRGET_SIZE);
    basic_rom_place(rom, layout->chrget_image + CBM_CHRGET_SIZE, cbm_float_first_seed,
                    CBM_FLOAT_SIZE);
    basic_rom_place(rom, layout->bytes_free_text, bytes_free, sizeof bytes_free);
    basic_rom_place(rom, layout->banner_text, banner, sizeof banner);
}

void basic_rom_install_vic20(BasicRom *rom, Guest *guest, bool turbo) {
    CbmFloatLayout floats = {.basic_base = ROM_START, .io_base = 0x9110};
    cbm_float_entries_install(&rom->floats, guest, floats);
    cbm_basic_init(&rom->basic, guest, &vic20_layout, turbo);
    rom->step_count = STEP_FIRST_UNNAMED;
    basic_rom_install_tables(rom);
    basic_rom_install_entries(rom);
    basic_rom_install_helpers(rom);
    basic_rom_install_tokenizer(rom);
    install_vic20_start(rom);
}
