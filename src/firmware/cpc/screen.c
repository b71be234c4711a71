/* The screen pack: start-up, the mode, and where things are in the screen's memory. */
#include "firmware/cpc/screen.h"

#include "firmware/cpc/graphics.h"
#include "firmware/cpc/machine_pack.h"
#include "firmware/cpc/parts.h"
#include "firmware/cpc/text.h"

#include <string.h>

enum { DEFAULT_BASE = 0xC0, DEFAULT_MODE = 1, BASE_BITS = 0xC0, OFFSET_BITS = 0x7FE };

static void pop_af(CpcOs *os) {
    os->cpu->af = os_pop(os);
}

void keep_af(CpcOs *os) {
    os_push(os, os->cpu->af);
    push_step(os, SCREEN_STEP_POP_AF);
}

void keep_registers(CpcOs *os) {
    os_push_registers(os);
    push_step(os, SCREEN_STEP_POP_REGISTERS);
}

void jump_to_indirection(CpcOs *os, OsEntry indirection) {
    if (os_is_patched(os, indirection)) {
        os_jump_to_entry(os, indirection);
    } else {
        os_jump(os, os_address(os->model, indirection));
    }
}

void push_fields(CpcOs *os, const void *fields, size_t size) {
    for (size_t at = size; at > 0; at -= sizeof(uint16_t)) {
        uint16_t field;
        memcpy(&field, (const uint8_t *)fields + at - sizeof field, sizeof field);
        os_push(os, field);
    }
}

void pop_fields(CpcOs *os, void *fields, size_t size) {
    for (size_t at = 0; at < size; at += sizeof(uint16_t)) {
        uint16_t field = os_pop(os);
        memcpy((uint8_t *)fields + at, &field, sizeof field);
    }
}

/* Addresses. */

uint16_t screen_line_below(uint16_t address) {
    return (address & SCREEN_LAST_BLOCK) == SCREEN_LAST_BLOCK
               ? screen_along(address ^ (unsigned)SCREEN_LAST_BLOCK, SCREEN_ROW_BYTES)
               : (uint16_t)(address + SCREEN_BLOCK_SIZE);
}

uint16_t screen_line_above(uint16_t address) {
    return (address & SCREEN_LAST_BLOCK) == 0
               ? screen_along(address | (unsigned)SCREEN_LAST_BLOCK, -SCREEN_ROW_BYTES)
               : (uint16_t)(address - SCREEN_BLOCK_SIZE);
}

static uint16_t address_in_top_line(CpcOs *os, unsigned byte, unsigned row) {
    unsigned offset = os_read16(os, screen_cell(os, SCREEN_OFFSET)) + row * SCREEN_ROW_BYTES + byte;
    unsigned base = os_read(os, screen_cell(os, SCREEN_BASE));
    return (uint16_t)(base << 8 | offset % SCREEN_BLOCK_SIZE);
}

uint16_t screen_character_address(CpcOs *os, uint8_t column, uint8_t row) {
    return address_in_top_line(os, column * screen_character_bytes(screen_mode(os)), row);
}

uint16_t screen_pixel_address(CpcOs *os, uint16_t x, uint16_t y) {
    unsigned line = (uint16_t)(SCREEN_LINES - 1 - y);
    unsigned top =
        address_in_top_line(os, (unsigned)x >> (screen_mode(os) + 1), line / MATRIX_SIZE);
    return (uint16_t)(top + line % MATRIX_SIZE * SCREEN_BLOCK_SIZE);
}

static void scr_char_position(CpcOs *os) {
    Z80 *cpu = os->cpu;
    cpu->hl = screen_character_address(os, cpu->h, cpu->l);
    cpu->b = (uint8_t)screen_character_bytes(screen_mode(os));
    cpu->a = cpu->h;
    os_spend(os, 106);
}

static void scr_dot_position(CpcOs *os) {
    Z80 *cpu = os->cpu;
    unsigned mode = screen_mode(os);
    cpu->hl = screen_pixel_address(os, cpu->de, cpu->hl);
    cpu->c = screen_pixel_mask(mode, cpu->de);
    cpu->b = (uint8_t)(screen_byte_pixels(mode) - 1);
    os_spend(os, 140);
}

static void scr_next_byte(CpcOs *os) {
    os->cpu->hl = screen_along(os->cpu->hl, 1);
    os_spend(os, 5);
}

static void scr_prev_byte(CpcOs *os) {
    os->cpu->hl = screen_along(os->cpu->hl, -1);
    os_spend(os, 7);
}

static void scr_next_line(CpcOs *os) {
    os->cpu->hl = screen_line_below(os->cpu->hl);
    os_spend(os, 11);
}

static void scr_prev_line(CpcOs *os) {
    os->cpu->hl = screen_line_above(os->cpu->hl);
    os_spend(os, 13);
}

/* The screen's place in memory. */

/* The hardware has only even offsets. The 464 notes an odd one all the same. */
static void note_position(CpcOs *os, unsigned base, unsigned offset) {
    os_write(os, screen_cell(os, SCREEN_BASE), base & BASE_BITS);
    os_write16(os, screen_cell(os, SCREEN_OFFSET),
               offset & (os->model == CPC_464 ? OFFSET_BITS | 1 : OFFSET_BITS));
}

static void move_screen(CpcOs *os, unsigned base, unsigned offset) {
    note_position(os, base, offset);
    mc_set_screen_offset(os, base & BASE_BITS, offset & OFFSET_BITS);
    os_spend(os, 80);
}

