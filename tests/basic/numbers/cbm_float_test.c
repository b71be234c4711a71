/* Answers recorded from the original ROM. firmware/cbm/float_entries_test.c checks in bulk. */
#include "basic/numbers/cbm_float.h"

#include <string.h>

#include "support/test.h"

static const NumberFormat *const format = &cbm_float_format;

static Number parse(const char *text, NumberWork *work) {
    size_t used = 0;
    return format->parse((ab_bytes){(const uint8_t *)text, strlen(text)}, &used, work);
}

static void assert_prints(Number value, NumberWork *work, const char *expected) {
    char text[NUMBER_TEXT_SIZE];
    assert_int_equal(work->error, NUMBER_OK);
    size_t length = format->print(value, text, work);
    assert_string_equal(text, expected);
    assert_int_equal(length, strlen(expected));
}

static Number operate(const char *left, NumberOperator *operation, const char *right,
                      NumberWork *work) {
    Number rounded = format->round(parse(left, work), work);
    return operation(rounded, parse(right, work), work);
}

TEST(numbers_are_read_and_printed) {
    static const char *const cases[][2] = {
        {"", " 0"},
        {"-0", " 0"},
        {"1 2 3", " 123"},
        {"1.5.5", " 1.5"},
        {".01", " .01"},
        {".009", " 9E-03"},
        {"999999999", " 999999999"},
        {"1000000000", " 1E+09"},
        {"-1234567891", "-1.23456789E+09"},
        {"1.70141183E38", " 1.70141183E+38"},
        {"1E-100", " 0"},
        {"2E\xAB"
         "1",
         " .2"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NumberWork work = {0};
        assert_prints(parse(cases[i][0], &work), &work, cases[i][1]);
    }
}

TEST(parsing_says_where_it_stopped) {
    NumberWork work = {0};
    size_t used = 0;
    format->parse((ab_bytes){(const uint8_t *)"1 E+2 :3", 8}, &used, &work);
    assert_int_equal(used, 6);
}

TEST(operators_have_the_originals_last_digits) {
    NumberWork work = {0};
    assert_prints(operate("100", format->subtract, "100.1", &work), &work, "-.099999994");
    assert_prints(operate("7", format->power, "2", &work), &work, " 49.0000001");
    assert_prints(operate("-2", format->power, "3", &work), &work, "-8");
    assert_prints(operate("0", format->power, "0", &work), &work, " 1");
    assert_prints(operate("2", format->divide, "3", &work), &work, " .666666667");
}

TEST(the_multiply_bug_depends_on_the_order) {
    NumberWork work = {0};
    assert_prints(operate("16777217", format->multiply, "1", &work), &work, " 16777217");
    assert_prints(operate("1", format->multiply, "16777217", &work), &work, " 16777216.5");
}

TEST(functions_have_the_originals_last_digits) {
    NumberWork work = {0};
    Number two = format->from_integer(2, &work);
    assert_prints(format->square_root(two, &work), &work, " 1.41421356");
    assert_prints(format->logarithm(two, &work), &work, " .693147181");
    assert_prints(format->exponential(two, &work), &work, " 7.3890561");
    assert_prints(format->sine(two, &work), &work, " .909297427");
    assert_prints(format->cosine(two, &work), &work, "-.416146836");
    assert_prints(format->tangent(two, &work), &work, "-2.18503987");
    assert_prints(format->arctangent(two, &work), &work, " 1.10714872");
    assert_prints(format->floor(parse("-2.5", &work), &work), &work, "-3");
}

TEST(rnd_gives_the_originals_sequence) {
    NumberWork work = {0};
    uint8_t seed[CBM_FLOAT_SIZE];
    memcpy(seed, cbm_float_first_seed, sizeof seed);
    assert_prints(cbm_float_random(parse("1", &work), seed, 0, &work), &work, " .185564016");
    assert_prints(cbm_float_random(parse("1", &work), seed, 0, &work), &work, " .0468986348");
    assert_prints(cbm_float_random(parse("-1", &work), seed, 0, &work), &work, " 2.99196472E-08");
}

TEST(integers_convert_both_ways) {
    static const int32_t values[] = {0, 1, -1, 32768, -32769, INT32_MAX, INT32_MIN};
    NumberWork work = {0};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        assert_true(format->to_integer(format->from_integer(values[i], &work), &work) == values[i]);
    }
    assert_true(format->to_integer(parse("1E20", &work), &work) == INT32_MAX);
    assert_true(cbm_float_to_int16(parse("-32768", &work), &work) == INT16_MIN);
    assert_int_equal(cbm_float_to_address(parse("65535.9", &work), &work), 65535);
    assert_int_equal(work.error, NUMBER_OK);
    cbm_float_to_int16(parse("32768", &work), &work);
    assert_int_equal(work.error, NUMBER_ILLEGAL_QUANTITY);
}

static NumberError error_of(const char *left, NumberOperator *operation, const char *right) {
    NumberWork work = {0};
    operate(left, operation, right, &work);
    return work.error;
}

TEST(the_first_error_is_reported) {
    assert_int_equal(error_of("1", format->divide, "0"), NUMBER_DIVISION_BY_ZERO);
    assert_int_equal(error_of("1E39", format->divide, "0"), NUMBER_OVERFLOW);
    assert_int_equal(error_of("1E38", format->add, "1E38"), NUMBER_OVERFLOW);
    assert_int_equal(error_of("1E20", format->multiply, "1E20"), NUMBER_OVERFLOW);
    assert_int_equal(error_of("1E-30", format->multiply, "1E-30"), NUMBER_OK);
    assert_int_equal(error_of("-2", format->power, ".5"), NUMBER_ILLEGAL_QUANTITY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_and_printed),
        cmocka_unit_test(parsing_says_where_it_stopped),
        cmocka_unit_test(operators_have_the_originals_last_digits),
        cmocka_unit_test(the_multiply_bug_depends_on_the_order),
        cmocka_unit_test(functions_have_the_originals_last_digits),
        cmocka_unit_test(rnd_gives_the_originals_sequence),
        cmocka_unit_test(integers_convert_both_ways),
        cmocka_unit_test(the_first_error_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
