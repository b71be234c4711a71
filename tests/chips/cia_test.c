#include "chips/cia/cia.h"
#include "support/test.h"

enum { START = CIA_TIMER_STARTED, LOAD = CIA_TIMER_FORCE_LOAD, TENTH = 100, MAINS = 50 };

static Cia cia;

static void power_on(CiaModel model) {
    cia_init(&cia, model, false);
    cia_connect_mains(&cia, 10 * TENTH, MAINS);
}

static uint8_t peek_at(Cycle time, unsigned index) {
    cia_run_to(&cia, time);
    return cia_peek(&cia, index);
}

static uint8_t read_at(Cycle time, unsigned index) {
    cia_run_to(&cia, time);
    return cia_read(&cia, index);
}

static void write_at(Cycle time, unsigned index, uint8_t value) {
    cia_run_to(&cia, time);
    cia_write(&cia, index, value);
}

/* Loaded and started in the present cycle S, it first underflows in cycle S + 3 + latch. */
static void start_timer(CiaSide side, uint8_t latch, unsigned control) {
    cia_write(&cia, CIA_TIMER_A_LOW + 2 * side, latch);
    cia_write(&cia, CIA_TIMER_A_HIGH + 2 * side, 0);
    cia_write(&cia, CIA_CONTROL_A + side, (uint8_t)(control | START | LOAD));
}

static void start_interrupting_timer(CiaModel model, CiaSide side) {
    power_on(model);
    cia_write(&cia, CIA_INTERRUPTS, CIA_FLAG_ANY | CIA_FLAG_TIMER_A | CIA_FLAG_TIMER_B);
    start_timer(side, 17, 0);
}

TEST(a_timer_shows_its_latch_twice_and_never_zero) {
    power_on(CIA_8521);
    start_timer(CIA_A, 3, CIA_TIMER_DRIVES_PORT);
    static const uint8_t counts[] = {3, 3, 2, 1, 3, 3, 2, 1, 3};
    for (Cycle time = 2; time <= 10; time++) {
        assert_int_equal(peek_at(time, CIA_TIMER_A_LOW), counts[time - 2]);
        assert_int_equal(cia_peek(&cia, CIA_INTERRUPTS), time >= 6);
        assert_int_equal(cia_peek(&cia, CIA_PORT_B), time == 6 || time == 10 ? 0xFF : 0xBF);
    }
}

TEST(a_one_shot_timer_stops_and_toggles_its_pin_once) {
    power_on(CIA_8521);
    start_timer(CIA_B, 5, CIA_TIMER_ONE_SHOT | CIA_TIMER_DRIVES_PORT | CIA_TIMER_TOGGLES);
    assert_int_equal(peek_at(7, CIA_PORT_B), 0xFF);
    assert_int_equal(peek_at(8, CIA_PORT_B), 0x7F);
    assert_int_equal(cia_peek(&cia, CIA_CONTROL_B) & START, 0);
    assert_int_equal(peek_at(1000, CIA_TIMER_B_LOW), 5);
    assert_int_equal(cia_peek(&cia, CIA_PORT_B), 0x7F);
}

TEST(timer_b_counts_underflows_of_a_or_edges_on_cnt) {
    power_on(CIA_8521);
    start_timer(CIA_A, 9, 0);
    start_timer(CIA_B, 200, CIA_B_COUNTS_A);
    assert_int_equal(peek_at(1008, CIA_TIMER_B_LOW), 100);
    cia_write(&cia, CIA_CONTROL_B, START | CIA_B_COUNTS_A | CIA_B_COUNTS_CNT);
    cia_set_cnt(&cia, false);
    assert_int_equal(peek_at(2008, CIA_TIMER_B_LOW), 100);
    cia_write(&cia, CIA_CONTROL_B, START | CIA_B_COUNTS_CNT);
    cia_set_cnt(&cia, true);
    assert_int_equal(peek_at(3000, CIA_TIMER_B_LOW), 99);
}

TEST(the_old_chip_interrupts_a_cycle_after_the_new) {
    for (CiaModel model = CIA_6526; model <= CIA_8521; model++) {
        start_interrupting_timer(model, CIA_A);
        assert_int_equal(peek_at(19, CIA_INTERRUPTS), 0);
        assert_int_equal(peek_at(20, CIA_INTERRUPTS), model == CIA_6526 ? 0x01 : 0x81);
        assert_int_equal(read_at(25, CIA_INTERRUPTS), 0x81);
        assert_int_equal(cia.interrupt_since, model == CIA_6526 ? 21 : 20);
        assert_false(cia_interrupts(&cia));
        assert_int_equal(peek_at(27, CIA_INTERRUPTS), 0);
    }
}

TEST(a_read_in_the_cycle_of_the_underflow_calls_off_the_old_chips_interrupt) {
    start_interrupting_timer(CIA_6526, CIA_A);
    assert_int_equal(read_at(20, CIA_INTERRUPTS), 0x01);
    assert_int_equal(peek_at(21, CIA_INTERRUPTS), 0x80);
    assert_int_equal(peek_at(30, CIA_INTERRUPTS), 0);
    assert_false(cia_interrupts(&cia));
}

