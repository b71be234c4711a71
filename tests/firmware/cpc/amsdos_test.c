/* AMSDOS's entries, commands and messages. */
#include "support/cpc_files.h"

enum { WRONG_STATE = 0x0E, END_OF_FILE = 0x0F, BAD_COMMAND = 0x90, NOT_FOUND = 0x92 };

static ab_machine *start(void **state) {
    ab_machine *machine = cpc_rig_start("cpc6128", firmware_of(state), "drives=2");
    files_start_amsdos(machine);
    files_insert_blank_disc(machine, "drivea", AMSDOS_DATA);
    ENTRY(SCR_SET_MODE, .a = 2);
    return machine;
}

static void assert_error(CpcRegisters result, uint8_t error) {
    assert_int_equal(result.f & (Z80_CARRY | Z80_ZERO), error & 0x80 ? Z80_ZERO : 0);
    assert_int_equal(result.a, error);
}

ON_EACH_MODEL(it_takes_its_memory_and_the_entries, "drives=1") {
    const uint8_t *ram = cpc_rig_ram(machine);
    assert_int_equal(ENTRY(KL_ROM_WALK, .de = 0x40, .hl = 0xABFF).hl, 0xA6FB);
    assert_memory_equal(ram + 0xBE40, ((uint8_t[]){WORD(0xA910), WORD(0xA890)}), 4);
    assert_memory_equal(ram + 0xBE7D, ((uint8_t[]){WORD(0xA700), 0xC9}), 3);
    /* Loaders copy the first parameter block from the ROM. */
    assert_memory_equal(cpc_of(machine)->memory.amsdos_rom + 0xCA43 - OS_UPPER_ROM, ram + 0xA890,
                        25);
    static const struct {
        const char *command;
        bool in, out;
    } steps[] = {{"TAPE", false, false},   {"DISC.IN", true, false},   {"DISC", true, true},
                 {"TAPE.IN", false, true}, {"TAPE.OUT", false, false}, {"DISC.OUT", false, true}};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        files_command(machine, steps[i].command, NULL, NULL);
        assert_int_equal(ram[0xBC77], steps[i].in ? 0xDF : 0xCF);
        assert_int_equal(ram[0xBC9B], ram[0xBC77]);
        assert_int_equal(ram[0xBC8C], steps[i].out ? 0xDF : 0xCF);
    }
}

static void files_come_back_in_each_format(void **state) {
    ab_machine *machine = start(state);
    for (AmsdosFormat format = AMSDOS_DATA; format <= AMSDOS_IBM; format++) {
        uint16_t size = format == AMSDOS_DATA ? 17000 : 1000;
        files_insert_blank_disc(machine, "driveb", format);
        assert_true(carry(files_save(machine, "b:game", AMSDOS_BINARY, size)));
        files_assert_loads(machine, "B:game", size);

        Floppy floppy = files_export_disc(machine, "driveb");
        AmsdosDisc disc;
        AmsdosHeader header;
        ab_buffer file = {0};
        assert_true(amsdos_open(&disc, &floppy, NULL));
        assert_true(amsdos_read(&disc, &(AmsdosName){.letters = "GAME    BIN"}, &file, NULL));
        assert_true(amsdos_parse_header(ab_buffer_bytes(&file), &header));
        assert_int_equal(header.size, size);
        assert_memory_equal(file.data + AMSDOS_HEADER_SIZE, cpc_rig_ram(machine) + FILE_SOURCE,
                            size);
        ab_buffer_free(&file);
        floppy_free(&floppy);
    }
    assert_true(carry(files_save(machine, "secret", AMSDOS_PROTECTED, 300)));
    files_assert_loads(machine, "secret.bas", 300);
    ab_machine_destroy(machine);
}

