/* The line editor, on every model and both firmwares. */
#include <string.h>

#include "firmware/cpc/sound.h"
#include "support/cpc_checks.h"

enum { TEXT = 0x8000, LONGEST = 255, RETURN = 13, ESC = 0xFC };

static void begin_edit(ab_machine *machine, const char *text) {
    poke_bytes(machine, TEXT, (const uint8_t *)text, strlen(text) + 1);
    cpc_rig_begin_call(machine, os_vector(cpc_of(machine)->model, EDIT),
                       (CpcRegisters){.bc = 1, .de = 2, .hl = TEXT, .ix = 3});
}

static CpcRegisters finish_edit(ab_machine *machine, const char *keys, const char *expected) {
    assert_true(ab_machine_type(machine, keys, NULL));
    CpcRegisters out = cpc_rig_finish_call(machine);
    assert_true(out.bc == 1 && out.de == 2 && out.hl == TEXT && out.ix == 3);
    assert_string_equal((const char *)cpc_rig_ram(machine) + TEXT, expected);
    return out;
}

static CpcRegisters edit(ab_machine *machine, const char *text, const char *keys,
                         const char *expected) {
    ENTRY(TXT_CLEAR_WINDOW, 0);
    begin_edit(machine, text);
    return finish_edit(machine, keys, expected);
}

static bool bell_is_ringing(ab_machine *machine) {
    const CpcOs os = {.model = cpc_of(machine)->model};
    return cpc_rig_ram(machine)[sound_cell(&os, SOUND_PLAYING_SET)] != 0;
}

ON_EACH_MODEL(return_and_escape_end_the_line, "") {
    CpcRegisters out = edit(machine, "old", "new \n", "new old");
    assert_true(carry(out) && out.a == RETURN);
    assert_int_equal(ENTRY(TXT_GET_CURSOR, 0).hl, 8 << 8 | 1);
    out = edit(machine, "", "ab{esc}", "ab");
    assert_true(!carry(out) && out.a == ESC);
    assert_screen_shows(machine, "ab*Break*");
}

ON_EACH_MODEL(keys_move_and_delete, "") {
    edit(machine, "abcdef", "{right}{right}{delete}{clr}x{ctrl+down}y{ctrl+up}z\n", "zaxdefy");
    assert_screen_shows(machine, "zaxdefy");
    assert_false(bell_is_ringing(machine));
    edit(machine, "", "{delete}\n", "");
    assert_true(bell_is_ringing(machine));
}

ON_EACH_MODEL(a_line_runs_over_the_rows_of_its_window, "") {
    ENTRY(TXT_WIN_ENABLE, .d = 3, .e = 5);
    edit(machine, "abcdefghij", "{down}{right}1{ctrl+left}2{up}3{ctrl+right}4\n", "a3b4cd2e1fghij");
}

ON_EACH_MODEL(the_copy_cursor_reads_the_screen, "") {
    edit(machine, "hello", "\n", "hello");
    ENTRY(TXT_SET_CURSOR, .h = 1, .l = 3);
    begin_edit(machine, "");
    finish_edit(machine, "{shift+up}{shift+up}{shift+right}{copy}{copy}-{copy}{copy}\n", "el-lo");
    assert_screen_shows(machine, "hello");
}

ON_EACH_MODEL(a_full_line_takes_no_more, "") {
    char text[LONGEST + 1] = "";
    memset(text, 'x', LONGEST);
    edit(machine, text, "y\n", text);
}

/* The original 664 ends the line at CTRL-TAB, and the original 464 starts before the number. */
static void overwriting_starts_after_the_line_number(void **state) {
    ab_machine *machine = cpc_rig_start("cpc6128", firmware_of(state), "");
    edit(machine, "10 abc", "{ctrl+tab}AB{ctrl+tab}-{ctrl+tab}CD\n", "10 AB-CD");
    edit(machine, "a", "b\n", "ba");
    ab_machine_destroy(machine);
}

TEST(a_bare_number_can_be_continued) {
    ab_machine *machine = cpc_rig_start("cpc6128", AB_FIRMWARE_BUILTIN, "");
    edit(machine, "10", "0\n", "100");
    ab_machine_destroy(machine);
}

TEST(a_state_can_be_saved_in_the_middle_of_a_line) {
    ab_machine *machine = cpc_rig_start("cpc464", AB_FIRMWARE_BUILTIN, "");
    begin_edit(machine, "world");
    type_text(machine, "hello");
    machine = save_and_restore(machine);
    finish_edit(machine, " \n", "hello world");
    ab_machine_destroy(machine);
}

ON_EACH_MODEL(the_cursor_leaves_no_trace_when_called_from_a_rom, "") {
    ENTRY(TXT_CLEAR_WINDOW, 0);
    cpc_rig_call_address(machine, KL_U_ROM_ENABLE, (CpcRegisters){0});
    begin_edit(machine, "ab");
    finish_edit(machine, "{right}\n", "ab");
    assert_screen_shows(machine, "ab");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(return_and_escape_end_the_line),
        ON_BOTH_FIRMWARES(keys_move_and_delete),
        ON_BOTH_FIRMWARES(a_line_runs_over_the_rows_of_its_window),
        ON_BOTH_FIRMWARES(the_copy_cursor_reads_the_screen),
        ON_BOTH_FIRMWARES(a_full_line_takes_no_more),
        ON_BOTH_FIRMWARES(overwriting_starts_after_the_line_number),
        cmocka_unit_test(a_bare_number_can_be_continued),
        cmocka_unit_test(a_state_can_be_saved_in_the_middle_of_a_line),
        ON_BOTH_FIRMWARES(the_cursor_leaves_no_trace_when_called_from_a_rom),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
