#include "support/tape.h"

enum { WAVES_PER_BYTE = 20, SIZE = 300, COPY_WAVES = (9 + SIZE + 1) * WAVES_PER_BYTE + 80 };

/* Gives the length that a wave has after the tape has suffered; 0 joins it to the next one. */
typedef Cycle Wear(size_t index, Cycle wave, uint32_t *seed);

static void fill(uint8_t data[SIZE]) {
    for (size_t i = 0; i < SIZE; i++) {
        data[i] = (uint8_t)(i * 7);
    }
}

/* True if the data comes back, and false if the block says that it is flawed. */
static bool survives(Wear *wear) {
    uint8_t data[SIZE];
    fill(data);
    Tape fresh = {0};
    Tape worn = {0};
    cbm_tape_write_block(&fresh, ARRAY_BYTES(data), TEST_LEADER);
    TapeCursor cursor = {0};
    uint32_t seed = 1;
    Cycle lost = 0;
    size_t index = 0;
    for (Cycle wave; (wave = tape_next_wave(&fresh, &cursor)) > 0; index++) {
        Cycle length = wear(index, wave, &seed);
        if (length > 0) {
            tape_append_wave(&worn, length + lost);
        }
        lost = length > 0 ? 0 : lost + wave;
    }
    CbmTapeBlock block = {0};
    cursor = (TapeCursor){0};
    assert_true(cbm_tape_read_block(&worn, &cursor, &block));
    assert_int_equal(block.data.size, SIZE);
    bool whole = !block.unreadable && !block.bad_checksum;
    if (whole) {
        assert_memory_equal(block.data.data, data, SIZE);
    }
    assert_false(cbm_tape_read_block(&worn, &cursor, &block));
    ab_buffer_free(&block.data);
    tape_free(&fresh);
    tape_free(&worn);
    return whole;
}

/* Bytes count from the start of the countdown. */
static bool within(size_t index, unsigned copy, size_t first_byte, size_t bytes) {
    size_t start = TEST_LEADER + copy * COPY_WAVES + first_byte * WAVES_PER_BYTE;
    return index >= start && index < start + bytes * WAVES_PER_BYTE;
}

#define WEAR(name, length)                                                                         \
    static Cycle name(size_t index __attribute__((unused)), Cycle wave,                            \
                      uint32_t *seed __attribute__((unused))) {                                    \
        return length;                                                                             \
    }

WEAR(slow, wave * 13 / 10)
WEAR(fast, wave * 7 / 10)
WEAR(drifting, wave + wave * (Cycle)index / 50000)
WEAR(jittery, wave - 40 + next_random(seed) % 81)
WEAR(as_on_a_c64, wave == 368 ? 384 : wave)
WEAR(dropouts, within(index, 0, 50, 40) || within(index, 1, 120, 3) ? 0 : wave)
WEAR(noise, within(index, 0, 20, 100) ? 100 + next_random(seed) % 900 : wave)
WEAR(lost_first_copy, within(index, 0, 0, 9 + SIZE + 1) ? 0 : wave)
WEAR(lost_checksum, within(index, 0, 9 + SIZE - 2, 3) ? 0 : wave)
WEAR(lost_countdown_start, within(index, 0, 0, 4) || within(index, 1, 30, 1) ? 0 : wave)
WEAR(same_dropout, within(index, 0, 50, 2) || within(index, 1, 51, 2) ? 0 : wave)

TEST(a_byte_is_a_marker_bits_and_odd_parity) {
    static const Cycle first_of_countdown[WAVES_PER_BYTE] = {
        688, 528, 528, 368, 368, 528, 368, 528, 528, 368,
        368, 528, 368, 528, 368, 528, 528, 368, 368, 528,
    };
    Tape tape = {0};
    cbm_tape_write_block(&tape, bytes_of_text("A"), 0);
    TapeCursor cursor = {0};
    for (size_t i = 0; i < WAVES_PER_BYTE; i++) {
        assert_int_equal(tape_next_wave(&tape, &cursor), first_of_countdown[i]);
    }
    tape_free(&tape);
}

TEST(speed_may_differ_and_vary) {
    assert_true(survives(slow));
    assert_true(survives(fast));
    assert_true(survives(drifting));
    assert_true(survives(jittery));
    assert_true(survives(as_on_a_c64));
}

TEST(one_copy_mends_the_other) {
    assert_true(survives(dropouts));
    assert_true(survives(noise));
    assert_true(survives(lost_first_copy));
    assert_true(survives(lost_checksum));
    assert_true(survives(lost_countdown_start));
}

TEST(a_byte_lost_twice_is_reported) {
    assert_false(survives(same_dropout));
}

TEST(noise_holds_no_block) {
    Tape tape = {0};
    uint32_t seed = 2;
    for (unsigned run = 0; run < 3000; run++) {
        Cycle wave = 1 + next_random(&seed) % (run % 50 ? 900 : 90000);
        for (unsigned count = next_random(&seed) % 40; count > 0; count--) {
            tape_append_wave(&tape, wave);
        }
    }
    TapeCursor cursor = {0};
    CbmTapeBlock block = {0};
    assert_false(cbm_tape_read_block(&tape, &cursor, &block));
    tape_free(&tape);
}

TEST(a_listing_has_programs_data_and_marks) {
    uint8_t like_a_header[CBM_TAPE_HEADER_SIZE] = {CBM_TAPE_END_MARK};
    uint8_t data[CBM_TAPE_HEADER_SIZE] = {CBM_TAPE_DATA_BLOCK, 'H', 'I'};
    Tape tape = {0};
    add_tape_program(&tape, CBM_TAPE_FIXED_PROGRAM, "CODE", 0x1C00, ARRAY_BYTES(like_a_header));
    add_tape_header(&tape, CBM_TAPE_MOVABLE_PROGRAM, bytes_of_text("NO BODY"), 0x1001, 10);
    add_tape_header(&tape, CBM_TAPE_DATA_FILE, bytes_of_text("NOTES"), 0, 0);
    cbm_tape_write_block(&tape, ARRAY_BYTES(data), TEST_LEADER);
    add_tape_header(&tape, CBM_TAPE_END_MARK, bytes_of_text(""), 0, 0);
    ab_buffer image = finish_tap(&tape);

    CbmTapeListing listing;
    assert_true(cbm_tape_list(ab_buffer_bytes(&image), &listing, NULL));
    assert_int_equal(listing.count, 4);
    assert_tape_file(&listing.files[0], CBM_TAPE_FIXED_PROGRAM, "CODE");
    assert_int_equal(listing.files[0].end, 0x1CC0);
    assert_int_equal(listing.files[0].content.size, 2 + CBM_TAPE_HEADER_SIZE);
    assert_memory_equal(listing.files[0].content.data, "\x00\x1C\x05", 3);
    assert_true(listing.files[1].damaged);
    assert_tape_file(&listing.files[2], CBM_TAPE_DATA_FILE, "NOTES");
    assert_string_equal(ab_buffer_text(&listing.files[2].content), "HI");
    assert_tape_file(&listing.files[3], CBM_TAPE_END_MARK, "");
    cbm_tape_listing_free(&listing);
    ab_buffer_free(&image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_byte_is_a_marker_bits_and_odd_parity),
        cmocka_unit_test(speed_may_differ_and_vary),
        cmocka_unit_test(one_copy_mends_the_other),
        cmocka_unit_test(a_byte_lost_twice_is_reported),
        cmocka_unit_test(noise_holds_no_block),
        cmocka_unit_test(a_listing_has_programs_data_and_marks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
