#include "devices/tape_deck.h"
#include "media/cdt.h"
#include "media/cpc_tape_image.h"
#include "media/wav.h"
#include "support/test.h"

#include <stdlib.h>
#include <string.h>

#define BYTES(text) ((ab_bytes){(const uint8_t *)(text), sizeof(text) - 1})
#define CDT(blocks) BYTES("ZXTape!\x1A\x01\x14" blocks)
/* Single pulses, by their length in cycles: 8 for every 7 at 3.5 MHz. */
#define PULSE_8 "\x13\1\x07\0"
#define PULSE_16 "\x13\1\x0E\0"
#define PULSE_24 "\x13\1\x15\0"

static ab_error error;

/* The signal as "-8 +16", without the cycle that a tape starts with and its closing millisecond. */
static void assert_signal(ab_bytes image, const char *expected) {
    Tape tape = {0};
    TapeWriter writer = {.tape = &tape};
    assert_true(cdt_read(image, &writer, &error));
    tape_finish(&writer);
    ab_buffer text = {0};
    TapeCursor cursor = {0};
    for (Cycle span; (span = tape_next_span(&tape, &cursor)) > 0;) {
        if (span != 1 && span != 4000) {
            buffer_append_format(&text, "%s%c%ld", text.size ? " " : "", cursor.low ? '+' : '-',
                                 (long)span);
        }
    }
    assert_string_equal(ab_buffer_text(&text), expected);
    ab_buffer_free(&text);
    tape_free(&tape);
}

static bool can_read(ab_bytes image) {
    Tape tape = {0};
    bool is_read = cpc_tape_format().read(image, &tape, &(bool){0}, &error);
    tape_free(&tape);
    return is_read;
}

static void assert_refused(ab_bytes image, const char *words) {
    assert_false(can_read(image));
    if (!strstr(error.message, words)) {
        fail_msg("%s", error.message);
    }
}

TEST(blocks_with_a_signal) {
    assert_signal(CDT("\x12\x07\0\3\0" PULSE_16), "+8 -8 +8 -16");
    assert_signal(CDT("\x11\x15\0\x1C\0\x23\0\x07\0\x0E\0\2\0\2\0\0\1\0\0\x80"),
                  "+24 -24 +32 -40 +16 -16 +8 -8");
    assert_signal(CDT("\x14\x07\0\x0E\0\1\3\0\1\0\0\0" PULSE_8), "+8 -8 -8000 +8");
    assert_signal(CDT("\x15\x07\0\0\0\5\1\0\0\xC8" PULSE_8), "+16 -16 +16");
    assert_signal(CDT("\x18\x10\0\0\0\0\0\x40\x42\x0F\1\2\0\0\0\3\0\0\1\0\0"), "+12 -5024");
    assert_signal(CDT("\x2B\1\0\0\0\1" PULSE_8 "\x20\0\0" PULSE_16 "\x20\3\0"), "+8 -16 -8000");
}

TEST(generalised_blocks) {
    /* Three pilot symbols, then the data 1, 0, where 1 starts without an edge. */
    assert_signal(CDT("\x19\x1F\0\0\0\0\0\1\0\0\0\1\1\2\0\0\0\2\2"
                      "\0\x07\0\0\3\0"
                      "\0\x0E\0\0\0\1\x15\0\x1C\0\x80"),
                  "+8 -8 +32 -32 +16");
    assert_refused(CDT("\x19\x0E\0\0\0\0\0\1\0\0\0\1\1\0\0\0\0\0\0"), "block 1 (type &19)");
}

TEST(the_order_of_blocks) {
    assert_signal(CDT("\x24\3\0" PULSE_8 "\x25" PULSE_16), "+8 -8 +8 -16");
    assert_signal(CDT("\x23\2\0" PULSE_8 PULSE_16 "\x23\xFF\xFF" PULSE_24), "+16");
    assert_signal(CDT("\x26\2\0\5\0\3\0" PULSE_8 "\x23\5\0" PULSE_16 "\x27" PULSE_24 "\x27"),
                  "+24 -16 +8");
    assert_signal(CDT("\x21\1z\x22\x28\1\0\0\x2A\0\0\0\0\x30\1z\x31\0\1z\x32\1\0\0\x33\1abc"
                      "\x34zzzzzzzz\x35zzzzzzzzzzzzzzzz\1\0\0\0z\x40\0\1\0\0zZXTape!\x1A\1\1"
                      "\x16\1\0\0\0z\x77\0\0\0\0" PULSE_8),
                  "+8");
}

