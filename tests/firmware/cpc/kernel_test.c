/* The contracts of the CPC's kernel and machine pack, on every model and both firmwares. */
#include "support/cpc_checks.h"

#include "firmware/cpc/kernel.h"

#include <string.h>

enum { CODE = 0x8000, DATA = 0x9000, BLOCK = 0x9100, OTHER_BLOCK = 0x9120, UNDER_ROMS = 0x3000 };
enum {
    CALL = 0xCD,
    RET = 0xC9,
    LD_A = 0x3E,
    LD_A_FROM = 0x3A,
    LD_A_TO = 0x32,
    LD_HL = 0x21,
    SCF = 0x37
};
enum { RST_1 = 0xCF, RST_2 = 0xD7, RST_3 = 0xDF, RST_5 = 0xEF, INC_AT_HL = 0x34 };
enum { NEAR_ASYNC = 0x81, NEAR_EXPRESS = 0xC1, FAR_ASYNC = 0x80, EXTRA_ROM = 3 };

static unsigned roms_off(ab_machine *machine) {
    return cpc_of(machine)->memory.rom_control & ROM_BITS;
}

/* A background ROM that takes 16 bytes. Its command PING gives IY in HL. */
static void add_background_rom(ab_machine *machine) {
    static const uint8_t rom[] = {
        1,
        2,
        3,
        4,
        WORD(0xC016),
        0xC3,
        WORD(0xC00C),
        0xC3,
        WORD(0xC012),
        0x01,
        WORD(0xFFF0),
        0x09,
        SCF,
        RET, /* LD BC,-16: ADD HL,BC */
        0xFD,
        0xE5,
        0xE1,
        RET, /* PUSH IY: POP HL */
        'I',
        ' ',
        'N' | 0x80,
        'P',
        'I',
        'N',
        'G' | 0x80,
        0,
    };
    assert_true(cpc_add_rom(cpc_of(machine), EXTRA_ROM, (ab_bytes){rom, sizeof rom}, NULL));
}

static void poke_counter(ab_machine *machine) {
    POKE(CODE, LD_HL, WORD(DATA), INC_AT_HL, RET);
    POKE(DATA, 0);
}

static unsigned counted_in_a_second(ab_machine *machine) {
    POKE(DATA, 0);
    run_seconds(machine, 0.5);
    return 2U * ab_machine_peek(machine, DATA);
}

ON_EACH_MODEL(restarts_reach_ram_and_roms, "") {
    POKE(UNDER_ROMS, LD_A_FROM, WORD(ROM_CLASS), RET);
    POKE(ROM_CLASS, 0x55);
    POKE(CODE, RST_1, WORD(0x4000 | UNDER_ROMS), RST_1, WORD(0xC000 | UNDER_ROMS));
    assert_int_equal(ADDRESS(CODE, .a = 0).a, 0x80);
    CpcRegisters after = ADDRESS(CODE + 3, .bc = 1, .de = 2, .hl = 3, .ix = 4, .iy = 5);
    assert_true(after.a == 0x55 && after.bc == 1 && after.de == 2 && after.hl == 3 &&
                after.ix == 4 && after.iy == 5);
    assert_int_equal(ADDRESS(KL_LOW_PCHL, .hl = 0x4000 | UNDER_ROMS).a, 0x80);
    assert_int_equal(ADDRESS(PCBC_INSTRUCTION, .bc = UNDER_ROMS).a, 0x55);
    assert_int_equal(ADDRESS(PCDE_INSTRUCTION, .de = UNDER_ROMS).a, 0x55);
    assert_int_equal(ADDRESS(PCHL_INSTRUCTION, .hl = UNDER_ROMS).a, 0x55);
    assert_int_equal(ADDRESS(EXT_INTERRUPT, .a = 9).a, 9);

    add_background_rom(machine);
    POKE(DATA, WORD(UNDER_ROMS), EXTRA_ROM);
    POKE(CODE, RST_3, WORD(DATA), RET);
    assert_int_equal(ADDRESS(CODE, .a = 0).a, 1);
    assert_int_equal(ADDRESS(KL_FAR_ICALL, .hl = DATA).a, 1);
    assert_int_equal(ADDRESS(KL_FAR_PCHL, .hl = UNDER_ROMS, .c = 0xFD).a, 0x80);
    assert_int_equal(ADDRESS(KL_FAR_PCHL, .hl = UNDER_ROMS, .c = 0xFF).a, 0x55);
    POKE(CODE, RST_2, WORD(EXTRA_ROM << 14 | 0x0C), RET);
    assert_int_equal(ADDRESS(CODE, .hl = 20).hl, 4);
    assert_int_equal(ADDRESS(KL_SIDE_PCHL, .hl = EXTRA_ROM << 14 | 0x0C).bc, 0xFFF0);

    POKE(CODE, RST_5, WORD(CODE + 3), LD_A_FROM, WORD(USER_RESTART + 8), LD_HL, WORD(UNDER_ROMS),
         0xE7, RET);
    assert_int_equal(ADDRESS(CODE, .a = 0).a, LD_A_FROM); /* by RAM LAM, with the lower ROM on */
    assert_int_equal(roms_off(machine), ROM_BITS);
    assert_int_equal(ADDRESS(KL_CURR_SELECTION, .a = 9).a, 0);
}

