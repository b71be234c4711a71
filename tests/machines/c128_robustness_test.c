/* Random programs give the same state however they are run, and damaged states do no harm. */
#include "support/c128_rig.h"

#include <string.h>

enum { STATE_HEADER_SIZE = 28, RUN_CYCLES = 50000, Z80_CODE = 0x2000, PROGRAM_SIZE = 0x700 };

typedef enum Manner { WHOLE_FRAMES, SHORT_SLICES, SAVED_OFTEN, PLAIN_PATHS } Manner;

static uint16_t random_address(uint32_t *seed) {
    static const struct {
        uint16_t start;
        uint16_t size;
    } areas[] = {{0xD000, 0x31}, {0xD000, 0x31},  {0xD011, 2},      {0xD015, 6},  {0xD030, 1},
                 {0xD400, 0x20}, {0xD600, 2},     {0xD800, 0x400},  {0xDC00, 16}, {0xDD00, 16},
                 {0xDF01, 7},    {0x0000, 0x800}, {0x3000, 0x1000}, {0xD501, 4}};
    size_t area = next_random(seed) % COUNT_OF(areas);
    return (uint16_t)(areas[area].start + next_random(seed) % areas[area].size);
}

static void append_code(ab_buffer *program, ab_bytes code) {
    ab_buffer_append(program, code.data, code.size);
}

/* What was read stays in A, and so spreads to all that is written. */
static void append_8502_step(ab_buffer *program, uint32_t *seed) {
    static const uint8_t opcodes[] = {0x8D, 0x8D, 0x8D, 0x6D, 0xEE, 0x9D, 0x9E};
    uint8_t value = (uint8_t)next_random(seed);
    uint16_t address = random_address(seed);
    uint8_t opcode = opcodes[next_random(seed) % COUNT_OF(opcodes)];
    switch (next_random(seed) % 40) {
    case 0: append_code(program, CODE(0x58, 0x78)); break; /* CLI, SEI */
    case 1: append_code(program, CODE(STORE(0xD505, 0xB0))); break;
    case 2: append_code(program, CODE(STORE(0xFF00, (uint8_t)(value | 0x30) & 0xFE))); break;
    case 3: append_code(program, CODE(STORE(0xD506, (value & 0xC0) | 0x0F))); break;
    case 4: append_code(program, CODE(0xA0, value % 64, 0x88, 0x10, 0xFD)); break; /* a delay */
    default: append_code(program, CODE(0x49, value, address < 2 ? 0x6D : opcode, WORD(address)));
    }
}

static void append_z80_step(ab_buffer *program, uint32_t *seed) {
    uint16_t address = next_random(seed) % 8 ? random_address(seed) : 0xD505;
    uint8_t value = (uint8_t)next_random(seed);
    append_code(program, CODE(0x01, WORD(address)));
    append_code(program, address == 0xD505 ? CODE(0x16, 0xB1, 0xED, 0x51) /* hands over */
                         : value % 4       ? CODE(0xEE, value, 0xED, 0x79)
                                           : CODE(0xED, 0x78));
}

static void place_program(C128 *c128, uint16_t address,
                          void (*append_step)(ab_buffer *, uint32_t *), uint8_t jump,
                          uint32_t *seed) {
    ab_buffer program = {0};
    while (program.size < PROGRAM_SIZE) {
        append_step(&program, seed);
    }
    append_code(&program, CODE(jump, WORD(address)));
    memcpy(c128->memory.ram + address, program.data, program.size);
    ab_buffer_free(&program);
}

static C128 *start_random_programs(uint32_t seed, bool plain) {
    static const char *const options[] = {"reu=128k", "video=ntsc cia=old", "sid=8580"};
    C128 *c128 =
        create_bare_c128(seed % 4 ? "c128" : "c64", options[seed % COUNT_OF(options)], plain);
    run_c128_code(c128, c128->is_c128 ? CODE(STORE(0xFF00, 0x3E), STORE(0xD506, 0x0F))
                                      : CODE(STORE(1, 5), STORE(0, 7)));
    place_program(c128, RIG_CODE, append_8502_step, 0x4C, &seed);
    place_program(c128, Z80_CODE, append_z80_step, 0xC3, &seed);
    /* The interrupts go to a return that leaves IRQ masked. */
    memcpy(c128->memory.ram + 0xFFF0, CODE(0x28, 0x78, 0x08, 0x40).data, 4);
    memcpy(c128->memory.ram + M6502_NMI_VECTOR, CODE(WORD(0xFFF0), 0, 0, WORD(0xFFF0)).data, 6);
    c128->processors.cpu.pc = RIG_CODE;
    c128->processors.z80.pc = Z80_CODE;
    return c128;
}

