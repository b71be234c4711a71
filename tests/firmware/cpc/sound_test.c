/* The sound manager's contracts, on every model and both firmwares. */
#include "firmware/cpc/sound.h"

#include "firmware/cpc/events.h"
#include "firmware/cpc/keyboard.h"
#include "support/cpc_checks.h"

enum { BLOCK = 0x8000, EVENT = 0x8100, CODE = 0x8200, COUNTER = 0x8300 };
enum { A = 1, B = 2, C = 4, MEET_A = 8, MEET_B = 16, HOLD = 0x40, FLUSH = 0x80, PLAYING = 0x80 };

static bool queue(ab_machine *machine, uint8_t channels, Note note) {
    POKE(BLOCK, channels, note.volume_envelope, note.tone_envelope, WORD(note.period), note.noise,
         note.volume, WORD(note.duration));
    CpcRegisters out = ENTRY(SOUND_QUEUE, .hl = BLOCK);
    assert_true(carry(out) || out.hl == BLOCK);
    return carry(out);
}

static const Note beep = {.period = 284, .volume = 7, .duration = 10};

static unsigned status(ab_machine *machine, uint8_t channel) {
    return ENTRY(SOUND_CHECK, .a = channel).a;
}

static const uint8_t *chip(ab_machine *machine) {
    return cpc_of(machine)->ay.registers;
}

/* Samples a register in the middle of each tick. */
static void assert_ticks(ab_machine *machine, unsigned number, const uint8_t *values,
                         size_t count) {
    for (size_t i = 0; i < count; i++) {
        run_seconds(machine, i == 0 ? 0.004 : 0.01);
        assert_int_equal(chip(machine)[number], values[i]);
    }
}

ON_EACH_MODEL(a_note_sounds_for_its_duration, "") {
    assert_true(
        queue(machine, B, (Note){.period = 0x123, .noise = 9, .volume = 5, .duration = 20}));
    run_seconds(machine, 0.19);
    assert_int_equal(read_le16(chip(machine) + 2), 0x123);
    assert_int_equal(chip(machine)[AY_NOISE_PERIOD], 9);
    assert_int_equal(chip(machine)[AY_MIXER], 0x2D);
    assert_int_equal(chip(machine)[AY_FIRST_VOLUME + 1],
                     cpc_of(machine)->model == CPC_464 ? 10 : 5);
    run_seconds(machine, 0.02);
    assert_int_equal(chip(machine)[AY_MIXER], 0x3F);
    assert_int_equal(chip(machine)[AY_FIRST_VOLUME + 1], 0);
}

ON_EACH_MODEL(four_notes_wait_behind_the_one_that_plays, "") {
    for (unsigned room = 5; room-- > 0;) {
        assert_true(queue(machine, A, beep));
        assert_int_equal(status(machine, A), PLAYING | room);
    }
    assert_false(queue(machine, A | C, beep));
    assert_int_equal(status(machine, C), 4);
    assert_true(queue(machine, A | FLUSH, beep));
    assert_int_equal(status(machine, A), PLAYING | 4);
    ENTRY(SOUND_RESET, 0);
    assert_int_equal(status(machine, A), 4);
    assert_int_equal(chip(machine)[AY_FIRST_VOLUME], 0);
}

ON_EACH_MODEL(notes_wait_for_release_and_for_each_other, "") {
    queue(machine, A | MEET_B, beep);
    queue(machine, B | MEET_A | HOLD, beep);
    assert_int_equal(status(machine, A), MEET_B | 3);
    assert_int_equal(status(machine, B), HOLD | 3);
    ENTRY(SOUND_RELEASE, .a = B);
    assert_int_equal(status(machine, A), PLAYING | 4);
    assert_int_equal(status(machine, B), PLAYING | 4);
}

ON_EACH_MODEL(holding_stops_the_time, "") {
    assert_false(carry(ENTRY(SOUND_HOLD, 0)));
    queue(machine, A, beep);
    assert_true(carry(ENTRY(SOUND_HOLD, 0)));
    run_seconds(machine, 0.2);
    assert_int_equal(chip(machine)[AY_FIRST_VOLUME], 0);
    ENTRY(SOUND_CONTINUE, 0);
    run_seconds(machine, 0.08);
    assert_int_not_equal(chip(machine)[AY_FIRST_VOLUME], 0);
}

ON_EACH_MODEL(volume_envelopes_step_and_repeat, "") {
    POKE(BLOCK, 2, 2, 3, 1, 0, 1, 2);
    assert_false(carry(ENTRY(SOUND_AMPL_ENVELOPE, .a = 16, .hl = BLOCK)));
    assert_int_equal(ENTRY(SOUND_AMPL_ENVELOPE, .a = 15, .hl = BLOCK).hl, BLOCK + 16);
    CpcRegisters found = ENTRY(SOUND_A_ADDRESS, .a = 15);
    assert_true(carry(found) && found.bc == 16);
    assert_memory_equal(cpc_rig_ram(machine) + found.hl, cpc_rig_ram(machine) + BLOCK, 16);
    queue(machine, A, (Note){.volume_envelope = 15, .period = 9, .volume = 5, .duration = 0xFFFE});
    assert_ticks(machine, AY_FIRST_VOLUME, (uint8_t[]){8, 11, 1, 1, 4, 7, 1, 1, 0}, 9);
}

