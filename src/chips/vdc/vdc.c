/* The VDC's registers, and its memory as the processor reaches it. */
#include "chips/vdc/vdc_parts.h"

#include <string.h>

enum { DOTS_PER_SECOND = 16000000 };
/* The time that memory is needed for, in half cells. The waits that result are near those of a real
 * C128 in VICE-testprogs' VDC/vdctiming. */
enum { ACCESS_TIME = 4, NEW_ADDRESS_TIME = 64, FILL_TIME = 1, COPY_TIME = 2 };

static const uint8_t unused_bits[VDC_SYNC_POLARITY + 1] = {
    [VDC_EXTRA_LINES] = 0xE0,   [VDC_INTERLACE] = 0xFC,  [VDC_LAST_ROW_LINE] = 0xE0,
    [VDC_CURSOR_START] = 0x80,  [VDC_CURSOR_END] = 0xE0, [VDC_LAST_GLYPH_LINE] = 0xE0,
    [VDC_FONT] = 0x0F,          [VDC_UNDERLINE] = 0xE0,  [VDC_REFRESH] = 0xF0,
    [VDC_SYNC_POLARITY] = 0x3F,
};

/* 16K chips ignore the lowest and highest bit of the column address, which is the page. Set up for
 * them, the VDC sends a page's six bits on the lines between, and the lowest of them twice. */
static void map_pages(Vdc *vdc) {
    unsigned wired = vdc->model == VDC_8563_16K ? 0x7E : 0xFF;
    for (unsigned page = 0; page < VDC_PAGES; page++) {
        unsigned sent =
            vdc->registers[VDC_FONT] & VDC_64K_CHIPS ? page : (page & 0x81) | (page & 0x3F) << 1;
        vdc->pages[page] = (uint16_t)((sent & wired) << 8);
    }
    memset(vdc->holds_font, 0, sizeof vdc->holds_font);
    unsigned font_pages = vdc->registers[VDC_HORIZONTAL] & VDC_BITMAP ? 0 : 2 * vdc_glyph_size(vdc);
    for (unsigned i = 0; i < font_pages; i++) {
        vdc->holds_font[vdc->pages[vdc_font_address(vdc) / VDC_PAGES + i] / VDC_PAGES] = true;
    }
}

void vdc_init(Vdc *vdc, VdcModel model, uint32_t cycles_per_second, bool plain) {
    vdc->model = model;
    vdc->plain = plain;
    vdc->dots_per_cycle =
        (uint32_t)(((uint64_t)DOTS_PER_SECOND << VDC_FRACTION_BITS) / cycles_per_second);
    vdc->pen_y = -1;
    map_pages(vdc);
    vdc_note_change(vdc);
    vdc_start_beam(vdc);
    vdc_start_pictures(vdc);
}

static bool exists(const Vdc *vdc, unsigned index) {
    return index < VDC_SYNC_POLARITY || (index == VDC_SYNC_POLARITY && vdc->model == VDC_8568_64K);
}

/* Keeps ready low until memory has been free for so long. It is taken while cells are displayed. */
static void occupy(Vdc *vdc, unsigned half_cells, Dots now) {
    VdcLayout layout = vdc_layout(vdc);
    unsigned needed = (half_cells * layout.cell + 1) / 2;
    unsigned right = MIN(layout.right, layout.total - layout.cell);
    unsigned taken = vdc->beam.in_border || layout.left > right ? 0 : right - layout.left;
    if (taken == 0 || taken >= layout.total) {
        vdc->ready_from = now + needed;
        return;
    }
    unsigned free_per_line = layout.total - taken;
    unsigned since_free =
        ((unsigned)(now - vdc->beam.line_start) + layout.total - right) % layout.total;
    unsigned end = MIN(since_free, free_per_line) + needed;
    vdc->ready_from = now - since_free + end + (Dots)(end / free_per_line) * taken;
}

/* Returns the address, and moves it on. */
static uint16_t take_address(Vdc *vdc, VdcRegister high) {
    uint16_t address = vdc_address(vdc, high);
    vdc->registers[high] = (uint8_t)((address + 1) >> 8);
    vdc->registers[high + 1] = (uint8_t)(address + 1);
    return address;
}

static void store_data(Vdc *vdc) {
    uint16_t address = take_address(vdc, VDC_UPDATE_ADDRESS);
    uint8_t *byte = &vdc->memory[vdc->pages[address / VDC_PAGES] + address % VDC_PAGES];
    if (*byte != vdc->registers[VDC_DATA]) {
        *byte = vdc->registers[VDC_DATA];
        unsigned page = vdc->pages[address / VDC_PAGES] / VDC_PAGES;
        *(vdc->holds_font[page] ? &vdc->all_changed_at : &vdc->page_changed_at[page]) =
            ++vdc->changes;
    }
}