static void text_files_go_by_characters(void **state) {
    ab_machine *machine = start(state);
    static const OsEntry need_a_file[] = {CAS_IN_CLOSE, CAS_IN_CHAR,   CAS_IN_DIRECT,
                                          CAS_TEST_EOF, CAS_OUT_CLOSE, CAS_OUT_ABANDON,
                                          CAS_OUT_CHAR, CAS_OUT_DIRECT};
    for (size_t i = 0; i < COUNT_OF(need_a_file); i++) {
        assert_error(ENTRY(need_a_file[i], .a = 0), WRONG_STATE);
    }
    files_open(machine, CAS_OUT_OPEN, "text");
    assert_error(files_open(machine, CAS_OUT_OPEN, "other"), WRONG_STATE);
    for (unsigned i = 0; i < 2048 + 127; i++) {
        assert_int_equal(ENTRY(CAS_OUT_CHAR, .a = (uint8_t)('a' + i % 26), .hl = 7).hl, 7);
    }
    assert_true(carry(ENTRY(CAS_OUT_CLOSE, .a = 0)));
    assert_int_equal(files_open(machine, CAS_IN_OPEN, "text").a, AMSDOS_ASCII);
    assert_true(carry(ENTRY(CAS_TEST_EOF, .a = 0)));
    assert_int_equal(ENTRY(CAS_IN_CHAR, .a = 0).a, 'a');
    ENTRY(CAS_RETURN, .a = 0);
    assert_error(ENTRY(CAS_IN_DIRECT, .hl = FILE_TARGET), WRONG_STATE);
    for (unsigned i = 0; i < 2048 + 127; i++) {
        CpcRegisters result = ENTRY(CAS_IN_CHAR, .de = 7);
        assert_int_equal(result.a, 'a' + i % 26);
        assert_int_equal(result.de, 7);
    }
    assert_error(ENTRY(CAS_IN_CHAR, .a = 0), 0x1A);
    assert_error(ENTRY(CAS_IN_CHAR, .a = 0), END_OF_FILE);
    assert_true(carry(ENTRY(CAS_IN_ABANDON, .a = 0)));
    ab_machine_destroy(machine);
}

static void commands_list_rename_and_erase(void **state) {
    ab_machine *machine = start(state);
    files_save(machine, "z", AMSDOS_BASIC, 10);
    files_save(machine, "z", AMSDOS_BASIC, 1000);
    files_command(machine, "REN", "a.old", "z.bak");
    files_command(machine, "REN", "a.old", "z.bas");
    assert_screen_shows(machine, "A       .OLD already exists");
    ENTRY(CAS_CATALOG, .de = FILE_TARGET);
    assert_screen_shows(machine, "A       .OLD   1K   Z       .BAS   2K");
    assert_screen_shows(machine, "175K free");
    files_command(machine, "ERA", "*.b?s", NULL);
    files_command(machine, "DIR", NULL, NULL);
    assert_screen_shows(machine, "177K free");
    files_insert_blank_disc(machine, "driveb", AMSDOS_SYSTEM);
    files_set_user(machine, 12);
    files_command(machine, "B", NULL, NULL);
    files_command(machine, "DIR", "*.*", NULL);
    assert_screen_shows(machine, "Drive B: user 12");
    assert_screen_shows(machine, "169K free");
    files_command(machine, "DRIVE", "a", NULL);
    files_command(machine, "A", NULL, NULL);
    assert_error(files_open(machine, CAS_IN_OPEN, "a.old"), NOT_FOUND);
    assert_true(carry(files_open(machine, CAS_IN_OPEN, "0:a.old")));
    assert_error(files_set_user(machine, 16), BAD_COMMAND);
    assert_error(files_open(machine, CAS_OUT_OPEN, "a*"), BAD_COMMAND);
    ab_machine_destroy(machine);
}

