#include "chips/via6522.h"
#include "support/test.h"

static Via via;

static void start(void) {
    via_init(&via, false);
}

static uint8_t peek_at(Cycle time, unsigned index) {
    via_run_to(&via, time);
    return via_peek(&via, index);
}

TEST(timer1_runs_free_with_a_period_of_latch_plus_two) {
    start();
    via_write(&via, VIA_AUXILIARY_CONTROL, 0xC0);
    via_write(&via, VIA_ENABLE, 0x80 | VIA_FLAG_TIMER1);
    via_write(&via, VIA_TIMER1_LOW, 3);
    via_write(&via, VIA_TIMER1_HIGH, 0);
    static const uint8_t counts[] = {3, 2, 1, 0, 0xFF, 3, 2, 1, 0, 0xFF};
    for (Cycle time = 1; time <= 10; time++) {
        assert_int_equal(peek_at(time, VIA_TIMER1_LOW), counts[time - 1]);
        assert_int_equal(via_peek(&via, VIA_FLAGS), time >= 5 ? 0xC0 : 0x00);
        assert_int_equal(via_peek(&via, VIA_PORT_B) >> 7, time >= 5 && time < 10);
    }
    assert_int_equal(via.interrupt_since, 5);
    via_read(&via, VIA_TIMER1_LOW);
    assert_false(via_interrupts(&via));
}

TEST(one_shot_timers_interrupt_once) {
    start();
    via_write(&via, VIA_TIMER1_LOW, 10);
    via_write(&via, VIA_TIMER1_HIGH, 0);
    via_write(&via, VIA_TIMER2_LOW, 20);
    via_write(&via, VIA_TIMER2_HIGH, 0);
    assert_int_equal(peek_at(21, VIA_FLAGS), VIA_FLAG_TIMER1);
    assert_int_equal(peek_at(22, VIA_FLAGS), VIA_FLAG_TIMER1 | VIA_FLAG_TIMER2);
    assert_int_equal(peek_at(23, VIA_TIMER2_LOW), 0xFE);
    via_write(&via, VIA_LATCH1_HIGH, 0);
    via_read(&via, VIA_TIMER2_LOW);
    assert_int_equal(peek_at(200000, VIA_FLAGS), 0);
}

TEST(timer2_counts_pulses_on_pb6) {
    start();
    via_write(&via, VIA_AUXILIARY_CONTROL, 0x20);
    via_write(&via, VIA_TIMER2_LOW, 2);
    via_write(&via, VIA_TIMER2_HIGH, 0);
    for (Cycle pulse = 1; pulse <= 3; pulse++) {
        assert_int_equal(peek_at(100 * pulse, VIA_FLAGS), 0);
        via_set_port_input(&via, VIA_B, 0xBF);
        via_set_port_input(&via, VIA_B, 0xFF);
    }
    assert_int_equal(via_peek(&via, VIA_FLAGS), VIA_FLAG_TIMER2);
}

TEST(the_shift_register_sends_its_highest_bit_first) {
    start();
    via_write(&via, VIA_AUXILIARY_CONTROL, 0x18);
    via_write(&via, VIA_SHIFT, 0xB1);
    unsigned sent = 0;
    for (Cycle time = 2; time <= 16; time += 2) {
        assert_int_equal(peek_at(time, VIA_FLAGS), 0);
        sent = sent << 1 | via_line2_output(&via, VIA_B);
    }
    assert_int_equal(sent, 0xB1);
    assert_int_equal(peek_at(17, VIA_FLAGS), VIA_FLAG_SHIFT);
}

TEST(the_shift_register_does_not_start_while_it_is_off) {
    start();
    via_write(&via, VIA_SHIFT, 0x01);
    via_write(&via, VIA_AUXILIARY_CONTROL, 0x18);
    assert_int_equal(peek_at(100, VIA_FLAGS), 0);
}

