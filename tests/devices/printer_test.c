#include "support/disk.h"

static void assert_prints(PrinterMode mode, unsigned channel, ab_bytes sent, const char *expected) {
    Printer printer;
    printer_init(&printer, mode);
    for (size_t i = 0; i < sent.size; i++) {
        printer_write(&printer, channel, sent.data[i]);
    }
    ab_buffer output = {0};
    printer_take_output(&printer, &output);
    printer_take_output(&printer, &output);
    assert_string_equal(ab_buffer_text(&output), expected);
    ab_buffer_free(&output);
    printer_free(&printer);
}

TEST(the_case_follows_the_channel_and_the_codes) {
    assert_prints(PRINTER_TEXT, 0, LITERAL("A\xC1\\\r"), "A♠£\n");
    assert_prints(PRINTER_TEXT, 7, LITERAL("A\xC1\r"), "aA\n");
    assert_prints(PRINTER_TEXT, 0, LITERAL("\x11X\x91X\x11X\rX"), "xXx\nX");
}

TEST(text_has_no_control_codes) {
    assert_prints(PRINTER_TEXT, 0, LITERAL("\x12X\x93\x07\x0EY\x0F\r\n\n"), "XY\n\n");
    assert_prints(PRINTER_TEXT, 0, LITERAL("\x08\xFF\x81\x1A\x41\xFF\x0FX\x1B\x10\x00\x41Y"), "XY");
    assert_prints(PRINTER_TEXT, 0, LITERAL("X\02005Y\02002Z"), "X    YZ");
}

TEST(raw_output_is_untouched) {
    assert_prints(PRINTER_RAW, 7, LITERAL("\x1B\x10\xC1\r"), "\x1B\x10\xC1\r");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_case_follows_the_channel_and_the_codes),
        cmocka_unit_test(text_has_no_control_codes),
        cmocka_unit_test(raw_output_is_untouched),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