static void a_full_or_protected_disc_is_reported(void **state) {
    ab_machine *machine = start(state);
    static const uint8_t content[177 * 1024];
    Floppy floppy = {0};
    AmsdosDisc disc;
    assert_true(amsdos_format(&disc, &floppy, AMSDOS_DATA, NULL));
    assert_true(amsdos_add(&disc, &(AmsdosEntry){.name = {.letters = "BIG        "}},
                           (ab_bytes){content, sizeof content}, NULL));
    files_insert_disc(machine, "drivea", &floppy, false);
    assert_error(files_save(machine, "a", AMSDOS_BINARY, 2000), 0x94);
    assert_screen_shows(machine, "Drive A: disc full");
    assert_true(carry(ENTRY(CAS_OUT_ABANDON, .a = 0)));

    files_insert_disc(machine, "drivea", &floppy, true);
    files_open(machine, CAS_OUT_OPEN, "a");
    ENTRY(CAS_OUT_CHAR, .a = 'x');
    cpc_rig_begin_call(machine, os_vector(CPC_6128, CAS_OUT_CLOSE), (CpcRegisters){0});
    assert_error(files_answer(machine, "Retry, Ignore or Cancel?", "xc"), 0xC2);
    assert_screen_shows(machine, "Drive A: disc is write protected");
    floppy_free(&floppy);
    ab_machine_destroy(machine);
}

static void a_missing_disc_can_be_put_in(void **state) {
    ab_machine *machine = start(state);
    cpc_rig_begin_call(machine, os_vector(CPC_6128, CAS_OUT_OPEN),
                       files_name(machine, CAS_OUT_OPEN, "b:a"));
    run_until_text(machine, "Drive B: disc missing", 5);
    files_insert_blank_disc(machine, "driveb", AMSDOS_DATA);
    assert_true(carry(files_answer(machine, "Cancel?", "r")));
    ab_machine_destroy(machine);
}

#define HIDDEN(name, ...) ADDRESS(files_command_address(machine, name), __VA_ARGS__)

static void the_hidden_commands_work_sectors(void **state) {
    enum { IDS = 0xA100, MOTOR_RUNS = 0xBE5F };
    ab_machine *machine = start(state);
    const uint8_t *ram = cpc_rig_ram(machine);
    assert_int_equal(HIDDEN("\1", .a = 0xFF).a, 0);
    POKE(IDS, WORD(30), WORD(20), 175, 15, 12, 1, 3);
    HIDDEN("\2", .hl = IDS);
    HIDDEN("\3", .a = 0x01);
    assert_int_equal(ram[0xA8A0], 8);
    assert_int_equal(HIDDEN("\11", .a = 2).a, 16);
    for (uint8_t i = 0; i < 8; i++) {
        POKE((uint16_t)(IDS + 4 * i), 5, 0, (uint8_t)(0x11 + i), 2);
    }
    assert_true(carry(HIDDEN("\6", .d = 5, .hl = IDS)));
    assert_true(carry(HIDDEN("\5", .d = 5, .c = 0x13, .hl = FILE_SOURCE)));
    assert_true(carry(HIDDEN("\7", .d = 0)));
    assert_int_equal(HIDDEN("\10", .a = 0).a, 0x30);
    assert_int_equal(HIDDEN("\4", .d = 5, .c = 0x13, .hl = FILE_TARGET).hl, FILE_TARGET);
    assert_memory_equal(ram + FILE_TARGET, ram + FILE_SOURCE, 512);
    assert_error(HIDDEN("\4", .d = 5, .c = 0xC1, .hl = FILE_TARGET), 0x44);
    assert_true(ram[MOTOR_RUNS]);
    run_seconds(machine, 0.5);
    assert_false(ram[MOTOR_RUNS]);
    ab_machine_destroy(machine);
}

static void a_loader_builds_a_command_from_the_drivers_parts(void **state) {
    enum {
        CODE = 0xA100,
        BEGIN = 0xC976,
        SEND = 0xC95C,
        RESULT = 0xC91C,
        CALL = 0xCD,
        LD_A = 0x3E
    };
    ab_machine *machine = start(state);
    POKE(CODE, 0xDF, WORD(CODE + 4), 0xC9, WORD(CODE + 7), 7, /* a far call of what follows */
         CALL, WORD(BEGIN), 0x01, WORD(0xFB7E), LD_A, 0x4A, CALL, WORD(SEND), LD_A, 0, CALL,
         WORD(SEND), 0xC3, WORD(RESULT));
    CpcRegisters result = ADDRESS(CODE, .bc = 0x1234);
    assert_true(carry(result));
    assert_int_equal(result.bc, 0x1234);
    assert_in_range(cpc_rig_ram(machine)[0xBE51], 0xC1, 0xC9);
    ab_machine_destroy(machine);
}

