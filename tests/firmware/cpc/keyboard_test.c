/* The key manager's contracts, on every model and both firmwares. */
#include "firmware/cpc/keyboard.h"

#include "firmware/cpc/events.h"
#include "support/cpc_checks.h"

enum { RETURN = 18, SHIFT = 21, CTRL = 23, ESC = 66 };
enum { KEY_0 = 32, KEY_L = 36, KEY_K, KEY_J = 45, KEY_A = 69 };
enum { UNDER_ROM = 0x1000, CODE = 0x8000 };

/* Straight into the matrix, since the host's keys would wait for the guest. The first scan
 * comes 256 interrupts after the start. */
static void hold(ab_machine *machine, unsigned key, double seconds) {
    while (ab_machine_cycle(machine) < 2 * CPC_CYCLES_PER_SECOND) {
        run_seconds(machine, 0.5);
    }
    cpc_of(machine)->keys.bits[key / 8] |= (uint8_t)(1 << key % 8);
    run_seconds(machine, seconds);
}

static void let_go(ab_machine *machine) {
    cpc_of(machine)->keys = (KeySet){0};
    run_seconds(machine, 0.06);
}

static void assert_reads(ab_machine *machine, const char *expected) {
    char text[64] = "";
    for (size_t i = 0; i + 1 < sizeof text; i++) {
        CpcRegisters out = ENTRY(KM_READ_CHAR, .bc = 1, .de = 2, .hl = 3);
        assert_true(out.bc == 1 && out.de == 2 && out.hl == 3);
        if (!carry(out)) {
            break;
        }
        text[i] = (char)out.a;
    }
    assert_string_equal(text, expected);
}

ON_EACH_MODEL(keys_are_translated, "") {
    assert_int_equal(ENTRY(KM_READ_CHAR, .a = 'x').a, 0);
    assert_false(carry(ENTRY(KM_READ_KEY, .f = Z80_CARRY)));
    type_text(machine, "aA{ctrl+a}{caps-lock}a1{caps-lock}{ctrl+caps-lock}1");
    assert_reads(machine, "aA\001A1!");
    assert_int_equal(ENTRY(KM_GET_STATE, 0).hl, 0x00FF);
}

ON_EACH_MODEL(the_waits_end_with_a_key, "") {
    static const OsEntry waits[] = {KM_WAIT_CHAR, KM_WAIT_KEY};
    for (size_t i = 0; i < COUNT_OF(waits); i++) {
        cpc_rig_begin_call(machine, os_vector(cpc_of(machine)->model, waits[i]),
                           (CpcRegisters){.bc = 1, .de = 2, .hl = 3});
        run_seconds(machine, 0.1);
        assert_true(ab_machine_type(machine, "{f5}", NULL));
        CpcRegisters out = cpc_rig_finish_call(machine);
        assert_true(carry(out) && out.bc == 1 && out.de == 2 && out.hl == 3);
        assert_int_equal(out.a, waits[i] == KM_WAIT_CHAR ? '5' : KEY_FIRST_TOKEN + 5);
        run_seconds(machine, 0.1);
    }
}

TEST(waiting_halts_the_processor) {
    ab_machine *machine = cpc_rig_start("cpc6128", AB_FIRMWARE_BUILTIN, "");
    cpc_rig_begin_call(machine, os_vector(CPC_6128, KM_WAIT_CHAR), (CpcRegisters){0});
    unsigned halted = 0;
    for (unsigned i = 0; i < 100; i++) {
        run_seconds(machine, 0.0007);
        halted += cpc_of(machine)->cpu.halted;
    }
    assert_in_range(halted, 80, 100);
    ab_machine_destroy(machine);
}

ON_EACH_MODEL(a_returned_character_comes_first, "") {
    type_text(machine, "ab");
    ENTRY(KM_CHAR_RETURN, .a = 'z');
    assert_int_equal(ENTRY(KM_READ_KEY, 0).a, 'a');
    assert_reads(machine, "zb");
}

ON_EACH_MODEL(the_buffer_holds_twenty_keys, "") {
    for (unsigned key = KEY_0; key < KEY_0 + 22; key++) {
        hold(machine, key, 0.03);
        let_go(machine);
    }
    assert_reads(machine, "09oilkm,87uyhjn 65rt");
}

