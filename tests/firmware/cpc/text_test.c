/* The contracts of the CPC's text VDU, on every model and both firmwares. */
#include "support/cpc_checks.h"

enum { SCREEN = 0xC000, BLOCK = 0x800, CODE = 0x8000, DATA = 0x9000, TABLE = 0x9800 };
enum { CALL = 0xCD, JP = 0xC3, RET = 0xC9 };

/* Sends each byte of a string literal, NUL too, to TXT OUTPUT. */
#define OUTPUT(literal) output(machine, literal, sizeof(literal) - 1)

static void output(ab_machine *machine, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        ENTRY(TXT_OUTPUT, .a = (uint8_t)text[i]);
    }
}

static void assert_row(ab_machine *machine, unsigned row, const char *expected) {
    ab_text_screen screen;
    ab_machine_text_screen(machine, &screen);
    char text[AB_TEXT_MAX_COLUMNS + 1] = "";
    size_t length = 0;
    for (unsigned column = 0; column < screen.columns; column++) {
        text[column] = (char)screen.cells[row][column].character;
        length = text[column] == ' ' ? length : column + 1;
    }
    text[length] = '\0';
    assert_string_equal(text, expected);
}

static uint16_t cursor(ab_machine *machine) {
    return ENTRY(TXT_GET_CURSOR, .a = 0).hl;
}

ON_EACH_MODEL(text_wraps_and_rolls_only_when_more_comes, "") {
    ENTRY(TXT_CLEAR_WINDOW, .a = 0);
    assert_false(carry(ENTRY(TXT_GET_WINDOW, .a = 0)));
    ENTRY(TXT_WIN_ENABLE, .h = 4, .d = 2, .l = 2, .e = 1);
    CpcRegisters got = ENTRY(TXT_GET_WINDOW, .a = 0);
    assert_true(carry(got) && got.hl == 0x0201 && got.de == 0x0402);
    OUTPUT("abcdef");
    got = ENTRY(TXT_GET_CURSOR, .a = 0);
    assert_true(got.hl == 0x0402 && got.a == 0);
    assert_row(machine, 1, "  abc");
    got = ENTRY(TXT_VALIDATE, .hl = got.hl);
    assert_true(!carry(got) && got.hl == 0x0102 && got.b == 0xFF);
    ENTRY(TXT_WR_CHAR, .a = 'g');
    assert_row(machine, 1, "  def");
    assert_row(machine, 2, "  g");
    assert_int_equal(ENTRY(TXT_GET_CURSOR, .a = 0).a, 0xFF);
    OUTPUT("\36\bh");
    assert_row(machine, 1, "    h");
    assert_row(machine, 2, "  def");
}

ON_EACH_MODEL(the_cursor_is_moved, "") {
    ENTRY(TXT_SET_CURSOR, .h = 5, .l = 6);
    ENTRY(TXT_SET_COLUMN, .a = 7);
    assert_int_equal(cursor(machine), 0x0706);
    ENTRY(TXT_SET_ROW, .a = 9);
    OUTPUT("\t\t\b\n\n\v");
    assert_int_equal(cursor(machine), 0x080A);
    OUTPUT("\r\0\33");
    assert_int_equal(cursor(machine), 0x010A);
    OUTPUT("\37\3\4");
    assert_int_equal(cursor(machine), 0x0304);
    assert_true(carry(ENTRY(TXT_VALIDATE, .h = 40, .l = 25)));
}

ON_EACH_MODEL(control_codes_erase, "") {
    OUTPUT("\f\32\0\3\1\4abcdefghijklmnop");
    OUTPUT("\37\2\1\20");
    assert_row(machine, 1, "a cd");
    OUTPUT("\37\2\2\21");
    assert_row(machine, 2, "  gh");
    OUTPUT("\37\4\3\22");
    assert_row(machine, 3, "ijk");
    OUTPUT("\37\3\2\23\37\2\3\24");
    assert_row(machine, 1, "");
    assert_row(machine, 2, "   h");
    assert_row(machine, 3, "i");
    assert_row(machine, 4, "");
}