static void fill_or_copy(Vdc *vdc, Dots now) {
    unsigned count = (uint8_t)(vdc->registers[VDC_BLOCK_COUNT] - 1) + 1U;
    bool copies = vdc->registers[VDC_VERTICAL] & VDC_COPY;
    for (unsigned i = 0; i < count; i++) {
        if (copies) {
            vdc->registers[VDC_DATA] = vdc_byte_at(vdc, take_address(vdc, VDC_SOURCE_ADDRESS));
        }
        store_data(vdc);
    }
    occupy(vdc, ACCESS_TIME + count * (copies ? COPY_TIME : FILL_TIME), now);
}

static uint8_t status(const Vdc *vdc, bool in_border, Dots now) {
    int version = vdc->model == VDC_8563_16K ? 1 : 2;
    return (uint8_t)((now >= vdc->ready_from ? VDC_READY : 0) | (vdc->pen_seen ? VDC_PEN_SEEN : 0) |
                     (in_border ? VDC_IN_BORDER : 0) | version);
}

static uint8_t selected_value(const Vdc *vdc) {
    if (vdc->selected == VDC_DATA) {
        return vdc_byte_at(vdc, vdc_address(vdc, VDC_UPDATE_ADDRESS));
    }
    return exists(vdc, vdc->selected) ? vdc->registers[vdc->selected] | unused_bits[vdc->selected]
                                      : UINT8_MAX;
}

uint8_t vdc_peek(const Vdc *vdc, unsigned address, Cycle time) {
    Dots now = vdc_dots(vdc, time);
    return address & 1 ? selected_value(vdc) : status(vdc, vdc_beam_at(vdc, now).in_border, now);
}

uint8_t vdc_read(Vdc *vdc, unsigned address, Cycle time) {
    Dots now = vdc_dots(vdc, time);
    vdc_run_lines(vdc, now);
    if (!(address & 1)) {
        return status(vdc, vdc->beam.in_border, now);
    }
    uint8_t value = selected_value(vdc);
    if (vdc->selected == VDC_DATA) {
        take_address(vdc, VDC_UPDATE_ADDRESS);
        occupy(vdc, ACCESS_TIME, now);
    } else if (vdc->selected == VDC_PEN_ROW || vdc->selected == VDC_PEN_COLUMN) {
        vdc->pen_seen = false;
    }
    return value;
}

/* The KERNAL moves the hidden cursor and switches between copying and filling all the time. */
static bool changes_picture(const Vdc *vdc, uint8_t value) {
    uint8_t changed = vdc->registers[vdc->selected] ^ value;
    switch (vdc->selected) {
    case VDC_CURSOR_ADDRESS:
    case VDC_CURSOR_ADDRESS + 1:
        return changed && vdc_cursor_mode(vdc->registers[VDC_CURSOR_START]) != VDC_CURSOR_OFF;
    case VDC_VERTICAL: return changed & ~VDC_COPY;
    default: return changed && exists(vdc, vdc->selected);
    }
}

/* The line so far keeps the old value. */
static void change_picture(Vdc *vdc, uint8_t value, Dots now) {
    unsigned x = (unsigned)MIN(now - vdc->beam.line_start, VDC_MAX_WIDTH);
    if (x > vdc->beam.drawn) {
        vdc_draw_line(vdc, x);
        vdc->beam.drawn = (uint16_t)x;
    }
    vdc->registers[vdc->selected] = value;
    vdc_note_change(vdc);
    if (vdc->selected == VDC_FONT || vdc->selected == VDC_LAST_ROW_LINE ||
        vdc->selected == VDC_HORIZONTAL) {
        map_pages(vdc);
    }
}

