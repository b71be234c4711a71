/* The 6845 CRT controller, in the five types that CPCs were built with:
 *
 *     0 Hitachi HD6845S, UMC UM6845    1 UMC UM6845R    2 Motorola MC6845
 *     3 Amstrad 40489 (the Plus)       4 Amstrad 40226 (the last CPCs)
 *
 * Technical information sourced from "The Amstrad CPC CRTC Compendium" 1.11 by Longshot
 * (CC BY-NC-ND). Numbers in brackets in this folder are its sections. Its counters C0, C9, C4 and
 * C5 are `column`, `line`, `row` and `adjust_line`; VMA and VMA' are `address` and `row_address`.
 *
 * Each character starts with crtc_advance, the clock edge, followed by crtc_compare (both in
 * crtc_clock.h). A write may come between the two, or after them.
 *
 * Not emulated: the cursor output, and the variant of type 1 that treats R5 = 16 apart [11.6]. */
#ifndef CHIPS_CRTC_CRTC_H
#define CHIPS_CRTC_CRTC_H

#include "core/state.h"

typedef enum CrtcType {
    CRTC_HD6845S,
    CRTC_UM6845R,
    CRTC_MC6845,
    CRTC_40489,
    CRTC_40226,
    CRTC_TYPES,
} CrtcType;

enum {
    CRTC_LAST_COLUMN,
    CRTC_COLUMNS_SHOWN,
    CRTC_HSYNC_COLUMN,
    CRTC_SYNC_WIDTHS,
    CRTC_LAST_ROW,
    CRTC_ADJUST_LINES,
    CRTC_ROWS_SHOWN,
    CRTC_VSYNC_ROW,
    CRTC_MODE,
    CRTC_LAST_LINE,
    CRTC_CURSOR_START,
    CRTC_CURSOR_END,
    CRTC_START_HIGH,
    CRTC_START_LOW,
    CRTC_CURSOR_HIGH,
    CRTC_CURSOR_LOW,
    CRTC_PEN_HIGH,
    CRTC_PEN_LOW,
    CRTC_REGISTERS,
};

/* In CRTC_MODE. */
enum { CRTC_INTERLACE = 0x01, CRTC_INTERLACE_VIDEO = 0x03, CRTC_SKEW = 0x30, CRTC_SKEW_SHIFT = 4 };

enum {
    CRTC_ADDRESS_MASK = 0x3FFF,
    CRTC_ROW_MASK = 0x7F,
    CRTC_LINE_MASK = 0x1F,
    CRTC_SYNC_MASK = 0x0F,
};

typedef struct Crtc {
    CrtcType type;
    uint8_t selected;
    uint8_t registers[CRTC_REGISTERS];

    uint8_t column;
    uint8_t line;
    uint8_t row;
    uint8_t adjust_line; /* types 1 and 2; the others count the adjustment in `line` */
    uint8_t shown_line;  /* the row address outputs, which differ from `line` with interlace */
    uint16_t address;
    uint16_t row_address;

    bool columns_shown;
    bool rows_shown;
    uint8_t shown_before; /* the display output of the last two characters, for the skew */

    bool hsync;
    bool hsync_before;    /* in the previous character */
    bool hsync_due;       /* types 3 and 4 start it a character late */
    bool hsync_restarted; /* type 1: it fell and rose again as this character began */
    uint8_t hsync_count;

    bool vsync;            /* the output */
    bool vsync_counting;   /* type 2 may count with the output low */
    bool vsync_matched;    /* the present match with R7 is used up */
    bool vsync_due;        /* starts with the next character */
    bool vsync_next_line;  /* starts with the next line */
    bool vsync_at_middle;  /* its lines are counted in mid-line */
    bool vsync_head_start; /* this line is not counted */
    uint8_t vsync_count;

    bool last_line;  /* of the last row, as the chip has latched it */
    bool adjusting;  /* in the lines that R5 adds */
    bool extra_line; /* in the line that interlace adds */
    bool odd_frame;
    bool odd_lines;      /* types 1, 3 and 4 */
    bool next_frame_odd; /* types 0 and 2 */

    struct {
        bool frozen;         /* lines of one character stop the vertical counters */
        bool doubles_lines;  /* interlaced video, as latched for this line */
        bool row_step_armed; /* R9 changed too late to hold the row counter */
        bool was_last_row;   /* and R4 too late to count */
        bool frame_ends;     /* after this line */
        bool frame_end_late; /* decided too late for the previous line */
    } type0;
    struct {
        bool reloads;       /* each line starts from R12 and R13 */
        bool holds_address; /* the address logic misses the ends of rows */
        bool widened;       /* R0 changed at the very end of the last line */
        bool rows_matched;  /* the present match with R6 is used up */
        bool below_display; /* status bit 5 */

        uint16_t earlier_row_address;
    } type1;
    struct {
        bool line_starting;
        bool was_last_line;    /* as the latest HSYNC ended */
        bool writes_end_frame; /* a write to R4 or R9 can make this the last line */
        uint8_t half_line;     /* counts twice a row, for interlaced video */
    } type2;
    uint8_t frames; /* types 3 and 4 show bit 4 */
    bool pen_strobed;
} Crtc;

void crtc_init(Crtc *crtc, CrtcType type);
/* Clears the counters and outputs; the registers keep their values. */
void crtc_reset(Crtc *crtc);

void crtc_select(Crtc *crtc, uint8_t value);
/* Follow it with crtc_compare. `late` says that this character has been compared already. */
void crtc_write(Crtc *crtc, uint8_t value, bool late);
/* Sets any register with none of a write's side effects. */
void crtc_load(Crtc *crtc, unsigned index, uint8_t value);
/* After a reset and with the counters set: gives the addresses and latches the values that they
 * would have there if no register had changed during the frame. */
void crtc_assume_plain_frame(Crtc *crtc);
uint8_t crtc_read(Crtc *crtc);
/* $FF from the types that do not drive the bus. */
uint8_t crtc_read_status(Crtc *crtc);
void crtc_strobe_pen(Crtc *crtc);

/* What cannot happen sooner, if no register is written: the `count`th end of an HSYNC from now, in
 * characters, and the next rise of VSYNC, in ends of HSYNC before it. */
unsigned crtc_characters_to_hsync_end(const Crtc *crtc, unsigned count);
unsigned crtc_hsyncs_before_vsync(const Crtc *crtc);

static inline bool crtc_is_asic(const Crtc *crtc) {
    return crtc->type >= CRTC_40489;
}

static inline uint16_t crtc_start_address(const Crtc *crtc) {
    return read_be16(&crtc->registers[CRTC_START_HIGH]) & CRTC_ADDRESS_MASK;
}

void crtc_state(Crtc *crtc, StateIo *io);

#endif