ON_EACH_MODEL(control_codes_set_the_mode_and_colours, "") {
    OUTPUT("\4\0\16\5\17\11\30\34\3\6\7\35\10\11");
    assert_int_equal(ENTRY(SCR_GET_MODE, .a = 9).a, 0);
    assert_int_equal(ENTRY(TXT_GET_PEN, .a = 0).a, 5);
    assert_int_equal(ENTRY(TXT_GET_PAPER, .a = 0).a, 9);
    assert_int_equal(ENTRY(SCR_GET_INK, .a = 3).bc, 0x0607);
    assert_int_equal(ENTRY(SCR_GET_BORDER, .a = 0).bc, 0x0809);
    ENTRY(TXT_INVERSE, .a = 0);
    OUTPUT("\4\1");
    assert_int_equal(ENTRY(TXT_GET_PEN, .a = 0).a, 9 % 4);
}

ON_EACH_MODEL(the_bell_sounds, "") {
    OUTPUT("\a");
    run_seconds(machine, 0.05);
    assert_int_equal(ENTRY(SOUND_CHECK, .a = 1).a, 0x84);
    run_seconds(machine, 0.2);
    assert_int_equal(ENTRY(SOUND_CHECK, .a = 1).a, 0x04);
}

ON_EACH_MODEL(the_cursor_shows_when_both_enabled_and_on, "") {
    const uint8_t *blob = cpc_rig_ram(machine) + SCREEN;
    OUTPUT("\f\2");
    ENTRY(TXT_CUR_ON, .a = 0);
    assert_int_equal(*blob, 0);
    ENTRY(TXT_CUR_ENABLE, .a = 0);
    assert_int_equal(*blob, 0xF0);
    ENTRY(TXT_SET_PEN, .a = 2);
    assert_int_equal(*blob, 0x0F);
    ENTRY(TXT_UNDRAW_CURSOR, .a = 0);
    assert_int_equal(*blob, 0);
    ENTRY(TXT_DRAW_CURSOR, .a = 0);
    ENTRY(TXT_CUR_DISABLE, .a = 0);
    assert_int_equal(*blob, 0);
    OUTPUT("\3\t");
    assert_true(blob[0] == 0 && blob[2] == 0x0F);
    ENTRY(TXT_CUR_OFF, .a = 0);
    assert_int_equal(blob[2], 0);
    ENTRY(TXT_PLACE_CURSOR, .a = 0);
    assert_int_equal(blob[2], 0x0F);
    ENTRY(TXT_REMOVE_CURSOR, .a = 0);
    assert_int_equal(blob[2], 0);
}

ON_EACH_MODEL(a_disabled_vdu_writes_nothing, "") {
    OUTPUT("\fa\25b\6c");
    ENTRY(TXT_VDU_DISABLE, .a = 0);
    OUTPUT("d\t");
    if (cpc_of(machine)->model != CPC_464) {
        assert_int_equal(ENTRY(TXT_ASK_STATE, .a = 0).a, 0x83);
    }
    ENTRY(TXT_VDU_ENABLE, .a = 0);
    ENTRY(TXT_OUT_ACTION, .a = 'e');
    assert_row(machine, 0, cpc_of(machine)->model == CPC_464 ? "ac e" : "ace");
}

ON_EACH_MODEL(streams_have_their_own_variables, "") {
    assert_int_equal(ENTRY(TXT_STR_SELECT, .a = 11).a, 0);
    ENTRY(TXT_SET_PAPER, .a = 2);
    ENTRY(TXT_SET_CURSOR, .hl = 0x0909);
    assert_int_equal(ENTRY(TXT_STR_SELECT, .a = 7).a, 3);
    assert_int_equal(ENTRY(TXT_GET_PAPER, .a = 0).a, 0);
    ENTRY(TXT_SWAP_STREAMS, .b = 3, .c = 7);
    assert_true(ENTRY(TXT_GET_PAPER, .a = 0).a == 2 && cursor(machine) == 0x0909);
    ENTRY(TXT_INITIALISE, .a = 0);
    assert_int_equal(ENTRY(TXT_STR_SELECT, .a = 7).a, 0);
    assert_int_equal(ENTRY(TXT_GET_PAPER, .a = 0).a, 0);
}

