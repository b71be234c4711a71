#include "basic/text/locomotive_keywords.h"

#include "support/cpc_transcript.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#define BYTES(literal) ((ab_bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

static ab_bytes bytes_of(const char *text) {
    return (ab_bytes){(const uint8_t *)text, strlen(text)};
}

static uint16_t half_of_address(void *context, uint16_t address) {
    (void)context;
    return address / 2;
}

static void assert_lists_as(ab_bytes tokens, const char *expected) {
    LocoLineText text;
    assert_true(loco_list_line(10, tokens, half_of_address, NULL, &text));
    assert_string_equal((const char *)text.characters + strlen("10 "), expected);
}

TEST(lines_are_tokenised_and_listed) {
    const struct {
        const char *typed;
        ab_bytes tokens;
        const char *listed;
    } cases[] = {
        {"start=77", BYTES("\r\0\0star\xF4\xEF\x19M"), "start=77"},
        {"?a$b%", BYTES("\xBF\3\0\0\xE1\2\0\0\xE2"), "PRINT a$b%"},
        {"go to 5,300:?5,300", BYTES("\xA0 \x1E\5\0,\x1E,\1\1\xBF\x13,\x1A,\1"),
         "GOTO 5,300:PRINT 5,300"},
        {"?&hff;&x101;1.50", BYTES("\xBF\x1C\xFF\0;\x1B\5\0;\x1F\0\0\0@\x81"),
         "PRINT &FF;&X101;1.5"},
        {"else'to", BYTES("\1\x97\1\xC0to"), "ELSE'to"},
        {"data to,\":\":to", BYTES("\x8C to,\":\"\1\xEC"), "DATA to,\":\":TO"},
        {"|era,fnx= >pi", BYTES("|\0ER\xC1,\xE4\r\0\0\xF8\xF0\xFF\x44"), "|ERA,FNx>=PI"},
        {"onerrorgoto0", BYTES("\xB4"), "ON ERROR GOTO 0"},
        {"list 1,#8", BYTES("\xA7 \x1E\1\0,#\x16"), "LIST 1,#8"},
        {"0.0", BYTES("\x1F\0\0\0(\0"), "0"},
        {"toy 1", BYTES("\r\0\0to\xF9 1"), "toy 1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        LocoTokens tokens;
        assert_true(loco_tokenize(bytes_of(cases[i].typed), false, &tokens));
        assert_int_equal(tokens.size, cases[i].tokens.size + 1);
        assert_memory_equal(tokens.bytes, cases[i].tokens.data, tokens.size);
        assert_lists_as(cases[i].tokens, cases[i].listed);
    }
}

TEST(odd_tokens_are_listed_or_refused) {
    LocoLineText text;
    assert_lists_as(BYTES("\xA0\x1D\x50\0"), "GOTO 40");
    assert_lists_as(BYTES("\x18+\x1A\7"), "10+7");
    assert_false(loco_list_line(10, BYTES("\xBF\xE2"), NULL, NULL, &text));
    assert_string_equal((const char *)text.characters, "10 PRINT");
}

TEST(a_line_has_at_most_300_bytes_and_255_characters) {
    char line[LOCO_MAX_LINE_TOKENS + 1] = {0};
    LocoTokens tokens;
    LocoLineText text;
    memset(line, '?', LOCO_MAX_LINE_TOKENS);
    assert_false(loco_tokenize(bytes_of(line), false, &tokens));
    assert_false(loco_tokenize(BYTES("GOTO 1.5"), false, &tokens));
    assert_true(loco_tokenize(bytes_of(line + 1), false, &tokens));
    assert_true(loco_list_line(1, (ab_bytes){tokens.bytes, tokens.size}, NULL, NULL, &text));
    assert_int_equal(strlen((const char *)text.characters), LOCO_MAX_LINE_TEXT);
}

TEST(a_line_number_takes_one_space_with_it) {
    uint32_t number = 0;
    assert_int_equal(loco_take_line_number(BYTES(" 020  a"), &number), 5);
    assert_int_equal(number, 20);
    assert_int_equal(loco_take_line_number(BYTES("99999999999a"), &number), 11);
    assert_true(number > LOCO_MAX_LINE_NUMBER);
    assert_int_equal(loco_take_line_number(BYTES(" a1"), &number), 0);
}

/* The original 6128's routines and buffers. */
enum { TOKENIZE = 0xDFA4, LIST_LINE = 0xE254, TOKENS = 0x0040, TEXT = 0xAC8A };
enum { DROP_SPACES = 0xAC00, FAR_CALLER = 0x8000, LINE = 0x9000, LINE_NUMBER = 54321 };

typedef struct Times {
    uint64_t ours, original;
} Times;

static CpcRegisters call_basic(ab_machine *machine, uint16_t address, uint16_t hl) {
    /* RST 3 to the far address that follows its return, which is in ROM 0. */
    uint8_t code[] = {0xDF, 0x04, FAR_CALLER >> 8, 0xC9, 0, 0, 0};
    write_le16(code + 4, address);
    poke_bytes(machine, FAR_CALLER, code, sizeof code);
    return cpc_rig_call_address(machine, FAR_CALLER, (CpcRegisters){.de = LINE_NUMBER, .hl = hl});
}

static ab_machine *start_original(void) {
    ab_config config = test_config("cpc6128", AB_FIRMWARE_ORIGINAL, "");
    CpcTranscript banner = {0};
    ab_machine *machine = cpc_transcribe(create_machine(&config), "", &banner);
    ab_buffer_free(&banner.text);
    enum { RIG_LOOP = CPC_RIG_CODE + 13 };
    poke_bytes(machine, RIG_LOOP, (uint8_t[]){0x18, 0xFE}, 2);
    cpc_of(machine)->cpu.pc = RIG_LOOP;
    return machine;
}

static void compare_line(ab_machine *machine, const char *line, bool drop_spaces, Times times[2]) {
    uint8_t *ram = cpc_rig_ram(machine);
    LocoTokens tokens;
    if (!loco_tokenize(bytes_of(line), drop_spaces, &tokens)) {
        return;
    }
    memcpy(ram + TEXT, line, strlen(line) + 1);
    ram[DROP_SPACES] = drop_spaces;
    CpcRegisters result = call_basic(machine, TOKENIZE, TEXT);
    if (result.bc != tokens.size || memcmp(ram + TOKENS, tokens.bytes, tokens.size) != 0) {
        fail_msg("other tokens for: %s", line);
    }
    times[0].ours += tokens.microseconds;
    times[0].original += result.microseconds;

    if (strchr(line, '&') && strpbrk(line, "\t\n")) {
        return; /* a bad number keeps these, which then pass for tokens */
    }
    LocoLineText text;
    memcpy(ram + LINE + LOCO_LINE_HEADER_SIZE, tokens.bytes, tokens.size);
    assert_true(
        loco_list_line(LINE_NUMBER, (ab_bytes){tokens.bytes, tokens.size}, NULL, NULL, &text));
    times[1].original += call_basic(machine, LIST_LINE, LINE).microseconds;
    times[1].ours += text.microseconds;
    assert_string_equal((const char *)text.characters, (const char *)ram + TEXT);
}

static void append_random_piece(ab_buffer *line, uint32_t *seed) {
    static const char *const pieces[] = {
        " ", " ", "  ",   "\t",   "\n",    "\1",    "\"",    ":",     ",",    "(",
        "#", "?", "|",    "$",    "%",     "!",     ".",     "&",     "&h",   "&X",
        "0", "1", "9",    "25",   "256",   "e",     "E-",    "a",     "Zz",   "_",
        "@", "[", "\x7F", "\xA3", "32767", "32768", "65535", "65536", "1e38", "1e-50",
    };
    if (next_random(seed) % 3 != 0) {
        buffer_append_text(line, pieces[next_random(seed) % COUNT_OF(pieces)]);
        return;
    }
    const char *spelling = loco_keywords[next_random(seed) % loco_keyword_count].spelling;
    for (; *spelling && next_random(seed) % 29 != 0; spelling++) {
        if (!loco_is_white(*spelling) || next_random(seed) % 2 == 0) {
            bool lower = loco_is_letter((uint8_t)*spelling) && next_random(seed) % 2 == 0;
            buffer_append_byte(line, (uint8_t)(lower ? *spelling | 0x20 : *spelling));
        }
    }
}

static void assert_similar(Times times) {
    assert_in_range(times.ours, times.original / 100 * 85, times.original / 100 * 115);
}

TEST(odd_lines_agree_with_the_original) {
    ab_machine *machine = start_original();
    Times times[2] = {{0}};
    uint32_t seed = 1;
    for (unsigned round = 0; round < 3000; round++) {
        ab_buffer line = {0};
        for (unsigned count = round % 50 == 0 ? 60 : 1 + round % 7; count > 0; count--) {
            append_random_piece(&line, &seed);
        }
        buffer_resize(&line, MIN(line.size, LOCO_MAX_LINE_TEXT));
        buffer_append_byte(&line, 0);
        compare_line(machine, (const char *)line.data, round % 11 == 0, times);
        ab_buffer_free(&line);
    }
    ab_machine_destroy(machine);
}

static void compare_listing(ab_machine *machine, const char *path, Times times[2]) {
    ab_buffer file = {0};
    assert_true(read_test_file(path, &file));
    buffer_append_byte(&file, 0);
    char *rest = NULL;
    for (char *line = strtok_r((char *)file.data, "\r\n", &rest); line;
         line = strtok_r(NULL, "\r\n", &rest)) {
        uint32_t number = 0;
        size_t start = loco_take_line_number(bytes_of(line), &number);
        if (start > 0 && strlen(line) <= LOCO_MAX_LINE_TEXT) {
            compare_line(machine, line + start, false, times);
        }
    }
    ab_buffer_free(&file);
}

TEST(real_listings_agree_with_the_original_and_take_its_time) {
    enum { EVERY = 12 };
    const char *suites = getenv("ACHTBIT_SUITES");
    ab_machine *machine = start_original();
    ab_buffer pattern = {0};
    glob_t paths = {0};
    buffer_append_format(&pattern, "%s/nbs-ecma55-test/*/*.[bB][aA][sS]", suites ? suites : "");
    glob(ab_buffer_text(&pattern), 0, NULL, &paths);
    Times times[2] = {{0}};
    for (size_t i = 0; i < paths.gl_pathc; i += EVERY) {
        compare_listing(machine, paths.gl_pathv[i], times);
    }
    globfree(&paths);
    ab_buffer_free(&pattern);
    ab_machine_destroy(machine);
    if (times[0].original == 0) {
        skip();
    }
    assert_similar(times[0]);
    assert_similar(times[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_are_tokenised_and_listed),
        cmocka_unit_test(odd_tokens_are_listed_or_refused),
        cmocka_unit_test(a_line_has_at_most_300_bytes_and_255_characters),
        cmocka_unit_test(a_line_number_takes_one_space_with_it),
        cmocka_unit_test(odd_lines_agree_with_the_original),
        cmocka_unit_test(real_listings_agree_with_the_original_and_take_its_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
