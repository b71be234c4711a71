/* What the files of the key manager share. */
#ifndef FIRMWARE_CPC_KEYBOARD_H
#define FIRMWARE_CPC_KEYBOARD_H

#include "firmware/cpc/os.h"

enum { KEY_LINES = 10, KEY_COUNT = 8 * KEY_LINES };

/* The variables, at the later models' addresses. A key map has a bit for each key. */
typedef enum KeyCell {
    KM_TABLES = 0xB496,
    KM_OWN_STRINGS = 0xB590,
    KM_STRING_POSITION = 0xB628,
    KM_STRING_TOKEN = 0xB629, /* of the string that is being read; 0 for none */
    KM_PUT_BACK = 0xB62A,
    KM_STRINGS_START = 0xB62B,
    KM_STRINGS_LIMIT = 0xB62D,
    KM_STRINGS_END = 0xB62F,
    KM_SHIFT_LOCK = 0xB631,
    KM_CAPS_LOCK = 0xB632,
    KM_REPEAT_DELAY = 0xB633,
    KM_START_DELAY = 0xB634,
    KM_DOWN_MAP = 0xB635,
    KM_LAST_SCAN_MAP = 0xB63F, /* as the port gave it: 0 for a key that is down */
    KM_SEEN_MAP = 0xB649,      /* down in either of the last two scans */
    KM_SCANS_TO_REPEAT = 0xB653,
    KM_REPEAT_LINE = 0xB654,
    KM_REPEAT_BIT = 0xB655,
    KM_BREAK_ARMED = 0xB656,
    KM_BREAK_BLOCK = 0xB657,
    KM_BUFFER = 0xB65E,
    KM_BUFFER_ROOM = 0xB686,    /* the free places plus one, then the place last written */
    KM_BUFFER_WAITING = 0xB688, /* the presses plus one, then the place last read */
    KM_BUFFER_COUNT = 0xB68A,
    KM_NORMAL_TABLE = 0xB68B, /* this and the next three point to their tables */
    KM_SHIFT_TABLE = 0xB68D,
    KM_CONTROL_TABLE = 0xB68F,
    KM_REPEAT_MAP = 0xB691,
} KeyCell;

static inline uint16_t key_cell(const CpcOs *os, KeyCell cell) {
    enum { LOWER_ON_464 = 0x14A };
    return os_cell(os, (uint16_t)(cell - LOWER_ON_464), (uint16_t)cell);
}

static inline uint8_t key_get(CpcOs *os, KeyCell cell) {
    return os_read(os, key_cell(os, cell));
}

static inline uint16_t key_get16(CpcOs *os, KeyCell cell) {
    return os_read16(os, key_cell(os, cell));
}

static inline void key_set(CpcOs *os, KeyCell cell, unsigned value) {
    os_write(os, key_cell(os, cell), value);
}

static inline void key_set16(CpcOs *os, KeyCell cell, unsigned value) {
    os_write16(os, key_cell(os, cell), value);
}

/* SHIFT and CTRL have these bits in their line of the matrix, and beside a line's number. */
enum { KEY_SHIFT = 0x20, KEY_CONTROL = 0x80, KEY_MODIFIERS = KEY_SHIFT | KEY_CONTROL };
enum { KEY_MODIFIER_LINE = 2, KEY_LINE_BITS = 0x0F };

/* The codes in the tables that give no character. */
enum { KEY_TOGGLES_CAPS_LOCK = 0xFD, KEY_TOGGLES_SHIFT_LOCK, KEY_IGNORED };

/* In the buffer in place of a line, where the break event was kicked. It is read as a character. */
enum { KEY_BREAK_MARK = 0xEF };

/* A place in the buffer. */
typedef struct KeyPress {
    uint8_t line; /* with the modifiers */
    uint8_t bit;
} KeyPress;

enum { KEY_BUFFER_PLACES = 20 };

/* keyboard_scan.c */
void keys_install_scan(CpcOs *os);
void keys_empty_buffer(CpcOs *os);
bool keys_take_press(CpcOs *os, KeyPress *press);
void keys_disarm_break(CpcOs *os);

/* keyboard_strings.c */
enum { KEY_FIRST_TOKEN = 0x80, KEY_TOKENS = 32 };
void keys_install_strings(CpcOs *os);
/* Puts the default strings there. False if they do not fit. */
bool keys_use_string_buffer(CpcOs *os, uint16_t start, uint16_t size);
/* The next character of the string that is being read. False if there is none. */
bool keys_continue_string(CpcOs *os, uint8_t *character);

/* keyboard_tables.c */
void keys_install_tables(CpcOs *os);
void keys_reset_tables(CpcOs *os);
uint8_t keys_translate(CpcOs *os, KeyPress press);

#endif
