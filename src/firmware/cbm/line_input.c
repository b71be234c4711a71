/* Input from the screen: the user edits freely until Return, and then the line under the cursor is
 * read back, one character a call. */
#include "firmware/cbm/screen.h"

enum { SHIFTED_PI = 0xDE, IDLE_CYCLES = 120 };

static const char run_keys[] = "LOAD\rRUN\r";

/* In quotes a reversed letter stands for a control code. */
static uint8_t character_of(uint8_t code, bool quoted) {
    bool control = quoted && (code & SCREEN_CODE_REVERSE);
    unsigned character = code & 0x3FU;
    if (code & SCREEN_CODE_GRAPHIC) {
        character |= CHARACTER_SHIFTED;
    }
    if (character % CHARACTER_SHIFTED < ' ' && !control) {
        character |= 0x40;
    }
    return (uint8_t)character;
}

/* X and Y are on the stack. */
static void return_character(Kernal *kernal, uint8_t character) {
    kernal_write(kernal, CELL_CHARACTER, character);
    kernal->cpu->x = guest_pop(kernal->guest);
    kernal->cpu->y = guest_pop(kernal->guest);
    kernal_compare(kernal, character, SHIFTED_PI);
    kernal->cpu->a = character;
    if (character == SHIFTED_PI) {
        kernal_load_a(kernal, CHARACTER_PI);
    }
    kernal_succeed(kernal, 31);
}

static void end_line(Kernal *kernal) {
    kernal_write(kernal, CELL_READING_SCREEN, 0);
    if (kernal_read(kernal, CELL_INPUT_DEVICE) == DEVICE_SCREEN ||
        kernal_read(kernal, CELL_OUTPUT_DEVICE) != DEVICE_SCREEN) {
        kernal_print(kernal, CHARACTER_RETURN);
    }
    kernal_spend(kernal, 25);
    return_character(kernal, CHARACTER_RETURN);
}

static void read_next_character(Kernal *kernal) {
    uint8_t column = kernal_read(kernal, CELL_COLUMN);
    uint8_t character = character_of(kernal_read(kernal, screen_cell(kernal, column)),
                                     kernal_read(kernal, CELL_QUOTE_MODE));
    kernal_write(kernal, CELL_COLUMN, column + 1U);
    kernal_toggle_quote(kernal, character);
    kernal_spend(kernal, 113);
    if (column == kernal_read(kernal, CELL_INPUT_END)) {
        end_line(kernal);
    } else {
        return_character(kernal, character);
    }
}

/* If the cursor is still on the line of the prompt, the input starts after the prompt. */
static void begin_line(Kernal *kernal) {
    uint8_t last = kernal_read(kernal, CELL_LAST_COLUMN);
    kernal_write(kernal, CELL_READING_SCREEN, last);
    while (kernal_read(kernal, screen_cell(kernal, last)) == SCREEN_CODE_SPACE && --last != 0) {
        kernal_spend(kernal, 14);
    }
    uint8_t end = last + 1;
    kernal_write(kernal, CELL_INPUT_END, end);
    kernal_write(kernal, CELL_PUSH_DOWN, 0);
    kernal_write(kernal, CELL_COLUMN, 0);
    kernal_write(kernal, CELL_QUOTE_MODE, 0);
    kernal_spend(kernal, 60);

    uint8_t prompt_row = kernal_read(kernal, CELL_INPUT_ROW);
    if (prompt_row <= INT8_MAX &&
        screen_point_at_line(kernal, kernal_read(kernal, CELL_ROW)) == prompt_row) {
        uint8_t start = kernal_read(kernal, CELL_INPUT_COLUMN);
        kernal_write(kernal, CELL_COLUMN, start);
        if (start >= end) {
            end_line(kernal);
            return;
        }
    }
    read_next_character(kernal);
}

static void hide_cursor(Kernal *kernal) {
    if (kernal_read(kernal, CELL_CURSOR_SHOWN)) {
        kernal_write(kernal, CELL_CURSOR_SHOWN, 0);
        screen_put(kernal, kernal_read(kernal, CELL_UNDER_CURSOR),
                   kernal_read(kernal, CELL_COLOUR_UNDER_CURSOR));
    }
}

static void type_run_keys(Kernal *kernal) {
    for (unsigned i = 0; run_keys[i]; i++) {
        kernal_write(kernal, CELL_KEY_BUFFER + i, (uint8_t)run_keys[i]);
    }
    kernal_write(kernal, CELL_KEY_COUNT, sizeof run_keys - 1);
}

static void wait_for_key(Kernal *kernal) {
    uint8_t waiting = kernal_read(kernal, CELL_KEY_COUNT);
    kernal_write(kernal, CELL_CURSOR_OFF, waiting);
    kernal_write(kernal, CELL_PUSH_DOWN, waiting);
    if (waiting == 0) {
        guest_spend(kernal->guest, IDLE_CYCLES);
        return;
    }
    hide_cursor(kernal);
    uint8_t key = kernal_take_key(kernal);
    kernal_spend(kernal, 45);
    if (key == KEY_CODE_RUN) {
        type_run_keys(kernal);
    } else if (key == CHARACTER_RETURN) {
        begin_line(kernal);
    } else {
        kernal_print(kernal, key);
    }
}

static void screen_input(Kernal *kernal) {
    guest_push(kernal->guest, kernal->cpu->y);
    guest_push(kernal->guest, kernal->cpu->x);
    kernal_spend(kernal, 16);
    if (kernal_read(kernal, CELL_READING_SCREEN)) {
        read_next_character(kernal);
    } else {
        kernal_jump(kernal, LABEL_WAIT_FOR_KEY);
    }
}

void kernal_install_line_input(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_SCREEN_INPUT, screen_input},
        {LABEL_WAIT_FOR_KEY, wait_for_key},
    };
    kernal_install(kernal, entries, COUNT_OF(entries));
    guest_place(kernal->guest, kernal_address(kernal, LABEL_RUN_KEYS), run_keys,
                sizeof run_keys - 1);
}
