/* Seeded random sound programs, on the built-in and the original firmware. */
#include "firmware/cpc/sound.h"
#include "support/cpc_twins.h"

enum { BLOCK = 0x8000, EVENTS = 0x8100, EVENT_SIZE = 8, EVENT_COUNT = 2, CALLS = 4000 };

static uint8_t random_byte(CpcTwins *twins, unsigned limit) {
    return (uint8_t)twins_random(twins, limit);
}

static bool one_in(CpcTwins *twins, unsigned count) {
    return twins_random(twins, count) == 0;
}

static void define_envelope(CpcTwins *twins, bool tone) {
    uint8_t block[16] = {random_byte(twins, 6)};
    block[0] |= tone && one_in(twins, 2) ? 0x80 : 0;
    for (uint8_t *section = block + 1; section < block + sizeof block; section += 3) {
        section[0] = one_in(twins, 5) ? (tone ? 0xF0 : 0x80) | random_byte(twins, 16)
                                      : random_byte(twins, 5);
        section[1] = one_in(twins, 4) ? 0 : random_byte(twins, 256);
        section[2] = one_in(twins, 60) ? 0 : 1 + random_byte(twins, 4);
    }
    twins_poke(twins, BLOCK, block, sizeof block);
    twins_call(twins, tone ? SOUND_TONE_ENVELOPE : SOUND_AMPL_ENVELOPE,
               (CpcRegisters){.a = random_byte(twins, 17), .hl = BLOCK});
    twins_compare_registers(twins, (CpcRegisters){.f = Z80_CARRY, .hl = 0xFFFF});
}

static void queue_note(CpcTwins *twins) {
    uint8_t block[9];
    block[0] = (uint8_t)(one_in(twins, 4) ? random_byte(twins, 8) : 1 << random_byte(twins, 3));
    block[0] |= (uint8_t)(one_in(twins, 8) ? random_byte(twins, 8) << 3 : 0);
    block[0] |= one_in(twins, 10) ? 0x40 : 0;
    block[0] |= one_in(twins, 6) ? 0x80 : 0;
    block[1] = one_in(twins, 4) ? 0 : random_byte(twins, 16);
    block[2] = one_in(twins, 3) ? 0 : random_byte(twins, 16);
    write_le16(block + 3, one_in(twins, 5) ? 0 : (uint16_t)twins_random(twins, 4096));
    block[5] = one_in(twins, 3) ? random_byte(twins, 32) : 0;
    block[6] = random_byte(twins, 16);
    write_le16(block + 7, (uint16_t)(one_in(twins, 3)    ? -twins_random(twins, 4)
                                     : one_in(twins, 20) ? twins_random(twins, 600)
                                                         : twins_random(twins, 20)));
    twins_poke(twins, BLOCK, block, sizeof block);
    twins_call(twins, SOUND_QUEUE, (CpcRegisters){.hl = BLOCK});
    twins_compare_registers(twins, (CpcRegisters){.f = Z80_CARRY});
}

static void act(CpcTwins *twins) {
    unsigned choice = twins_random(twins, 100);
    CpcRegisters channels = {.a = random_byte(twins, 8)};
    if (choice < 45) {
        queue_note(twins);
    } else if (choice < 65) {
        define_envelope(twins, choice % 2);
    } else if (choice < 75) {
        twins_call(twins, SOUND_CHECK, channels);
        twins_compare_registers(twins, (CpcRegisters){.a = 0xFF});
    } else if (choice < 83) {
        twins_call(twins, SOUND_RELEASE, channels);
    } else if (choice < 92) {
        channels.hl = (uint16_t)(EVENTS + EVENT_SIZE * twins_random(twins, SOUND_CHANNELS));
        twins_call(twins, SOUND_ARM_EVENT, channels);
    } else if (choice < 96) {
        twins_call(twins, SOUND_HOLD, channels);
        twins_compare_registers(twins, (CpcRegisters){.f = Z80_CARRY});
    } else {
        twins_call(twins, choice < 99 ? SOUND_CONTINUE : SOUND_RESET, channels);
    }
}

static void compare_sound(const CpcTwins *twins) {
    static const char *const names[AY_PORT] = {"R0", "R1", "R2", "R3",  "R4",  "R5",  "R6",
                                               "R7", "R8", "R9", "R10", "R11", "R12", "R13"};
    for (unsigned i = 0; i < AY_PORT; i++) {
        twins_compare(twins, names[i], cpc_of(twins->machines[0])->ay.registers[i],
                      cpc_of(twins->machines[1])->ay.registers[i]);
    }
    for (unsigned i = 0; i < SOUND_CHANNELS; i++) {
        twins_compare_ram(twins, EVENTS + i * EVENT_SIZE + EVENT_COUNT, 1);
    }
    const CpcOs *os = &cpc_of(twins->machines[0])->firmware.os;
    if (os->model == CPC_464) { /* whose original starts the count to a tick afresh more often */
        uint16_t cell = sound_cell(os, SOUND_INTERRUPTS_TO_TICK);
        cpc_rig_ram(twins->machines[0])[cell] = cpc_rig_ram(twins->machines[1])[cell];
    }
    twins_compare_ram(twins, sound_cell(os, SOUND_PAUSED_SET), SOUND_TICK_EVENT - SOUND_PAUSED_SET);
    for (unsigned i = 0; i < SOUND_CHANNELS; i++) {
        unsigned channel = sound_cell(os, SOUND_FIRST_CHANNEL) + i * CHANNEL_SIZE;
        twins_compare_ram(twins, channel, CHANNEL_TONE_STEPS);
        twins_compare_ram(twins, channel + CHANNEL_QUEUE_HEAD, CHANNEL_SIZE - CHANNEL_QUEUE_HEAD);
    }
    twins_compare_ram(twins, sound_cell(os, SOUND_MIXER), 1 + 2 * 15 * 16);
}

static void run_program(const char *model, uint32_t seed) {
    CpcTwins twins = twins_start(model, seed);
    while (twins.calls < CALLS) {
        act(&twins);
        compare_sound(&twins);
        unsigned interrupts = twins_random(&twins, one_in(&twins, 50) ? 900 : 12);
        for (unsigned i = 0; i < interrupts; i++) {
            twins_interrupt(&twins);
            compare_sound(&twins);
        }
    }
    twins_finish(&twins);
}

TEST(random_programs_give_the_same_sound) {
    static const char *const models[] = {"cpc6128", "cpc664", "cpc464"};
    for (uint32_t seed = 0; seed < 12; seed++) {
        run_program(models[seed % COUNT_OF(models)], seed + 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_programs_give_the_same_sound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
