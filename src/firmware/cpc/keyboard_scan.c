/* The key manager's work in the interrupt: from the matrix to the buffer, and the break key. */
#include "firmware/cpc/events.h"
#include "firmware/cpc/keyboard.h"
#include "firmware/cpc/machine_pack.h"

enum { ESCAPE_LINE = 8, ESCAPE_BIT = 0x04, TAB_BIT = 0x10 };

enum { SCAN_TIME = 700, PRESS_TIME = 120, BREAK_TIME = 160 };

/* The buffer. */

void keys_empty_buffer(CpcOs *os) {
    key_set16(os, KM_BUFFER_ROOM, KEY_BUFFER_PLACES + 1);
    key_set16(os, KM_BUFFER_WAITING, 1);
    key_set(os, KM_BUFFER_COUNT, 0);
}

static void add_to_cell(CpcOs *os, KeyCell cell, int amount) {
    key_set(os, cell, (uint8_t)(key_get(os, cell) + amount));
}

/* Moves one end of the ring on to its next place, and gives that place's address; 0 if it has met
 * the other end. */
static unsigned advance(CpcOs *os, KeyCell end, KeyCell other_end) {
    if (key_get(os, end) == 1) {
        return 0;
    }
    add_to_cell(os, end, -1);
    add_to_cell(os, other_end, 1);
    unsigned place = key_get(os, end + 1) + 1U;
    place = place < KEY_BUFFER_PLACES ? place : 0;
    key_set(os, end + 1, place);
    return key_cell(os, KM_BUFFER) + 2 * place;
}

static void buffer_press(CpcOs *os, KeyPress press) {
    unsigned address = advance(os, KM_BUFFER_ROOM, KM_BUFFER_WAITING);
    if (address) {
        os_write(os, address, press.line);
        os_write(os, address + 1, press.bit);
        add_to_cell(os, KM_BUFFER_COUNT, 1);
    }
}

bool keys_take_press(CpcOs *os, KeyPress *press) {
    unsigned address = advance(os, KM_BUFFER_WAITING, KM_BUFFER_ROOM);
    if (address) {
        *press = (KeyPress){os_read(os, address), os_read(os, address + 1)};
        add_to_cell(os, KM_BUFFER_COUNT, -1);
    }
    return address != 0;
}

/* The break key. */

void keys_disarm_break(CpcOs *os) {
    key_set(os, KM_BREAK_ARMED, 0);
    events_delete_synchronous(os, key_cell(os, KM_BREAK_BLOCK));
    os_spend(os, 87);
}

static void arm_break(CpcOs *os) {
    keys_disarm_break(os);
    events_init(os, key_cell(os, KM_BREAK_BLOCK), OS_EVENT_EXPRESS, os->cpu->de, os->cpu->c);
    key_set(os, KM_BREAK_ARMED, 0xFF);
    os_spend(os, 55);
}

/* The event is synchronous, so kicking it runs nothing yet. */
static void break_event(CpcOs *os) {
    os_spend(os, 10);
    if (key_get(os, KM_BREAK_ARMED)) {
        key_set(os, KM_BREAK_ARMED, 0);
        events_kick(os, key_cell(os, KM_BREAK_BLOCK));
        buffer_press(os, (KeyPress){KEY_BREAK_MARK, 0});
        os_spend(os, BREAK_TIME);
    }
}

static bool only_reset_keys_are_down(CpcOs *os) {
    for (unsigned line = 0; line < KEY_LINES; line++) {
        unsigned wanted = line == KEY_MODIFIER_LINE ? KEY_MODIFIERS
                          : line == ESCAPE_LINE     ? ESCAPE_BIT
                                                    : 0;
        if (key_get(os, KM_DOWN_MAP + line) != wanted) {
            return false;
        }
    }
    return true;
}

/* C has the modifiers. */
static void test_break(CpcOs *os) {
    os_spend(os, 10);
    if (!(key_get(os, KM_DOWN_MAP + ESCAPE_LINE) & ESCAPE_BIT)) {
        return;
    }
    if (os->cpu->c == KEY_MODIFIERS && only_reset_keys_are_down(os)) {
        os_jump(os, RESET_ENTRY);
    } else {
        break_event(os);
    }
}

/* The scan. */

