/* Random programs and damaged states do a CPC no harm, and its shortcuts change nothing. */
#include "core/base.h"
#include "support/stand_in_roms.h"

#include <string.h>

enum { FRAME = 79872, PROGRAM_SIZE = 0x3000, STATE_HEADER_SIZE = 28 };

/* Random values to the ports of all the chips, reads from them, and stores into the picture. The
 * lower ROM stays on. */
static ab_bytes random_program(uint32_t seed) {
    static uint8_t program[PROGRAM_SIZE];
    static const uint16_t ports[] = {0x7F00, 0x7F00, 0xBC00, 0xBD00, 0xBF00, 0xDF00, 0xEF00,
                                     0xF400, 0xF500, 0xF600, 0xF700, 0xFA7E, 0xFB7E, 0xFB7F};
    for (size_t at = 0; at + 13 < sizeof program; at += 10) {
        uint16_t port = ports[next_random(&seed) % COUNT_OF(ports)];
        uint8_t value = (uint8_t)(next_random(&seed) & (port == 0x7F00   ? 0xFB
                                                        : port == 0xBC00 ? 15
                                                                         : 0xFF));
        bool reads = port != 0x7F00 && next_random(&seed) % 4 == 0;
        const uint8_t step[] = {0x01,
                                (uint8_t)port,
                                (uint8_t)(port >> 8), /* LD BC,port */
                                0x3E,
                                value, /* LD A,value */
                                0xED,
                                reads ? 0x78 : 0x79, /* IN or OUT */
                                0x32,
                                value,
                                (uint8_t)next_random(&seed), /* LD (nn),A */
                                0xC3,
                                0,
                                0};
        memcpy(program + at, step, sizeof step);
    }
    return (ab_bytes){program, sizeof program};
}

static void run_frames(ab_machine *machine, unsigned frames) {
    for (uint64_t end = ab_machine_cycle(machine) + frames * FRAME;
         ab_machine_cycle(machine) < end;) {
        ab_machine_run(machine, end);
    }
    assert_false(ab_machine_screen_shows(machine, "no font"));
}

static ab_buffer state_after_random_program(uint32_t seed, bool plain, ab_rom_set **roms) {
    static const char *const options[] = {"crtc=0", "crtc=1 ram=64k", "crtc=2", "crtc=3", "crtc=4"};
    ab_config config = test_config("cpc6128", AB_FIRMWARE_AUTO, options[seed % COUNT_OF(options)]);
    config.roms = *roms = stand_in_roms(&config, random_program(seed));
    config.plain_paths = plain;
    ab_machine *machine = create_machine(&config);
    run_frames(machine, 4);
    ab_buffer saved = {0};
    assert_true(ab_machine_save_state(machine, &saved, NULL));
    ab_machine_destroy(machine);
    return saved;
}

static uint32_t picture_after(ab_bytes saved, const ab_rom_set *roms) {
    ab_error error = {""};
    ab_machine *machine = ab_machine_restore(saved, roms, &error);
    assert_string_equal(error.message, "");
    uint32_t sums[3];
    for (size_t i = 0; i < COUNT_OF(sums); i++) {
        run_frames(machine, 1);
        ab_frame frame = ab_machine_frame(machine);
        sums[i] = bytes_crc32((ab_bytes){frame.pixels, frame.stride * frame.height});
    }
    ab_machine_destroy(machine);
    return bytes_crc32((ab_bytes){(const uint8_t *)sums, sizeof sums});
}

TEST(random_port_accesses_give_the_same_pictures_on_the_plain_paths) {
    for (uint32_t seed = 0; seed < 15; seed++) {
        uint32_t pictures[2];
        for (int plain = 0; plain < 2; plain++) {
            ab_rom_set *roms;
            ab_buffer saved = state_after_random_program(seed, plain, &roms);
            pictures[plain] = picture_after(ab_buffer_bytes(&saved), roms);
            ab_buffer_free(&saved);
            ab_rom_set_destroy(roms);
        }
        assert_int_equal(pictures[0], pictures[1]);
    }
}

/* The fields follow the tags of their sections. */
TEST(a_state_with_wrong_fields_and_a_right_checksum_does_no_harm) {
    ab_rom_set *roms;
    ab_buffer saved = state_after_random_program(1, false, &roms);
    ab_bytes body = {saved.data + STATE_HEADER_SIZE, saved.size - STATE_HEADER_SIZE};
    uint32_t seed = 4;
    unsigned accepted = 0;
    for (size_t tag = STATE_HEADER_SIZE; tag + 100 < saved.size; tag++) {
        bool is_section =
            strspn((const char *)saved.data + tag, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 ") >= 4 &&
            read_le32(saved.data + tag + 4) < saved.size;
        for (unsigned round = 0; is_section && round < 10; round++) {
            uint8_t *byte = saved.data + tag + 8 + next_random(&seed) % 80;
            uint8_t original = *byte;
            *byte = (uint8_t)next_random(&seed);
            write_le32(saved.data + STATE_HEADER_SIZE - 4, bytes_crc32(body));
            ab_machine *machine = ab_machine_restore(ab_buffer_bytes(&saved), roms, NULL);
            if (machine) {
                accepted++;
                run_frames(machine, 1);
                ab_machine_destroy(machine);
            }
            *byte = original;
        }
    }
    assert_true(accepted > 30);
    ab_buffer_free(&saved);
    ab_rom_set_destroy(roms);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_port_accesses_give_the_same_pictures_on_the_plain_paths),
        cmocka_unit_test(a_state_with_wrong_fields_and_a_right_checksum_does_no_harm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