ON_EACH_MODEL(the_user_restart_turns_the_lower_rom_off, "") {
    POKE(USER_RESTART, LD_A_FROM, WORD(0x002B), RET);
    POKE(CODE, RST_5, WORD(USER_RESTART));
    assert_int_equal(ADDRESS(CODE, .a = 0).a & ROM_BITS, UPPER_ROM_OFF);
}

ON_EACH_MODEL(roms_are_switched_and_restored, "") {
    uint8_t both_off = ADDRESS(KL_U_ROM_ENABLE, .a = 0).a;
    assert_int_equal(roms_off(machine), LOWER_ROM_OFF);
    ADDRESS(KL_L_ROM_ENABLE, .a = 0);
    assert_int_equal(roms_off(machine), 0);
    ADDRESS(KL_U_ROM_DISABLE, .a = 0);
    assert_int_equal(roms_off(machine), UPPER_ROM_OFF);
    uint8_t lower_on = ADDRESS(KL_L_ROM_DISABLE, .a = 0).a;
    assert_int_equal(roms_off(machine), ROM_BITS);
    ADDRESS(KL_ROM_RESTORE, .a = lower_on);
    POKE(UNDER_ROMS, 1, 2, 3, 4);
    assert_int_equal(ADDRESS(KL_LDIR, .hl = UNDER_ROMS, .de = DATA, .bc = 2).de, DATA + 2);
    assert_int_equal(ADDRESS(KL_LDDR, .hl = UNDER_ROMS + 3, .de = DATA + 3, .bc = 2).de, DATA + 1);
    assert_memory_equal(cpc_rig_ram(machine) + DATA, "\1\2\3\4", 4);
    assert_int_equal(roms_off(machine), UPPER_ROM_OFF);
    ADDRESS(KL_ROM_RESTORE, .a = both_off);

    add_background_rom(machine);
    CpcRegisters probe = ADDRESS(KL_PROBE_ROM, .c = EXTRA_ROM);
    assert_true(probe.a == 1 && probe.hl == 0x0302 && probe.c == EXTRA_ROM);
    CpcRegisters former = ADDRESS(KL_ROM_SELECT, .c = EXTRA_ROM);
    assert_int_equal(ab_machine_peek(machine, ROM_CLASS), 1);
    assert_int_equal(ADDRESS(KL_CURR_SELECTION, .a = 0).a, EXTRA_ROM);
    assert_int_equal(ADDRESS(KL_ROM_DESELECT, .bc = former.bc).c, EXTRA_ROM);
    assert_int_equal(roms_off(machine), ROM_BITS);
}

