#include "core/state.h"
#include "support/test.h"

#include <string.h>

typedef struct Sample {
    uint16_t first;
    Cycle time;
    unsigned mode;
    uint32_t added_later;
    uint8_t after;
} Sample;

static void sample_state(Sample *sample, StateIo *io, bool grown, size_t modes) {
    state_begin(io, "SAMP");
    state_u16(io, &sample->first);
    state_cycle(io, &sample->time);
    sample->mode = state_choice(io, sample->mode, modes);
    if (grown) {
        state_u32(io, &sample->added_later);
    }
    state_end(io);
    state_begin(io, "NEXT");
    state_u8(io, &sample->after);
    state_end(io);
}

static ab_buffer saved(bool grown) {
    ab_buffer bytes = {0};
    StateIo io = state_for_saving(&bytes);
    sample_state(&(Sample){0x1234, CYCLE_NEVER, 2, 77, 9}, &io, grown, 3);
    return bytes;
}

TEST(fields_are_little_endian_behind_a_tag_and_length) {
    ab_buffer bytes = saved(false);
    assert_memory_equal(bytes.data, "SAMP\x0E\0\0\0\x34\x12", 10);
    ab_buffer_free(&bytes);
}

TEST(a_section_may_grow) {
    for (int file_grown = 0; file_grown < 2; file_grown++) {
        ab_buffer bytes = saved(file_grown);
        Sample sample = {.added_later = 5};
        StateIo io = state_for_loading(ab_buffer_bytes(&bytes), NULL);
        sample_state(&sample, &io, !file_grown, 3);
        assert_false(io.failed);
        assert_true(sample.time == CYCLE_NEVER);
        assert_int_equal(sample.added_later, 5);
        assert_int_equal(sample.after, 9);
        ab_buffer_free(&bytes);
    }
}

static void assert_refused(ab_bytes bytes, size_t modes, const char *cause) {
    ab_error error;
    Sample sample = {0};
    StateIo io = state_for_loading(bytes, &error);
    sample_state(&sample, &io, false, modes);
    assert_true(io.failed);
    assert_true(sample.mode < modes);
    assert_non_null(strstr(error.message, cause));
}

TEST(damage_is_named) {
    ab_buffer bytes = saved(false);
    assert_refused(ab_buffer_bytes(&bytes), 2, "field value");
    assert_refused((ab_bytes){bytes.data, 12}, 3, "section length");
    bytes.data[17] = 0x7F;
    assert_refused(ab_buffer_bytes(&bytes), 3, "time");
    bytes.data[0] = 'X';
    assert_refused(ab_buffer_bytes(&bytes), 3, "section tag");
    ab_buffer_free(&bytes);
}

TEST(packed_bytes_come_back) {
    uint32_t seed = 1;
    for (unsigned longest_run = 1; longest_run < 400; longest_run += 7) {
        uint8_t original[2000];
        for (size_t done = 0, run; done < sizeof original; done += run) {
            run = 1 + next_random(&seed) % longest_run;
            run = MIN(run, sizeof original - done);
            memset(original + done, (uint8_t)next_random(&seed), run);
        }
        ab_buffer bytes = {0};
        StateIo io = state_for_saving(&bytes);
        state_packed_bytes(&io, original, sizeof original);
        assert_true(bytes.size < (longest_run > 20 ? 500 : 2100));
        uint8_t copy[sizeof original];
        io = state_for_loading(ab_buffer_bytes(&bytes), NULL);
        state_packed_bytes(&io, copy, sizeof copy);
        assert_false(io.failed);
        assert_memory_equal(copy, original, sizeof copy);
        ab_buffer_free(&bytes);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fields_are_little_endian_behind_a_tag_and_length),
        cmocka_unit_test(a_section_may_grow),
        cmocka_unit_test(damage_is_named),
        cmocka_unit_test(packed_bytes_come_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
