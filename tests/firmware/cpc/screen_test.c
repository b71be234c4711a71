/* The contracts of the CPC's screen pack, on every model and both firmwares. */
#include "support/cpc_checks.h"
#include "support/cpc_display_calls.h"

enum { SCREEN = 0xC000, BLOCK = 0x800, CODE = 0xA000, FRAME_MICROSECONDS = 19968 };
/* The gate array's numbers. */
enum { BLACK = 20, BLUE = 4, BRIGHT_RED = 12, BRIGHT_WHITE = 11 };

#define BYTE_AT(address) cpc_rig_ram(machine)[address]

static CpcScreen hardware(ab_machine *machine) {
    return cpc_video_screen(&cpc_of(machine)->video);
}

static void run_frames(ab_machine *machine, unsigned frames) {
    run_seconds(machine, frames * (FRAME_MICROSECONDS / 1e6));
}

/* The text and graphics VDUs' entries too. */
ON_EACH_MODEL(every_entry_keeps_the_registers_it_should, "") {
    uint32_t seed = 1;
    for (size_t i = 0; i < display_call_count; i++) {
        const Call *call = &display_calls[i];
        if (os_vector(cpc_of(machine)->model, call->entry)) {
            CpcRegisters in = pick_arguments(&seed, machine, call);
            CpcRegisters out = cpc_rig_call(machine, call->entry, in);
            if (differing_registers(in, out) & call->kept || out.ix != in.ix || out.iy != in.iy) {
                fail_msg("%s changes a register", call->name);
            }
        }
    }
}

ON_EACH_MODEL(the_flags_tell_the_mode, "") {
    static const uint8_t flags[] = {Z80_CARRY, Z80_ZERO, 0};
    for (uint8_t mode = 0; mode < 3; mode++) {
        ENTRY(SCR_SET_MODE, .a = mode);
        ENTRY(SCR_SET_MODE, .a = 3);
        CpcRegisters got = ADDRESS(0xBC11, .a = 0);
        assert_int_equal(got.a, mode);
        assert_int_equal(got.f & (Z80_CARRY | Z80_ZERO), flags[mode]);
        assert_int_equal(ENTRY(SCR_CHAR_LIMITS, .a = 0).bc, ((20 << mode) - 1) << 8 | 24);
        assert_int_equal(hardware(machine).mode, mode);
    }
}

static unsigned pixels_in_line(ab_machine *machine, uint16_t line, uint8_t ink) {
    unsigned count = 0;
    for (uint16_t x = 0; x < 640; x += 71) {
        count += ENTRY(GRA_TEST_ABSOLUTE, .de = x, .hl = (uint16_t)(399 - 2 * line)).a == ink;
    }
    return count;
}

ON_EACH_MODEL(memory_fills_the_top_line_and_then_the_one_eight_lower, "") {
    ENTRY(SCR_SET_MODE, .a = 2);
    for (unsigned at = SCREEN; at < SCREEN + 160; at++) {
        POKE((uint16_t)at, 255);
    }
    for (uint16_t line = 0; line < 17; line++) {
        assert_int_equal(pixels_in_line(machine, line, 1), line == 0 || line == 8 ? 10 : 0);
    }
}

ON_EACH_MODEL(the_last_48_bytes_of_a_block_are_unseen, "") {
    ENTRY(SCR_SET_MODE, .a = 2);
    ab_buffer blank = {0};
    ab_machine_screen_text(machine, &blank);
    for (uint16_t at = 0xC7CF + 0x30; at >= 0xC7CF; at--) {
        ab_buffer text = {0};
        POKE(at, 255);
        ab_machine_screen_text(machine, &text);
        assert_int_equal(text.size == blank.size, at >= 0xC7D0);
        ab_buffer_free(&text);
    }
    ab_buffer_free(&blank);
}