ON_EACH_MODEL(background_roms_and_extensions_offer_commands, "") {
    add_background_rom(machine);
    assert_int_equal(ENTRY(KL_INIT_BACK, .c = 2, .de = 0x40, .hl = 0x7FFF).hl, 0x7FFF);
    CpcRegisters pool = ENTRY(KL_INIT_BACK, .c = EXTRA_ROM, .de = 0x40, .hl = 0x7FFF);
    assert_true(pool.de == 0x40 && pool.hl == 0x7FFF - 20 && pool.c == EXTRA_ROM);
    POKE(UNDER_ROMS, 'P', 'I', 'N', 'G' | 0x80, 'P', 'I', 'N' | 0x80);
    CpcRegisters found = ENTRY(KL_FIND_COMMAND, .hl = UNDER_ROMS);
    assert_true(carry(found) && found.hl == 0xC009 && found.c == EXTRA_ROM);
    CpcRegisters pinged = ADDRESS(KL_FAR_PCHL, .hl = found.hl, .c = found.c, .iy = 7);
    assert_true(pinged.hl == 0x7FF0 && pinged.iy == 7);
    assert_false(carry(ENTRY(KL_FIND_COMMAND, .hl = UNDER_ROMS + 4)));

    POKE(DATA, WORD(DATA + 8), 0, 0, 0, 0, 0, 0, 'P' | 0x80, 'P', 'I', 'N' | 0x80, 0);
    ENTRY(KL_LOG_EXT, .bc = DATA, .hl = BLOCK);
    found = ENTRY(KL_FIND_COMMAND, .hl = UNDER_ROMS + 4);
    assert_true(carry(found) && found.hl == DATA + 5 && found.c == FAR_RAM);

    CpcRegisters foreground = ENTRY(KL_CHOKE_OFF, .a = 0);
    assert_true(foreground.b == 0 && foreground.c == FAR_RAM && foreground.de == ROM_FIRST_ENTRY);
    assert_false(carry(ENTRY(KL_FIND_COMMAND, .hl = UNDER_ROMS)));
    assert_int_equal(ENTRY(SCR_GET_LOCATION, .a = 0).a, 0xC0);
    unsigned amsdos = cpc_of(machine)->drive_count > 0 ? 0x504 : 0;
    assert_int_equal(ENTRY(KL_ROM_WALK, .de = 0x40, .hl = 0x7FFF).hl, 0x7FFF - 20 - amsdos);
}

ON_EACH_MODEL(the_clock_counts_300_a_second, "") {
    ENTRY(KL_TIME_SET, .de = 0x00FF, .hl = 0xFF00);
    run_seconds(machine, 1);
    CpcRegisters time = ENTRY(KL_TIME_PLEASE, .a = 0);
    assert_int_equal(time.de, 0x0100);
    assert_in_range(time.hl, 300 - 256, 302 - 256);
}

ON_EACH_MODEL(timers_kick_their_events, "") {
    static const uint8_t classes[] = {NEAR_ASYNC, NEAR_EXPRESS, FAR_ASYNC};
    run_seconds(machine, 1); /* the first tick comes late */
    poke_counter(machine);
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        /* There an express event's routine has to clear its own count. */
        if (classes[i] == NEAR_EXPRESS && cpc_of(machine)->model == CPC_464 &&
            ab_machine_config(machine)->firmware == AB_FIRMWARE_ORIGINAL) {
            continue;
        }
        ENTRY(KL_NEW_FAST_TICKER, .hl = BLOCK, .b = classes[i], .c = FAR_RAM, .de = CODE);
        ENTRY(KL_ADD_FAST_TICKER, .hl = BLOCK);
        assert_in_range(counted_in_a_second(machine), 298, 302);
        ENTRY(KL_DEL_FAST_TICKER, .hl = BLOCK);
        ENTRY(KL_NEW_FRAME_FLY, .hl = BLOCK, .b = classes[i], .c = FAR_RAM, .de = CODE);
        ENTRY(KL_ADD_FRAME_FLY, .hl = BLOCK);
        assert_in_range(counted_in_a_second(machine), 48, 52);
        ENTRY(KL_DEL_FRAME_FLY, .hl = BLOCK);
        assert_int_equal(
            ENTRY(KL_INIT_EVENT, .hl = BLOCK + 6, .b = classes[i], .c = FAR_RAM, .de = CODE).hl,
            BLOCK + 13);
        POKE(DATA, 0);
        ENTRY(KL_EVENT, .hl = BLOCK + 6);
        assert_int_equal(ab_machine_peek(machine, DATA), 1);
        ENTRY(KL_ADD_TICKER, .hl = BLOCK, .de = 3, .bc = 5);
        assert_int_equal(counted_in_a_second(machine), 10);
        ENTRY(KL_DISARM_EVENT, .hl = BLOCK + 6);
        assert_int_equal(counted_in_a_second(machine), 0);
        CpcRegisters left = ENTRY(KL_DEL_TICKER, .hl = BLOCK);
        assert_true(carry(left) && left.de >= 1 && left.de <= 5);
        assert_false(carry(ENTRY(KL_DEL_TICKER, .hl = BLOCK)));
    }
}