ON_EACH_MODEL(tokens_expand, "") {
    type_text(machine, "{f7}{ctrl+enter}");
    assert_reads(machine, "7RUN\"\r");
    POKE(UNDER_ROM, 'a', 'b', 'c');
    assert_true(carry(ENTRY(KM_SET_EXPAND, .b = 0x81, .c = 3, .hl = UNDER_ROM)));
    assert_false(carry(ENTRY(KM_SET_EXPAND, .b = 0xA0, .c = 3, .hl = UNDER_ROM)));
    assert_false(carry(ENTRY(KM_SET_EXPAND, .b = 0x9F, .c = 102, .hl = UNDER_ROM)));
    assert_true(carry(ENTRY(KM_SET_EXPAND, .b = 0x9F, .c = 101, .hl = UNDER_ROM)));
    assert_int_equal(ENTRY(KM_GET_EXPAND, .a = 0x81, .l = 2).a, 'c');
    assert_false(carry(ENTRY(KM_GET_EXPAND, .a = 0x81, .l = 3)));
    type_text(machine, "{f1}{f2}");
    assert_reads(machine, "abc2");

    assert_false(carry(ENTRY(KM_EXP_BUFFER, .de = CODE, .hl = 48)));
    assert_true(carry(ENTRY(KM_EXP_BUFFER, .de = CODE, .hl = 49)));
    assert_memory_equal(cpc_rig_ram(machine) + CODE, "\0010\0011", 4);
}

ON_EACH_MODEL(the_tables_can_be_changed, "") {
    static const OsEntry pairs[][2] = {{KM_SET_TRANSLATE, KM_GET_TRANSLATE},
                                       {KM_SET_SHIFT, KM_GET_SHIFT},
                                       {KM_SET_CONTROL, KM_GET_CONTROL}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_int_equal(ENTRY(pairs[i][1], .a = KEY_A).a, "aA\001"[i]);
        ENTRY(pairs[i][0], .a = KEY_A, .b = (uint8_t)('1' + i));
    }
    ENTRY(KM_SET_TRANSLATE, .a = RETURN, .b = KEY_IGNORED);
    type_text(machine, "a\nA{ctrl+a}");
    assert_reads(machine, "123");

    type_text(machine, "b");
    ENTRY(KM_RESET, 0);
    type_text(machine, "a");
    assert_reads(machine, "1");
    ENTRY(KM_INITIALISE, 0);
    type_text(machine, "a");
    assert_reads(machine, "a");
}

ON_EACH_MODEL(keys_repeat_only_into_an_empty_buffer, "") {
    assert_int_equal(ENTRY(KM_GET_DELAY, 0).hl, 30 << 8 | 2);
    assert_true(ENTRY(KM_GET_REPEAT, .a = RETURN).f & Z80_ZERO);
    assert_false(ENTRY(KM_GET_REPEAT, .a = KEY_A).f & Z80_ZERO);
    ENTRY(KM_SET_DELAY, .h = 20, .l = 10);
    hold(machine, KEY_A, 0.3);
    assert_reads(machine, "a");
    run_seconds(machine, 0.08);
    assert_reads(machine, "");
    run_seconds(machine, 1);
    assert_reads(machine, "a");
    ENTRY(KM_SET_REPEAT, .a = KEY_A, .b = 0);
    run_seconds(machine, 0.5);
    assert_reads(machine, "");
}

ON_EACH_MODEL(held_keys_and_joysticks_can_be_tested, "") {
    assert_true(ENTRY(KM_TEST_KEY, .a = KEY_A).f & Z80_ZERO);
    hold(machine, SHIFT, 0);
    hold(machine, KEY_A, 0.1);
    CpcRegisters out = ENTRY(KM_TEST_KEY, .a = KEY_A, .f = Z80_CARRY, .b = 1, .de = 2);
    assert_true(!(out.f & (Z80_ZERO | Z80_CARRY)) && out.c == KEY_SHIFT);
    assert_true(out.b == 1 && out.de == 2);
    let_go(machine);
    ab_machine_joystick(machine, 0, AB_JOYSTICK_UP | AB_JOYSTICK_FIRE);
    ab_machine_joystick(machine, 1, AB_JOYSTICK_LEFT);
    run_seconds(machine, 0.05);
    out = ENTRY(KM_GET_JOYSTICK, 0);
    assert_true(out.a == 0x11 && out.hl == 0x1104);
}

