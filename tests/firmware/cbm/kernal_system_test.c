/* Interrupts, cartridges and the editor, and the built-in KERNAL among damaged variables. */
#include "support/kernal_rig.h"

#include <string.h>

enum { IRQ_EXIT = 0xEB18, IRQ_ACKNOWLEDGE = 0xEB15, NMI_EXIT = 0xFF56, MARK = 0xFB };

static void assert_row(const ab_machine *machine, unsigned row, const char *text) {
    for (unsigned column = 0; column < RIG_COLUMNS; column++) {
        unsigned code = column < strlen(text) ? (uint8_t)text[column] & 0x3FU : ' ';
        assert_int_equal(ab_machine_peek(machine, RIG_SCREEN + row * RIG_COLUMNS + column), code);
    }
}

static unsigned interrupt_cycles(ab_machine *machine, uint16_t vector, uint8_t flags) {
    Registers result = rig_interrupt(machine, vector, (Registers){1, 2, 3, flags, 0});
    assert_int_equal(result.a << 16 | result.x << 8 | result.y, 0x010203);
    assert_int_equal(result.p & M6502_CARRY, flags & M6502_CARRY);
    return result.cycles;
}

static void the_ways_in_and_out_are_exact(void **state) {
    static const uint8_t rti[] = {0x40};
    ab_machine *machine = rig_start(firmware_of(state), "");
    assert_int_equal(interrupt_cycles(machine, M6502_IRQ_VECTOR, 0), 215);
    rig_poke16(machine, VECTOR_IRQ, IRQ_EXIT);
    assert_int_equal(interrupt_cycles(machine, M6502_IRQ_VECTOR, M6502_CARRY), 29 + 22);
    rig_poke16(machine, VECTOR_IRQ, IRQ_ACKNOWLEDGE);
    assert_int_equal(interrupt_cycles(machine, M6502_IRQ_VECTOR, 0), 29 + 4 + 22);
    rig_poke16(machine, VECTOR_BRK, NMI_EXIT);
    assert_int_equal(interrupt_cycles(machine, M6502_IRQ_VECTOR, M6502_BREAK), 28 + 22);
    poke_bytes(machine, RIG_CODE, rti, sizeof rti);
    rig_poke16(machine, VECTOR_NMI, RIG_CODE);
    assert_int_equal(interrupt_cycles(machine, M6502_NMI_VECTOR, 0), 7 + 6);
    ab_machine_destroy(machine);
}

static void a_handler_finds_the_registers_on_the_stack(void **state) {
    /* INC $0101,X changes the saved Y; then JMP IRQ_EXIT. */
    static const uint8_t handler[] = {0xFE, 0x01, 0x01, 0x4C, IRQ_EXIT & 0xFF, IRQ_EXIT >> 8};
    ab_machine *machine = rig_start(firmware_of(state), "");
    poke_bytes(machine, RIG_CODE, handler, sizeof handler);
    rig_poke16(machine, VECTOR_IRQ, RIG_CODE);
    assert_int_equal(rig_interrupt(machine, M6502_IRQ_VECTOR, (Registers){.y = 7}).y, 8);
    ab_machine_destroy(machine);
}

static void an_nmi_cuts_into_an_irq_at_once(void **state) {
    /* STA $910F stops the run; then BIT $9114 and RTI. */
    static const uint8_t handler[] = {0x8D, 0x0F, 0x91, 0x2C, 0x14, 0x91, 0x40};
    enum { TIMER = 0x9114, TIMER_MODE = 0x911B, ENABLE = 0x911E, WAY_IN = 7 + 7 + 4 };
    ab_machine *machine = rig_start(firmware_of(state), "");
    poke_bytes(machine, RIG_CODE, handler, sizeof handler);
    rig_poke16(machine, VECTOR_NMI, RIG_CODE);
    ab_machine_poke(machine, TIMER_MODE, 0);
    ab_machine_poke(machine, ENABLE, 0xC0);
    for (uint16_t delay = 1; delay < 200; delay++) {
        uint64_t start = ab_machine_cycle(machine);
        rig_poke16(machine, TIMER, delay);
        rig_begin_interrupt(machine, M6502_IRQ_VECTOR, (Registers){0});
        assert_true(rig_run(machine, 1000));
        assert_in_range(ab_machine_cycle(machine) - start - delay - WAY_IN, 3, 11);
        assert_true(rig_run(machine, 1000));
    }
    ab_machine_destroy(machine);
}

