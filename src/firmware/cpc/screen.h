/* The screen pack, as its own files and the text and graphics VDUs use it.
 *
 * The screen is 16K: eight blocks of 2K, one for each pixel line of a character row. Within a block
 * the rows follow each other from the offset on, 80 bytes each, and wrap round. An "encoded" ink is
 * a byte whose pixels all have that ink. */
#ifndef FIRMWARE_CPC_SCREEN_H
#define FIRMWARE_CPC_SCREEN_H

#include "firmware/cpc/os.h"

enum {
    SCREEN_ROWS = 25,
    SCREEN_ROW_BYTES = 80,
    SCREEN_LINES = 200,
    SCREEN_BLOCK_SIZE = 0x800,
    SCREEN_SIZE = 0x4000,
    SCREEN_LAST_BLOCK = SCREEN_SIZE - SCREEN_BLOCK_SIZE, /* also the address bits of the block */
    MATRIX_SIZE = 8, /* a character's pixels each way, and its bytes */
};

/* The variables, at the later models' addresses. */
typedef enum ScreenCell {
    SCREEN_MODE = 0xB7C3,
    SCREEN_OFFSET = 0xB7C4,
    SCREEN_BASE = 0xB7C6,          /* the high byte */
    SCREEN_WRITE_JUMP = 0xB7C7,    /* JP to the routine of the write mode */
    SCREEN_PIXEL_MASKS = 0xB7CA,   /* only the 464 fills them in */
    SCREEN_FLASH_PERIODS = 0xB7D2, /* the second colours', then the first's */
    SCREEN_SECOND_COLOURS = 0xB7D4,
    SCREEN_FIRST_COLOURS = 0xB7E5,
    SCREEN_SECOND_IS_NEXT = 0xB7F6,
    SCREEN_COLOURS_CHANGED = 0xB7F7,
    SCREEN_FLASH_COUNT = 0xB7F8,
    SCREEN_FLASH_BLOCK = 0xB7F9,
} ScreenCell;

static inline uint16_t screen_cell(const CpcOs *os, ScreenCell cell) {
    enum { MODE_ON_464 = 0xB1C8 };
    return os_cell(os, (uint16_t)(cell - SCREEN_MODE + MODE_ON_464), (uint16_t)cell);
}

/* Part of the state format: add new ones at the end. */
enum {
    SCREEN_STEP_POP_AF = OS_SCREEN_STEPS,
    SCREEN_STEP_POP_REGISTERS,
    SCREEN_STEP_SWITCH_MODE,
    SCREEN_STEP_MODE_CLEARED,
    SCREEN_STEP_START_INKS,
    SCREEN_STEP_CLEAR_ON,
    SCREEN_STEP_AWAIT_HW_ROLL,
    SCREEN_STEP_HW_ROLL,
    SCREEN_STEP_SW_ROLL_LINE,
    SCREEN_STEP_RUN_ON,
};

/* Control flow. A step that is pushed runs when the routine, or what it has jumped to, returns. So
 * the steps of a sequence are pushed last first. */

static inline void push_step(CpcOs *os, unsigned step) {
    os_push(os, os_step(step));
}

static inline void push_entry(CpcOs *os, OsEntry entry) {
    os_push(os, os_address(os->model, entry));
}

/* Has AF, or all four pairs, come back as they are now, before the step pushed earlier runs. */
void keep_af(CpcOs *os);
void keep_registers(CpcOs *os);
/* Leaves out the way through RAM if nobody has patched the indirection. */
void jump_to_indirection(CpcOs *os, OsEntry indirection);
/* Keeps a struct of 16-bit fields on the guest's stack, from one step to the next. */
void push_fields(CpcOs *os, const void *fields, size_t size);
void pop_fields(CpcOs *os, void *fields, size_t size);

/* Geometry. */

/* 0 to 2, whatever has been poked. */
static inline unsigned screen_mode(CpcOs *os) {
    unsigned mode = os_read(os, screen_cell(os, SCREEN_MODE));
    return MIN(mode, 2);
}

