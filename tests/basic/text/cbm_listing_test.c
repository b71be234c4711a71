#include "basic/text/cbm_listing.h"

#include <string.h>

#include "support/test.h"

#define BYTES(literal) ((ab_bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

static ab_bytes lines_of(const ab_buffer *program) {
    return (ab_bytes){program->data + 2, program->size - 2};
}

/* Also checks that the lister's text reads back as the same program. */
static void assert_lists_as(ab_bytes file, const char *expected) {
    ab_buffer program = {0};
    ab_buffer listing = {0};
    ab_buffer again = {0};
    assert_true(listing_detect(file));
    assert_true(cbm_listing_to_program(file, 0x1001, &program, NULL));
    cbm_listing_from_lines(lines_of(&program), &listing);
    assert_string_equal(ab_buffer_text(&listing), expected);
    assert_true(cbm_listing_to_program(ab_buffer_bytes(&listing), 0x1001, &again, NULL));
    assert_int_equal(again.size, program.size);
    assert_memory_equal(again.data, program.data, program.size);
    ab_buffer_free(&program);
    ab_buffer_free(&listing);
    ab_buffer_free(&again);
}

static void assert_refused(ab_bytes file, const char *message) {
    ab_buffer program = {0};
    ab_error error;
    assert_false(cbm_listing_to_program(file, 0x1001, &program, &error));
    assert_string_equal(error.message, message);
    ab_buffer_free(&program);
}

TEST(lines_are_linked_for_the_load_address) {
    static const uint8_t expected[] = {0x01, 0x10, 0x09, 0x10, 2,    0,   0x99, '2', '2', 0,
                                       0x11, 0x10, 3,    0,    0x99, '3', '3',  0,   0,   0};
    ab_buffer program = {0};
    assert_true(cbm_listing_to_program(BYTES("2 PRINT22\n3 ?33"), 0x1001, &program, NULL));
    assert_int_equal(program.size, sizeof expected);
    assert_memory_equal(program.data, expected, sizeof expected);
    assert_false(listing_detect(ab_buffer_bytes(&program)));
    assert_true(cbm_lines_are_whole(lines_of(&program)));
    while (--program.size >= 2) {
        assert_false(cbm_lines_are_whole(lines_of(&program)));
    }
    ab_buffer_free(&program);
}

TEST(every_way_of_saving_gives_the_same_program) {
    const ab_bytes files[] = {
        BYTES("1 ?\"£\"\n2 END\n"),
        BYTES("1 ?\"£\"\r\n2 END"),
        BYTES("1 ?\"£\"\r2 end\r\x1A\xFF"),
        BYTES("\xEF\xBB\xBF\n  1\t?\"£\" \n\n\xC2\xA0 2END\t\n"),
        BYTES("#!/bin/false\n;name\n!- note\n1 ?\"\xA3\"\n2 END"),
        BYTES("\xFF\xFE"
              "1\0?\0\"\0\xA3\0\"\0\n\0"
              "2\0E\0N\0D\0"),
        BYTES("\0"
              "1\0?\0\"\0\xA3\0\"\0\n\0"
              "2\0E\0N\0D"),
        BYTES("2 STOP\n3 NEW\n1 ?\"£\"\n2 END\n3\n"),
        BYTES("new\nLIST\n\n1 ?\"£\"\n2 END\nREADY.\nReady\n run"),
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_lists_as(files[i], "1 print\"\\\"\n2 end\n");
    }
}

TEST(braces_name_and_repeat_codes) {
    assert_lists_as(BYTES("1 ?\"\a{7}\""), "1 print\"{$07}{$07}\"\n");
    assert_lists_as(
        BYTES("1 ?\"{CLEAR}{2 down}{RVS ON}{LEFT*2}{$a6}{cm **2}{2 spaces}♥\";π"),
        "1 print\"{clr}{down}{down}{rvon}{left}{left}{$a6}{$df}{$df}  {shift-s}\";{pi}\n");
}