ON_EACH_MODEL(addresses_follow_the_base_and_the_offset, "") {
    ENTRY(SCR_SET_OFFSET, .hl = 0xFFFE);
    ENTRY(SCR_SET_BASE, .a = 0x7F);
    CpcRegisters got = ENTRY(SCR_GET_LOCATION, .a = 0);
    assert_true(got.a == 0x40 && got.hl == 0x7FE);
    assert_int_equal(hardware(machine).start, 0x13FF);
    got = ENTRY(SCR_CHAR_POSITION, .h = 3, .l = 2);
    assert_true(got.hl == 0x40A4 && got.b == 2);
    got = ENTRY(SCR_DOT_POSITION, .de = 5, .hl = 198);
    assert_true(got.hl == 0x4FFF && got.c == 0x44 && got.b == 3);
    assert_int_equal(ENTRY(SCR_NEXT_BYTE, .hl = 0x4FFF).hl, 0x4800);
    assert_int_equal(ENTRY(SCR_PREV_BYTE, .hl = 0x4800).hl, 0x4FFF);
    assert_int_equal(ENTRY(SCR_NEXT_LINE, .hl = 0x7FFF).hl, 0x404F);
    assert_int_equal(ENTRY(SCR_PREV_LINE, .hl = 0x404F).hl, 0x7FFF);
    if (cpc_of(machine)->model != CPC_464) {
        ENTRY(SCR_SET_POSITION, .a = 0xC0, .hl = 2);
        assert_int_equal(ENTRY(SCR_CHAR_POSITION, .hl = 0).hl, SCREEN + 2);
        assert_int_equal(hardware(machine).start, 0x13FF);
    }
    ENTRY(SCR_INITIALISE, .a = 0);
    assert_int_equal(hardware(machine).start, 0x3000);
}

ON_EACH_MODEL(inks_are_encoded_for_the_mode, "") {
    static const uint8_t encoded_7[] = {0xFC, 0xFF, 0xFF};
    static const uint8_t encoded_10[] = {0x0F, 0x0F, 0x00};
    static const uint8_t decoded_10[] = {10, 2, 0};
    for (uint8_t mode = 0; mode < 3; mode++) {
        ENTRY(SCR_SET_MODE, .a = mode);
        assert_int_equal(ENTRY(SCR_INK_ENCODE, .a = 7).a, encoded_7[mode]);
        assert_int_equal(ENTRY(SCR_INK_ENCODE, .a = 10).a, encoded_10[mode]);
        assert_int_equal(ENTRY(SCR_INK_DECODE, .a = encoded_10[mode]).a, decoded_10[mode]);
    }
}

ON_EACH_MODEL(inks_flash_with_their_two_periods, "") {
    ENTRY(SCR_SET_INK, .a = 2, .b = 6, .c = 26);
    ENTRY(SCR_SET_BORDER, .b = 0, .c = 0);
    ENTRY(SCR_SET_FLASHING, .h = 3, .l = 5);
    assert_int_equal(ENTRY(SCR_GET_INK, .a = 2).bc, 6 << 8 | 26);
    assert_int_equal(ENTRY(SCR_GET_BORDER, .bc = 0xFFFF).bc, 0);
    assert_int_equal(ENTRY(SCR_GET_FLASHING, .a = 0).hl, 0x0305);
    run_frames(machine, 12);
    assert_int_equal(hardware(machine).border, BLACK);
    unsigned frames_in[32] = {0};
    for (unsigned frame = 0; frame < 16; frame++) {
        run_frames(machine, 1);
        frames_in[hardware(machine).inks[2]]++;
    }
    assert_int_equal(frames_in[BRIGHT_RED], 6);
    assert_int_equal(frames_in[BRIGHT_WHITE], 10);
    ENTRY(SCR_RESET, .a = 0);
    assert_int_equal(ENTRY(SCR_GET_INK, .a = 15).bc, 16 << 8 | 11);
}

ON_EACH_MODEL(clearing_takes_five_frames_with_the_inks_hidden, "") {
    POKE(SCREEN, 1);
    POKE(0xFFFF, 1);
    ENTRY(SCR_SET_OFFSET, .hl = 80);
    uint16_t ticks = ENTRY(KL_TIME_PLEASE, .a = 0).hl;
    cpc_rig_begin_call(machine, os_vector(cpc_of(machine)->model, SCR_CLEAR), (CpcRegisters){0});
    run_frames(machine, 2);
    assert_true(BYTE_AT(SCREEN) == 0 && BYTE_AT(0xFFFF) == 1);
    assert_int_equal(hardware(machine).inks[1], BLUE);
    cpc_rig_finish_call(machine);
    assert_true(BYTE_AT(0xFFFF) == 0 && hardware(machine).start == 0x3000);
    assert_int_not_equal(hardware(machine).inks[1], BLUE);
    assert_in_range(ENTRY(KL_TIME_PLEASE, .a = 0).hl - ticks, 30, 34);
}