TEST(the_shift_register_receives_under_an_external_clock) {
    start();
    via_write(&via, VIA_AUXILIARY_CONTROL, 0x0C);
    via_read(&via, VIA_SHIFT);
    for (int bit = 7; bit >= 0; bit--) {
        assert_false(via.flags & VIA_FLAG_SHIFT);
        via_set_line1(&via, VIA_B, false);
        via_set_line2(&via, VIA_B, 0x5C >> bit & 1);
        via_set_line1(&via, VIA_B, true);
    }
    assert_true(via.flags & VIA_FLAG_SHIFT);
    assert_int_equal(via_read(&via, VIA_SHIFT), 0x5C);
}

TEST(port_a_reads_its_pins_and_port_b_its_outputs) {
    start();
    for (unsigned side = VIA_A; side <= VIA_B; side++) {
        via_write(&via, side == VIA_A ? VIA_DIRECTION_A : VIA_DIRECTION_B, 0xF0);
        via_write(&via, side == VIA_A ? VIA_PORT_A : VIA_PORT_B, 0xC0);
        via_set_port_input(&via, side, 0x7E);
    }
    assert_int_equal(via_read(&via, VIA_PORT_A), 0x4E);
    assert_int_equal(via_read(&via, VIA_PORT_B), 0xCE);
}

TEST(an_edge_latches_the_port_and_ends_the_handshake) {
    start();
    via_write(&via, VIA_AUXILIARY_CONTROL, 0x01);
    via_write(&via, VIA_LINE_CONTROL, 0x08);
    via_read(&via, VIA_PORT_A);
    assert_false(via_line2_output(&via, VIA_A));
    via_set_port_input(&via, VIA_A, 0x12);
    via_set_line1(&via, VIA_A, false);
    via_set_port_input(&via, VIA_A, 0x34);
    assert_true(via_line2_output(&via, VIA_A));
    assert_int_equal(via_read(&via, VIA_PORT_A_QUIET), 0x12);
    assert_int_equal(via.flags, VIA_FLAG_CA1);
    assert_int_equal(via_read(&via, VIA_PORT_A), 0x12);
    assert_int_equal(via_read(&via, VIA_PORT_A), 0x34);
}

/* The lazy chip is run only when it is touched, or when it said that it might interrupt. */
TEST(skipping_equals_ticking_and_no_interrupt_comes_unannounced) {
    Via plain;
    via_init(&plain, true);
    start();
    uint32_t seed = 5;
    for (unsigned access = 0; access < 30000; access++) {
        Cycle time = via.time + 1 + next_random(&seed) % (access % 8 ? 20 : 700);
        while (via.time < time) {
            bool was_asserted = via_interrupts(&via);
            Cycle announced = via_next_interrupt(&via);
            via_run_to(&via, MIN(announced, time));
            if (via_interrupts(&via) && !was_asserted) {
                assert_int_equal(via.interrupt_since, announced);
            }
        }
        via_run_to(&plain, time);
        unsigned index = next_random(&seed) % 16;
        bool is_high = index == VIA_TIMER1_HIGH || index == VIA_TIMER2_HIGH;
        uint8_t value = (uint8_t)(next_random(&seed) % (is_high ? 2 : 256));
        if (next_random(&seed) % 2) {
            via_write(&via, index, value);
            via_write(&plain, index, value);
        } else {
            assert_int_equal(via_read(&via, index), via_read(&plain, index));
        }
        assert_int_equal(via.flags, plain.flags);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(timer1_runs_free_with_a_period_of_latch_plus_two),
        cmocka_unit_test(one_shot_timers_interrupt_once),
        cmocka_unit_test(timer2_counts_pulses_on_pb6),
        cmocka_unit_test(the_shift_register_sends_its_highest_bit_first),
        cmocka_unit_test(the_shift_register_does_not_start_while_it_is_off),
        cmocka_unit_test(the_shift_register_receives_under_an_external_clock),
        cmocka_unit_test(port_a_reads_its_pins_and_port_b_its_outputs),
        cmocka_unit_test(an_edge_latches_the_port_and_ends_the_handshake),
        cmocka_unit_test(skipping_equals_ticking_and_no_interrupt_comes_unannounced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