ON_EACH_MODEL(holding_j_k_and_l_also_types_h, "") {
    hold(machine, KEY_J, 0.1);
    hold(machine, KEY_K, 0.1);
    hold(machine, KEY_L, 0.1);
    assert_reads(machine, "jklh");
}

ON_EACH_MODEL(escape_kicks_the_armed_event_once, "") {
    ENTRY(KM_ARM_BREAK, .de = CODE, .c = 0xFF);
    type_text(machine, "{esc}{esc}");
    assert_reads(machine, "\xFC\xEF\xFC");
    CpcRegisters next = ENTRY(KL_NEXT_SYNC, 0);
    assert_true(carry(next));
    assert_int_equal(read_le16(cpc_rig_ram(machine) + next.hl + OS_EVENT_ROUTINE), CODE);

    ENTRY(KL_SYNC_RESET, 0);
    ENTRY(KM_ARM_BREAK, .de = CODE, .c = 0xFF);
    ENTRY(KM_BREAK_EVENT, 0);
    ENTRY(KM_DISARM_BREAK, 0);
    ENTRY(KM_BREAK_EVENT, 0);
    assert_reads(machine, "\xEF");
    assert_false(carry(ENTRY(KL_NEXT_SYNC, 0)));
}

static bool survives_reset_keys(ab_machine *machine) {
    POKE(UNDER_ROM, 1);
    hold(machine, CTRL, 0);
    hold(machine, SHIFT, 0);
    hold(machine, ESC, 0.1);
    let_go(machine);
    run_seconds(machine, 1);
    return cpc_rig_ram(machine)[UNDER_ROM] == 1 && ENTRY(KM_GET_DELAY, 0).l == 9;
}

ON_EACH_MODEL(ctrl_shift_escape_resets_unless_patched, "") {
    enum { RET = 0xC9 };
    ENTRY(KM_SET_DELAY, .h = 9, .l = 9);
    ENTRY(KM_TEST_BREAK, .c = KEY_MODIFIERS);
    POKE(os_vector(cpc_of(machine)->model, KM_TEST_BREAK), RET);
    assert_true(survives_reset_keys(machine));
    ENTRY(KM_RESET, 0);
    assert_false(survives_reset_keys(machine));
}

ON_EACH_MODEL(the_later_entries_lock_flush_and_scan, "") {
    enum { RET = 0xC9 };
    if (cpc_of(machine)->model == CPC_464) {
        return;
    }
    type_text(machine, "a{f1}");
    ENTRY(KM_CHAR_RETURN, .a = 'z');
    ENTRY(KM_FLUSH, 0);
    ENTRY(KM_SET_LOCKS, .h = 0xFF);
    type_text(machine, "b");
    assert_reads(machine, "B");
    run_seconds(machine, 0.1);
    POKE(os_vector(cpc_of(machine)->model, KM_SCAN_KEYS), RET);
    hold(machine, KEY_A, 0.1);
    assert_reads(machine, "");
    ENTRY(KM_RESET, 0);
    run_seconds(machine, 0.05);
    assert_reads(machine, "A");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(keys_are_translated),
        ON_BOTH_FIRMWARES(the_waits_end_with_a_key),
        cmocka_unit_test(waiting_halts_the_processor),
        ON_BOTH_FIRMWARES(a_returned_character_comes_first),
        ON_BOTH_FIRMWARES(the_buffer_holds_twenty_keys),
        ON_BOTH_FIRMWARES(tokens_expand),
        ON_BOTH_FIRMWARES(the_tables_can_be_changed),
        ON_BOTH_FIRMWARES(keys_repeat_only_into_an_empty_buffer),
        ON_BOTH_FIRMWARES(held_keys_and_joysticks_can_be_tested),
        ON_BOTH_FIRMWARES(holding_j_k_and_l_also_types_h),
        ON_BOTH_FIRMWARES(escape_kicks_the_armed_event_once),
        ON_BOTH_FIRMWARES(ctrl_shift_escape_resets_unless_patched),
        ON_BOTH_FIRMWARES(the_later_entries_lock_flush_and_scan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