TEST(damaged_and_endless_tapes) {
    assert_signal(CDT(PULSE_8 "File from an archive"), "+8");
    assert_refused(CDT(PULSE_8 "\x11\1\2"), "cut off or damaged in block 2 (type &11)");
    assert_refused(CDT("\x23\0\0"), "leads to no other block");
    assert_refused(CDT("\x23\x09\0"), "leads to no other block");
    assert_refused(CDT("\x22\x26\1\0\xFF\xFF"), "loops without end");
    assert_refused(CDT("\x18\x0A\0\0\0\0\0\x40\x42\x0F\2\0\0\0\0"), "Z-RLE");
    assert_refused(BYTES("ZXTape!\x1A\2\0"), "version 2");
    assert_refused((ab_bytes){wav_blank().data, 30}, "cut off");
}

static Tape block_of_file(bool is_first) {
    uint8_t header[64] = {'F', [23] = is_first};
    uint8_t data[300];
    uint32_t seed = 7;
    for (size_t i = 0; i < sizeof data; i++) {
        data[i] = (uint8_t)next_random(&seed);
    }
    Tape tape = {0};
    TapeWriter writer = {.tape = &tape};
    cpc_record_write(&writer, CPC_HEADER_SYNC, (ab_bytes){header, sizeof header});
    cpc_record_write(&writer, CPC_DATA_SYNC, (ab_bytes){data, sizeof data});
    tape_finish(&writer);
    return tape;
}

static size_t sound_bytes(ab_bytes image) {
    Tape tape = {0};
    assert_true(cpc_tape_format().read(image, &tape, &(bool){0}, &error));
    CpcRecord record = {0};
    size_t size = 0;
    for (TapeCursor cursor = {0}; cpc_record_next(&tape, &cursor, UINT32_MAX, &record);) {
        size += record.bytes.size;
    }
    ab_buffer_free(&record.bytes);
    tape_free(&tape);
    return size;
}

enum { BYTES_IN_BLOCK = 2 + 3 * 258, WAV_HEADER_SIZE = 44 };

TEST(records_become_turbo_blocks_and_the_rest_pulses) {
    Tape tape = block_of_file(true);
    ab_buffer image = {0};
    cdt_write((ab_bytes){0}, &tape, &image);
    assert_int_equal(image.size, 10 + 2 * (19 + 4) + BYTES_IN_BLOCK);
    assert_int_equal(sound_bytes(ab_buffer_bytes(&image)), BYTES_IN_BLOCK);
    write_le16(image.data + 13, 1000); /* a first half of the 0 that is nearly a 1's */
    assert_int_equal(sound_bytes(ab_buffer_bytes(&image)), BYTES_IN_BLOCK);
    tape_free(&tape);
    ab_buffer_free(&image);
    tape_append_wave(&tape, 160);
    tape_append_wave(&tape, 16);
    cdt_write(CDT(PULSE_24), &tape, &image);
    assert_signal(ab_buffer_bytes(&image), "+104 -80 +8 -8");
    tape_free(&tape);
    ab_buffer_free(&image);
}

