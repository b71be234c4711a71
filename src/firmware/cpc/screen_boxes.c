/* The screen pack: clearing, filling and rolling. Each does a line at a time, with its progress in
 * the registers, so that it spreads over the picture at the original's pace. */
#include "firmware/cpc/screen.h"

/* The bytes of each block that lie between the end of the last row and the start of the first. */
enum { UNSEEN_BYTES = SCREEN_BLOCK_SIZE - SCREEN_ROWS * SCREEN_ROW_BYTES };
enum { CLEARED_AT_ONCE = 128 };

/* Microseconds. A line that wraps round its block cannot be done with one LDIR. */
enum { BYTE_TIME = 6, WRAPPED_FILL_BYTE_TIME = 16 };

static bool wraps(uint16_t address, unsigned width) {
    return address % SCREEN_BLOCK_SIZE + width > SCREEN_BLOCK_SIZE;
}

/* A width of 0 stands for 256. */
static unsigned width_in_d(const CpcOs *os) {
    return (uint8_t)(os->cpu->d - 1) + 1U;
}

static void scr_clear(CpcOs *os) {
    screen_stop_inks(os);
    screen_set_offset(os, 0);
    os->cpu->hl = screen_character_address(os, 0, 0);
    push_step(os, SCREEN_STEP_CLEAR_ON);
}

static void clear_on(CpcOs *os) {
    os_fill(os, os->cpu->hl, 0, CLEARED_AT_ONCE);
    os->cpu->hl += CLEARED_AT_ONCE;
    os_spend(os, CLEARED_AT_ONCE * BYTE_TIME);
    push_step(os, os->cpu->hl % SCREEN_SIZE < CLEARED_AT_ONCE ? SCREEN_STEP_START_INKS
                                                              : SCREEN_STEP_CLEAR_ON);
}

/* C is the encoded ink, HL the top left byte, D the width and E the height. */
static void scr_flood_box(CpcOs *os) {
    Z80 *cpu = os->cpu;
    unsigned width = width_in_d(os);
    for (unsigned i = 0; i < width; i++) {
        os_write(os, screen_along(cpu->hl, (int)i), cpu->c);
    }
    os_spend(os, 58 + width * (wraps(cpu->hl, width) ? WRAPPED_FILL_BYTE_TIME : BYTE_TIME));
    cpu->hl = screen_line_below(cpu->hl);
    if (--cpu->e != 0) {
        os_jump_to_entry(os, SCR_FLOOD_BOX);
    }
}

/* From the ink in A and the columns H to D of the rows L to E, to what SCR FLOOD BOX takes. */
static void measure_box(CpcOs *os) {
    Z80 *cpu = os->cpu;
    cpu->c = cpu->a;
    cpu->d = (uint8_t)((cpu->d - cpu->h + 1U) * screen_character_bytes(screen_mode(os)));
    cpu->e = (uint8_t)((cpu->e - cpu->l + 1) * MATRIX_SIZE);
    cpu->hl = screen_character_address(os, cpu->h, cpu->l);
    os_spend(os, 145);
}

static void scr_fill_box(CpcOs *os) {
    measure_box(os);
    os_jump_to_entry(os, SCR_FLOOD_BOX);
}

/* Turbo does not wait, or it would print no faster than 50 lines a second. */
static void await_flyback(CpcOs *os, unsigned step) {
    push_step(os, step);
    if (!os->turbo) {
        os_jump_to_entry(os, MC_WAIT_FLYBACK);
    }
}

/* `start` counts bytes from the screen's top left. */
static void flood_part_of_row(CpcOs *os, int start, uint8_t width) {
    os->cpu->hl = screen_along(screen_character_address(os, 0, 0), start);
    os->cpu->d = width;
    os->cpu->e = MATRIX_SIZE;
    os_spend(os, 35);
    os_jump_to_entry(os, SCR_FLOOD_BOX);
}

/* B is 0 to roll down. The new row is made of the unseen bytes, which can be cleared beforehand,
 * and of part of the row that leaves. */
static void scr_hw_roll(CpcOs *os) {
    os->cpu->c = os->cpu->a;
    push_step(os, SCREEN_STEP_AWAIT_HW_ROLL);
    flood_part_of_row(os, -UNSEEN_BYTES, UNSEEN_BYTES);
}

static void await_hw_roll(CpcOs *os) {
    await_flyback(os, SCREEN_STEP_HW_ROLL);
}

static void hw_roll(CpcOs *os) {
    bool up = os->cpu->b != 0;
    unsigned offset = os_read16(os, screen_cell(os, SCREEN_OFFSET));
    screen_set_offset(os, up ? offset + SCREEN_ROW_BYTES : offset - SCREEN_ROW_BYTES);
    flood_part_of_row(os, up ? -SCREEN_ROW_BYTES : 0, SCREEN_ROW_BYTES - UNSEEN_BYTES);
}

/* From here on HL is the next line to be replaced, and E counts those left. */
static void scr_sw_roll(CpcOs *os) {
    Z80 *cpu = os->cpu;
    uint16_t bottom_row = screen_character_address(os, cpu->h, cpu->e);
    measure_box(os);
    cpu->e -= MATRIX_SIZE;
    if (cpu->b == 0) {
        cpu->hl = (uint16_t)(bottom_row + SCREEN_LAST_BLOCK);
    }
    os_spend(os, 100);
    if (cpu->e == 0) {
        push_step(os, SCREEN_STEP_SW_ROLL_LINE);
    } else {
        await_flyback(os, SCREEN_STEP_SW_ROLL_LINE);
    }
}

static void sw_roll_line(CpcOs *os) {
    Z80 *cpu = os->cpu;
    bool up = cpu->b != 0;
    if (cpu->e == 0) {
        cpu->hl &= (uint16_t)~SCREEN_LAST_BLOCK;
        cpu->e = MATRIX_SIZE;
        os_jump_to_entry(os, SCR_FLOOD_BOX);
        return;
    }
    unsigned width = width_in_d(os);
    uint16_t source = screen_along(cpu->hl, up ? SCREEN_ROW_BYTES : -SCREEN_ROW_BYTES);
    for (int i = 0; i < (int)width; i++) {
        os_write(os, screen_along(cpu->hl, i), os_read(os, screen_along(source, i)));
    }
    os_spend(os, (wraps(cpu->hl, width) || wraps(source, width) ? 220 : 106) + width * BYTE_TIME);
    cpu->hl = up ? screen_line_below(cpu->hl) : screen_line_above(cpu->hl);
    cpu->e--;
    push_step(os, SCREEN_STEP_SW_ROLL_LINE);
}

void screen_install_boxes(CpcOs *os) {
    static const OsRow entries[] = {
        {SCR_CLEAR, scr_clear},         {SCR_MODE_CLEAR, scr_clear}, {SCR_FILL_BOX, scr_fill_box},
        {SCR_FLOOD_BOX, scr_flood_box}, {SCR_HW_ROLL, scr_hw_roll},  {SCR_SW_ROLL, scr_sw_roll},
    };
    static const OsRow steps[] = {
        {SCREEN_STEP_CLEAR_ON, clear_on},
        {SCREEN_STEP_AWAIT_HW_ROLL, await_hw_roll},
        {SCREEN_STEP_HW_ROLL, hw_roll},
        {SCREEN_STEP_SW_ROLL_LINE, sw_roll_line},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
}