TEST(a_read_just_before_the_underflow_loses_the_old_timer_b_flag_and_delays_the_new) {
    for (CiaModel model = CIA_6526; model <= CIA_8521; model++) {
        start_interrupting_timer(model, CIA_B);
        assert_int_equal(read_at(19, CIA_INTERRUPTS), 0);
        assert_int_equal(peek_at(25, CIA_INTERRUPTS), model == CIA_6526 ? 0x80 : 0x82);
        assert_int_equal(cia.interrupt_since, 21);
    }
}

TEST(flag_takes_falling_edges_and_pc_follows_port_b) {
    power_on(CIA_8521);
    cia_set_flag_pin(&cia, false);
    assert_int_equal(read_at(5, CIA_INTERRUPTS), CIA_FLAG_PIN);
    cia_set_flag_pin(&cia, true);
    assert_int_equal(peek_at(10, CIA_INTERRUPTS), 0);
    cia_read(&cia, CIA_PORT_B);
    for (Cycle time = 10; time < 14; time++) {
        cia_run_to(&cia, time);
        assert_int_equal(cia_pc_output(&cia), time != 11);
    }
}

static void set_time(uint32_t digits) {
    for (unsigned index = CIA_HOURS; index >= CIA_TENTHS; index--) {
        cia_write(&cia, index, (uint8_t)(digits >> 8 * (index - CIA_TENTHS)));
    }
}

static uint32_t time_at(Cycle time) {
    uint32_t digits = 0;
    for (unsigned index = CIA_HOURS; index >= CIA_TENTHS; index--) {
        digits = digits << 8 | read_at(time, index);
    }
    return digits;
}

TEST(the_time_of_day_counts_as_its_digits_do) {
    static const uint32_t steps[][2] = {
        {0x09595909, 0x10000000}, {0x11595909, 0x92000000},
        {0x92595909, 0x01000000}, /* writing 12 flips AM and PM */
        {0x0100000F, 0x01000000}, {0x01007909, 0x01000000},
    };
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        power_on(CIA_6526);
        cia_write(&cia, CIA_CONTROL_A, CIA_A_50_HZ);
        set_time(steps[i][0]);
        assert_int_equal(time_at(TENTH), steps[i][1]);
    }
}

TEST(the_time_of_day_stops_freezes_and_rings) {
    power_on(CIA_8521);
    assert_int_equal(time_at(1000), 0x01000000);
    cia_write(&cia, CIA_CONTROL_B, CIA_B_SETS_ALARM);
    set_time(0x01000100);
    cia_write(&cia, CIA_CONTROL_B, 0);
    set_time(0x01000000);
    assert_int_equal(read_at(1001, CIA_INTERRUPTS), CIA_FLAG_ALARM); /* met while being set */
    cia_read(&cia, CIA_HOURS);
    /* Set for 60 Hz and fed with 50, a second takes 1200 cycles. */
    assert_int_equal(peek_at(2199, CIA_INTERRUPTS), 0);
    assert_int_equal(peek_at(2200, CIA_INTERRUPTS), CIA_FLAG_ALARM);
    assert_int_equal(time_at(2200), 0x01000000);
    assert_int_equal(time_at(2200), 0x01000100);
}

TEST(the_8520_counts_pulses_and_starts_a_one_shot_with_its_high_byte) {
    power_on(CIA_8520);
    set_time(0x0000FFFF);
    cia_write(&cia, CIA_CONTROL_A, CIA_TIMER_ONE_SHOT);
    cia_write(&cia, CIA_TIMER_A_LOW, 10);
    cia_write(&cia, CIA_TIMER_A_HIGH, 0);
    assert_int_equal(time_at(TENTH), 0x00010004);
    assert_int_equal(cia_peek(&cia, CIA_INTERRUPTS), CIA_FLAG_TIMER_A);
}

TEST(two_bytes_pass_from_one_chip_to_another) {
    Cia receiver;
    cia_init(&receiver, CIA_8520, false);
    power_on(CIA_6526);
    start_timer(CIA_A, 4, CIA_A_SERIAL_OUTPUT);
    write_at(4, CIA_SERIAL_DATA, 0xA7);
    write_at(8, CIA_SERIAL_DATA, 0x1C);
    unsigned received = 0;
    for (Cycle time = 9; time < 300; time++) {
        /* The 15th underflow is in cycle 77. */
        assert_int_equal(!!(peek_at(time, CIA_INTERRUPTS) & CIA_FLAG_SERIAL), time >= 81);
        cia_run_to(&receiver, time);
        cia_set_sp(&receiver, cia_sp_output(&cia));
        cia_set_cnt(&receiver, cia_cnt_output(&cia));
        if (time % 4 == 0 && cia_read(&receiver, CIA_INTERRUPTS) == CIA_FLAG_SERIAL) {
            received = received << 8 | cia_read(&receiver, CIA_SERIAL_DATA);
        }
    }
    assert_int_equal(received, 0xA71C);
    assert_int_equal(cia.serial.bytes_sent, 2);
    assert_int_equal(cia.serial.last_sent, 0x1C);
    assert_int_equal(cia_next_serial_change(&cia), CYCLE_NEVER);
}

