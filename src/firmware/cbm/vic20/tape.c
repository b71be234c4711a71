/* The addresses and chips of the VIC-20's tape routines. */
#include "firmware/cbm/tape.h"

#include "firmware/cbm/vic20/registers.h"

enum { KEYS_UP = 0x40, CA2_OUTPUT = 0x0C, CA2_HIGH = 0x02 };
enum { TIMER1_FREE_RUNNING = 0x40, STOP_KEY_COLUMN = 0xF7 };

static bool key_is_down(Kernal *kernal) {
    return !(kernal_read(kernal, VIA1 + VIA_PORT_A_QUIET) & KEYS_UP);
}

static void set_motor(Kernal *kernal, bool on) {
    unsigned control = kernal_read(kernal, VIA1 + VIA_LINE_CONTROL) | CA2_OUTPUT | CA2_HIGH;
    kernal_write(kernal, VIA1 + VIA_LINE_CONTROL, on ? control ^ CA2_HIGH : control);
}

static void interrupt_on_tape(Kernal *kernal) {
    kernal_write(kernal, VIA2 + VIA_ENABLE, ALL_INTERRUPTS);
    kernal_write(kernal, VIA2 + VIA_FLAGS, VIA_FLAG_CA1);
    kernal_write(kernal, VIA2 + VIA_ENABLE, INTERRUPTS_ON | VIA_FLAG_CA1);
}

static void interrupt_on_timer(Kernal *kernal) {
    kernal_write(kernal, VIA2 + VIA_ENABLE, ALL_INTERRUPTS);
    kernal_write(kernal, VIA2 + VIA_PORT_B, STOP_KEY_COLUMN);
    kernal_write(kernal, VIA2 + VIA_AUXILIARY_CONTROL, TIMER1_FREE_RUNNING);
    kernal_write(kernal, VIA2 + VIA_ENABLE, INTERRUPTS_ON | VIA_FLAG_TIMER1);
}

const TapeLayout kernal_vic20_tape = {
    .addresses =
        {
            [TAPE_NEXT_BYTE] = 0xF250,
            [TAPE_LOAD] = 0xF5D1,
            [TAPE_LOAD_FIXED] = 0xF604,
            [TAPE_LOAD_MOVED] = 0xF615,
            [TAPE_SAVE] = 0xF6F8,
            [TAPE_FIND_HEADER] = 0xF7AF,
            [TAPE_WRITE_HEADER] = 0xF7E7,
            [TAPE_GET_BUFFER] = 0xF84D,
            [TAPE_POINT_AT_BUFFER] = 0xF854,
            [TAPE_FIND_NAMED] = 0xF867,
            [TAPE_ADVANCE_INDEX] = 0xF88A,
            [TAPE_AWAIT_PLAY] = 0xF894,
            [TAPE_SENSE] = 0xF8AB,
            [TAPE_AWAIT_RECORD] = 0xF8B7,
            [TAPE_READ_BUFFER] = 0xF8C0,
            [TAPE_READ_BLOCK] = 0xF8C9,
            [TAPE_WRITE_BUFFER] = 0xF8E3,
            [TAPE_WRITE_BLOCK] = 0xF8E6,
            [TAPE_WRITE_AFTER_LEADER] = 0xF8EA,
            [TAPE_CHECK_STOP] = 0xF94B,
            [TAPE_READ_IRQ] = 0xF98E,
            [TAPE_FINISH] = 0xFCCF,
            [TAPE_MOTOR_OFF] = 0xFD08,
        },
    .first_private_address = 0xFAC0,
    .restart_jiffy_timer = 0xFE39,
    .rom_start = 0xC000,
    .key_is_down = key_is_down,
    .set_motor = set_motor,
    .interrupt_on_tape = interrupt_on_tape,
    .interrupt_on_timer = interrupt_on_timer,
};