static ab_buffer state_of(C128 *c128) {
    ab_buffer saved = {0};
    assert_true(ab_machine_save_state(&c128->machine, &saved, NULL));
    return saved;
}

/* A program that has overwritten itself may jam. */
static void run_regardless(C128 *c128, Cycle time) {
    while (c128_now(c128) < time) {
        ab_machine_run(&c128->machine, (uint64_t)time);
        int16_t samples[2048];
        ab_machine_read_audio(&c128->machine, samples, COUNT_OF(samples));
    }
}

static ab_buffer final_state(uint32_t seed, Manner manner) {
    C128 *c128 = start_random_programs(seed, manner == PLAIN_PATHS);
    while (c128_now(c128) < RUN_CYCLES) {
        Cycle slice = manner == SHORT_SLICES  ? 1 + next_random(&seed) % 90
                      : manner == SAVED_OFTEN ? 1 + next_random(&seed) % 30000
                                              : RUN_CYCLES;
        run_regardless(c128, MIN(c128_now(c128) + slice, RUN_CYCLES));
        if (manner == SAVED_OFTEN) {
            ab_buffer saved = state_of(c128);
            C128 *restored = restore_bare_c128(c128, ab_buffer_bytes(&saved));
            assert_non_null(restored);
            ab_buffer_free(&saved);
            ab_machine_destroy(&c128->machine);
            c128 = restored;
        }
    }
    ab_buffer saved = state_of(c128);
    ab_machine_destroy(&c128->machine);
    return saved;
}

TEST(random_programs_end_in_the_same_state_in_every_manner_of_running) {
    for (uint32_t seed = 1; seed <= 24; seed++) {
        ab_buffer expected = final_state(seed, WHOLE_FRAMES);
        for (Manner manner = SHORT_SLICES; manner <= PLAIN_PATHS; manner++) {
            ab_buffer found = final_state(seed, manner);
            if (found.size != expected.size || memcmp(found.data, expected.data, found.size) != 0) {
                fail_msg("program %u differs in manner %d", seed, manner);
            }
            ab_buffer_free(&found);
        }
        ab_buffer_free(&expected);
    }
}

TEST(random_memory_does_no_harm) {
    for (uint32_t round = 1; round <= 40; round++) {
        uint32_t seed = round;
        C128 *c128 = start_random_programs(seed, false);
        for (size_t address = 0; address < sizeof c128->memory.ram; address++) {
            uint8_t byte = (uint8_t)next_random(&seed);
            c128->memory.ram[address] = m6502_opcode_jams(byte) ? 0xD0 + byte / 16 : byte;
        }
        for (int poke = 0; poke < 20; poke++) {
            c128_poke(c128, (uint16_t)(0xD500 + next_random(&seed) % MMU_VERSION),
                      (uint8_t)next_random(&seed));
            Cycle end = c128_now(c128) + 1000;
            run_regardless(c128, end);
            assert_in_range(c128_now(c128), end, end + 200);
        }
        ab_machine_destroy(&c128->machine);
    }
}

/* Each byte of the sections that hold the processors, their clocks, the port and the MMU. */
TEST(wrong_fields_in_a_state_do_no_harm) {
    static const char *const tags[] = {"PORT", "MMU ", "PROC"};
    uint32_t seed = 2;
    C128 *c128 = start_random_programs(seed, false);
    run_regardless(c128, 3000);
    ab_buffer saved = state_of(c128);
    ab_bytes body = {saved.data + STATE_HEADER_SIZE, saved.size - STATE_HEADER_SIZE};
    unsigned outcomes[2] = {0};
    for (size_t i = 0; i < COUNT_OF(tags); i++) {
        size_t start = saved.size - 8;
        while (memcmp(saved.data + start, tags[i], 4) != 0) {
            assert_true(start-- > 0);
        }
        for (size_t offset = 0; offset < read_le32(saved.data + start + 4); offset++) {
            uint8_t *byte = saved.data + start + 8 + offset;
            uint8_t original = *byte;
            *byte ^= (uint8_t)(1U << next_random(&seed) % 8);
            write_le32(saved.data + STATE_HEADER_SIZE - 4, bytes_crc32(body));
            C128 *restored = restore_bare_c128(c128, ab_buffer_bytes(&saved));
            outcomes[restored != NULL]++;
            if (restored) {
                run_regardless(restored, 6000);
                assert_in_range(c128_now(restored), 6000, 6200);
                ab_machine_destroy(&restored->machine);
            }
            *byte = original;
        }
    }
    assert_true(outcomes[false] > 20 && outcomes[true] > 20);
    ab_buffer_free(&saved);
    ab_machine_destroy(&c128->machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_programs_end_in_the_same_state_in_every_manner_of_running),
        cmocka_unit_test(random_memory_does_no_harm),
        cmocka_unit_test(wrong_fields_in_a_state_do_no_harm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
