/* MOS 8563 and 8568 VDC: the C128's 80-column chip, with memory and a 16 MHz clock of its own.
 *
 *   address 0   write: selects a register; read: ready, light pen, vertical border, version
 *   address 1   the selected register; see VdcRegister
 *
 * The chip is lazy and has no interrupt, so nothing is booked: its owner calls vdc_run_to before it
 * looks at the picture. Lines are drawn only while vdc_show is on and they may have changed.
 *
 * The picture is what a monitor shows that locks to any signal, and has both fields of an
 * interlaced frame woven together.
 *
 * Not emulated: an access while the chip is not ready succeeds, a block operation is done at once
 * (though ready stays low for its time), and text rows are not buffered ahead of their lines. */
#ifndef CHIPS_VDC_VDC_H
#define CHIPS_VDC_VDC_H

#include "achtbit/machine.h"
#include "core/state.h"

typedef enum VdcModel {
    VDC_8563_16K,
    VDC_8568_64K,
} VdcModel;

/* Addresses take two registers, the high byte first. */
typedef enum VdcRegister {
    VDC_TOTAL_COLUMNS, /* less one */
    VDC_COLUMNS,
    VDC_SYNC_COLUMN,
    VDC_SYNC_WIDTHS,
    VDC_TOTAL_ROWS, /* less one */
    VDC_EXTRA_LINES,
    VDC_ROWS,
    VDC_SYNC_ROW, /* plus one */
    VDC_INTERLACE,
    VDC_LAST_ROW_LINE,
    VDC_CURSOR_START, /* and its mode */
    VDC_CURSOR_END,
    VDC_SCREEN_ADDRESS,
    VDC_CURSOR_ADDRESS = 14,
    VDC_PEN_ROW = 16,
    VDC_PEN_COLUMN,
    VDC_UPDATE_ADDRESS,
    VDC_ATTRIBUTE_ADDRESS = 20,
    VDC_CELL_WIDTHS = 22, /* the last pixel of a cell, and the last one shown */
    VDC_LAST_GLYPH_LINE,
    VDC_VERTICAL,   /* copy, reverse, slow blink, scroll */
    VDC_HORIZONTAL, /* bitmap, attributes, semigraphics, double pixels, scroll */
    VDC_COLOURS,
    VDC_ROW_GAP,
    VDC_FONT, /* and the type of memory */
    VDC_UNDERLINE,
    VDC_BLOCK_COUNT,
    VDC_DATA,
    VDC_SOURCE_ADDRESS,
    VDC_ENABLE_BEGIN = 34,
    VDC_ENABLE_END,
    VDC_REFRESH,
    VDC_SYNC_POLARITY, /* 8568 only */
    VDC_REGISTERS = 64,
} VdcRegister;

enum { VDC_READY = 0x80, VDC_PEN_SEEN = 0x40, VDC_IN_BORDER = 0x20 };
enum { VDC_COPY = 0x80, VDC_REVERSE = 0x40, VDC_SLOW_BLINK = 0x20 };
enum { VDC_BITMAP = 0x80, VDC_ATTRIBUTES = 0x40, VDC_SEMIGRAPHICS = 0x20, VDC_DOUBLE = 0x10 };
enum { VDC_64K_CHIPS = 0x10, VDC_LINE_BITS = 0x1F };
/* An attribute of text; its low half is the colour. */
enum { VDC_SECOND_FONT = 0x80, VDC_REVERSED = 0x40, VDC_UNDERLINED = 0x20, VDC_BLINKING = 0x10 };

typedef enum VdcCursorMode {
    VDC_CURSOR_STEADY,
    VDC_CURSOR_OFF,
    VDC_CURSOR_FAST,
    VDC_CURSOR_SLOW
} VdcCursorMode;

enum { VDC_MEMORY_SIZE = 0x10000, VDC_PAGES = 256, VDC_COLOUR_COUNT = 16 };
enum { VDC_MAX_WIDTH = 1088, VDC_MAX_HEIGHT = 800 };

/* Periods of the 16 MHz clock since power-on. */
typedef int64_t Dots;

typedef struct VdcWindow {
    uint16_t left, right;
    uint16_t top, bottom;
} VdcWindow;

/* What a line of a picture was drawn from. */
typedef struct VdcLineSource {
    uint64_t changes; /* 0 if it was not drawn in one piece */
    uint64_t counters;
    uint8_t blink_bits; /* those of the field counter that matter */
} VdcLineSource;