ON_EACH_MODEL(users_define_matrices, "") {
    const uint8_t *ram = cpc_rig_ram(machine);
    POKE(DATA, 1, 2, 3, 4, 5, 6, 7, 8);
    assert_false(carry(ENTRY(TXT_SET_MATRIX, .a = 255, .hl = DATA)));
    assert_false(carry(ENTRY(TXT_SET_M_TABLE, .de = 'A', .hl = TABLE)));
    assert_memory_equal(ram + TABLE, cpc_of(machine)->memory.lower_rom + OS_FONT + 'A' * 8,
                        191 * 8);
    CpcRegisters got = ENTRY(TXT_GET_M_TABLE, .a = 0);
    assert_true(carry(got) && got.a == 'A' && got.hl == TABLE);
    got = ENTRY(TXT_GET_MATRIX, .a = '@');
    assert_true(!carry(got) && got.hl == OS_FONT + '@' * 8);
    assert_true(carry(ENTRY(TXT_SET_MATRIX, .a = 'B', .hl = DATA)));
    got = ENTRY(TXT_GET_MATRIX, .a = 'B');
    assert_true(carry(got) && got.hl == TABLE + 8);
    OUTPUT("\4\2\31C\10\7\6\5\4\3\2\1BC");
    for (unsigned line = 0; line < 8; line++) {
        assert_int_equal(read_be16(ram + SCREEN + line * BLOCK), (line + 1) << 8 | (8 - line));
    }
    assert_true(carry(ENTRY(TXT_SET_M_TABLE, .de = 256)));
    assert_false(carry(ENTRY(TXT_GET_M_TABLE, .a = 0)));
}

ON_EACH_MODEL(writing_is_opaque_transparent_or_graphic, "") {
    const uint8_t *screen = cpc_rig_ram(machine) + SCREEN;
    ENTRY(TXT_SET_M_TABLE, .de = 254, .hl = TABLE);
    OUTPUT("\4\2\31\376\360\0\0\0\0\0\0\0\31\377\3\0\0\0\0\0\0\0\376\r\377");
    assert_true(screen[0] == 0x03 && ENTRY(TXT_GET_BACK, .a = 1).a == 0);
    OUTPUT("\26\1\r\376");
    assert_true(screen[0] == 0xF3 && ENTRY(TXT_GET_BACK, .a = 0).a != 0);
    ENTRY(TXT_SET_BACK, .a = 0);
    ENTRY(TXT_WRITE_CHAR, .a = 254, .hl = 0);
    assert_int_equal(screen[0], 0xF0);
    ENTRY(GRA_MOVE_ABSOLUTE, .de = 10, .hl = 399);
    OUTPUT("\5\376");
    ENTRY(TXT_SET_GRAPHIC, .a = 1);
    OUTPUT("\377");
    assert_memory_equal(screen, "\xF0\x3C\0\xC0", 4);
}

ON_EACH_MODEL(characters_are_read_back_in_any_pen, "") {
    OUTPUT("\f\17\2Q\17\3\36");
    CpcRegisters got = ENTRY(TXT_RD_CHAR, .a = 0);
    assert_true(carry(got) && got.a == 'Q');
    assert_int_equal(ENTRY(TXT_UNWRITE, .h = 1).a, ' ');
    POKE(SCREEN + 3 * BLOCK, 0xAA, 0x11);
    got = ENTRY(TXT_RD_CHAR, .a = 0);
    assert_true(!carry(got) && got.a == 0);
}