static void a_cartridge_takes_reset_and_restore(void **state) {
    static const uint8_t image[0x2000] = {
        0x09, 0xA0, 0x16, 0xA0, 0x41, 0x30, 0xC3, 0xC2, 0xCD, /* vectors and signature */
        0x20, 0x8D, 0xFD, 0x20, 0x52, 0xFD, 0x20, 0xF9, 0xFD, /* RAMTAS, RESTOR, IOINIT */
        0xE6, MARK, 0xD0, 0xFE,                               /* INC MARK, and stay */
        0xE6, MARK, 0x4C, 0xC7, 0xFE,                         /* NMI: INC MARK, JMP $FEC7 */
    };
    ab_config config = test_config("vic20", firmware_of(state), "");
    ab_machine *machine = create_machine(&config);
    assert_true(ab_machine_insert(machine, "cartridge", "test.a0", (ab_bytes){image, sizeof image},
                                  true, NULL));
    ab_machine_reset(machine);
    run_seconds(machine, 1);
    assert_int_equal(ab_machine_peek(machine, MARK), 1);
    for (unsigned press = 2; press <= 3; press++) {
        rig_hold_keys(machine, (const unsigned[]){RIG_KEY_RESTORE}, 1);
        run_seconds(machine, 0.01);
        rig_hold_keys(machine, NULL, 0);
        run_seconds(machine, 0.01);
        assert_int_equal(ab_machine_peek(machine, MARK), press);
    }
    ab_machine_destroy(machine);
}

static void scrolling_drops_a_whole_line(void **state) {
    ab_machine *machine = rig_start(firmware_of(state), "");
    rig_print(machine, "A LINE THAT TAKES TWO ROWS\rSECOND");
    rig_call(machine, KERNAL_PLOT, .x = RIG_ROWS - 1);
    rig_print(machine, "LAST\r");
    assert_row(machine, 0, "SECOND");
    assert_row(machine, RIG_ROWS - 3, "LAST");
    assert_int_equal(ab_machine_peek(machine, CELL_ROW), RIG_ROWS - 2);
    ab_machine_destroy(machine);
}

static void inserting_pushes_the_rest_down(void **state) {
    ab_machine *machine = rig_start(firmware_of(state), "");
    rig_print(machine, "ABCDEFGHIJKLMNOPQRSTU\rBELOW\x13\x94\x94"
                       "1");
    assert_row(machine, 0, "1 ABCDEFGHIJKLMNOPQRST");
    assert_row(machine, 1, "U");
    assert_row(machine, 2, "BELOW");
    rig_print(machine, "\x11"); /* shown, not obeyed, in an inserted space */
    assert_int_equal(ab_machine_peek(machine, RIG_SCREEN + 1), 0x91);
    rig_print(machine, "\x14\x14");
    assert_row(machine, 0, "ABCDEFGHIJKLMNOPQRSTU");
    ab_machine_destroy(machine);
}

static void quotes_show_control_codes(void **state) {
    static const uint8_t codes[] = {0x22, 0xD3, 0x9C, 0x22, 0x81};
    ab_machine *machine = rig_start(firmware_of(state), "");
    rig_print(machine, "\"\x93\x1C\"\x1C\x12"
                       "A");
    for (unsigned i = 0; i < sizeof codes; i++) {
        assert_int_equal(ab_machine_peek(machine, RIG_SCREEN + i), codes[i]);
    }
    assert_int_equal(ab_machine_peek(machine, RIG_COLOURS + 4) & 0x0F, 2);
    ab_machine_destroy(machine);
}

static unsigned keys_after_scans(ab_machine *machine, unsigned key, unsigned scans) {
    unsigned count = 0;
    rig_hold_keys(machine, &key, 1);
    while (scans-- > 0) {
        rig_call(machine, KERNAL_SCNKEY, 0);
        count += rig_call(machine, KERNAL_GETIN, 0).a != 0;
    }
    return count;
}

