#include "devices/serial_line.h"

#include "support/tape.h"

enum { BIT = 100 };

static void set_up(SerialLine *line, SerialFormat format) {
    serial_line_init(line);
    serial_line_set_format(line, format);
}

/* Has the guest send levels written as digits, and checks what the host gets. */
static void assert_decoded(SerialFormat format, const char *levels, const char *text) {
    SerialLine line;
    set_up(&line, format);
    for (size_t i = 0; levels[i]; i++) {
        serial_line_write(&line, levels[i] == '1', (Cycle)i * (BIT + 2));
    }
    serial_line_advance(&line, (Cycle)100 * BIT);
    ab_buffer output = {0};
    serial_line_take_output(&line, &output);
    assert_string_equal(ab_buffer_text(&output), text);
    ab_buffer_free(&output);
    serial_line_free(&line);
}

TEST(frames_from_the_guest_are_checked) {
    assert_decoded((SerialFormat){8, 1, SERIAL_PARITY_NONE, BIT}, "101000001010010000101", "AB");
    assert_decoded((SerialFormat){7, 1, SERIAL_PARITY_EVEN, BIT}, "01000001010100000111", "A");
    assert_decoded((SerialFormat){7, 1, SERIAL_PARITY_ODD, BIT}, "01000001010010000111", "B");
    assert_decoded((SerialFormat){8, 1, SERIAL_PARITY_NONE, BIT}, "01000001001", "");
    assert_decoded((SerialFormat){8, 1, SERIAL_PARITY_NONE, 0}, "0100000101", "");
}

TEST(bytes_wait_for_the_guest) {
    SerialLine line;
    set_up(&line, (SerialFormat){5, 2, SERIAL_PARITY_SPACE, BIT});
    assert_int_equal(serial_line_offer(&line, bytes_of_text("\x03\xF0"), 0), 2);
    assert_int_equal(serial_line_next_event(&line), CYCLE_NEVER);
    serial_line_set_guest_ready(&line, true, 1000);
    const char *levels = "1011000011000001011";
    for (size_t i = 0; levels[i]; i++) {
        assert_int_equal(serial_line_advance(&line, 1050 + (Cycle)i * BIT), levels[i] == '1');
    }
    assert_int_equal(serial_line_next_event(&line), CYCLE_NEVER);
    serial_line_free(&line);
}

static void pass_through_state(SerialLine *line) {
    ab_buffer saved = {0};
    StateIo io = state_for_saving(&saved);
    serial_line_state(line, &io);
    serial_line_free(line);
    serial_line_init(line);
    io = state_for_loading(ab_buffer_bytes(&saved), NULL);
    serial_line_state(line, &io);
    assert_false(io.failed);
    ab_buffer_free(&saved);
}

TEST(every_format_loops_back_across_states) {
    static const uint8_t bytes[] = {0x00, 0xFF, 0x55, 0x13};
    for (unsigned setting = 0; setting < 64; setting++) {
        SerialFormat format =
            serial_format_of_6551((uint8_t)(setting << 5), (uint8_t)(setting >> 3 << 5), BIT);
        SerialLine line;
        set_up(&line, format);
        serial_line_set_guest_ready(&line, true, 0);
        serial_line_offer(&line, ARRAY_BYTES(bytes), 0);
        for (Cycle now; (now = serial_line_next_event(&line)) != CYCLE_NEVER;) {
            serial_line_write(&line, serial_line_advance(&line, now), now);
            pass_through_state(&line);
        }
        assert_int_equal(line.output.size, sizeof bytes);
        for (size_t i = 0; i < sizeof bytes; i++) {
            assert_int_equal(line.output.data[i], bytes[i] & 0xFF >> (setting & 3));
        }
        serial_line_free(&line);
    }
}

TEST(the_input_queue_is_bounded) {
    static const uint8_t bytes[SERIAL_INPUT_CAPACITY - 1];
    SerialLine line;
    serial_line_init(&line);
    assert_int_equal(serial_line_offer(&line, ARRAY_BYTES(bytes), 0), sizeof bytes);
    assert_int_equal(serial_line_offer(&line, ARRAY_BYTES(bytes), 0), 1);
    assert_int_equal(serial_line_offer(&line, ARRAY_BYTES(bytes), 0), 0);
    serial_line_free(&line);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_from_the_guest_are_checked),
        cmocka_unit_test(bytes_wait_for_the_guest),
        cmocka_unit_test(every_format_loops_back_across_states),
        cmocka_unit_test(the_input_queue_is_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