ON_EACH_MODEL(synchronous_events_come_by_priority, "") {
    enum { LOW = 0x03, HIGH = 0x04, EXPRESS = 0x41 };
    POKE(CODE, 0xED, 0x53, WORD(DATA), 0x22, WORD(DATA + 2), RET); /* stores DE and HL */
    ENTRY(KL_INIT_EVENT, .hl = BLOCK, .b = LOW, .de = CODE);
    ENTRY(KL_INIT_EVENT, .hl = OTHER_BLOCK, .b = HIGH, .c = FAR_RAM, .de = CODE);
    assert_false(carry(ADDRESS(KL_POLL_SYNCHRONOUS, .f = Z80_CARRY)));
    ENTRY(KL_EVENT, .hl = BLOCK);
    ENTRY(KL_EVENT, .hl = BLOCK);
    ENTRY(KL_EVENT, .hl = OTHER_BLOCK);
    ENTRY(KL_EVENT_DISABLE, .a = 0);
    assert_false(carry(ADDRESS(KL_POLL_SYNCHRONOUS, .a = 0)));
    assert_false(carry(ENTRY(KL_NEXT_SYNC, .a = 0)));
    ENTRY(KL_EVENT_ENABLE, .a = 0);
    assert_true(carry(ADDRESS(KL_POLL_SYNCHRONOUS, .a = 0)));

    static const uint16_t order[] = {OTHER_BLOCK, BLOCK, BLOCK};
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        CpcRegisters next = ENTRY(KL_NEXT_SYNC, .a = 0);
        assert_true(carry(next) && next.hl == order[i]);
        assert_false(carry(ADDRESS(KL_POLL_SYNCHRONOUS, .a = 0)));
        ENTRY(KL_DO_SYNC, .hl = next.hl);
        bool near = next.hl == BLOCK;
        assert_int_equal(read_le16(cpc_rig_ram(machine) + DATA + (near ? 0 : 2)),
                         next.hl + (near ? 5 : 4));
        ENTRY(KL_DONE_SYNC, .hl = next.hl, .a = next.a);
    }
    assert_false(carry(ENTRY(KL_NEXT_SYNC, .a = 0)));

    ENTRY(KL_EVENT, .hl = BLOCK);
    ENTRY(KL_DEL_SYNCHRONOUS, .hl = BLOCK);
    ENTRY(KL_EVENT, .hl = BLOCK);
    assert_false(carry(ENTRY(KL_NEXT_SYNC, .a = 0)));
    ENTRY(KL_INIT_EVENT, .hl = BLOCK, .b = EXPRESS, .de = CODE);
    ENTRY(KL_EVENT_DISABLE, .a = 0);
    ENTRY(KL_EVENT, .hl = BLOCK);
    assert_true(carry(ADDRESS(KL_POLL_SYNCHRONOUS, .a = 0)));
    ENTRY(KL_SYNC_RESET, .a = 0);
    assert_false(carry(ENTRY(KL_NEXT_SYNC, .a = 0)));
}

ON_EACH_MODEL(the_machine_pack_sets_the_chips, "") {
    Cpc *cpc = cpc_of(machine);
    ENTRY(KL_CHOKE_OFF, .a = 0); /* or the screen pack sets its inks again */
    ENTRY(MC_SET_MODE, .a = 2);
    ENTRY(MC_SET_MODE, .a = 3);
    ENTRY(MC_SCREEN_OFFSET, .a = 0x40, .hl = 0x0246);
    POKE(DATA, 20, 11, 12);
    ENTRY(MC_SET_INKS, .de = DATA);
    run_seconds(machine, 0.05);
    CpcScreen view = cpc_video_screen(&cpc->video);
    assert_true(view.mode == 2 && view.start == 0x1123);
    assert_true(view.border != view.inks[0] && view.inks[0] != view.inks[1]);
    ENTRY(MC_CLEAR_INKS, .de = DATA);
    assert_int_equal(cpc_video_screen(&cpc->video).inks[1], view.inks[0]);
    ENTRY(MC_SOUND_REGISTER, .a = 2, .c = 77);
    assert_int_equal(cpc->ay.registers[2], 77);
    assert_int_equal(ENTRY(MC_WAIT_FLYBACK, .af = 0x1234).af, 0x1234);
    assert_true(cpc_video_vsync(&cpc->video, machine_now(machine)));
    if (cpc->model == CPC_6128) {
        POKE(0x4000, 1);
        assert_int_equal(ENTRY(KL_BANK_SWITCH, .a = 4).a, 0);
        POKE(0x4000, 2);
        assert_int_equal(ENTRY(KL_BANK_SWITCH, .a = 0).a, 4);
        assert_int_equal(ab_machine_peek(machine, 0x4000), 1);
    }
}

