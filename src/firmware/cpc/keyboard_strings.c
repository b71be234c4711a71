/* The strings that the tokens &80 to &9F expand to. They lie end to end, each after its length. */
#include "firmware/cpc/keyboard.h"

enum { LOOK_UP_TIME = 30, TIME_PER_TOKEN = 12, TIME_PER_MOVED_BYTE = 6, TIME_PER_COPIED_BYTE = 46 };

bool keys_use_string_buffer(CpcOs *os, uint16_t start, uint16_t size) {
    static const char defaults[] = "\0010\0011\0012\0013\0014\0015\0016\0017\0018\0019"
                                   "\001.\001\r\005RUN\"\r";
    enum { DEFAULT_STRINGS = 13, EMPTY_STRINGS = KEY_TOKENS - DEFAULT_STRINGS };
    unsigned filled = sizeof defaults - 1;
    if (size < filled + EMPTY_STRINGS) {
        return false;
    }
    os_write_bytes(os, start, defaults, filled);
    os_fill(os, start + filled, 0, EMPTY_STRINGS);
    key_set16(os, KM_STRINGS_START, start);
    key_set16(os, KM_STRINGS_END, start + filled + EMPTY_STRINGS);
    key_set16(os, KM_STRINGS_LIMIT, start + size);
    key_set(os, KM_STRING_TOKEN, 0);
    os_spend(os, 380);
    return true;
}

/* The address of the string's length. Tokens may also be given as 0 to 31. */
static bool find_string(CpcOs *os, unsigned token, uint16_t *address) {
    unsigned number = token % KEY_FIRST_TOKEN;
    if (number >= KEY_TOKENS) {
        return false;
    }
    *address = key_get16(os, KM_STRINGS_START);
    for (unsigned i = 0; i < number; i++) {
        *address += (uint16_t)(1 + os_read(os, *address));
    }
    os_spend(os, LOOK_UP_TIME + number * TIME_PER_TOKEN);
    return true;
}

static bool get_character(CpcOs *os, unsigned token, unsigned position, uint8_t *character) {
    uint16_t string;
    if (!find_string(os, token, &string) || position >= os_read(os, string)) {
        return false;
    }
    *character = os_read(os, string + 1 + position);
    return true;
}

bool keys_continue_string(CpcOs *os, uint8_t *character) {
    unsigned token = key_get(os, KM_STRING_TOKEN);
    unsigned position = key_get(os, KM_STRING_POSITION);
    if (token && get_character(os, token, position, character)) {
        key_set(os, KM_STRING_POSITION, position + 1);
        return true;
    }
    key_set(os, KM_STRING_TOKEN, 0);
    return false;
}

/* Moves the strings from `tail` on by that many bytes. False if there is no room. */
static bool move_strings(CpcOs *os, uint16_t tail, int distance) {
    uint16_t end = key_get16(os, KM_STRINGS_END);
    if (end + distance > key_get16(os, KM_STRINGS_LIMIT)) {
        return false;
    }
    unsigned size = end > tail ? (unsigned)(end - tail) : 0;
    for (unsigned i = 0; i < size; i++) {
        unsigned from = distance < 0 ? tail + i : end - 1 - i;
        os_write(os, from + (unsigned)distance, os_read(os, from));
    }
    key_set16(os, KM_STRINGS_END, (unsigned)(end + distance));
    os_spend(os, 70 + size * TIME_PER_MOVED_BYTE);
    return true;
}

static bool replace_string(CpcOs *os, unsigned token, uint16_t text, uint8_t length) {
    uint16_t string;
    if (!find_string(os, token, &string)) {
        return false;
    }
    uint8_t old_length = os_read(os, string);
    if (length != old_length &&
        !move_strings(os, (uint16_t)(string + 1 + old_length), length - old_length)) {
        return false;
    }
    if (key_get(os, KM_STRING_TOKEN) == token) {
        key_set(os, KM_STRING_TOKEN, 0);
    }
    os_write(os, string, length);
    for (unsigned i = 0; i < length; i++) {
        os_write(os, string + 1 + i, os_read_ram(os, text + i));
    }
    os_spend(os, 40U + length * TIME_PER_COPIED_BYTE);
    return true;
}

static void set_expand(CpcOs *os) {
    os_set_carry(os, replace_string(os, os->cpu->b, os->cpu->hl, os->cpu->c));
}

static void get_expand(CpcOs *os) {
    os_set_carry(os, get_character(os, os->cpu->a, os->cpu->l, &os->cpu->a));
}

static void set_buffer(CpcOs *os) {
    os_set_carry(os, keys_use_string_buffer(os, os->cpu->de, os->cpu->hl));
    os_allow_interrupts(os, true);
}

void keys_install_strings(CpcOs *os) {
    static const OsRow entries[] = {
        {KM_SET_EXPAND, set_expand},
        {KM_GET_EXPAND, get_expand},
        {KM_EXP_BUFFER, set_buffer},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
}
