/* The same start gives the same bytes, however the run is cut up, saved or sped up; and no state
 * or memory content harms the host. */
#include "core/base.h"
#include "support/machine.h"

#include <string.h>

enum { STATE_HEADER_SIZE = 28 };

static const char busy_program[] = "1 poke 36878,9:poke 36874+i-int(i/4)*4,200+rnd(1)*50:i=i+1\n"
                                   "2 a$=left$(str$(sqr(i))+a$,20):print a$;:poke 36879,i and 255\n"
                                   "3 poke 7168+i,i:poke 36869,240+(i and 1)*15:goto 1\nrun\n";

typedef enum Manner { WHOLE_FRAMES, SHORT_SLICES, SAVED_OFTEN, PLAIN_PATHS } Manner;

/* Colours, sound, scrolling and a disc command, all at once. */
static const char busy_cpc_program[] =
    "1 out &fa7e,1:out &fb7f,8:sound 1+i mod 7,50+i,9,7,0,0,i mod 9\n"
    "2 i=i+1:border i mod 27:?sqr(i):goto 1\nrun\n";

/* Clicks, a moving sprite, scrolling, and on the C128 stretches at 2 MHz. */
static const char busy_c64_program[] =
    "1 poke54296,i*7and15:poke53269,1:poke53249,i:poke53296,iand1:?i:i=i+1:goto1\nrun\n";

typedef struct Subject {
    const char *model;
    ab_firmware firmware;
    const char *program;
    uint64_t cycles;
} Subject;

static const Subject subjects[] = {
    {"vic20", AB_FIRMWARE_BUILTIN, busy_program, 9000000},
    {"vic20", AB_FIRMWARE_ORIGINAL, busy_program, 9000000},
    {"cpc6128", AB_FIRMWARE_ORIGINAL, busy_cpc_program, 48000000},
    {"cpc6128", AB_FIRMWARE_BUILTIN, busy_cpc_program, 48000000},
    {"c64", AB_FIRMWARE_ORIGINAL, busy_c64_program, 7500000},
    {"c128", AB_FIRMWARE_ORIGINAL, busy_c64_program, 7500000},
};

/* Appends the checksums of each frame's rows to one buffer and every sample to the other. */
static void record(const Subject *subject, Manner manner, ab_buffer *frames, ab_buffer *sound) {
    ab_config config = test_config(subject->model, subject->firmware, "");
    config.plain_paths = manner == PLAIN_PATHS;
    ab_machine *machine = create_machine(&config);
    assert_true(ab_machine_queue_wait(machine, NULL));
    assert_true(ab_machine_type(machine, subject->program, NULL));
    unsigned channels = config.model->audio_channels;
    int loudest = 0;
    uint32_t seed = 1;
    for (uint64_t now = 0; now < subject->cycles; now = ab_machine_cycle(machine)) {
        uint64_t slice = manner == SHORT_SLICES  ? 1 + next_random(&seed) % 900
                         : manner == SAVED_OFTEN ? 1 + next_random(&seed) % 40000
                                                 : subject->cycles;
        ab_stop stop = ab_machine_run(machine, MIN(now + slice, subject->cycles));
        assert_true(stop == AB_STOP_FRAME || stop == AB_STOP_CYCLE);
        if (stop == AB_STOP_FRAME) {
            ab_frame frame = ab_machine_frame(machine);
            for (unsigned row = 0; row < frame.height; row++) {
                uint32_t crc =
                    bytes_crc32((ab_bytes){frame.pixels + row * frame.stride, frame.width});
                ab_buffer_append(frames, &crc, sizeof crc);
            }
        }
        int16_t samples[2048];
        size_t count = ab_machine_read_audio(machine, samples, COUNT_OF(samples) / channels);
        ab_buffer_append(sound, samples, count * channels * sizeof *samples);
        loudest = count > 0 ? MAX(loudest, samples[0]) : loudest;
        if (manner == SAVED_OFTEN && next_random(&seed) % 16 == 0) {
            machine = save_and_restore(machine);
        }
    }
    assert_true(loudest > 500);
    ab_machine_destroy(machine);
}

static void assert_same(const ab_buffer *found, const ab_buffer *expected) {
    assert_int_equal(found->size, expected->size);
    assert_int_equal(bytes_crc32(ab_buffer_bytes(found)), bytes_crc32(ab_buffer_bytes(expected)));
}

static void every_manner_of_running_gives_the_same_frames_and_samples(void **state) {
    ab_buffer frames[PLAIN_PATHS + 1] = {0};
    ab_buffer sound[PLAIN_PATHS + 1] = {0};
    for (unsigned manner = WHOLE_FRAMES; manner <= PLAIN_PATHS; manner++) {
        record(*state, manner, &frames[manner], &sound[manner]);
        assert_same(&frames[manner], &frames[WHOLE_FRAMES]);
        assert_same(&sound[manner], &sound[WHOLE_FRAMES]);
    }
    for (unsigned manner = WHOLE_FRAMES; manner <= PLAIN_PATHS; manner++) {
        ab_buffer_free(&frames[manner]);
        ab_buffer_free(&sound[manner]);
    }
}

static ab_buffer state_of_a_busy_machine(void) {
    ab_machine *machine = boot_vic20(AB_FIRMWARE_BUILTIN, "userport=rs232 printer=text");
    type_text(machine, busy_program);
    assert_true(ab_machine_type(machine, "more", NULL));
    run_seconds(machine, 0.21);
    ab_buffer saved = {0};
    assert_true(ab_machine_save_state(machine, &saved, NULL));
    ab_machine_destroy(machine);
    return saved;
}