static inline unsigned screen_character_bytes(unsigned mode) {
    return 4U >> mode;
}

static inline unsigned screen_byte_pixels(unsigned mode) {
    return 2U << mode;
}

static inline uint8_t screen_last_column(unsigned mode) {
    return (uint8_t)(SCREEN_ROW_BYTES / screen_character_bytes(mode) - 1);
}

/* The bits of a byte that make up one of its pixels, counted from the left. */
static inline uint8_t screen_pixel_mask(unsigned mode, unsigned x) {
    unsigned leftmost = mode == 0 ? 0xAA : mode == 1 ? 0x88 : 0x80;
    return (uint8_t)(leftmost >> (x & (screen_byte_pixels(mode) - 1)));
}

/* That many bytes further right, or left. */
static inline uint16_t screen_along(unsigned address, int bytes) {
    return (uint16_t)((address & ~(SCREEN_BLOCK_SIZE - 1U)) |
                      ((address + (unsigned)bytes) & (SCREEN_BLOCK_SIZE - 1)));
}

uint16_t screen_line_below(uint16_t address);
uint16_t screen_line_above(uint16_t address);
/* Columns and rows count from 0 at the top left; pixels from 0 at the bottom left. */
uint16_t screen_character_address(CpcOs *os, uint8_t column, uint8_t row);
uint16_t screen_pixel_address(CpcOs *os, uint16_t x, uint16_t y);
/* Also tells the hardware. */
void screen_set_offset(CpcOs *os, unsigned offset);

/* Inks. */

enum { SCREEN_ENCODE_TIME = 170, SCREEN_DECODE_TIME = 185 };

uint8_t screen_encode_ink(CpcOs *os, unsigned ink);
/* The ink of the leftmost pixel. */
uint8_t screen_decode_ink(CpcOs *os, unsigned byte);
void screen_reset_inks(CpcOs *os);
/* Stops the flashing and gives all inks the colour of ink 0, which hides the screen's content. */
void screen_stop_inks(CpcOs *os);
void screen_start_inks(CpcOs *os);

/* Pixels. */

typedef enum WriteMode { WRITE_FORCE, WRITE_XOR, WRITE_AND, WRITE_OR, WRITE_PATCHED } WriteMode;

void screen_set_write_mode(CpcOs *os, unsigned mode);
/* WRITE_PATCHED if pixels have to go through SCR WRITE, because a program has hooked it. */
WriteMode screen_write_mode(CpcOs *os);

typedef struct Pixels {
    uint16_t address;
    uint8_t mask;
    uint8_t ink; /* encoded */
} Pixels;

/* With WRITE_PATCHED it jumps to SCR WRITE, so the caller first pushes what is to follow. */
void screen_write(CpcOs *os, WriteMode mode, Pixels pixels);
void screen_invert_character(CpcOs *os, uint8_t column, uint8_t row, uint8_t difference);
/* Widens a matrix in guest memory to masks for the screen's bytes. Returns where they end. */
uint16_t screen_unpack(CpcOs *os, uint16_t matrix, uint16_t masks);
/* The matrix of those pixels of a character's place that have the encoded ink. */
void screen_repack(CpcOs *os, uint8_t column, uint8_t row, uint8_t ink,
                   uint8_t matrix[MATRIX_SIZE]);

/* A straight row of pixels, rightward or upward. */
typedef struct PixelRun {
    uint16_t x, y;
    uint16_t length;
    uint16_t upward;
    uint16_t ink;    /* encoded */
    uint16_t masked; /* it follows the graphics VDU's line mask */
} PixelRun;

/* May jump to SCR WRITE, so the caller first pushes what is to follow. */
void screen_draw_run(CpcOs *os, PixelRun run);

void screen_install_inks(CpcOs *os);
void screen_install_pixels(CpcOs *os);
void screen_install_boxes(CpcOs *os);

#endif