TEST(a_wav_is_extended_in_its_own_coding) {
    static const uint8_t codings[][3] = {{1, 1, 8}, {1, 2, 16}, {1, 1, 24}, {3, 2, 32}};
    Tape tape = block_of_file(true);
    for (size_t i = 0; i < COUNT_OF(codings); i++) {
        ab_buffer images[3] = {0};
        ab_buffer_append(&images[0], wav_blank().data, wav_blank().size);
        buffer_append_text(&images[0], "LIST");
        images[0].data[20] = codings[i][0];
        images[0].data[22] = codings[i][1];
        images[0].data[34] = codings[i][2];
        for (size_t count = 1; count < COUNT_OF(images); count++) {
            ab_buffer *image = &images[count];
            wav_write(ab_buffer_bytes(image - 1), CPC_TAPE_SECOND, &tape, image);
            assert_int_equal(sound_bytes(ab_buffer_bytes(image)), count * BYTES_IN_BLOCK);
            assert_memory_equal(image->data + image->size - 4, "LIST", 4);
            assert_int_equal(read_le32(image->data + 4), image->size - 8);
            ab_buffer_free(image - 1);
        }
        assert_refused((ab_bytes){images[2].data, 1000}, "cut off");
        ab_buffer_free(&images[2]);
    }
    tape_free(&tape);
}

TEST(a_quiet_dull_wav_with_hiss_and_offset) {
    Tape tape = block_of_file(true);
    ab_buffer image = {0};
    wav_write(wav_blank(), CPC_TAPE_SECOND, &tape, &image);
    uint32_t seed = 3;
    int dull = 128;
    for (size_t at = WAV_HEADER_SIZE; at < image.size; at++) {
        dull += (image.data[at] - dull) / 3;
        image.data[at] = (uint8_t)(220 - dull / 3 + (int)(next_random(&seed) % 7));
    }
    assert_int_equal(sound_bytes(ab_buffer_bytes(&image)), BYTES_IN_BLOCK);
    tape_free(&tape);
    ab_buffer_free(&image);
}

static TapeDeck deck_with(ab_bytes image) {
    TapeDeck deck;
    tape_deck_init(&deck, cpc_tape_format(), CPC_TAPE_SECOND);
    deck.motor_only = true;
    assert_true(tape_deck_insert(&deck, image, false, NULL));
    return deck;
}

TEST(the_motor_alone_moves_the_tape) {
    TapeDeck deck = deck_with(CDT(PULSE_8 PULSE_16));
    tape_deck_set_motor(&deck, true, 100);
    tape_deck_set_motor(&deck, false, 200);
    tape_deck_set_motor(&deck, true, 1000);
    Cycle edge = 900 + 1 + CPC_TAPE_LEAD_IN;
    assert_false(tape_deck_listen(&deck, true, edge - 1));
    assert_true(tape_deck_listen(&deck, true, edge));
    assert_false(tape_deck_listen(&deck, true, edge + 8));
    /* Only a guest that waits in earnest gets the tape wound back. */
    Cycle now = edge + 16;
    for (int in_earnest = 0; in_earnest < 2; in_earnest++) {
        for (Cycle end = now + 3 * CPC_TAPE_SECOND / 2; now < end; now += 500) {
            tape_deck_listen(&deck, in_earnest, now);
        }
        tape_deck_poll(&deck, now);
        assert_int_equal(tape_deck_is_busy(&deck), in_earnest);
    }
    tape_deck_free(&deck);
}

TEST(a_recording_winds_to_its_files_first_block) {
    TapeDeck deck = deck_with(CDT(PULSE_8));
    uint32_t start = 0;
    for (unsigned block = 0; block < 5; block++) {
        Tape tape = block_of_file(block % 3 == 0);
        start = block % 3 == 0 ? tape_end(&deck.tape).place : start;
        tape_deck_record(&deck, &tape, 2048);
        assert_int_equal(deck.cursor.place, start);
        tape_free(&tape);
    }
    tape_deck_free(&deck);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_with_a_signal),
        cmocka_unit_test(generalised_blocks),
        cmocka_unit_test(the_order_of_blocks),
        cmocka_unit_test(damaged_and_endless_tapes),
        cmocka_unit_test(records_become_turbo_blocks_and_the_rest_pulses),
        cmocka_unit_test(a_wav_is_extended_in_its_own_coding),
        cmocka_unit_test(a_quiet_dull_wav_with_hiss_and_offset),
        cmocka_unit_test(the_motor_alone_moves_the_tape),
        cmocka_unit_test(a_recording_winds_to_its_files_first_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