/* Lines from one vertical sync to the next, each from its horizontal sync on. */
typedef struct VdcPicture {
    VdcWindow
        window; /* while it is drawn, the extent of the display; then what the monitor shows */
    bool interlaced;
    VdcLineSource sources[VDC_MAX_HEIGHT];
    uint8_t pixels[VDC_MAX_HEIGHT][VDC_MAX_WIDTH];
} VdcPicture;

/* The counters. With interlace they pass through the lines of both fields in each. */
typedef struct VdcBeam {
    Dots line_start;
    Dots line_end;
    uint16_t y;
    uint16_t drawn; /* how much of this line is in the picture */
    uint8_t row;
    uint8_t row_line;
    uint8_t glyph_line; /* runs ahead of row_line by the vertical scroll */
    bool ends_row;      /* both comparisons are made as a line begins */
    bool ends_glyph;
    bool in_extra_lines;
    bool in_border;
    bool odd_line;
    bool odd_field;
    bool holds_one_field;
    uint8_t fields; /* times the blinking */
    uint16_t screen;
    uint16_t attributes;
    uint16_t next_screen; /* as latched for the next field */
    uint16_t next_attributes;
} VdcBeam;

typedef struct Vdc {
    VdcModel model;
    bool plain;
    uint32_t dots_per_cycle; /* with 16 bits of fraction */

    uint8_t registers[VDC_REGISTERS];
    uint8_t selected;
    Dots ready_from;
    bool pen_seen;
    int pen_x, pen_y;          /* in the picture; y is negative if the pen is away */
    uint16_t pages[VDC_PAGES]; /* where each page lies in `memory` */
    uint8_t memory[VDC_MEMORY_SIZE];

    VdcBeam beam;
    bool shown;
    /* Changes are numbered, so that a line need only be drawn if one has come since. */
    uint64_t changes;
    uint64_t all_changed_at;
    uint64_t page_changed_at[VDC_PAGES]; /* by the pages of `memory`, as is the next */
    bool holds_font[VDC_PAGES];
    bool front; /* which picture is complete */
    VdcPicture pictures[2];
} Vdc;

extern const uint32_t vdc_palette[VDC_COLOUR_COUNT];

/* `vdc` starts as all zeros. A reset changes no register. */
void vdc_init(Vdc *vdc, VdcModel model, uint32_t cycles_per_second, bool plain);

/* `address` is the low bit of the processor's. */
uint8_t vdc_peek(const Vdc *vdc, unsigned address, Cycle time);
uint8_t vdc_read(Vdc *vdc, unsigned address, Cycle time);
void vdc_write(Vdc *vdc, unsigned address, uint8_t value, Cycle time);

void vdc_run_to(Vdc *vdc, Cycle time);
/* Switched on, the chip has a whole picture at once, drawn from its present state. */
void vdc_show(Vdc *vdc, bool shown, Cycle time);
ab_frame vdc_frame(const Vdc *vdc);

/* The LP input falls. */
void vdc_trigger_pen(Vdc *vdc, Cycle time);
/* Holds a pen to a pixel of the frame, or takes it away with one outside. */
void vdc_point_pen(Vdc *vdc, int x, int y, Cycle time);

static inline uint16_t vdc_address(const Vdc *vdc, VdcRegister high) {
    return read_be16(vdc->registers + high);
}

static inline const uint8_t *vdc_page_at(const Vdc *vdc, unsigned address) {
    return vdc->memory + vdc->pages[address / VDC_PAGES % VDC_PAGES];
}

static inline uint8_t vdc_byte_at(const Vdc *vdc, unsigned address) {
    return vdc_page_at(vdc, address)[address % VDC_PAGES];
}

static inline unsigned vdc_row_stride(const Vdc *vdc) {
    return (unsigned)vdc->registers[VDC_COLUMNS] + vdc->registers[VDC_ROW_GAP];
}

static inline unsigned vdc_row_height(const Vdc *vdc) {
    return (vdc->registers[VDC_LAST_ROW_LINE] & VDC_LINE_BITS) + 1U;
}

static inline unsigned vdc_glyph_size(const Vdc *vdc) {
    return vdc_row_height(vdc) <= 16 ? 16 : 32;
}

/* Of both fonts, which have 256 glyphs each. */
static inline unsigned vdc_font_address(const Vdc *vdc) {
    return (unsigned)vdc->registers[VDC_FONT] << 8 & ~(2 * 256 * vdc_glyph_size(vdc) - 1);
}

static inline VdcCursorMode vdc_cursor_mode(uint8_t cursor_start) {
    return (VdcCursorMode)(cursor_start >> 5 & 3);
}

/* `now` is the machine's time, against which the chip's is checked. */
void vdc_state(Vdc *vdc, StateIo *io, Cycle now);

#endif
