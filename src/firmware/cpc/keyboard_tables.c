/* What each key means, whether it repeats, and whether it is down. */
#include "firmware/cpc/keyboard.h"

enum { SHIFT_LOCKED = 0x40, CAPS_LOCKED = 0x80 }; /* the only bits of their cells that count */
enum { NONE = KEY_IGNORED, TABLES = 3, TABLE_TIME = 20, MAP_TIME = 68 };

/* Alone, with SHIFT and with CTRL; a row is a line of the matrix. */
static const uint8_t default_tables[TABLES][KEY_LINES][8] = {
    {
        {0xF0, 0xF3, 0xF1, 0x89, 0x86, 0x83, 0x8B, 0x8A},
        {0xF2, 0xE0, 0x87, 0x88, 0x85, 0x81, 0x82, 0x80},
        {0x10, '[', 0x0D, ']', 0x84, NONE, '\\', NONE},
        {'^', '-', '@', 'p', ';', ':', '/', '.'},
        {'0', '9', 'o', 'i', 'l', 'k', 'm', ','},
        {'8', '7', 'u', 'y', 'h', 'j', 'n', ' '},
        {'6', '5', 'r', 't', 'g', 'f', 'b', 'v'},
        {'4', '3', 'e', 'w', 's', 'd', 'c', 'x'},
        {'1', '2', 0xFC, 'q', 0x09, 'a', 0xFD, 'z'},
        {0x0B, 0x0A, 0x08, 0x09, 'X', 'Z', NONE, 0x7F},
    },
    {
        {0xF4, 0xF7, 0xF5, 0x89, 0x86, 0x83, 0x8B, 0x8A},
        {0xF6, 0xE0, 0x87, 0x88, 0x85, 0x81, 0x82, 0x80},
        {0x10, '{', 0x0D, '}', 0x84, NONE, '`', NONE},
        {0xA3, '=', '|', 'P', '+', '*', '?', '>'},
        {'_', ')', 'O', 'I', 'L', 'K', 'M', '<'},
        {'(', '\'', 'U', 'Y', 'H', 'J', 'N', ' '},
        {'&', '%', 'R', 'T', 'G', 'F', 'B', 'V'},
        {'$', '#', 'E', 'W', 'S', 'D', 'C', 'X'},
        {'!', '"', 0xFC, 'Q', 0x09, 'A', 0xFD, 'Z'},
        {0x0B, 0x0A, 0x08, 0x09, 'X', 'Z', NONE, 0x7F},
    },
    {
        {0xF8, 0xFB, 0xF9, 0x89, 0x86, 0x83, 0x8C, 0x8A},
        {0xFA, 0xE0, 0x87, 0x88, 0x85, 0x81, 0x82, 0x80},
        {0x10, 0x1B, 0x0D, 0x1D, 0x84, NONE, 0x1C, NONE},
        {0x1E, NONE, 0x00, 0x10, NONE, NONE, NONE, NONE},
        {0x1F, NONE, 0x0F, 0x09, 0x0C, 0x0B, 0x0D, NONE},
        {NONE, NONE, 0x15, 0x19, 0x08, 0x0A, 0x0E, NONE},
        {NONE, NONE, 0x12, 0x14, 0x07, 0x06, 0x02, 0x16},
        {NONE, NONE, 0x05, 0x17, 0x13, 0x04, 0x03, 0x18},
        {NONE, '~', 0xFC, 0x11, 0xE1, 0x01, 0xFE, 0x1A},
        {NONE, NONE, NONE, NONE, NONE, NONE, NONE, 0x7F},
    },
};

/* All keys repeat but the function keys, RETURN, the modifiers, ESC, TAB and the fire buttons. */
static const uint8_t default_repeats[KEY_LINES] = {0x07, 0x03, 0x4B, 0xFF, 0xFF,
                                                   0xFF, 0xFF, 0xFF, 0xAB, 0x8F};

void keys_reset_tables(CpcOs *os) {
    unsigned tables = key_cell(os, KM_TABLES);
    os_write_bytes(os, tables, default_tables, sizeof default_tables);
    os_write_bytes(os, tables + sizeof default_tables, default_repeats, sizeof default_repeats);
    for (unsigned i = 0; i <= TABLES; i++) {
        key_set16(os, KM_NORMAL_TABLE + 2 * i, tables + i * KEY_COUNT);
    }
}

