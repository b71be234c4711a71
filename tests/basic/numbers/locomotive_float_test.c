/* Answers recorded from the original BASIC. locomotive_comparison_test.c checks in bulk. */
#include <string.h>

#include "basic/numbers/locomotive_text.h"
#include "support/test.h"

static ab_bytes bytes_of(const char *text) {
    return (ab_bytes){(const uint8_t *)text, strlen(text)};
}

static LocomotiveNumber val(const char *text) {
    LocomotiveParsed parsed = locomotive_parse(bytes_of(text), &(NumberWork){0});
    assert_true(parsed.valid);
    return parsed.number;
}

static Number real(const char *text) {
    LocomotiveNumber number = val(text);
    return number.is_real ? number.real
                          : locomotive_float_from_integer(number.integer, &(NumberWork){0});
}

static void assert_number_prints(LocomotiveNumber number, const char *expected) {
    char text[NUMBER_TEXT_SIZE];
    assert_int_equal(locomotive_print(number, text, &(NumberWork){0}), strlen(expected));
    assert_string_equal(text, expected);
}

static void assert_prints(Number value, const char *expected) {
    assert_number_prints((LocomotiveNumber){.real = value, .is_real = true}, expected);
}

TEST(numbers_are_read_and_printed) {
    static const char *const cases[][3] = {
        {"", " 0", "0"},
        {"abc", " 0", "0"},
        {"- 1 2 3", "-123", "-123"},
        {"&FFFF", "-1", "-1"},
        {"&x101", " 5", "5"},
        {".01", " 0.01", "0.01"},
        {"1e-9", " 0.000000001", "0.000000001"},
        {"999999999", " 999999999", "999999999"},
        {"1000000000", " 1E+09", "1E+09"},
        {"1.23456789e20", " 1.23457E+20", "1.23456789E+20"},
        {"9.999999e20", " 1.00000E+21", "9.999999E+20"},
        {"1e-100", " 0", "0"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[NUMBER_TEXT_SIZE];
        assert_number_prints(val(cases[i][0]), cases[i][1]);
        locomotive_print_in_full(val(cases[i][0]), text, &(NumberWork){0});
        assert_string_equal(text, cases[i][2]);
    }
}

TEST(a_constant_has_the_originals_type_and_bytes) {
    uint8_t bytes[LOCOMOTIVE_FLOAT_SIZE];
    assert_false(val("-32768").is_real);
    assert_true(val("32768").is_real);
    locomotive_float_pack(real("-13"), bytes);
    assert_memory_equal(bytes, "\x00\x00\x00\xD0\x84", sizeof bytes);
    locomotive_float_pack(real("0.0"), bytes);
    assert_memory_equal(bytes, "\x00\x00\x00\x28\x00", sizeof bytes);
}

TEST(bad_text_is_not_valid) {
    static const char *const texts[] = {".", "-", "&", "&X2", "1e39", "&10000"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        NumberWork work = {0};
        assert_false(locomotive_parse(bytes_of(texts[i]), &work).valid);
        assert_int_equal(work.error, strchr(texts[i], '1') ? NUMBER_OVERFLOW : NUMBER_OK);
    }
}

TEST(fields_are_filled) {
    static const char *const cases[][3] = {
        {"###.##", "3.14159", "  3.14"},
        {"#.##", "-.001", "0.00"},
        {"##", "123", "%123"},
        {"+#,###,###", "1234567", "+1,234,567"},
        {"**$##.##-", "-5", "***$5.00-"},
        {"##.##^^^^", "12345", " 1.23E+04"},
        {"#", "1e30", "%1E+30"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NumberWork work = {0};
        LocomotiveField field;
        char text[LOCOMOTIVE_FIELD_TEXT_SIZE];
        assert_int_equal(locomotive_parse_field(bytes_of(cases[i][0]), &field, &work),
                         strlen(cases[i][0]));
        locomotive_print_field(val(cases[i][1]), &field, text, &work);
        assert_string_equal(text, cases[i][2]);
    }
}

TEST(a_field_has_twenty_places_at_most) {
    char format[256] = {0};
    char text[LOCOMOTIVE_FIELD_TEXT_SIZE];
    for (size_t width = 1; width < sizeof format; width++) {
        NumberWork work = {0};
        LocomotiveField field;
        format[width - 1] = '#';
        locomotive_parse_field(bytes_of(format), &field, &work);
        assert_int_equal(work.error, width <= 20 ? NUMBER_OK : NUMBER_ILLEGAL_QUANTITY);
        assert_int_equal(locomotive_print_field(val("1"), &field, text, &work),
                         width <= 20 ? width : 0);
    }
}

TEST(functions_have_the_originals_last_digits) {
    NumberWork work = {0};
    Number two = real("2");
    assert_prints(locomotive_float_pi, " 3.14159265");
    assert_prints(locomotive_float_square_root(two, &work), " 1.41421356");
    assert_prints(locomotive_float_logarithm(two, &work), " 0.693147181");
    assert_prints(locomotive_float_exponential(two, &work), " 7.3890561");
    assert_prints(locomotive_float_sine(real("30"), true, &work), " 0.5");
    assert_prints(locomotive_float_arctangent(two, false, &work), " 1.10714872");
    assert_prints(locomotive_float_power(real("-2"), real("3"), &work), "-8");
    assert_prints(locomotive_float_power(real("-2"), real("1"), &work), "-2");
    assert_number_prints(locomotive_float_int(real("-2.5"), &work), "-3");
    assert_number_prints(locomotive_float_round(real("1234.567"), -2, &work), " 1200");
    assert_int_equal(work.error, NUMBER_OK);
}

TEST(rnd_gives_the_originals_sequence) {
    NumberWork work = {0};
    uint32_t seed = LOCOMOTIVE_FLOAT_FIRST_SEED;
    assert_prints(locomotive_float_random(&seed, &work), " 0.271940658");
    assert_prints(locomotive_float_random(&seed, &work), " 0.528612386");
    assert_prints(locomotive_float_last_random(seed, &work), " 0.528612386");
}

TEST(a_warning_leaves_a_result) {
    NumberWork work = {0};
    assert_prints(locomotive_float_divide(real("-1"), real("0"), &work), "-1.70141E+38");
    assert_int_equal(work.error, NUMBER_DIVISION_BY_ZERO);
    work = (NumberWork){0};
    assert_prints(locomotive_float_multiply(real("1e20"), real("1e20"), &work), " 1.70141E+38");
    assert_int_equal(work.error, NUMBER_OVERFLOW);
    work = (NumberWork){0};
    assert_prints(locomotive_float_logarithm(real("-1"), &work), "-1");
    assert_int_equal(work.error, NUMBER_OVERFLOW);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_and_printed),
        cmocka_unit_test(a_constant_has_the_originals_type_and_bytes),
        cmocka_unit_test(bad_text_is_not_valid),
        cmocka_unit_test(fields_are_filled),
        cmocka_unit_test(a_field_has_twenty_places_at_most),
        cmocka_unit_test(functions_have_the_originals_last_digits),
        cmocka_unit_test(rnd_gives_the_originals_sequence),
        cmocka_unit_test(a_warning_leaves_a_result),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