static void assert_refused(ab_bytes saved, const char *cause) {
    ab_error error;
    assert_null(ab_machine_restore(saved, NULL, &error));
    assert_non_null(strstr(error.message, cause));
}

TEST(a_bad_state_is_refused_with_the_cause) {
    ab_buffer saved = state_of_a_busy_machine();
    assert_refused((ab_bytes){saved.data + 1, 40}, "not a saved state");
    assert_refused((ab_bytes){saved.data, 5}, "cut off");
    assert_refused((ab_bytes){saved.data, 20}, "cut off");
    assert_refused((ab_bytes){saved.data, saved.size - 1}, "cut off");
    saved.data[saved.size / 2] ^= 1;
    assert_refused(ab_buffer_bytes(&saved), "checksum");
    saved.data[16] = 99;
    assert_refused(ab_buffer_bytes(&saved), "version 99");
    ab_buffer_free(&saved);
}

static void run_frames(ab_machine *machine, unsigned frames) {
    uint64_t end = ab_machine_cycle(machine) + frames * 22152;
    while (ab_machine_cycle(machine) < end) {
        if (ab_machine_run(machine, end) == AB_STOP_JAMMED) {
            return;
        }
    }
    ab_buffer text = {0};
    ab_machine_screen_text(machine, &text);
    ab_buffer_free(&text);
}

/* The fields lie at the two ends; the middle is pictures and memory. */
TEST(a_state_with_wrong_fields_and_a_right_checksum_does_no_harm) {
    ab_buffer saved = state_of_a_busy_machine();
    ab_bytes body = {saved.data + STATE_HEADER_SIZE, saved.size - STATE_HEADER_SIZE};
    uint32_t seed = 9;
    unsigned accepted = 0;
    for (unsigned round = 0; round < 600; round++) {
        size_t distance = next_random(&seed) % 900;
        uint8_t *byte =
            saved.data + (round % 2 ? STATE_HEADER_SIZE + distance : saved.size - 1 - distance);
        uint8_t original = *byte;
        *byte = (uint8_t)next_random(&seed);
        write_le32(saved.data + STATE_HEADER_SIZE - 4, bytes_crc32(body));
        ab_machine *machine = ab_machine_restore(ab_buffer_bytes(&saved), NULL, NULL);
        if (machine) {
            accepted++;
            run_frames(machine, 2);
            ab_machine_destroy(machine);
        }
        *byte = original;
    }
    assert_in_range(accepted, 50, 550);
    ab_buffer_free(&saved);
}

/* Random bytes, with stores to the chips in place of the opcodes that jam. */
static ab_machine *run_random_cartridge(uint32_t seed, bool plain) {
    uint8_t rom[0x2000] = {0x09, 0xA0, 0x09, 0xA0, 'A', '0', 0xC3, 0xC2, 0xCD};
    for (size_t at = 9; at + 8 < sizeof rom; at += 5) {
        static const uint8_t opcodes[] = {0x8D, 0x8D, 0x8D, 0x6D, 0xEE};
        static const uint16_t areas[] = {0x9000, 0x9000, 0x9110, 0x9120, 0x1E00, 0x9600};
        rom[at] = 0x49; /* EOR # */
        rom[at + 1] = (uint8_t)next_random(&seed);
        rom[at + 2] = opcodes[next_random(&seed) % COUNT_OF(opcodes)];
        uint16_t area = areas[next_random(&seed) % COUNT_OF(areas)];
        write_le16(rom + at + 3, (uint16_t)(area + next_random(&seed) % 16));
        memcpy(rom + at + 5, (const uint8_t[]){0x4C, 0x09, 0xA0}, 3);
    }
    ab_config config =
        test_config("vic20", AB_FIRMWARE_BUILTIN, seed % 2 ? "video=ntsc userport=rs232" : "");
    config.plain_paths = plain;
    ab_machine *machine = create_machine(&config);
    assert_true(
        ab_machine_insert(machine, "cartridge", "x.a0", (ab_bytes){rom, sizeof rom}, true, NULL));
    run_frames(machine, 6);
    return machine;
}

TEST(random_chip_accesses_give_the_same_state_on_the_plain_paths) {
    for (uint32_t seed = 1; seed <= 20; seed++) {
        ab_buffer states[2] = {0};
        for (int plain = 0; plain < 2; plain++) {
            ab_machine *machine = save_and_restore(run_random_cartridge(seed, plain));
            assert_true(ab_machine_save_state(machine, &states[plain], NULL));
            ab_machine_destroy(machine);
        }
        assert_same(&states[0], &states[1]);
        ab_buffer_free(&states[0]);
        ab_buffer_free(&states[1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(every_manner_of_running_gives_the_same_frames_and_samples,
                                  (void *)&subjects[0]),
        cmocka_unit_test_prestate(every_manner_of_running_gives_the_same_frames_and_samples,
                                  (void *)&subjects[1]),
        cmocka_unit_test_prestate(every_manner_of_running_gives_the_same_frames_and_samples,
                                  (void *)&subjects[2]),
        cmocka_unit_test_prestate(every_manner_of_running_gives_the_same_frames_and_samples,
                                  (void *)&subjects[3]),
        cmocka_unit_test_prestate(every_manner_of_running_gives_the_same_frames_and_samples,
                                  (void *)&subjects[4]),
        cmocka_unit_test_prestate(every_manner_of_running_gives_the_same_frames_and_samples,
                                  (void *)&subjects[5]),
        cmocka_unit_test(a_bad_state_is_refused_with_the_cause),
        cmocka_unit_test(a_state_with_wrong_fields_and_a_right_checksum_does_no_harm),
        cmocka_unit_test(random_chip_accesses_give_the_same_state_on_the_plain_paths),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