ON_EACH_MODEL(a_busy_printer_is_given_up_after_four_tenths_of_a_second, "") {
    assert_true(carry(ENTRY(MC_BUSY_PRINTER, .a = 0)));
    CpcRegisters after = ENTRY(MC_PRINT_CHAR, .a = 'x', .bc = 1, .hl = 2);
    assert_true(!carry(after) && after.bc == 1 && after.hl == 2);
    assert_in_range(after.microseconds, 380000, 460000);
}

ON_EACH_MODEL(characters_reach_the_printer, "printer=raw") {
    bool translates = cpc_of(machine)->model != CPC_464;
    assert_false(carry(ENTRY(MC_BUSY_PRINTER, .a = 0)));
    assert_true(carry(ENTRY(MC_SEND_PRINTER, .a = 'a')));
    assert_true(carry(ENTRY(MC_WAIT_PRINTER, .a = 'b')));
    assert_true(carry(ENTRY(MC_PRINT_CHAR, .a = 0xA0)));
    if (translates) {
        POKE(UNDER_ROMS, 2, 'x', 'y', 'z', 0xFF, 21);
        assert_false(carry(ENTRY(MC_PRINT_TRANSLATION, .hl = UNDER_ROMS + 5)));
        assert_true(carry(ENTRY(MC_PRINT_TRANSLATION, .hl = UNDER_ROMS)));
        ENTRY(MC_PRINT_CHAR, .a = 'x');
        assert_false(carry(ENTRY(MC_PRINT_CHAR, .a = 'z')));
    }
    POKE(os_vector(cpc_of(machine)->model, MC_WAIT_PRINTER), RET);
    ENTRY(MC_PRINT_CHAR, .a = '-');
    ENTRY(MC_RESET_PRINTER, .a = 0);
    ENTRY(MC_PRINT_CHAR, .a = 'x');
    ab_buffer printed = {0};
    ab_machine_read_port(machine, AB_PORT_PRINTER, &printed);
    assert_string_equal(ab_buffer_text(&printed), translates ? "ab^yx" : "ab x");
    ab_buffer_free(&printed);
}

/* The program notes the pool's bounds and loops. */
static void assert_program_starts(ab_machine *machine, uint16_t entry, uint16_t argument) {
    POKE(CODE, 0xED, 0x53, WORD(DATA), 0x22, WORD(DATA + 2), 0x18, 0xFE);
    POKE(DATA, 0, 0, 0, 0);
    POKE(OS_JUMP_BLOCK + 3, RET);
    cpc_rig_begin_call(machine, entry, (CpcRegisters){.hl = argument, .c = FAR_RAM});
    run_seconds(machine, 1);
    assert_memory_equal(cpc_rig_ram(machine) + DATA, "\x40\x00\xFF\xAB", 4);
    assert_int_equal(ab_machine_peek(machine, OS_JUMP_BLOCK + 3), RST_1);
    while (cpc_of(machine)->cpu.pc != CODE + 7) {
        ab_machine_run(machine, ab_machine_cycle(machine) + 100);
    }
    assert_int_equal(roms_off(machine), ROM_BITS);
}

ON_EACH_MODEL(a_program_is_started, "") {
    POKE(OS_JUMP_BLOCK, RET);
    ENTRY(JUMP_RESTORE, .a = 0);
    assert_int_equal(ab_machine_peek(machine, OS_JUMP_BLOCK), RST_1);
    assert_program_starts(machine, os_vector(cpc_of(machine)->model, MC_START_PROGRAM), CODE);
}

