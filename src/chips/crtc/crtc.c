/* The CRTC as the processor sees it. */
#include "chips/crtc/crtc_clock.h"

#include <string.h>

enum { SELECT_MASK = 0x1F, UNDRIVEN_BUS = 0xFF, TYPE1_DUMMY_REGISTER = 31 };
enum { STATUS_BELOW_DISPLAY = 0x20, STATUS_PEN_STROBED = 0x40 };

void crtc_init(Crtc *crtc, CrtcType type) {
    *crtc = (Crtc){.type = type};
}

void crtc_reset(Crtc *crtc) {
    Crtc cleared = {.type = crtc->type, .selected = crtc->selected};
    memcpy(cleared.registers, crtc->registers, sizeof cleared.registers);
    *crtc = cleared;
}

void crtc_select(Crtc *crtc, uint8_t value) {
    crtc->selected = value & SELECT_MASK;
}

static uint8_t register_bits(const Crtc *crtc, unsigned index) {
    static const uint8_t bits[CRTC_REGISTERS] = {0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0x1F,
                                                 0x7F, 0x7F, 0x33, 0x1F, 0x7F, 0x1F,
                                                 0x3F, 0xFF, 0x3F, 0xFF, 0x3F, 0xFF};
    if (crtc->type == CRTC_UM6845R || crtc->type == CRTC_MC6845) {
        if (index == CRTC_SYNC_WIDTHS) {
            return CRTC_SYNC_MASK;
        }
        if (index == CRTC_MODE) {
            return CRTC_INTERLACE_VIDEO;
        }
    }
    return crtc_is_asic(crtc) && index == CRTC_START_HIGH ? 0xFF : bits[index];
}

void crtc_load(Crtc *crtc, unsigned index, uint8_t value) {
    crtc->registers[index] = value & register_bits(crtc, index);
}

void crtc_write(Crtc *crtc, uint8_t value, bool late) {
    unsigned index = crtc->selected;
    if (index < CRTC_PEN_HIGH) {
        uint8_t before = crtc->registers[index];
        crtc_load(crtc, index, value);
        crtc_react_to_write(crtc, index, before, late);
    }
}

/* The outputs of the comparators, most of them active low [21.3.4.1]. */
static uint8_t asic_column_status(const Crtc *crtc) {
    const uint8_t *registers = crtc->registers;
    unsigned column = crtc->column;
    bool line_ends = column == registers[CRTC_LAST_COLUMN];
    bool hsync_ends =
        crtc->hsync && ((crtc->hsync_count + 1U) & CRTC_SYNC_MASK) == crtc_hsync_width(crtc);
    unsigned vsync_line = crtc->vsync_counting ? (crtc->vsync_count + 1U) & CRTC_SYNC_MASK : 0;
    uint8_t next_address = (uint8_t)(line_ends ? crtc->row_address : crtc->address + 1);
    return (uint8_t)(line_ends | (column != registers[CRTC_LAST_COLUMN] / 2U) << 1 |
                     (column + 1 != registers[CRTC_COLUMNS_SHOWN]) << 2 |
                     (column != registers[CRTC_HSYNC_COLUMN]) << 3 | !hsync_ends << 4 |
                     (vsync_line != registers[CRTC_SYNC_WIDTHS] >> 4U) << 5 | 1 << 6 |
                     (next_address != 0) << 7);
}

/* [21.3.4.2]; the part that R5 plays is from SHAKER's test of these bits. */
static uint8_t asic_row_status(const Crtc *crtc) {
    const uint8_t *registers = crtc->registers;
    bool line_ends = crtc->column == registers[CRTC_LAST_COLUMN];
    bool last_line = crtc->line >= registers[CRTC_LAST_LINE];
    bool row_ends = line_ends && last_line && !crtc->adjusting;
    unsigned adjust_lines = registers[CRTC_ADJUST_LINES];
    bool adjusted =
        adjust_lines == 0 || (crtc->adjusting && line_ends && crtc->line + 1U >= adjust_lines);
    unsigned next_row = (crtc->row + 1U) & CRTC_ROW_MASK;
    return (uint8_t)(!(row_ends && crtc->row == registers[CRTC_LAST_ROW]) << 0 |
                     !(row_ends && next_row == registers[CRTC_ROWS_SHOWN]) << 1 |
                     !(row_ends && next_row == registers[CRTC_VSYNC_ROW]) << 2 |
                     (crtc->frames >> 4 & 1) << 3 | adjusted << 4 | !last_line << 5 |
                     (line_ends ? last_line : crtc->line == 0) << 7);
}

