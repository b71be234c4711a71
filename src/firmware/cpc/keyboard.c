/* The key manager: its set-up, and reading keys and characters. */
#include "firmware/cpc/keyboard.h"

#include "firmware/cpc/parts.h"

/* Machine code among the steps: HALT, then a jump back to the entry that waits. */
enum { SLEEP_SIZE = 4, SLEEP_FOR_CHAR = OS_KEY_STEPS, SLEEP_FOR_KEY = SLEEP_FOR_CHAR + SLEEP_SIZE };

enum { OWN_STRINGS_SIZE = 152, DEFAULT_START_DELAY = 30, DEFAULT_REPEAT_DELAY = 2 };
enum { NO_KEY_TIME = 40, KEY_TIME = 140, CHAR_TIME = 42, CELL_TIME = 8 };

static void reset(CpcOs *os) {
    keys_empty_buffer(os);
    key_set(os, KM_PUT_BACK, KEY_IGNORED);
    keys_use_string_buffer(os, key_cell(os, KM_OWN_STRINGS), OWN_STRINGS_SIZE);
    os_reset_indirections(os, KM_TEST_BREAK, KM_TEST_BREAK);
    os_reset_indirections(os, KM_SCAN_KEYS, KM_SCAN_KEYS);
    keys_disarm_break(os);
    os_allow_interrupts(os, true);
    os_spend(os, 150);
}

static void initialise(CpcOs *os) {
    key_set(os, KM_START_DELAY, DEFAULT_START_DELAY);
    key_set(os, KM_REPEAT_DELAY, DEFAULT_REPEAT_DELAY);
    key_set(os, KM_REPEAT_BIT, 0);
    key_set(os, KM_SHIFT_LOCK, 0);
    key_set(os, KM_CAPS_LOCK, 0);
    os_fill(os, key_cell(os, KM_DOWN_MAP), 0, KEY_LINES);
    os_fill(os, key_cell(os, KM_LAST_SCAN_MAP), 0xFF, KEY_LINES);
    keys_reset_tables(os);
    os_spend(os, 1740);
    reset(os);
}

/* Takes presses from the buffer until one gives a code. The lock keys act on the way. */
static bool next_key(CpcOs *os, uint8_t *code) {
    KeyPress press;
    os_spend(os, NO_KEY_TIME);
    while (keys_take_press(os, &press)) {
        os_spend(os, KEY_TIME);
        *code = press.line == KEY_BREAK_MARK ? KEY_BREAK_MARK : keys_translate(os, press);
        if (*code < KEY_TOGGLES_CAPS_LOCK) {
            return true;
        }
        if (*code != KEY_IGNORED) {
            KeyCell lock = *code == KEY_TOGGLES_CAPS_LOCK ? KM_CAPS_LOCK : KM_SHIFT_LOCK;
            key_set(os, lock, key_get(os, lock) ^ 0xFFU);
        }
    }
    return false;
}

static bool next_char(CpcOs *os, uint8_t *character) {
    *character = key_get(os, KM_PUT_BACK);
    key_set(os, KM_PUT_BACK, KEY_IGNORED);
    os_spend(os, CHAR_TIME);
    if (*character != KEY_IGNORED || keys_continue_string(os, character)) {
        return true;
    }
    while (next_key(os, character)) {
        if (*character < KEY_FIRST_TOKEN || *character >= KEY_FIRST_TOKEN + KEY_TOKENS) {
            return true;
        }
        key_set(os, KM_STRING_TOKEN, *character);
        key_set(os, KM_STRING_POSITION, 0);
        if (keys_continue_string(os, character)) {
            return true;
        }
    }
    return false;
}

static void read_key(CpcOs *os) {
    os->cpu->f = next_key(os, &os->cpu->a) ? Z80_CARRY : 0;
}

/* Some programs ignore the carry, and count on 0 for no character. */
static void read_char(CpcOs *os) {
    uint8_t character;
    bool found = next_char(os, &character);
    os->cpu->a = found ? character : 0;
    os->cpu->f = found ? Z80_CARRY : 0;
}

/* Only an interrupt can bring a key, and a halted processor costs the host nothing. */
static void sleep_unless_found(CpcOs *os, unsigned sleep) {
    if (!os_flag(os, Z80_CARRY)) {
        os_jump(os, os_step(sleep));
    }
}

static void wait_key(CpcOs *os) {
    read_key(os);
    sleep_unless_found(os, SLEEP_FOR_KEY);
}

static void wait_char(CpcOs *os) {
    read_char(os);
    sleep_unless_found(os, SLEEP_FOR_CHAR);
}

static void flush(CpcOs *os) {
    while (next_char(os, &os->cpu->a)) {
    }
    os_set_carry(os, false);
}

static void return_char(CpcOs *os) {
    key_set(os, KM_PUT_BACK, os->cpu->a);
    os_spend(os, CELL_TIME);
}

static void get_locks(CpcOs *os) {
    os->cpu->hl = key_get16(os, KM_SHIFT_LOCK);
    os_spend(os, CELL_TIME);
}

static void set_locks(CpcOs *os) {
    key_set16(os, KM_SHIFT_LOCK, os->cpu->hl);
    os_spend(os, CELL_TIME);
}

static void get_delays(CpcOs *os) {
    os->cpu->hl = key_get16(os, KM_REPEAT_DELAY);
    os_spend(os, CELL_TIME);
}

static void set_delays(CpcOs *os) {
    key_set16(os, KM_REPEAT_DELAY, os->cpu->hl);
    os_spend(os, CELL_TIME);
}

static void place_sleep(CpcOs *os, unsigned step, OsEntry entry) {
    enum { HALT = 0x76, JP = 0xC3 };
    uint8_t code[SLEEP_SIZE] = {HALT, JP};
    write_le16(code + 2, os_address(os->model, entry));
    guest_place(os->guest, os_step(step), code, sizeof code);
}

void os_install_keyboard(CpcOs *os) {
    static const OsRow entries[] = {
        {KM_INITIALISE, initialise},   {KM_RESET, reset},          {KM_WAIT_CHAR, wait_char},
        {KM_READ_CHAR, read_char},     {KM_WAIT_KEY, wait_key},    {KM_READ_KEY, read_key},
        {KM_CHAR_RETURN, return_char}, {KM_FLUSH, flush},          {KM_GET_STATE, get_locks},
        {KM_SET_LOCKS, set_locks},     {KM_GET_DELAY, get_delays}, {KM_SET_DELAY, set_delays},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    place_sleep(os, SLEEP_FOR_CHAR, KM_WAIT_CHAR);
    place_sleep(os, SLEEP_FOR_KEY, KM_WAIT_KEY);
    keys_install_scan(os);
    keys_install_strings(os);
    keys_install_tables(os);
}