ON_EACH_MODEL(write_modes_combine_the_masked_pixels, "") {
    static const uint8_t results[] = {0x35, 0x36, 0x31, 0x37};
    for (uint8_t mode = 0; mode < 4; mode++) {
        ENTRY(SCR_ACCESS, .a = mode);
        POKE(SCREEN, 0x33, 0x33);
        ENTRY(SCR_WRITE, .hl = SCREEN, .b = 0x55, .c = 0x0F);
        ENTRY(SCR_PIXELS, .hl = SCREEN + 1, .b = 0x55, .c = 0x0F);
        assert_int_equal(BYTE_AT(SCREEN), results[mode]);
        assert_int_equal(BYTE_AT(SCREEN + 1), results[0]);
    }
    assert_int_equal(ENTRY(SCR_READ, .hl = SCREEN + 1, .c = 0x44).a, 2);
}

/* Programs add write modes of their own in this way. */
ON_EACH_MODEL(the_jump_of_the_write_mode_can_be_patched, "") {
    POKE(CODE, 0x71, 0xC9); /* LD (HL),C: RET */
    POKE(cpc_of(machine)->model == CPC_464 ? 0xB1CD : 0xB7C8, WORD(CODE));
    ENTRY(SCR_HORIZONTAL, .a = 0, .de = 1, .bc = 5, .hl = 199);
    assert_memory_equal(&BYTE_AT(SCREEN), "\x77\xCC\0", 3);
}

ON_EACH_MODEL(boxes_and_straight_lines_have_their_ends, "") {
    ENTRY(SCR_CLEAR, .a = 0);
    ENTRY(SCR_FILL_BOX, .a = 0x12, .h = 1, .d = 2, .l = 1, .e = 1);
    assert_memory_equal(&BYTE_AT(SCREEN + 7 * BLOCK + 81), "\0\x12\x12\x12\x12\0", 6);
    ENTRY(SCR_CHAR_INVERT, .b = 0xF0, .c = 0x0F, .h = 2, .l = 1);
    assert_memory_equal(&BYTE_AT(SCREEN + 81), "\0\x12\x12\xED\xED\0", 6);
    ENTRY(SCR_FLOOD_BOX, .c = 0x34, .hl = SCREEN + BLOCK - 1, .d = 2, .e = 2);
    assert_true(BYTE_AT(SCREEN + BLOCK) == 0x34 && BYTE_AT(SCREEN + 2 * BLOCK) == 0);
    ENTRY(SCR_HORIZONTAL, .a = 0xF0, .de = 41, .bc = 49, .hl = 199);
    assert_memory_equal(&BYTE_AT(SCREEN + 9), "\0\x70\xF0\xC0\0", 5);
    ENTRY(SCR_VERTICAL, .a = 0x0F, .de = 80, .hl = 197, .bc = 198);
    for (unsigned line = 0; line < 4; line++) {
        assert_int_equal(BYTE_AT(SCREEN + line * BLOCK + 20), line == 1 || line == 2 ? 0x08 : 0);
    }
}

ON_EACH_MODEL(the_hardware_rolls_once_a_frame, "") {
    ENTRY(SCR_HW_ROLL, .a = 0x55, .b = 1);
    assert_in_range(ENTRY(SCR_HW_ROLL, .a = 0x66, .b = 1).microseconds, 19000, 21000);
    assert_int_equal(hardware(machine).start, 0x3000 + 80);
    assert_true(BYTE_AT(SCREEN + 31) == 0x55 && BYTE_AT(SCREEN + 32) == 0x66);
    ENTRY(SCR_HW_ROLL, .a = 0x77, .b = 0);
    assert_int_equal(hardware(machine).start, 0x3000 + 40);
    assert_true(BYTE_AT(SCREEN + 80) == 0x77 && BYTE_AT(SCREEN + 159) == 0x77);
}