/* Types 3 and 4 decode three bits of the number, and have status where R10 and R11 would be. */
static uint8_t asic_read(const Crtc *crtc) {
    unsigned index = 8 + crtc->selected % 8U;
    switch (index) {
    case CRTC_CURSOR_START: return asic_column_status(crtc);
    case CRTC_CURSOR_END: return asic_row_status(crtc);
    default: return crtc->registers[index < CRTC_CURSOR_START ? index + 8 : index];
    }
}

uint8_t crtc_read(Crtc *crtc) {
    if (crtc_is_asic(crtc)) {
        return asic_read(crtc);
    }
    unsigned index = crtc->selected;
    if (index == CRTC_PEN_HIGH || index == CRTC_PEN_LOW) {
        crtc->pen_strobed = false;
    }
    if (crtc->type == CRTC_UM6845R && index == TYPE1_DUMMY_REGISTER) {
        return UNDRIVEN_BUS;
    }
    unsigned first_readable = crtc->type == CRTC_HD6845S ? CRTC_START_HIGH : CRTC_CURSOR_HIGH;
    return index >= first_readable && index < CRTC_REGISTERS ? crtc->registers[index] : 0;
}

uint8_t crtc_read_status(Crtc *crtc) {
    if (crtc->type == CRTC_UM6845R) {
        return (crtc->type1.below_display ? STATUS_BELOW_DISPLAY : 0) |
               (crtc->pen_strobed ? STATUS_PEN_STROBED : 0);
    }
    return crtc_is_asic(crtc) ? asic_read(crtc) : UNDRIVEN_BUS;
}

void crtc_strobe_pen(Crtc *crtc) {
    crtc->registers[CRTC_PEN_HIGH] = (uint8_t)(crtc->address >> 8);
    crtc->registers[CRTC_PEN_LOW] = (uint8_t)crtc->address;
    crtc->pen_strobed = true;
}

static void flags_state(Crtc *crtc, StateIo *io) {
    bool *const flags[] = {
        &crtc->columns_shown,
        &crtc->rows_shown,
        &crtc->hsync,
        &crtc->hsync_before,
        &crtc->hsync_due,
        &crtc->hsync_restarted,
        &crtc->vsync,
        &crtc->vsync_counting,
        &crtc->vsync_matched,
        &crtc->vsync_due,
        &crtc->vsync_next_line,
        &crtc->vsync_at_middle,
        &crtc->vsync_head_start,
        &crtc->last_line,
        &crtc->adjusting,
        &crtc->extra_line,
        &crtc->odd_frame,
        &crtc->odd_lines,
        &crtc->next_frame_odd,
        &crtc->type0.frozen,
        &crtc->type0.doubles_lines,
        &crtc->type0.row_step_armed,
        &crtc->type0.was_last_row,
        &crtc->type0.frame_ends,
        &crtc->type0.frame_end_late,
        &crtc->type1.reloads,
        &crtc->type1.holds_address,
        &crtc->type1.widened,
        &crtc->type1.rows_matched,
        &crtc->type1.below_display,

        &crtc->type2.line_starting,
        &crtc->type2.was_last_line,
        &crtc->type2.writes_end_frame,
        &crtc->pen_strobed,
    };
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        state_bool(io, flags[i]);
    }
}

static void counter_state(StateIo *io, uint8_t *counter, unsigned mask) {
    *counter = (uint8_t)state_choice(io, *counter, mask + 1);
}

static void address_state(StateIo *io, uint16_t *address) {
    *address = (uint16_t)state_choice(io, *address, CRTC_ADDRESS_MASK + 1);
}

void crtc_state(Crtc *crtc, StateIo *io) {
    state_begin(io, "CRTC");
    counter_state(io, &crtc->selected, SELECT_MASK);
    for (unsigned index = 0; index < CRTC_REGISTERS; index++) {
        state_u8(io, &crtc->registers[index]);
        crtc_load(crtc, index, crtc->registers[index]);
    }
    state_u8(io, &crtc->column);
    counter_state(io, &crtc->line, CRTC_LINE_MASK);
    counter_state(io, &crtc->row, CRTC_ROW_MASK);
    counter_state(io, &crtc->adjust_line, CRTC_LINE_MASK);
    counter_state(io, &crtc->shown_line, CRTC_LINE_MASK);
    counter_state(io, &crtc->type2.half_line, CRTC_LINE_MASK);
    counter_state(io, &crtc->hsync_count, CRTC_SYNC_MASK);
    counter_state(io, &crtc->vsync_count, CRTC_SYNC_MASK);
    counter_state(io, &crtc->shown_before, 3);
    state_u8(io, &crtc->frames);
    address_state(io, &crtc->address);
    address_state(io, &crtc->row_address);
    address_state(io, &crtc->type1.earlier_row_address);
    flags_state(crtc, io);
    state_end(io);
}
