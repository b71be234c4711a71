/* Random commands on damaged images and from damaged states. */
#include "media/dsk.h"
#include "support/floppy.h"

static Floppy floppy;

static void make_image(ab_buffer *image, bool extended) {
    make_floppy(&floppy, 3, 1);
    if (extended) {
        add_oddities(&floppy);
        floppy.has_places = true;
        floppy.tracks[0][0].length = 6250;
        for (unsigned i = 0; i < 9; i++) {
            floppy.tracks[0][0].sectors[i].place = (uint16_t)(158 + 656 * i);
        }
    }
    dsk_write(&floppy, image);
    floppy_free(&floppy);
}

static FdcRig *start(ab_bytes image) {
    FdcRig *rig = fdc_rig_create();
    floppy_drive_insert(&rig->drives[0], image, false, 0, NULL);
    fdc_set_motors(rig, true);
    fdc_wait(rig, TURN);
    return rig;
}

static void let_pass(FdcRig *rig, Cycle time, unsigned slices) {
    Cycle end = rig->now + time;
    for (unsigned i = 1; i < slices; i++) {
        fdc_wait(rig, time / slices);
    }
    fdc_wait(rig, end - rig->now);
}

/* Mostly one that finds its sector. */
static void send_random_command(FdcRig *rig, uint32_t *seed) {
    static const uint8_t codes[] = {2, 5, 5, 6, 6, 7, 8, 9, 10, 12, 13, 15, 17, 25, 29};
    uint8_t cylinder = (uint8_t)rig->drives[0].cylinder;
    uint8_t code = codes[next_random(seed) % sizeof codes];
    uint8_t command[] = {(uint8_t)(code | 0x40 | (next_random(seed) & 0xA0)),
                         0,
                         code == 15 || code == 13 ? (uint8_t)(next_random(seed) % 3) : cylinder,
                         code == 13 ? (uint8_t)next_random(seed) : 0,
                         (uint8_t)(1 + next_random(seed) % 9),
                         cylinder == 1 ? 6 : 2,
                         9,
                         0x2A,
                         0xFF};
    command[next_random(seed) % 27 % sizeof command] ^= next_random(seed) % 3 ? 0 : (uint8_t)*seed;
    for (size_t i = 0; i < sizeof command && (i == 0 || rig->fdc.command_length > 0); i++) {
        fdc_wait(rig, BYTE_TIME);
        upd765_write_data(&rig->fdc, command[i], rig->now);
    }
}

static void act_at_random(FdcRig *rig, uint32_t seed, unsigned actions, unsigned slices) {
    for (unsigned action = 0; action < actions; action++) {
        send_random_command(rig, &seed);
        let_pass(rig, next_random(&seed) % TURN, slices);
        for (unsigned i = next_random(&seed) % 600; i > 0; i--) {
            fdc_wait(rig, BYTE_TIME);
            if (fdc_status(rig) & UPD765_TO_HOST) {
                upd765_read_data(&rig->fdc, rig->now);
            } else if (fdc_status(rig) & UPD765_EXECUTING) {
                upd765_write_data(&rig->fdc, (uint8_t)(next_random(&seed) % 4), rig->now);
            }
        }
        fdc_set_motors(rig, next_random(&seed) % 8 != 0);
        let_pass(rig, next_random(&seed) % (4 * TURN), slices);
        for (unsigned i = 0; i < 7; i++) {
            upd765_read_data(&rig->fdc, rig->now);
        }
    }
}

static void save(FdcRig *rig, ab_buffer *state) {
    StateIo io = state_for_saving(state);
    fdc_rig_state(rig, &io);
}

/* Returns whether the state was accepted. */
static bool resume(ab_bytes state, Cycle now, uint32_t seed, unsigned actions) {
    FdcRig *rig = fdc_rig_create();
    rig->now = now;
    StateIo io = state_for_loading(state, NULL);
    fdc_rig_state(rig, &io);
    if (!io.failed) {
        act_at_random(rig, seed, actions, 1);
    }
    fdc_rig_destroy(rig);
    return !io.failed;
}

TEST(random_commands_do_the_same_however_time_is_sliced) {
    ab_buffer image = {0};
    make_image(&image, true);
    unsigned writes = 0;
    for (uint32_t seed = 0; seed < 20; seed++) {
        ab_buffer states[2] = {{0}};
        for (unsigned i = 0; i < 2; i++) {
            FdcRig *rig = start(ab_buffer_bytes(&image));
            act_at_random(rig, seed, 40, i ? 97 : 1);
            save(rig, &states[i]);
            assert_true(resume(ab_buffer_bytes(&states[i]), rig->now, 0, 0));
            writes += rig->drives[0].revision;
            fdc_rig_destroy(rig);
        }
        assert_int_equal(states[0].size, states[1].size);
        assert_memory_equal(states[0].data, states[1].data, states[0].size);
        ab_buffer_free(&states[0]);
        ab_buffer_free(&states[1]);
    }
    assert_true(writes > 100);
    ab_buffer_free(&image);
}

TEST(a_damaged_image_is_refused_or_can_be_used_and_written_back) {
    unsigned loaded = 0;
    enum { ROUNDS = 400 };
    for (uint32_t round = 0, seed = 1; round < ROUNDS; round++) {
        ab_buffer image = {0};
        make_image(&image, round % 2);
        for (unsigned i = 0; i < 3; i++) {
            size_t places[] = {0x30 + next_random(&seed) % 8, 0x110 + next_random(&seed) % 80,
                               0x110 + next_random(&seed) % 80,
                               image.size - 1 - next_random(&seed) % 28};
            image.data[places[next_random(&seed) % COUNT_OF(places)]] =
                (uint8_t)(next_random(&seed) >> next_random(&seed) % 24);
        }
        FdcRig *rig = start(ab_buffer_bytes(&image));
        if (rig->drives[0].loaded) {
            loaded++;
            act_at_random(rig, seed, 6, 1);
            buffer_resize(&image, 0);
            dsk_write(&rig->drives[0].disc, &image);
            assert_true(dsk_read(ab_buffer_bytes(&image), &floppy, NULL));
            floppy_free(&floppy);
        }
        fdc_rig_destroy(rig);
        ab_buffer_free(&image);
    }
    assert_in_range(loaded, ROUNDS / 4, ROUNDS - 1);
}

/* The chip's section is the last, and the drives' own fields come just before it. */
TEST(a_damaged_state_is_refused_or_runs) {
    enum { ROUNDS = 1500, TAIL = 330 };
    ab_buffer image = {0};
    make_image(&image, true);
    unsigned accepted = 0;
    for (uint32_t round = 0, seed = 2; round < ROUNDS; round++) {
        FdcRig *rig = start(ab_buffer_bytes(&image));
        send_random_command(rig, &seed);
        fdc_wait(rig, next_random(&seed) % TURN);
        buffer_resize(&rig->fdc.field, 0);
        ab_buffer saved = {0};
        save(rig, &saved);
        for (unsigned i = 0; i < 2; i++) {
            saved.data[saved.size - 1 - next_random(&seed) % TAIL] = (uint8_t)next_random(&seed);
        }
        accepted += resume(ab_buffer_bytes(&saved), rig->now, seed, 1);
        ab_buffer_free(&saved);
        fdc_rig_destroy(rig);
    }
    assert_in_range(accepted, ROUNDS / 20, ROUNDS - 1);
    ab_buffer_free(&image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_commands_do_the_same_however_time_is_sliced),
        cmocka_unit_test(a_damaged_image_is_refused_or_can_be_used_and_written_back),
        cmocka_unit_test(a_damaged_state_is_refused_or_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