TEST(a_bit_that_was_cut_off_sets_the_flag_when_the_port_sends_again) {
    for (int within_bit = 0; within_bit <= 1; within_bit++) {
        power_on(CIA_8521);
        start_timer(CIA_A, 19, CIA_A_SERIAL_OUTPUT);
        write_at(4, CIA_SERIAL_DATA, 0x55);
        write_at(within_bit ? 30 : 50, CIA_CONTROL_A, 0);
        assert_int_equal(read_at(100, CIA_INTERRUPTS), CIA_FLAG_TIMER_A);
        cia_write(&cia, CIA_CONTROL_A, CIA_A_SERIAL_OUTPUT);
        assert_int_equal(peek_at(104, CIA_INTERRUPTS), within_bit ? CIA_FLAG_SERIAL : 0);
    }
}

static ab_buffer state_of(Cia *chip) {
    ab_buffer saved = {0};
    StateIo io = state_for_saving(&saved);
    cia_state(chip, &io);
    return saved;
}

static void poke_at_random(Cia *chip, uint32_t seed) {
    unsigned index = next_random(&seed) % (CIA_REGISTERS + 6);
    uint8_t value = (uint8_t)next_random(&seed);
    if (index == CIA_TIMER_A_HIGH || index == CIA_TIMER_B_HIGH) {
        value = value % 8 == 0;
    } else if (index == CIA_TIMER_A_LOW || index == CIA_TIMER_B_LOW) {
        value = (uint8_t)(value >> next_random(&seed) % 8);
    }
    if (index < CIA_REGISTERS) {
        cia_write(chip, index, value);
    } else if (index == CIA_REGISTERS) {
        cia_set_cnt(chip, value & 1);
        cia_set_flag_pin(chip, value & 2);
    } else {
        cia_read(chip, CIA_INTERRUPTS);
    }
}

/* The fast chip is also restored from its state at every step. */
TEST(skipping_gives_what_ticking_does_and_no_forecast_is_late) {
    uint32_t seed = 1;
    for (CiaModel model = CIA_6526; model <= CIA_8520; model++) {
        Cia plain;
        power_on(model);
        plain = cia;
        plain.plain = true;
        for (unsigned step = 0; step < 20000; step++) {
            Cycle until = cia.time + 1 + next_random(&seed) % (step % 4 ? 6 : 400);
            Cycle interrupt = cia_interrupts(&cia) ? 0 : cia_next_interrupt(&cia);
            Cycle change = cia_next_serial_change(&cia);
            while (plain.time < until) {
                cia_run_to(&plain, plain.time + 1);
                assert_false(plain.time < interrupt && cia_interrupts(&plain));
                assert_false(plain.time < change && cia_cnt_output(&plain) != cia_cnt_output(&cia));
            }
            cia_run_to(&cia, until);
            uint32_t action = next_random(&seed);
            poke_at_random(&cia, action);
            poke_at_random(&plain, action);

            ab_buffer fast = state_of(&cia);
            ab_buffer slow = state_of(&plain);
            assert_memory_equal(fast.data, slow.data, slow.size);
            power_on(model);
            StateIo io = state_for_loading((ab_bytes){fast.data, fast.size}, NULL);
            cia_state(&cia, &io);
            assert_false(io.failed);
            ab_buffer_free(&fast);
            ab_buffer_free(&slow);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_timer_shows_its_latch_twice_and_never_zero),
        cmocka_unit_test(a_one_shot_timer_stops_and_toggles_its_pin_once),
        cmocka_unit_test(timer_b_counts_underflows_of_a_or_edges_on_cnt),
        cmocka_unit_test(the_old_chip_interrupts_a_cycle_after_the_new),
        cmocka_unit_test(a_read_in_the_cycle_of_the_underflow_calls_off_the_old_chips_interrupt),
        cmocka_unit_test(
            a_read_just_before_the_underflow_loses_the_old_timer_b_flag_and_delays_the_new),
        cmocka_unit_test(flag_takes_falling_edges_and_pc_follows_port_b),
        cmocka_unit_test(the_time_of_day_counts_as_its_digits_do),
        cmocka_unit_test(the_time_of_day_stops_freezes_and_rings),
        cmocka_unit_test(the_8520_counts_pulses_and_starts_a_one_shot_with_its_high_byte),
        cmocka_unit_test(two_bytes_pass_from_one_chip_to_another),
        cmocka_unit_test(a_bit_that_was_cut_off_sets_the_flag_when_the_port_sends_again),
        cmocka_unit_test(skipping_gives_what_ticking_does_and_no_forecast_is_late),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