static void space_repeats_and_letters_do_not(void **state) {
    ab_machine *machine = rig_start(firmware_of(state), "");
    assert_int_equal(keys_after_scans(machine, RIG_KEY_A, 60), 1);
    assert_int_equal(keys_after_scans(machine, RIG_KEY_SPACE, 60), 12);
    ab_machine_poke(machine, CELL_REPEAT_MODE, 0x80);
    assert_int_equal(keys_after_scans(machine, RIG_KEY_A, 60), 12);
    ab_machine_destroy(machine);
}

static void shift_and_commodore_switch_the_case_once(void **state) {
    ab_machine *machine = rig_start(firmware_of(state), "");
    rig_hold_keys(machine, (const unsigned[]){RIG_KEY_SHIFT, RIG_KEY_COMMODORE}, 2);
    for (unsigned scan = 0; scan < 3; scan++) {
        rig_call(machine, KERNAL_SCNKEY, 0);
        assert_int_equal(ab_machine_peek(machine, 0x9005), 0xF2);
    }
    ab_machine_destroy(machine);
}

TEST(an_unknown_entry_is_named) {
    ab_machine *machine = rig_start(AB_FIRMWARE_BUILTIN, "");
    rig_begin(machine, 0xE7F7, (Registers){0});
    assert_int_equal(ab_machine_run(machine, AB_FOREVER), AB_STOP_UNSUPPORTED);
    assert_non_null(strstr(ab_machine_stop_message(machine), "$E7F7"));
    ab_machine_destroy(machine);
}

/* The guest may well crash; the host must go on. */
TEST(damaged_variables_never_hang_the_host) {
    static const uint16_t entries[] = {KERNAL_CHROUT, KERNAL_CHROUT, KERNAL_CHRIN, KERNAL_PLOT,
                                       KERNAL_OPEN,   KERNAL_CLOSE,  0xE975,       0xE9EE,
                                       0xEA8F,        KERNAL_GETIN,  KERNAL_LOAD};
    static const uint8_t characters[] = {'A', 0x0D, 0x11, 0x14, 0x91, 0x94, 0x9D, 0x1D};
    uint32_t seed = 1;
    for (unsigned round = 0; round < 200; round++) {
        ab_machine *machine = rig_start(AB_FIRMWARE_BUILTIN, "drive8=none");
        for (unsigned cell = CELL_STATUS; cell <= CELL_KEY_TABLE; cell++) {
            ab_machine_poke(machine, cell,
                            (uint8_t)(next_random(&seed) >> 8) & (round % 3 ? 0xFF : 0x17));
        }
        ab_machine_poke(machine, CELL_OUTPUT_DEVICE, DEVICE_SCREEN);
        ab_machine_poke(machine, CELL_QUOTE_MODE, 0);
        ab_machine_poke(machine, CELL_INSERTS, 0);
        ab_machine_poke(machine, CELL_SCREEN_PAGE, round % 2 ? 0 : RIG_SCREEN >> 8);
        rig_begin(machine, entries[round % COUNT_OF(entries)],
                  (Registers){characters[round / 2 % sizeof characters], (uint8_t)seed,
                              (uint8_t)(seed >> 8), 0, 0});
        uint64_t end = ab_machine_cycle(machine) + 5000;
        ab_machine_run(machine, end);
        assert_true(ab_machine_cycle(machine) < end + 1000);
        ab_machine_destroy(machine);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(the_ways_in_and_out_are_exact),
        ON_BOTH_FIRMWARES(a_handler_finds_the_registers_on_the_stack),
        ON_BOTH_FIRMWARES(an_nmi_cuts_into_an_irq_at_once),
        ON_BOTH_FIRMWARES(a_cartridge_takes_reset_and_restore),
        ON_BOTH_FIRMWARES(scrolling_drops_a_whole_line),
        ON_BOTH_FIRMWARES(inserting_pushes_the_rest_down),
        ON_BOTH_FIRMWARES(quotes_show_control_codes),
        ON_BOTH_FIRMWARES(space_repeats_and_letters_do_not),
        ON_BOTH_FIRMWARES(shift_and_commodore_switch_the_case_once),
        cmocka_unit_test(an_unknown_entry_is_named),
        cmocka_unit_test(damaged_variables_never_hang_the_host),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