ON_EACH_MODEL(tone_envelopes_step_and_repeat, "") {
    POKE(BLOCK, 0x82, 2, 0xFE, 1, 0xF0, 50, 1);
    assert_true(carry(ENTRY(SOUND_TONE_ENVELOPE, .a = 1, .hl = BLOCK)));
    assert_false(carry(ENTRY(SOUND_T_ADDRESS, .a = 0)));
    assert_int_equal(cpc_rig_ram(machine)[ENTRY(SOUND_T_ADDRESS, .a = 1).hl], 0x82);
    queue(machine, A, (Note){.tone_envelope = 1, .period = 100, .duration = 20});
    assert_ticks(machine, 0, (uint8_t[]){98, 96, 50, 48, 46, 50}, 6);
}

ON_EACH_MODEL(the_longest_hardware_envelope_takes_17_seconds, "") {
    POKE(BLOCK, 1, 0x88, 0xFF, 0xFF);
    ENTRY(SOUND_AMPL_ENVELOPE, .a = 1, .hl = BLOCK);
    /* The shape is written first, and the old period counts until the new one follows. */
    ENTRY(MC_SOUND_REGISTER, .a = AY_ENVELOPE_PERIOD + 1, .c = 0xFF);
    queue(machine, A, (Note){.volume_envelope = 1, .duration = 2000});
    Ay *ay = &cpc_of(machine)->ay;
    run_seconds(machine, 16.75);
    ay_run_to(ay, machine_now(machine));
    assert_true(ay->envelope_step == 15 && chip(machine)[AY_FIRST_VOLUME] == 0x10);
    run_seconds(machine, 0.1);
    ay_run_to(ay, machine_now(machine));
    assert_int_equal(ay->envelope_step, 16);
}

ON_EACH_MODEL(a_period_of_100_gives_625_hertz, "") {
    queue(machine, A, (Note){.period = 100, .volume = 7, .duration = 100});
    Ay *ay = &cpc_of(machine)->ay;
    uint64_t end = ab_machine_cycle(machine) + CPC_CYCLES_PER_SECOND / 5;
    unsigned edges = 0;
    for (unsigned level = ay->tones & 1; ab_machine_cycle(machine) < end; level = ay->tones & 1) {
        run_seconds(machine, 0.0001);
        ay_run_to(ay, machine_now(machine));
        edges += level != (ay->tones & 1U);
    }
    assert_in_range(edges, 2 * 625 / 5 - 1, 2 * 625 / 5 + 1);
}

ON_EACH_MODEL(an_armed_event_runs_once_there_is_room, "") {
    enum { LD_HL = 0x21, INC_AT_HL = 0x34, RET = 0xC9 };
    const uint8_t *runs = cpc_rig_ram(machine) + COUNTER;
    POKE(CODE, LD_HL, WORD(COUNTER), INC_AT_HL, RET);
    ENTRY(KL_INIT_EVENT, .hl = EVENT, .b = OS_EVENT_ASYNCHRONOUS | OS_EVENT_NEAR, .de = CODE);
    ENTRY(SOUND_ARM_EVENT, .a = C, .hl = EVENT);
    assert_int_equal(*runs, 1);
    while (queue(machine, C, beep)) {
    }
    ENTRY(SOUND_ARM_EVENT, .a = C, .hl = EVENT);
    assert_int_equal(*runs, 1);
    run_seconds(machine, 0.3);
    assert_int_equal(*runs, 2);
}

/* The calls return, whatever the variables hold. */
TEST(wild_variables_hang_neither_sound_nor_keys) {
    static const OsEntry entries[] = {SOUND_QUEUE,   SOUND_RELEASE, SOUND_CONTINUE, KM_READ_CHAR,
                                      KM_GET_EXPAND, KM_FLUSH,      KM_SCAN_KEYS};
    ab_machine *machine = cpc_rig_start("cpc6128", AB_FIRMWARE_BUILTIN, "");
    uint8_t *ram = cpc_rig_ram(machine);
    uint32_t seed = 1;
    for (unsigned round = 0; round < 200; round++) {
        for (unsigned address = SOUND_FIRST_CHANNEL; address <= KM_REPEAT_MAP + 1; address++) {
            ram[address] = (uint8_t)next_random(&seed);
        }
        for (unsigned i = 0; i < SOUND_CHANNELS; i++) {
            ram[SOUND_FIRST_CHANNEL + i * CHANNEL_SIZE + CHANNEL_EVENT + 1] = 0;
        }
        ram[KM_BREAK_ARMED] = 0;
        ENTRY(entries[round % COUNT_OF(entries)], .a = (uint8_t)round, .hl = KM_TABLES);
        run_seconds(machine, 0.02);
    }
    ENTRY(SOUND_RESET, 0);
    assert_int_equal(status(machine, A), 4);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(a_note_sounds_for_its_duration),
        ON_BOTH_FIRMWARES(four_notes_wait_behind_the_one_that_plays),
        ON_BOTH_FIRMWARES(notes_wait_for_release_and_for_each_other),
        ON_BOTH_FIRMWARES(holding_stops_the_time),
        ON_BOTH_FIRMWARES(volume_envelopes_step_and_repeat),
        ON_BOTH_FIRMWARES(tone_envelopes_step_and_repeat),
        ON_BOTH_FIRMWARES(the_longest_hardware_envelope_takes_17_seconds),
        ON_BOTH_FIRMWARES(a_period_of_100_gives_625_hertz),
        ON_BOTH_FIRMWARES(an_armed_event_runs_once_there_is_room),
        cmocka_unit_test(wild_variables_hang_neither_sound_nor_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
