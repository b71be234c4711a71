#include "console/console_rig.h"

#include "media/amsdos.h"

/* 10 PRINT 7 */
static const uint8_t tokenized[] = {8, 0, 10, 0, 0xBF, ' ', 0x15, 0, 0, 0};

static const char no_more[] = "line 7 of the program waits for input, and there is no more";

static void output_is_plain_text(void **state) {
    check_output(state, "1 mode 2:print\"a^£♥\"1;tab(50)\"B\":print:print-1,2;", "",
                 "a^£♥ 1                                           B\n\n-1            2 ");
    check_output(state, "1 print string$(45,\"x\")", "",
                 "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx\n");
    check_output(state, "1 print#8,\"paper\":print\"screen\"", "", "screen\n");
}

static void control_codes_take_their_parameters_along(void **state) {
    check_output(state, "1 print chr$(15)\"1a\"chr$(31)chr$(10)chr$(9)\"b\"chr$(1)\"c\"chr$(9)", "",
                 "abc \n");
}

static void input_feeds_input_and_inkey(void **state) {
    const char *listing = "1 input\"N\";a$,b:c$=inkey$:d$=inkey$:line input\"\",e$\n"
                          "2 print a$;b;c$;asc(d$);e$;\"|\"";
    check_output(state, listing, "\xEF\xBB\xBF£x,2\r\nq\r\nlast, \a", "N? \n\n£x 2 q 13 last, |\n");
    check_output(state, "1 input a:print a", "x\n1\n", "? \n?Redo from start\n? \n 1 \n");
    check_output(state, "1 print len(inkey$)", "", " 0 \n");
    check_output(state, "1 call &bb06:call &bb18:print inkey$", "abc", "c\n");
    check_run(state, text_bytes("1 input a:print a"), (Session){"1\n", .input_is_echoed = true},
              "?  1 \n", AB_BASIC_ENDED, "");
}

static void a_key_that_is_put_back_comes_first(void **state) {
    /* CALL has the number of its parameters in A. */
    check_output(state, "1 call &bb0c,0,0:print asc(inkey$)inkey$", "a", " 2 a\n");
}

static void clearing_the_buffer_takes_no_input(void **state) {
    if (strcmp(tested_model, "cpc464") == 0 && firmware_of(state) == AB_FIRMWARE_ORIGINAL) {
        skip();
    }
    check_output(state, "1 clear input:print inkey$", "k", "k\n");
}

static void messages_stay_out_of_the_output(void **state) {
    check_ending(state, "10 print\"a\";:a=sqr(-1)", "", "a", AB_BASIC_ERROR,
                 "Improper argument in 10");
    check_ending(state, "10 print\"a\"\n20 )", "", "a\n", AB_BASIC_ERROR, "Syntax error in 20");
    check_ending(state, "10 print\"a\";:stop", "", "a", AB_BASIC_ENDED, "Break in 10");
    check_output(state, "10 on error goto 20:error 9:end\n20 print err:resume next", "", " 9 \n");
    check_run(state, text_bytes("1 goto 1"), (Session){.limit = 9000000}, "", AB_BASIC_LIMIT, NULL);
}

static void missing_and_bad_input_end_the_run(void **state) {
    check_ending(state, "7 input a:goto 7", "1\n", "? \n? ", AB_BASIC_NO_INPUT, no_more);
    check_ending(state, "7 a$=inkey$:goto 7", "1\n", "", AB_BASIC_NO_INPUT, no_more);
    check_ending(state, "7 call &bb18", "", "", AB_BASIC_NO_INPUT, no_more);
    check_ending(state, "7 input a$:goto 7", "a\nя\n", "? \n? ", AB_BASIC_BAD_INPUT,
                 "line 2 of the input: the machine has no character я (U+044F)");
}

static ab_buffer with_header(uint8_t type, ab_bytes body) {
    ab_buffer file = {0};
    amsdos_append_header(&(AmsdosHeader){.name = amsdos_name_from_host("a.bas"),
                                         .type = type,
                                         .address = 0x170,
                                         .size = (uint32_t)body.size},
                         &file);
    ab_buffer_append(&file, body.data, body.size);
    return file;
}

static void check_prints_seven(void **state, ab_bytes file) {
    assert_string_equal(ab_basic_guess_model(file)->name, "cpc6128");
    check_run(state, file, (Session){0}, " 7 \n", AB_BASIC_ENDED, "");
}

static void tokenised_programs_need_no_header(void **state) {
    ab_bytes program = {tokenized, sizeof tokenized};
    check_prints_seven(state, program);
    ab_buffer file = with_header(AMSDOS_BASIC, program);
    check_prints_seven(state, ab_buffer_bytes(&file));
    ab_buffer_free(&file);
}

static void protected_programs_run(void **state) {
    (void)test_config(tested_model, firmware_of(state), ""); /* skips before the file is made */
    uint8_t program[sizeof tokenized];
    for (size_t i = 0; i < sizeof program; i++) {
        program[i] = tokenized[i] ^ amsdos_protection_key(i);
    }
    ab_buffer file = with_header(AMSDOS_PROTECTED, (ab_bytes){program, sizeof program});
    check_prints_seven(state, ab_buffer_bytes(&file));
    ab_buffer_free(&file);
}

static void unusable_files_are_refused(void **state) {
    check_refusal(state, "", (ab_bytes){tokenized, 6}, "cut off");
    check_refusal(state, "", text_bytes("PRINT 1\n"), "line 1 of the file does not start");
    check_refusal(state, "", text_bytes("0 END\n"), "numbered from 1");
    ab_buffer file = with_header(AMSDOS_BINARY, text_bytes("\xC9"));
    check_refusal(state, "", ab_buffer_bytes(&file), "no BASIC program");
    ab_buffer_free(&file);
    ab_buffer listing = {0};
    for (unsigned number = 1; number < 300; number++) {
        buffer_append_format(&listing, "%u REM %200d\n", number, 0);
    }
    check_refusal(state, "", ab_buffer_bytes(&listing), "does not fit");
    ab_buffer_free(&listing);
}

TEST(a_listing_is_for_the_cpc_only_if_a_keyword_says_so) {
    assert_string_equal(ab_basic_guess_model(text_bytes("1 MODE 2"))->name, "cpc6128");
    assert_string_equal(ab_basic_guess_model(text_bytes("1 PRINT 2"))->name, "vic20");
    assert_string_equal(ab_basic_guess_model(text_bytes(""))->name, "vic20");
}

int main(void) {
    static const char *const models[] = {"cpc464", "cpc664", "cpc6128"};
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(output_is_plain_text),
        ON_BOTH_FIRMWARES(control_codes_take_their_parameters_along),
        ON_BOTH_FIRMWARES(input_feeds_input_and_inkey),
        ON_BOTH_FIRMWARES(a_key_that_is_put_back_comes_first),
        ON_BOTH_FIRMWARES(clearing_the_buffer_takes_no_input),
        ON_BOTH_FIRMWARES(messages_stay_out_of_the_output),
        ON_BOTH_FIRMWARES(missing_and_bad_input_end_the_run),
        ON_BOTH_FIRMWARES(tokenised_programs_need_no_header),
        ON_BOTH_FIRMWARES(protected_programs_run),
        ON_BOTH_FIRMWARES(unusable_files_are_refused),
        cmocka_unit_test(a_listing_is_for_the_cpc_only_if_a_keyword_says_so),
    };
    int failures = 0;
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        tested_model = models[i];
        failures += cmocka_run_group_tests_name(tested_model, tests, NULL, NULL);
    }
    return failures;
}