static void a_program_is_booted_from_an_open_file(void **state) {
    enum { LOADER = 0xA100 };
    ab_machine *machine = start(state);
    POKE(FILE_SOURCE, 0x18, 0xFE);
    files_save(machine, "a", AMSDOS_BINARY, 2);
    files_open(machine, CAS_IN_OPEN, "a");
    POKE(LOADER, 0x21, WORD(FILE_ENTRY), 0xC3, WORD(os_vector(CPC_6128, CAS_IN_DIRECT)));
    cpc_rig_begin_call(machine, os_vector(CPC_6128, MC_BOOT_PROGRAM), (CpcRegisters){.hl = LOADER});
    run_seconds(machine, 1);
    for (unsigned tries = 0; cpc_of(machine)->cpu.pc != FILE_ENTRY; tries++) {
        assert_true(tries < 10);
        run_seconds(machine, 0.001);
    }
    ab_machine_destroy(machine);
}

static void states_may_be_saved_during_a_transfer(void **state) {
    ab_machine *machine = start(state);
    files_open(machine, CAS_OUT_OPEN, "a");
    ENTRY(CAS_OUT_DIRECT, .a = AMSDOS_BINARY, .hl = FILE_SOURCE, .de = 900, .bc = FILE_ENTRY);
    cpc_rig_begin_call(machine, os_vector(CPC_6128, CAS_OUT_CLOSE), (CpcRegisters){0});
    for (unsigned i = 0; i < 40; i++) {
        run_seconds(machine, 0.0123);
        machine = save_and_restore(machine);
    }
    assert_true(carry(cpc_rig_finish_call(machine)));
    files_assert_loads(machine, "a", 900);
    ab_machine_destroy(machine);
}

/* Each routine of the ROM starts on noise, and has to give the host its turn. */
TEST(noise_in_memory_harms_nothing) {
    ab_machine *machine = cpc_rig_start("cpc6128", AB_FIRMWARE_BUILTIN, "");
    Cpc *cpc = cpc_of(machine);
    uint32_t seed = 1;
    files_insert_blank_disc(machine, "drivea", AMSDOS_DATA);
    for (unsigned address = OS_UPPER_ROM; address <= UINT16_MAX; address++) {
        if (!machine->guest.entry_at[address]) {
            continue;
        }
        ab_machine_reset(machine);
        for (unsigned i = 0xA000; i < OS_UPPER_ROM; i++) {
            cpc_rig_ram(machine)[i] = (uint8_t)next_random(&seed);
        }
        cpc_out(machine, 0xDF00, CPC_AMSDOS_ROM);
        cpc->cpu.af = (uint16_t)next_random(&seed);
        cpc->cpu.bc = (uint16_t)next_random(&seed);
        cpc->cpu.de = (uint16_t)next_random(&seed);
        cpc->cpu.hl = (uint16_t)next_random(&seed);
        cpc->cpu.iy = 0xA700;
        cpc->cpu.sp = 0xBF80;
        cpc->cpu.pc = (uint16_t)address;
        uint64_t end = ab_machine_cycle(machine) + 4000;
        ab_machine_run(machine, end);
        assert_true(ab_machine_cycle(machine) < end + 100000);
    }
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(it_takes_its_memory_and_the_entries),
        ON_BOTH_FIRMWARES(files_come_back_in_each_format),
        ON_BOTH_FIRMWARES(text_files_go_by_characters),
        ON_BOTH_FIRMWARES(commands_list_rename_and_erase),
        ON_BOTH_FIRMWARES(a_full_or_protected_disc_is_reported),
        ON_BOTH_FIRMWARES(a_missing_disc_can_be_put_in),
        ON_BOTH_FIRMWARES(the_hidden_commands_work_sectors),
        ON_BOTH_FIRMWARES(a_loader_builds_a_command_from_the_drivers_parts),
        ON_BOTH_FIRMWARES(a_program_is_booted_from_an_open_file),
        ON_BOTH_FIRMWARES(states_may_be_saved_during_a_transfer),
        cmocka_unit_test(noise_in_memory_harms_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