/* A key counts as down until two scans in a row have missed it, which hides its bouncing. */
static void read_matrix(CpcOs *os) {
    enum { TAPE_LINES = 0x30, SOUND_READ = 0x40, SOUND_SELECT = 0xC0, SOUND_PORT = 14 };
    enum { PORT_A_OUT = 0x82, PORT_A_IN = 0x92 };
    unsigned tape = os_in(os, PORT_PPI_C) & TAPE_LINES;
    os_out(os, PORT_PPI_A, SOUND_PORT);
    os_out(os, PORT_PPI_C, tape | SOUND_SELECT);
    os_out(os, PORT_PPI_C, tape);
    os_out(os, PORT_PPI_CONTROL, PORT_A_IN);
    for (unsigned line = 0; line < KEY_LINES; line++) {
        os_out(os, PORT_PPI_C, tape | SOUND_READ | line);
        uint8_t up = os_in(os, PORT_PPI_A);
        key_set(os, KM_SEEN_MAP + line, (uint8_t) ~(up & key_get(os, KM_LAST_SCAN_MAP + line)));
        key_set(os, KM_LAST_SCAN_MAP + line, up);
    }
    os_out(os, PORT_PPI_CONTROL, PORT_A_OUT);
    os_out(os, PORT_PPI_C, tape);
}

static uint8_t modifiers(CpcOs *os) {
    return key_get(os, KM_SEEN_MAP + KEY_MODIFIER_LINE) & KEY_MODIFIERS;
}

/* Buffers the key, and makes it the one that repeats after that many scans. */
static void accept_key(CpcOs *os, unsigned line, unsigned bit, uint8_t delay) {
    buffer_press(os, (KeyPress){(uint8_t)(line | modifiers(os)), (uint8_t)bit});
    key_set(os, KM_SCANS_TO_REPEAT, delay);
    key_set(os, KM_REPEAT_LINE, line);
    key_set(os, KM_REPEAT_BIT, bit);
    os_spend(os, PRESS_TIME);
}

/* A key repeats only into an empty buffer, so that it never runs ahead of the program. */
static void repeat_key(CpcOs *os) {
    add_to_cell(os, KM_SCANS_TO_REPEAT, -1);
    unsigned line = key_get(os, KM_REPEAT_LINE);
    unsigned bit = key_get(os, KM_REPEAT_BIT);
    if (key_get(os, KM_SCANS_TO_REPEAT) != 0 ||
        !(bit & key_get(os, KM_DOWN_MAP + line) &
          os_read(os, key_get16(os, KM_REPEAT_MAP) + line))) {
        return;
    }
    if (key_get(os, KM_BUFFER_COUNT) != 0) {
        key_set(os, KM_SCANS_TO_REPEAT, 1);
    } else {
        accept_key(os, line, bit, key_get(os, KM_REPEAT_DELAY));
    }
}

static void scan_keys(CpcOs *os) {
    read_matrix(os);
    os_spend(os, SCAN_TIME);
    bool any_new = false;
    bool may_be_break = false;
    for (unsigned line = 0; line < KEY_LINES; line++) {
        unsigned down = key_get(os, KM_SEEN_MAP + line);
        unsigned fresh = down & ~(unsigned)key_get(os, KM_DOWN_MAP + line);
        fresh &= line == KEY_MODIFIER_LINE ? ~(unsigned)KEY_MODIFIERS : 0xFF;
        key_set(os, KM_DOWN_MAP + line, down);
        for (unsigned bit = 1; bit <= fresh; bit <<= 1) {
            if (fresh & bit) {
                accept_key(os, line, bit, key_get(os, KM_START_DELAY));
                any_new = true;
                may_be_break |= line == ESCAPE_LINE && bit != TAB_BIT;
            }
        }
    }
    if (!any_new) {
        repeat_key(os);
    } else if (may_be_break) {
        os->cpu->c = modifiers(os);
        os_jump_to_entry(os, KM_TEST_BREAK);
    }
}

void keys_install_scan(CpcOs *os) {
    static const OsRow entries[] = {
        {KM_ARM_BREAK, arm_break},     {KM_DISARM_BREAK, keys_disarm_break},
        {KM_BREAK_EVENT, break_event}, {KM_TEST_BREAK, test_break},
        {KM_SCAN_KEYS, scan_keys},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
}