uint8_t keys_translate(CpcOs *os, KeyPress press) {
    unsigned key = (press.line & KEY_LINE_BITS) * 8U + (unsigned)__builtin_ctz(press.bit | 0x80U);
    bool shifted = press.line & KEY_SHIFT || key_get(os, KM_SHIFT_LOCK) & SHIFT_LOCKED;
    KeyCell table = press.line & KEY_CONTROL ? KM_CONTROL_TABLE
                    : shifted                ? KM_SHIFT_TABLE
                                             : KM_NORMAL_TABLE;
    uint8_t code = os_read(os, key_get16(os, table) + key);
    bool capitalised = key_get(os, KM_CAPS_LOCK) & CAPS_LOCKED && code >= 'a' && code <= 'z';
    return capitalised ? (uint8_t)(code - 'a' + 'A') : code;
}

/* The entries take the key's number in A. */

static void get_code(CpcOs *os, KeyCell table) {
    os->cpu->hl = (uint16_t)(key_get16(os, table) + os->cpu->a);
    os->cpu->a = os_read(os, os->cpu->hl);
    os_spend(os, TABLE_TIME);
}

static void set_code(CpcOs *os, KeyCell table) {
    if (os->cpu->a < KEY_COUNT) {
        os_write(os, key_get16(os, table) + os->cpu->a, os->cpu->b);
    }
    os_spend(os, TABLE_TIME);
}

static void get_translate(CpcOs *os) {
    get_code(os, KM_NORMAL_TABLE);
}

static void set_translate(CpcOs *os) {
    set_code(os, KM_NORMAL_TABLE);
}

static void get_shift(CpcOs *os) {
    get_code(os, KM_SHIFT_TABLE);
}

static void set_shift(CpcOs *os) {
    set_code(os, KM_SHIFT_TABLE);
}

static void get_control(CpcOs *os) {
    get_code(os, KM_CONTROL_TABLE);
}

static void set_control(CpcOs *os) {
    set_code(os, KM_CONTROL_TABLE);
}

/* Leaves the key's bit in A, and zero set if it is clear. */
static void test_map(CpcOs *os, uint16_t map) {
    Z80 *cpu = os->cpu;
    cpu->hl = (uint16_t)(map + cpu->a / 8);
    cpu->a = os_read(os, cpu->hl) & (uint8_t)(1 << cpu->a % 8);
    cpu->f = cpu->a ? cpu->a & Z80_SIGN : Z80_ZERO;
    os_spend(os, MAP_TIME);
}

static void get_repeat(CpcOs *os) {
    test_map(os, key_get16(os, KM_REPEAT_MAP));
}

static void set_repeat(CpcOs *os) {
    if (os->cpu->a < KEY_COUNT) {
        unsigned address = key_get16(os, KM_REPEAT_MAP) + os->cpu->a / 8U;
        unsigned bit = 1U << os->cpu->a % 8;
        os_write(os, address, (os_read(os, address) & ~bit) | (os->cpu->b & bit));
    }
    os_spend(os, MAP_TIME);
}

static void test_key(CpcOs *os) {
    os->cpu->c = key_get(os, KM_DOWN_MAP + KEY_MODIFIER_LINE) & KEY_MODIFIERS;
    test_map(os, key_cell(os, KM_DOWN_MAP));
}

static void get_joystick(CpcOs *os) {
    enum { FIRST_LINE = 9, SECOND_LINE = 6, SWITCHES = 0x7F };
    Z80 *cpu = os->cpu;
    cpu->l = key_get(os, KM_DOWN_MAP + SECOND_LINE) & SWITCHES;
    cpu->a = cpu->h = key_get(os, KM_DOWN_MAP + FIRST_LINE) & SWITCHES;
    cpu->f = cpu->a ? 0 : Z80_ZERO;
    os_spend(os, 17);
}

void keys_install_tables(CpcOs *os) {
    static const OsRow entries[] = {
        {KM_GET_TRANSLATE, get_translate}, {KM_SET_TRANSLATE, set_translate},
        {KM_GET_SHIFT, get_shift},         {KM_SET_SHIFT, set_shift},
        {KM_GET_CONTROL, get_control},     {KM_SET_CONTROL, set_control},
        {KM_GET_REPEAT, get_repeat},       {KM_SET_REPEAT, set_repeat},
        {KM_TEST_KEY, test_key},           {KM_GET_JOYSTICK, get_joystick},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    /* Programs that scan the keyboard themselves look their keys up in the ROM. */
    uint16_t in_rom = os_cell(os, 0x1D69, 0x1EEF);
    guest_place(os->guest, in_rom, default_tables, sizeof default_tables);
    guest_place(os->guest, (uint16_t)(in_rom + sizeof default_tables), default_repeats,
                sizeof default_repeats);
}