ON_EACH_MODEL(software_rolls_only_its_box, "") {
    ENTRY(SCR_CLEAR, .a = 0);
    POKE(SCREEN + 80, 1, 2, 3, 4, 5);
    ENTRY(SCR_SW_ROLL, .a = 9, .b = 1, .h = 1, .d = 1, .l = 0, .e = 1);
    assert_memory_equal(&BYTE_AT(SCREEN), "\0\0\3\4\0", 5);
    assert_memory_equal(&BYTE_AT(SCREEN + 80), "\1\2\11\11\5", 5);
    ENTRY(SCR_SW_ROLL, .a = 8, .b = 0, .h = 1, .d = 1, .l = 0, .e = 1);
    assert_memory_equal(&BYTE_AT(SCREEN), "\0\0\10\10\0", 5);
    assert_memory_equal(&BYTE_AT(SCREEN + 80), "\1\2\3\4\5", 5);
}

ON_EACH_MODEL(matrices_are_unpacked_and_repacked, "") {
    ENTRY(SCR_SET_MODE, .a = 0);
    POKE(DATA, 0x9C, 0x80);
    ENTRY(SCR_UNPACK, .hl = DATA, .de = SCREEN);
    assert_memory_equal(&BYTE_AT(SCREEN), "\xAA\x55\xFF\0\xAA", 5);
    ENTRY(SCR_REPACK, .a = 0, .hl = 0, .de = DATA);
    assert_memory_equal(&BYTE_AT(DATA), "\x63\xFF", 2);
}

/* Whatever the variables hold, the emulator goes on. The guest need not. */
TEST(wild_variables_do_no_harm_to_the_host) {
    enum { FIRST_CELL = 0xB693, CELLS = 0xB7F9 - FIRST_CELL };
    uint32_t seed = 7;
    for (unsigned round = 0; round < 2 * display_call_count; round++) {
        ab_machine *machine = cpc_rig_start("cpc6128", AB_FIRMWARE_BUILTIN, "");
        for (unsigned i = 0; i < CELLS; i++) {
            POKE((uint16_t)(FIRST_CELL + i), (uint8_t)(next_random(&seed) >> 8));
        }
        const Call *call = &display_calls[round / 2];
        CpcRegisters in = pick_arguments(&seed, machine, round % 2 ? call : find_call(SCR_RESET));
        cpc_rig_begin_call(machine, os_vector(CPC_6128, call->entry), in);
        uint64_t end = ab_machine_cycle(machine) + CPC_CYCLES_PER_SECOND / 25;
        while (ab_machine_cycle(machine) < end &&
               ab_machine_run(machine, end) != AB_STOP_UNSUPPORTED) {
        }
        assert_true(ab_machine_cycle(machine) < end + CPC_CYCLES_PER_SECOND / 100);
        ab_machine_destroy(machine);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(every_entry_keeps_the_registers_it_should),
        ON_BOTH_FIRMWARES(the_flags_tell_the_mode),
        ON_BOTH_FIRMWARES(memory_fills_the_top_line_and_then_the_one_eight_lower),
        ON_BOTH_FIRMWARES(the_last_48_bytes_of_a_block_are_unseen),
        ON_BOTH_FIRMWARES(addresses_follow_the_base_and_the_offset),
        ON_BOTH_FIRMWARES(inks_are_encoded_for_the_mode),
        ON_BOTH_FIRMWARES(inks_flash_with_their_two_periods),
        ON_BOTH_FIRMWARES(clearing_takes_five_frames_with_the_inks_hidden),
        ON_BOTH_FIRMWARES(write_modes_combine_the_masked_pixels),
        ON_BOTH_FIRMWARES(the_jump_of_the_write_mode_can_be_patched),
        ON_BOTH_FIRMWARES(boxes_and_straight_lines_have_their_ends),
        ON_BOTH_FIRMWARES(the_hardware_rolls_once_a_frame),
        ON_BOTH_FIRMWARES(software_rolls_only_its_box),
        ON_BOTH_FIRMWARES(matrices_are_unpacked_and_repacked),
        cmocka_unit_test(wild_variables_do_no_harm_to_the_host),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
