#include "basic/text/cbm_tokens.h"

#include "basic/original_basic.h"

enum { LINE = 0x0200, LONGEST_LINE = 88 };

TEST(lines_are_tokenised_with_the_originals_quirks) {
    static const char *const cases[][2] = {
        {"?A+1", "\x99"
                 "A\xAA"
                 "1"},
        {"SCORE=\xFF", "SC\xB0"
                       "E\xB2\xFF"},
        {"GO TO", "\xCB \xA4"},
        {"P\xCF:GO\xD3:I\xCE", "\x97:\x8D:\x84"},
        {"\xC1"
         "END",
         "\x80"},
        {"\"END\xC1\"END", "\"END\xC1\"\x80"},
        {"DATAEND?\":\":END", "\x83"
                              "END?\":\":\x80"},
        {"REM\"A\":END\xCC", "\x8F\"A\":END\xCC"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t tokens[LONGEST_LINE] = {0};
        cbm_tokenize((ab_bytes){(const uint8_t *)cases[i][0], strlen(cases[i][0])}, tokens, NULL);
        assert_string_equal((const char *)tokens, cases[i][1]);
    }
}

TEST(tokens_lead_to_their_keywords) {
    assert_memory_equal(cbm_keyword(CBM_TOKEN_MID).data, "MID\xA4", 4);
    assert_int_equal(cbm_keyword(CBM_TOKEN_GO).size, 2);
    assert_int_equal(cbm_keyword_after(cbm_keyword(CBM_TOKEN_GO)).size, 0);
    assert_int_equal(cbm_keyword(CBM_TOKEN_GO + 1).size, 0);
}

/* Keywords, whole, cut short and with shifted letters, among other characters. */
static size_t write_random_line(uint8_t *line, uint32_t *seed) {
    static const uint8_t others[] = "  \"::?019AEX$(;\xFF\xC1\xA0\x11";
    size_t size = 0;
    while (size < LONGEST_LINE / 2) {
        if (next_random(seed) % 3 == 0) {
            line[size++] = others[next_random(seed) % (sizeof others - 1)];
            continue;
        }
        ab_bytes keyword = cbm_keyword((uint8_t)(CBM_TOKEN_END + (next_random(seed) >> 8) % 76));
        for (size_t i = 0; i < keyword.size && next_random(seed) % 13 != 0; i++) {
            line[size++] = (keyword.data[i] & 0x7F) | (next_random(seed) % 9 == 0 ? 0x80 : 0);
        }
    }
    line[size] = 0;
    return size;
}

TEST(the_tokeniser_agrees_with_the_original) {
    enum { CRUNCH = 0xC57C, KEYWORDS = 0xC09E, TEXT_POINTER = 0x7A, STOP = 0x1000 };
    static Rig rig;
    rig_start(&rig, 0);
    load_original_rom(&rig, "vic20-basic", 0xC000);
    assert_memory_equal(rig.ram + KEYWORDS, cbm_keyword_table, CBM_KEYWORD_TABLE_SIZE);
    uint32_t seed = 1;
    uint32_t cycles = 0;
    uint32_t original_cycles = 0;
    for (unsigned round = 0; round < 200; round++) {
        uint8_t tokens[LONGEST_LINE] = {0};
        size_t size = write_random_line(rig.ram + LINE, &seed);
        cbm_tokenize((ab_bytes){rig.ram + LINE, size}, tokens, &cycles);
        write_le16(rig.ram + TEXT_POINTER, LINE);
        original_cycles += call_original(&rig, CRUNCH, STOP);
        assert_string_equal((const char *)tokens, (const char *)rig.ram + LINE);
    }
    assert_in_range(cycles, original_cycles / 100 * 95, original_cycles / 100 * 105);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_are_tokenised_with_the_originals_quirks),
        cmocka_unit_test(tokens_lead_to_their_keywords),
        cmocka_unit_test(the_tokeniser_agrees_with_the_original),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
