/* The ways in which commercial C64 tapes start. */
#include "achtbit/autostart.h"
#include "support/tape.h"

#include <string.h>

static void assert_starts_on_c64(Tape *tape) {
    ab_buffer image = finish_tap(tape);
    ab_file file = {.name = "game.tap", .content = ab_buffer_bytes(&image)};
    size_t culprit;
    ab_error error = {""};
    ab_start *start = ab_start_plan(&file, 1, &(ab_config){0}, true, &culprit, &error);
    if (!start) {
        fail_msg("%s", error.message);
    }
    ab_buffer guesses = {0};
    for (size_t i = 0; ab_start_guess(start, i); i++) {
        buffer_append_format(&guesses, "%s; ", ab_start_guess(start, i));
    }
    if (!strstr(ab_buffer_text(&guesses), "c64") ||
        !strstr(ab_buffer_text(&guesses), "starting \"GAME\"")) {
        fail_msg("%s", ab_buffer_text(&guesses));
    }
    ab_buffer_free(&guesses);
    ab_start_destroy(start);
    ab_buffer_free(&image);
}

TEST(a_movable_program_is_basic_wherever_it_was_saved_from) {
    static const uint8_t body[] = {0x0B, 0x08, 10, 0, 0x9E, '2', '0', '6', '1', 0, 0, 0, 0x60};
    Tape tape = {0};
    add_tape_program(&tape, CBM_TAPE_MOVABLE_PROGRAM, "GAME", 0xCC49, ARRAY_BYTES(body));
    assert_starts_on_c64(&tape);
}

TEST(a_vector_may_lead_into_the_header) {
    static const uint8_t vectors[] = {0x8B, 0xE3, 0x51, 0x03};
    Tape tape = {0};
    add_tape_program(&tape, CBM_TAPE_FIXED_PROGRAM, "GAME", 0x0300, ARRAY_BYTES(vectors));
    assert_starts_on_c64(&tape);
}

TEST(a_loader_may_be_shorter_than_its_header_says_and_begin_with_any_opcode) {
    static const uint8_t loader[] = {0x64, 0xAE, 0x80, 0x00, 0x8B, 0xE3, 0xFC, 0x02};
    Tape tape = {0};
    add_tape_header(&tape, CBM_TAPE_FIXED_PROGRAM, bytes_of_text("GAME"), 0x02FC, 100);
    cbm_tape_write_block(&tape, ARRAY_BYTES(loader), TEST_LEADER);
    assert_starts_on_c64(&tape);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_movable_program_is_basic_wherever_it_was_saved_from),
        cmocka_unit_test(a_vector_may_lead_into_the_header),
        cmocka_unit_test(a_loader_may_be_shorter_than_its_header_says_and_begin_with_any_opcode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