void vdc_write(Vdc *vdc, unsigned address, uint8_t value, Cycle time) {
    if (!(address & 1)) {
        vdc->selected = value % VDC_REGISTERS;
        return;
    }
    Dots now = vdc_dots(vdc, time);
    vdc_run_lines(vdc, now);
    uint8_t *selected = &vdc->registers[vdc->selected];
    switch (vdc->selected) {
    case VDC_PEN_ROW:
    case VDC_PEN_COLUMN: break;
    case VDC_UPDATE_ADDRESS:
    case VDC_UPDATE_ADDRESS + 1:
        *selected = value;
        occupy(vdc, NEW_ADDRESS_TIME, now);
        break;
    case VDC_SOURCE_ADDRESS:
    case VDC_SOURCE_ADDRESS + 1: *selected = value; break;
    case VDC_BLOCK_COUNT:
        *selected = value;
        fill_or_copy(vdc, now);
        break;
    case VDC_DATA:
        *selected = value;
        store_data(vdc);
        occupy(vdc, ACCESS_TIME, now);
        break;
    default:
        if (changes_picture(vdc, value)) {
            change_picture(vdc, value, now);
        }
        *selected = value;
    }
}

/* Times are kept as distances from the present, which bounds them. */
static void time_state(Dots *time, StateIo *io, Dots now, int32_t earliest, int32_t latest) {
    int32_t distance = (int32_t)MAX(*time - now, earliest);
    state_i32(io, &distance);
    if (state_require(io, distance >= earliest && distance <= latest, "a time of the VDC")) {
        *time = now + distance;
    }
}

static void beam_state(VdcBeam *beam, StateIo *io, Dots now) {
    time_state(&beam->line_start, io, now, -VDC_LONGEST_LINE, 0);
    time_state(&beam->line_end, io, now, 1, VDC_LONGEST_LINE);
    beam->y = (uint16_t)state_choice(io, beam->y, VDC_MAX_HEIGHT);
    beam->drawn = (uint16_t)state_choice(io, beam->drawn, VDC_MAX_WIDTH + 1);
    state_u8(io, &beam->row);
    beam->row_line = (uint8_t)state_choice(io, beam->row_line, VDC_LINE_BITS + 1);
    beam->glyph_line = (uint8_t)state_choice(io, beam->glyph_line, VDC_LINE_BITS + 1);
    state_bool(io, &beam->ends_row);
    state_bool(io, &beam->ends_glyph);
    state_bool(io, &beam->in_extra_lines);
    state_bool(io, &beam->in_border);
    state_bool(io, &beam->odd_line);
    state_bool(io, &beam->odd_field);
    state_bool(io, &beam->holds_one_field);
    state_u8(io, &beam->fields);
    state_u16(io, &beam->screen);
    state_u16(io, &beam->attributes);
    state_u16(io, &beam->next_screen);
    state_u16(io, &beam->next_attributes);
}

static void picture_state(VdcPicture *picture, StateIo *io, bool is_complete) {
    VdcWindow *window = &picture->window;
    window->left = (uint16_t)state_choice(io, window->left, VDC_MAX_WIDTH);
    window->right = (uint16_t)state_choice(io, window->right, VDC_MAX_WIDTH + 1);
    window->top = (uint16_t)state_choice(io, window->top, VDC_MAX_HEIGHT + 1);
    window->bottom = (uint16_t)state_choice(io, window->bottom, VDC_MAX_HEIGHT + 1);
    state_require(io,
                  window->left < window->right && (window->top < window->bottom || !is_complete),
                  "the VDC's picture");
    state_bool(io, &picture->interlaced);
    state_packed_bytes(io, (uint8_t *)picture->pixels, sizeof picture->pixels);
    if (state_is_loading(io)) {
        unsigned all = 0;
        for (size_t i = 0; i < sizeof picture->pixels; i++) {
            all |= ((const uint8_t *)picture->pixels)[i];
        }
        state_require(io, all < VDC_COLOUR_COUNT, "a colour of the VDC's picture");
    }
}

void vdc_state(Vdc *vdc, StateIo *io, Cycle now) {
    enum { LONGEST_WAIT = 1 << 24 };
    if (!state_is_loading(io)) {
        vdc_run_to(vdc, now);
    }
    state_begin(io, "VDC ");
    state_bytes(io, vdc->registers, sizeof vdc->registers);
    vdc->selected = (uint8_t)state_choice(io, vdc->selected, VDC_REGISTERS);
    time_state(&vdc->ready_from, io, vdc_dots(vdc, now), 0, LONGEST_WAIT);
    state_bool(io, &vdc->pen_seen);
    state_packed_bytes(io, vdc->memory, sizeof vdc->memory);
    beam_state(&vdc->beam, io, vdc_dots(vdc, now));
    state_bool(io, &vdc->shown);
    if (vdc->shown) {
        picture_state(&vdc->pictures[vdc->front], io, true);
        picture_state(&vdc->pictures[!vdc->front], io, false);
    }
    state_end(io);
    map_pages(vdc);
    vdc_note_change(vdc);
}