TEST(letter_case_is_read_as_its_author_meant_it) {
    const char *plain = "1 print\"hello\"\n";
    assert_lists_as(BYTES("1 PRINT\"HELLO\""), plain);
    assert_lists_as(BYTES("1 print\"HELLO\""), plain);
    assert_lists_as(BYTES("1 Print\"Hello\""), plain);
    assert_lists_as(BYTES("1 PRINT\"{clr}HI\""), "1 print\"{clr}hi\"\n");
    assert_lists_as(BYTES("1 PRINT\"{clr}Hi\""), "1 print\"{clr}hi\"\n");
    assert_lists_as(BYTES("!----\n1 PRINT\"{clr}Q\":REM Q"), "1 print\"{clr}{shift-q}\":rem q\n");
    assert_lists_as(BYTES("1 print\"{clr}QQ\""), "1 print\"{clr}{shift-q}{shift-q}\"\n");
    assert_lists_as(BYTES("1 PRINT CHR$(14)\"Hi\""), "1 print chr$(14)\"{shift-h}i\"\n");
    assert_lists_as(BYTES("1 PRINT CHR$(14)\"HI\""), "1 print chr$(14)\"hi\"\n");
    assert_lists_as(BYTES("1 ?chr$(14):data Al,\"Al\""),
                    "1 printchr$(14):data al,\"{shift-a}l\"\n");
}

TEST(abbreviations_work_in_lower_case_listings) {
    assert_lists_as(BYTES("1 pO1,pE(2):goS9:nE:ifxthenEnd:goTo1"),
                    "1 poke1,peek(2):gosub9:next:ifxthenend:goto1\n");
}

TEST(errors_name_the_line) {
    assert_refused(BYTES("\n10 ?\"ä\""),
                   "line 10 (line 2 of the file): the machine has no character ä (U+00E4)");
    assert_refused(BYTES("1 ?\"\x1B\""),
                   "line 1 (line 1 of the file): the machine has no character (U+001B)");
    assert_refused(BYTES("1 ?\"{mauve}\""),
                   "line 1 (line 1 of the file): {mauve} names no key or control code");
    assert_refused(BYTES("1 ?\"{clr"), "line 1 (line 1 of the file): a { has no closing }");
    assert_refused(BYTES("1 ?\"{0}"),
                   "line 1 (line 1 of the file): code 0 would end the line; use CHR$(0)");
    assert_refused(BYTES("1 ?\"{249 up}"),
                   "line 1 (line 1 of the file): it takes 251 bytes, and BASIC allows 250");
    assert_refused(BYTES("1 ?\"{99999999999999999999 up}"),
                   "line 1 (line 1 of the file): it is too long for BASIC");
    assert_refused(BYTES("1 END\r\nNEW"), "line 2 of the file does not start with a line number");
    assert_refused(BYTES("64000 END"), "line 1 of the file has a line number above 63999");
    assert_refused(BYTES("\xFF\xFE"
                         "1\0\0\xD8"),
                   "line 1 of the file is not valid UTF-16");
    assert_refused(BYTES("\n"), "there is no line of BASIC in the file");
}

TEST(damaged_listings_are_read_or_refused) {
    uint32_t seed = 1;
    for (unsigned round = 0; round < 3000; round++) {
        char text[] = "\xEF\xBB\xBF"
                      "10 pO1,2:?\"{3 down}Ab♥{cm t*2}\"\r\n20 data x,\"y\":rem z\n";
        size_t start = next_random(&seed) % 2 * 3;
        for (unsigned damage = 0; damage < 2; damage++) {
            text[next_random(&seed) % sizeof text] = (char)(next_random(&seed) >> 8);
        }
        ab_bytes file = {(const uint8_t *)text + start, next_random(&seed) % (sizeof text - start)};
        ab_buffer program = {0};
        ab_error error = {""};
        if (cbm_listing_to_program(file, 0x1201, &program, &error)) {
            assert_true(cbm_lines_are_whole(lines_of(&program)));
        } else {
            assert_non_null(strstr(error.message, "line"));
        }
        ab_buffer_free(&program);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_are_linked_for_the_load_address),
        cmocka_unit_test(every_way_of_saving_gives_the_same_program),
        cmocka_unit_test(braces_name_and_repeat_codes),
        cmocka_unit_test(letter_case_is_read_as_its_author_meant_it),
        cmocka_unit_test(abbreviations_work_in_lower_case_listings),
        cmocka_unit_test(errors_name_the_line),
        cmocka_unit_test(damaged_listings_are_read_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
