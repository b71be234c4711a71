#include "console/console_rig.h"

static void output_is_plain_text_without_wrapping(void **state) {
    check_output(state, "1 PRINT\"{clr}{red}A♥\"1;TAB(30)\"B\":PRINT:PRINT-1,2;", "",
                 "A♥ 1                          B\n\n-1          2 ");
    check_output(state, "1 PRINT\"a\"CHR$(14)\"Bc\"", "", "ABc\n");
    check_output(state, "1 OPEN4,4:PRINT#4,\"PAPER\":CLOSE4:PRINT\"SCREEN\"", "", "SCREEN\n");
}

static void input_feeds_input_and_get(void **state) {
    const char *listing = "1 INPUT\"N\";A$,B:GETC$,D$:INPUTE$:PRINTA$B;C$ASC(D$)E$";
    check_output(state, listing, "\xEF\xBB\xBF£x,2  \r\nq\r\nlast", "N? \n? \n£X 2 Q 13 LAST\n");
    check_output(state, "1 INPUTA:PRINTA", "x\n1\n", "? \n?REDO FROM START\n? \n 1 \n");
    check_output(state, "1 GETA$:PRINTLEN(A$)", "", " 0 \n");
    check_output(state, "1 POKE631,34:POKE198,1:INPUTA$:PRINTA$", "a,b\n", "? \nA,B\n");
    check_run(state, text_bytes("1 INPUTA:PRINTA"), (Session){"1\n", .input_is_echoed = true},
              "?  1 \n", AB_BASIC_ENDED, "");
}

static void waiting_for_the_keyboard_buffer_takes_input(void **state) {
    check_output(state, "1 POKE198,0:WAIT198,1:GETA$:WAIT198,2:GETB$,C$,D$:PRINTA$B$C$D$", "wxyz",
                 "WXYZ\n");
    check_output(state, "1 WAIT162,8:GETA$:PRINTA$PEEK(198)", "ab", "A 0 \n");
    check_ending(state, "7 WAIT198,1", "", "", AB_BASIC_NO_INPUT,
                 "line 7 of the program waits for input, and there is no more");
}

static void messages_stay_out_of_the_output(void **state) {
    check_ending(state, "10 PRINT\"A\";1/0", "", "A", AB_BASIC_ERROR,
                 "?DIVISION BY ZERO ERROR IN 10");
    check_ending(state, "10 PRINT\"A\":STOP", "", "A\n", AB_BASIC_ENDED, "BREAK IN 10");
    check_ending(state, "1 POKE828,2:SYS828", "", "", AB_BASIC_JAMMED, NULL);
    check_run(state, text_bytes("1 GOTO1"), (Session){.limit = 5000000}, "", AB_BASIC_LIMIT, NULL);
}

static void missing_and_bad_input_end_the_run(void **state) {
    const char *no_more = "line 7 of the program waits for input, and there is no more";
    check_ending(state, "7 INPUTA:GOTO7", "1\n", "? \n? ", AB_BASIC_NO_INPUT, no_more);
    check_ending(state, "7 GETA$:GOTO7", "1\n", "", AB_BASIC_NO_INPUT, no_more);
    check_ending(state, "7 INPUTA$:GOTO7", "a\nä\n", "? \n? ", AB_BASIC_BAD_INPUT,
                 "line 2 of the input: the machine has no character ä (U+00E4)");
    check_ending(state, "7 GETA$", "\xE4", "", AB_BASIC_BAD_INPUT,
                 "line 1 of the input: it is not valid UTF-8");
}

static void memory_suits_the_file(void **state) {
    check_output(state, "1 PRINTPEEK(44)PEEK(56)", "", " 18  128 \n");
    static const struct {
        uint8_t page;
        const char *output;
    } cases[] = {{0x04, " 4 \n"}, {0x10, " 16 \n"}, {0x12, " 18 \n"}, {0x08, " 18 \n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t page = cases[i].page;
        uint8_t program[] = {1, page, 12, page, 1, 0, 0x99, 0xC2, '(', '4', '4', ')', 0, 0, 0};
        check_run(state, (ab_bytes){program, sizeof program}, (Session){0}, cases[i].output,
                  AB_BASIC_ENDED, "");
    }
}

static void unusable_files_are_refused(void **state) {
    check_refusal(state, "ram=0", text_bytes("\x01\x10\x09\x10\x01\x01\x99"), "cut off");
    check_refusal(state, "ram=0", text_bytes("PRINT 1\n"), "line 1 of the file does not start");
    check_refusal(state, "ram=0", text_bytes(""), "no line of BASIC");
    check_refusal(state, "ram=0", text_bytes("\x3C\x03\x60"), "would load at $033C");
    ab_buffer listing = {0};
    for (unsigned number = 0; number < 20; number++) {
        buffer_append_format(&listing, "%u REM{200 spaces}\n", number);
    }
    check_refusal(state, "ram=0", ab_buffer_bytes(&listing), "does not fit in BASIC's 3583");
    ab_buffer_free(&listing);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(output_is_plain_text_without_wrapping),
        ON_BOTH_FIRMWARES(input_feeds_input_and_get),
        ON_BOTH_FIRMWARES(waiting_for_the_keyboard_buffer_takes_input),
        ON_BOTH_FIRMWARES(messages_stay_out_of_the_output),
        ON_BOTH_FIRMWARES(missing_and_bad_input_end_the_run),
        ON_BOTH_FIRMWARES(memory_suits_the_file),
        ON_BOTH_FIRMWARES(unusable_files_are_refused),
    };
    tested_model = "vic20";
    return cmocka_run_group_tests(tests, NULL, NULL);
}
