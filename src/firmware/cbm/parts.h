/* What the parts of the KERNAL call in each other. Only the routines end a trap; the other
 * functions do their work, charge for it, and leave the registers alone. */
#ifndef FIRMWARE_CBM_PARTS_H
#define FIRMWARE_CBM_PARTS_H

#include "firmware/cbm/layout.h"

enum {
    OPCODE_CLC = 0x18,
    OPCODE_RTI = 0x40,
    OPCODE_JMP = 0x4C,
    OPCODE_RTS = 0x60,
    OPCODE_JMP_INDIRECT = 0x6C
};

enum {
    KEY_CODE_STOP = 0x03,
    KEY_CODE_RUN = 0x83,
    CHARACTER_SHIFTED = 0x80,
    CHARACTER_RETURN = 0x0D,
    CHARACTER_DOWN = 0x11,
    CHARACTER_REVERSE = 0x12,
    CHARACTER_HOME = 0x13,
    CHARACTER_DELETE = 0x14,
    CHARACTER_RIGHT = 0x1D,
    CHARACTER_PI = 0xFF,
};

enum { CASE_LOCKED = 0x80, LOWER_CASE_BIT = 0x02 };

void kernal_install_system(Kernal *kernal);
void kernal_install_interrupts(Kernal *kernal);
void kernal_install_clock(Kernal *kernal);
void kernal_install_keyboard(Kernal *kernal);
void kernal_install_screen(Kernal *kernal);
void kernal_install_editor(Kernal *kernal);
void kernal_install_line_input(Kernal *kernal);
void kernal_install_messages(Kernal *kernal);
void kernal_install_channels(Kernal *kernal);
void kernal_install_serial(Kernal *kernal);
void kernal_install_load_save(Kernal *kernal);

bool kernal_has_cartridge(Kernal *kernal);
/* Whether the last clock tick saw RUN/STOP alone in its row. */
bool kernal_stop_is_down(Kernal *kernal);
bool kernal_control_is_down(Kernal *kernal);
uint8_t kernal_take_key(Kernal *kernal);
/* A routine: GETIN from a keyboard buffer that is not empty. */
void kernal_return_key(Kernal *kernal);

void kernal_print(Kernal *kernal, uint8_t character);
/* A routine: prints A on the screen. */
void kernal_print_a(Kernal *kernal);
void kernal_toggle_quote(Kernal *kernal, uint8_t character);
void kernal_set_lower_case(Kernal *kernal, bool lower_case);

static inline void kernal_jump_through(Kernal *kernal, unsigned vector) {
    guest_jump(kernal->guest, kernal_read16(kernal, vector));
}

/* Passes the call on to one of a KernalDevice's addresses. */
static inline void kernal_hand_over(Kernal *kernal, uint16_t address) {
    if (address) {
        guest_jump(kernal->guest, address);
    } else {
        kernal_fail(kernal, KERNAL_ILLEGAL_DEVICE);
    }
}

static inline void kernal_call_label(Kernal *kernal, KernalLabel routine, KernalLabel resume) {
    kernal_call(kernal, kernal_address(kernal, routine), resume);
}

#endif