/* Loaders go in behind the first instruction of MC START PROGRAM, and call the ROM's sign-on. */
ON_EACH_MODEL(a_program_may_bring_its_own_greeting, "") {
    enum { GREETING = 0x5000 };
    static const uint16_t sign_on[CPC_MODELS] = {0x065C, 0x0657, 0x0677};
    CpcModel model = cpc_of(machine)->model;
    POKE(GREETING, 0xCD, WORD(sign_on[model]), 0x3E, '#', 0xC3, WORD(0xBB5A));
    POKE(BLOCK, RST_1, WORD(os_address(model, MC_START_PROGRAM) + 3));
    POKE(CODE, 0x18, 0xFE);
    cpc_rig_begin_call(machine, BLOCK, (CpcRegisters){.de = GREETING, .hl = CODE, .c = FAR_RAM});
    run_until_text(machine, "\n#", 1);
    assert_screen_shows(machine, machine->config.firmware == AB_FIRMWARE_BUILTIN ? "achtbit"
                                                                                 : "Microcomputer");
}

ON_EACH_MODEL(a_program_is_loaded_and_started, "") {
    uint16_t boot = os_vector(cpc_of(machine)->model, MC_BOOT_PROGRAM);
    POKE(BLOCK, 0xB7, RET, LD_HL, WORD(CODE), SCF, RET);
    cpc_rig_begin_call(machine, boot, (CpcRegisters){.hl = BLOCK});
    run_until_text(machine, "PROGRAM LOAD FAILED", 1);
    cpc_rig_begin_call(machine, RESET_ENTRY, (CpcRegisters){0});
    run_seconds(machine, 1);
    assert_false(ab_machine_screen_shows(machine, "FAILED"));
    assert_program_starts(machine, boot, BLOCK + 2);
}

TEST(the_jump_block_is_the_originals) {
    static const char *const models[] = {"cpc464", "cpc664", "cpc6128"};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        ab_machine *original = cpc_rig_start(models[i], AB_FIRMWARE_ORIGINAL, "");
        ab_machine *builtin = cpc_rig_start(models[i], AB_FIRMWARE_BUILTIN, "");
        assert_memory_equal(cpc_rig_ram(original), cpc_rig_ram(builtin), FIRM_JUMP + 3);
        assert_memory_equal(cpc_rig_ram(original) + KL_U_ROM_ENABLE,
                            cpc_rig_ram(builtin) + KL_U_ROM_ENABLE,
                            KL_POLL_SYNCHRONOUS - KL_U_ROM_ENABLE);
        assert_memory_equal(cpc_rig_ram(original) + OS_JUMP_BLOCK,
                            cpc_rig_ram(builtin) + OS_JUMP_BLOCK, 0x300);
        ab_machine_destroy(original);
        ab_machine_destroy(builtin);
    }
}

TEST(a_jump_into_the_originals_insides_is_named) {
    ab_machine *machine = cpc_rig_start("cpc6128", AB_FIRMWARE_BUILTIN, "");
    cpc_rig_begin_call(machine, KL_LOW_PCHL, (CpcRegisters){.hl = 0x0123});
    assert_int_equal(ab_machine_run(machine, ab_machine_cycle(machine) + 2000),
                     AB_STOP_UNSUPPORTED);
    assert_non_null(strstr(ab_machine_stop_message(machine), "$0123 inside the original ROM"));
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(restarts_reach_ram_and_roms),
        ON_BOTH_FIRMWARES(the_user_restart_turns_the_lower_rom_off),
        ON_BOTH_FIRMWARES(roms_are_switched_and_restored),
        ON_BOTH_FIRMWARES(background_roms_and_extensions_offer_commands),
        ON_BOTH_FIRMWARES(the_clock_counts_300_a_second),
        ON_BOTH_FIRMWARES(timers_kick_their_events),
        ON_BOTH_FIRMWARES(synchronous_events_come_by_priority),
        ON_BOTH_FIRMWARES(the_machine_pack_sets_the_chips),
        ON_BOTH_FIRMWARES(a_busy_printer_is_given_up_after_four_tenths_of_a_second),
        ON_BOTH_FIRMWARES(characters_reach_the_printer),
        ON_BOTH_FIRMWARES(a_program_is_started),
        ON_BOTH_FIRMWARES(a_program_may_bring_its_own_greeting),
        ON_BOTH_FIRMWARES(a_program_is_loaded_and_started),
        cmocka_unit_test(the_jump_block_is_the_originals),
        cmocka_unit_test(a_jump_into_the_originals_insides_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
