#include "core/utf8.h"
#include "support/test.h"

#include <string.h>

TEST(utf8_round_trips) {
    static const uint32_t characters[] = {'A', 0xA3, 0x3C0, 0x2660, 0x1FB70};
    ab_buffer text = {0};
    for (size_t i = 0; i < COUNT_OF(characters); i++) {
        utf8_append(&text, characters[i]);
    }
    assert_string_equal(ab_buffer_text(&text), "A£π♠🭰");
    ab_bytes rest = ab_buffer_bytes(&text);
    for (size_t i = 0; i < COUNT_OF(characters); i++) {
        assert_int_equal(utf8_take(&rest), characters[i]);
    }
    assert_int_equal(rest.size, 0);
    ab_buffer_free(&text);
}

TEST(malformed_utf8_costs_one_byte) {
    static const char *const texts[] = {"\x80", "\xC0\x80", "\xE2\x99", "\xED\xA0\x80", "\xC3("};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        ab_bytes text = {(const uint8_t *)texts[i], strlen(texts[i])};
        assert_int_equal(utf8_take(&text), UTF8_INVALID);
        assert_int_equal(text.size, strlen(texts[i]) - 1);
    }
}

TEST(crc32_has_the_standard_check_value) {
    assert_int_equal(bytes_crc32((ab_bytes){(const uint8_t *)"123456789", 9}), 0xCBF43926);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(utf8_round_trips),
        cmocka_unit_test(malformed_utf8_costs_one_byte),
        cmocka_unit_test(crc32_has_the_standard_check_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