void screen_set_offset(CpcOs *os, unsigned offset) {
    move_screen(os, os_read(os, screen_cell(os, SCREEN_BASE)), offset);
}

static void scr_set_offset(CpcOs *os) {
    screen_set_offset(os, os->cpu->hl);
}

static void scr_set_base(CpcOs *os) {
    move_screen(os, os->cpu->a, os_read16(os, screen_cell(os, SCREEN_OFFSET)));
}

static void scr_get_location(CpcOs *os) {
    os->cpu->a = os_read(os, screen_cell(os, SCREEN_BASE));
    os->cpu->hl = os_read16(os, screen_cell(os, SCREEN_OFFSET));
    os_spend(os, 12);
}

static void scr_set_position(CpcOs *os) {
    note_position(os, os->cpu->a, os->cpu->hl);
    scr_get_location(os);
    os_spend(os, 18);
}

/* The mode. */

static void note_mode(CpcOs *os, unsigned mode) {
    os_write(os, screen_cell(os, SCREEN_MODE), mode);
    for (unsigned x = 0; os->model == CPC_464 && x < screen_byte_pixels(mode); x++) {
        os_write(os, screen_cell(os, SCREEN_PIXEL_MASKS) + x, screen_pixel_mask(mode, x));
    }
    mc_set_mode(os, mode);
}

/* The flags are those of comparing the mode with 1. */
static void scr_get_mode(CpcOs *os) {
    static const uint8_t flags[] = {Z80_SIGN | Z80_HALF_CARRY | Z80_CARRY, Z80_ZERO, 0};
    os->cpu->a = os_read(os, screen_cell(os, SCREEN_MODE));
    os->cpu->f = flags[screen_mode(os)] | Z80_SUBTRACT;
    os_spend(os, 9);
}

static void scr_char_limits(CpcOs *os) {
    scr_get_mode(os);
    os->cpu->b = screen_last_column(screen_mode(os));
    os->cpu->c = SCREEN_ROWS - 1;
    os_spend(os, 16);
}

/* The 464 hides only the clearing. */
static bool hides_change_of_mode(const CpcOs *os) {
    return os->model != CPC_464;
}

/* Pens and papers keep their numbers through a change of mode, so both VDUs decode them first. */
static void scr_set_mode(CpcOs *os) {
    unsigned mode = os->cpu->a & 3;
    os_spend(os, 8);
    if (mode == 3) {
        return;
    }
    if (hides_change_of_mode(os)) {
        screen_stop_inks(os);
    }
    os_push(os, text_stream(os));
    os_push(os, mode);
    push_step(os, SCREEN_STEP_SWITCH_MODE);
    text_leave_mode(os);
}

static void switch_mode(CpcOs *os) {
    unsigned mode = os_pop(os);
    os_push(os, screen_decode_ink(os, graphics_byte(os, GRAPHICS_PEN)));
    os_push(os, screen_decode_ink(os, graphics_byte(os, GRAPHICS_PAPER)));
    note_mode(os, MIN(mode, 2));
    push_step(os, SCREEN_STEP_MODE_CLEARED);
    jump_to_indirection(os, SCR_MODE_CLEAR);
}

static void mode_cleared(CpcOs *os) {
    unsigned paper = os_pop(os);
    graphics_enter_mode(os, os_pop(os), paper);
    unsigned stream = os_pop(os);
    if (hides_change_of_mode(os)) {
        push_step(os, SCREEN_STEP_START_INKS);
    }
    text_enter_mode(os, stream);
}

static void scr_reset(CpcOs *os) {
    screen_set_write_mode(os, WRITE_FORCE);
    os_reset_indirections(os, SCR_READ, SCR_MODE_CLEAR);
    screen_reset_inks(os);
    os_spend(os, 350);
}

static void scr_initialise(CpcOs *os) {
    os_write(os, screen_cell(os, SCREEN_BASE), DEFAULT_BASE);
    scr_reset(os);
    note_mode(os, DEFAULT_MODE);
    os_jump_to_entry(os, SCR_CLEAR);
}

void os_install_screen(CpcOs *os) {
    static const OsRow entries[] = {
        {SCR_INITIALISE, scr_initialise},     {SCR_RESET, scr_reset},
        {SCR_SET_OFFSET, scr_set_offset},     {SCR_SET_BASE, scr_set_base},
        {SCR_GET_LOCATION, scr_get_location}, {SCR_SET_POSITION, scr_set_position},
        {SCR_SET_MODE, scr_set_mode},         {SCR_GET_MODE, scr_get_mode},
        {SCR_CHAR_LIMITS, scr_char_limits},   {SCR_CHAR_POSITION, scr_char_position},
        {SCR_DOT_POSITION, scr_dot_position}, {SCR_NEXT_BYTE, scr_next_byte},
        {SCR_PREV_BYTE, scr_prev_byte},       {SCR_NEXT_LINE, scr_next_line},
        {SCR_PREV_LINE, scr_prev_line},
    };
    static const OsRow steps[] = {
        {SCREEN_STEP_POP_AF, pop_af},
        {SCREEN_STEP_POP_REGISTERS, os_pop_registers},
        {SCREEN_STEP_SWITCH_MODE, switch_mode},
        {SCREEN_STEP_MODE_CLEARED, mode_cleared},
        {SCREEN_STEP_START_INKS, screen_start_inks},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
    screen_install_inks(os);
    screen_install_pixels(os);
    screen_install_boxes(os);
}
