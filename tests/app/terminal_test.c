/* The terminal's key decoder and painter. */
#include "host/text.h"
#include "support/test.h"
#include "terminal/key_decoder.h"
#include "terminal/painter.h"

#include <string.h>

static const struct {
    const char *bytes;
    TerminalKey key;
} sequences[] = {
    {"a", {TERMINAL_KEY_CHARACTER, 'a', 0}},
    {"\xE2\x86\x91", {TERMINAL_KEY_CHARACTER, 0x2191, 0}},
    {"\x12", {TERMINAL_KEY_CHARACTER, 'r', MODIFIER_CONTROL}},
    {"\033\xC2\xA3", {TERMINAL_KEY_CHARACTER, 0xA3, MODIFIER_ALT}},
    {"\033[27;5;50~", {TERMINAL_KEY_CHARACTER, '2', MODIFIER_CONTROL}},
    {"\033[50;5u", {TERMINAL_KEY_CHARACTER, '2', MODIFIER_CONTROL}},
    {"\x7F", {TERMINAL_KEY_DELETE, 0, 0}},
    {"\033[A", {TERMINAL_KEY_UP, 0, 0}},
    {"\033OD", {TERMINAL_KEY_LEFT, 0, 0}},
    {"\033[1;2H", {TERMINAL_KEY_HOME, 0, MODIFIER_SHIFT}},
    {"\033OQ", {TERMINAL_KEY_FUNCTION, 2, 0}},
    {"\033[[E", {TERMINAL_KEY_FUNCTION, 5, 0}},
    {"\033[17~", {TERMINAL_KEY_FUNCTION, 6, 0}},
    {"\033[24;5~", {TERMINAL_KEY_FUNCTION, 12, MODIFIER_CONTROL}},
    {"\033[24$", {TERMINAL_KEY_FUNCTION, 12, MODIFIER_SHIFT}},
    {"\033[200~", {TERMINAL_KEY_PASTE_START, 0, 0}},
    {"\033[?99999999999;1;2;3;4c", {TERMINAL_KEY_NONE, 0, 0}},
};

TEST(sequences_are_decoded_once_they_are_whole) {
    for (size_t i = 0; i < COUNT_OF(sequences); i++) {
        ab_bytes whole = text_bytes(sequences[i].bytes);
        TerminalKey key;
        for (size_t size = 1; size < whole.size; size++) {
            assert_int_equal(terminal_decode_key((ab_bytes){whole.data, size}, false, &key), 0);
        }
        assert_int_equal(terminal_decode_key(whole, false, &key), whole.size);
        assert_memory_equal(&key, &sequences[i].key, sizeof key);
    }
}

TEST(an_escape_that_stays_alone_is_the_key) {
    TerminalKey key;
    assert_int_equal(terminal_decode_key(text_bytes("\033"), true, &key), 1);
    assert_int_equal(key.kind, TERMINAL_KEY_ESCAPE);
    assert_int_equal(terminal_decode_key(text_bytes("\033\033[A"), false, &key), 1);
    assert_int_equal(key.kind, TERMINAL_KEY_ESCAPE);
}

TEST(any_bytes_are_used_up) {
    static const char likely[] = "\033\033[[O;19~u\xE2\x86";
    uint32_t seed = 1;
    for (unsigned round = 0; round < 20000; round++) {
        uint8_t bytes[8];
        size_t size = 1 + next_random(&seed) % sizeof bytes;
        for (size_t i = 0; i < size; i++) {
            bytes[i] = (uint8_t)likely[next_random(&seed) % sizeof likely];
        }
        TerminalKey key;
        assert_in_range(terminal_decode_key((ab_bytes){bytes, size}, true, &key), 1, size);
    }
}

typedef struct Canvas {
    Painter painter;
    ab_text_screen screen;
    ab_buffer codes;
} Canvas;

static Canvas canvas;

static int clear_canvas(void **state __attribute__((unused))) {
    painter_free(&canvas.painter);
    ab_buffer_free(&canvas.codes);
    memset(&canvas, 0, sizeof canvas);
    canvas.painter.true_colour = true;
    canvas.screen.columns = 22;
    canvas.screen.rows = 23;
    canvas.screen.border = 2;
    for (unsigned row = 0; row < AB_TEXT_MAX_ROWS; row++) {
        for (unsigned column = 0; column < AB_TEXT_MAX_COLUMNS; column++) {
            canvas.screen.cells[row][column] = (ab_text_cell){' ', 1, 0};
        }
    }
    return 0;
}

static const char *paint(const char *hint) {
    static const uint32_t palette[] = {0x000000, 0x010203, 0x0A0B0C};
    drop_front(&canvas.codes, canvas.codes.size);
    painter_draw(&canvas.painter, &canvas.screen, palette, hint, &canvas.codes);
    return ab_buffer_text(&canvas.codes);
}

TEST(only_changes_are_drawn) {
    painter_resize(&canvas.painter, 80, 30);
    assert_non_null(strstr(paint("hint"), "\033[2;26H\033[48;2;10;11;12m"));
    assert_string_equal(paint("hint"), "");
    canvas.screen.cells[1][2].character = 'A';
    assert_string_equal(paint("hint"), "\033[5;32H\033[48;2;0;0;0m\033[38;2;1;2;3mA");
    assert_string_equal(paint("other"), "\033[30;1H\033[m\033[Kother");
}

TEST(a_small_terminal_follows_the_change) {
    painter_resize(&canvas.painter, 4, 3);
    assert_null(strstr(paint("too long"), "too l"));
    canvas.screen.cells[20][10].character = 'A';
    assert_non_null(strstr(paint("too long"), "\033[2;4H"));
    painter_resize(&canvas.painter, 1, 1);
    assert_null(strstr(paint("hint"), "h"));
}

TEST(colours_find_their_nearest_of_256) {
    assert_int_equal(painter_nearest_colour(0x000000), 16);
    assert_int_equal(painter_nearest_colour(0xFE0101), 196);
    assert_int_equal(painter_nearest_colour(0x5F87AF), 67);
    assert_int_equal(painter_nearest_colour(0x818080), 244);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sequences_are_decoded_once_they_are_whole),
        cmocka_unit_test(an_escape_that_stays_alone_is_the_key),
        cmocka_unit_test(any_bytes_are_used_up),
        cmocka_unit_test_setup(only_changes_are_drawn, clear_canvas),
        cmocka_unit_test_setup(a_small_terminal_follows_the_change, clear_canvas),
        cmocka_unit_test(colours_find_their_nearest_of_256),
    };
    return cmocka_run_group_tests(tests, NULL, clear_canvas);
}
