#include "chips/ppi8255.h"
#include "support/test.h"

static Ppi ppi;

static void set_mode(uint8_t mode) {
    ppi_reset(&ppi);
    ppi_write(&ppi, PPI_CONTROL, mode);
}

TEST(mode_0_mixes_inputs_and_outputs) {
    set_mode(0x83); /* A and upper C out; B and lower C in */
    for (unsigned port = PPI_A; port <= PPI_C; port++) {
        ppi_write(&ppi, port, 0x12);
    }
    assert_int_equal(ppi_read(&ppi, PPI_A, 0xAB), 0x12);
    assert_int_equal(ppi_read(&ppi, PPI_B, 0xAB), 0xAB);
    assert_int_equal(ppi_read(&ppi, PPI_C, 0xAB), 0x1B);
    assert_int_equal(ppi_output(&ppi, PPI_C), 0x1F);
}

TEST(single_bits_change_and_a_mode_word_clears_the_outputs) {
    set_mode(0x80);
    ppi_write(&ppi, PPI_A, 0x55);
    ppi_write(&ppi, PPI_CONTROL, 0x0B);
    ppi_write(&ppi, PPI_CONTROL, 0x01);
    ppi_write(&ppi, PPI_CONTROL, 0x00);
    assert_int_equal(ppi_output(&ppi, PPI_C), 0x20);
    ppi_write(&ppi, PPI_CONTROL, 0x80);
    assert_int_equal(ppi_output(&ppi, PPI_A) | ppi_output(&ppi, PPI_C), 0);
}

TEST(mode_1_latches_an_input_and_interrupts) {
    set_mode(0x86);
    ppi_write(&ppi, PPI_CONTROL, 0x05);
    ppi_strobe(&ppi, PPI_B, 0x42);
    assert_int_equal(ppi_read(&ppi, PPI_C, 0xFF), 0x07);
    assert_int_equal(ppi_read(&ppi, PPI_B, 0x00), 0x42);
    assert_int_equal(ppi_read(&ppi, PPI_C, 0xFF), 0x04);
}

TEST(mode_2_shakes_hands_both_ways) {
    set_mode(0xC0);
    assert_int_equal(ppi_read(&ppi, PPI_C, 0xFF), 0x80);
    ppi_write(&ppi, PPI_A, 0x11);
    ppi_write(&ppi, PPI_CONTROL, 0x0D);
    assert_int_equal(ppi_read(&ppi, PPI_C, 0xFF), 0x40);
    assert_int_equal(ppi_driven_lines(&ppi, PPI_A), 0);
    assert_int_equal(ppi_acknowledge(&ppi, PPI_A), 0x11);
    ppi_strobe(&ppi, PPI_A, 0x22);
    assert_int_equal(ppi_read(&ppi, PPI_C, 0xFF), 0xE8);
    assert_int_equal(ppi_read(&ppi, PPI_A, 0xFF), 0x22);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mode_0_mixes_inputs_and_outputs),
        cmocka_unit_test(single_bits_change_and_a_mode_word_clears_the_outputs),
        cmocka_unit_test(mode_1_latches_an_input_and_interrupts),
        cmocka_unit_test(mode_2_shakes_hands_both_ways),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