ON_EACH_MODEL(a_control_code_can_be_given_a_routine, "") {
    /* LD (DATA),BC: LD DE,DATA+2: LD BC,3: LDIR: RET */
    POKE(CODE, 0xED, 0x43, WORD(DATA), 0x11, WORD(DATA + 2), 0x01, WORD(3), 0xED, 0xB0, RET);
    POKE(ENTRY(TXT_GET_CONTROLS, .a = 0).hl + 3 * 27, 2, WORD(CODE));
    OUTPUT("\f\33xyz");
    assert_memory_equal(cpc_rig_ram(machine) + DATA, "y\3\33xy", 5);
    ENTRY(TXT_RESET, .a = 0);
    OUTPUT("\33xy");
    assert_row(machine, 0, "zxy");
}

ON_EACH_MODEL(output_passes_through_its_indirections, "") {
    CpcModel model = cpc_of(machine)->model;
    POKE(CODE, 0x3C, JP, WORD(os_address(model, TXT_OUT_ACTION)));     /* INC A */
    POKE(CODE + 8, 0x24, JP, WORD(os_address(model, TXT_WRITE_CHAR))); /* INC H */
    OUTPUT("\f");
    POKE(os_vector(model, TXT_OUT_ACTION), JP, WORD(CODE));
    POKE(os_vector(model, TXT_WRITE_CHAR), JP, WORD(CODE + 8));
    OUTPUT("HAL");
    assert_row(machine, 0, " IBM");
}

ON_EACH_MODEL(a_hardcopy_prints_the_screens_text, "printer=raw") {
    /* clang-format off */
    POKE(CODE,
         CALL, WORD(0xBC17), 0x04, 0x50, 0x1E, 1, /* SCR CHAR LIMITS: INC B: LD D,B: LD E,1 */
         0x0E, 1,                                 /* row: LD C,1 */
         0x61, 0x6B, CALL, WORD(0xBB75),          /* column: LD H,C: LD L,E: TXT SET CURSOR */
         CALL, WORD(0xBB60), 0x38, 2, 0x3E, '?',  /* TXT RD CHAR: JR C,$+4: LD A,'?' */
         CALL, WORD(0xBD2B),                      /* MC PRINT CHAR */
         0x79, 0x0C, 0xBA, 0x20, 256 - 20,        /* LD A,C: INC C: CP D: JR NZ,column */
         0x3E, '\n', CALL, WORD(0xBD2B),
         0x1C, 0x7B, 0xFE, 3, 0x20, 256 - 33,     /* INC E: LD A,E: CP 3: JR NZ,row */
         RET);
    /* clang-format on */
    OUTPUT("\4\0The quick brown fox jumps.");
    ENTRY(GRA_PLOT_ABSOLUTE, .de = 639, .hl = 376);
    ADDRESS(CODE, .a = 0);
    ab_buffer printed = {0};
    ab_machine_read_port(machine, AB_PORT_PRINTER, &printed);
    assert_string_equal(ab_buffer_text(&printed), "The quick brown fox \njumps.             ?\n");
    ab_buffer_free(&printed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(text_wraps_and_rolls_only_when_more_comes),
        ON_BOTH_FIRMWARES(the_cursor_is_moved),
        ON_BOTH_FIRMWARES(control_codes_erase),
        ON_BOTH_FIRMWARES(control_codes_set_the_mode_and_colours),
        ON_BOTH_FIRMWARES(the_bell_sounds),
        ON_BOTH_FIRMWARES(the_cursor_shows_when_both_enabled_and_on),
        ON_BOTH_FIRMWARES(a_disabled_vdu_writes_nothing),
        ON_BOTH_FIRMWARES(streams_have_their_own_variables),
        ON_BOTH_FIRMWARES(users_define_matrices),
        ON_BOTH_FIRMWARES(writing_is_opaque_transparent_or_graphic),
        ON_BOTH_FIRMWARES(characters_are_read_back_in_any_pen),
        ON_BOTH_FIRMWARES(a_control_code_can_be_given_a_routine),
        ON_BOTH_FIRMWARES(output_passes_through_its_indirections),
        ON_BOTH_FIRMWARES(a_hardcopy_prints_the_screens_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
