/* The keyboard: scanning the matrix, choosing a table, repeating, and the buffer. */
#include "firmware/cbm/parts.h"

enum { ALL_RELEASED = 0xFF, NO_CODE = 0xFF, CONTROL_TABLE = 3 };
enum { REPEAT_NONE = 0x40, REPEAT_ALL = 0x80, REPEAT_DELAY = 16, REPEAT_INTERVAL = 4 };

static const KeyboardLayout *keyboard(const Kernal *kernal) {
    return kernal->layout->keyboard;
}

static uint8_t read_rows(Kernal *kernal, unsigned columns) {
    kernal_write(kernal, keyboard(kernal)->column_port, columns);
    return kernal_read(kernal, keyboard(kernal)->row_port);
}

static void select_stop_column(Kernal *kernal) {
    kernal_write(kernal, keyboard(kernal)->column_port, keyboard(kernal)->stop_key.columns);
}

bool kernal_control_is_down(Kernal *kernal) {
    KeyProbe control = keyboard(kernal)->control_key;
    bool down = read_rows(kernal, control.columns) == control.rows;
    select_stop_column(kernal);
    return down;
}

uint8_t kernal_take_key(Kernal *kernal) {
    uint8_t key = kernal_read(kernal, CELL_KEY_BUFFER);
    uint8_t count = kernal_read(kernal, CELL_KEY_COUNT);
    for (unsigned i = 0; i < count; i++) {
        kernal_write(kernal, CELL_KEY_BUFFER + i, kernal_read(kernal, CELL_KEY_BUFFER + i + 1));
    }
    kernal_write(kernal, CELL_KEY_COUNT, count - 1U);
    kernal_enable_irq(kernal);
    kernal_spend(kernal, 22 + 17U * count);
    return key;
}

void kernal_return_key(Kernal *kernal) {
    kernal->cpu->x = kernal_read(kernal, CELL_KEY_COUNT);
    kernal->cpu->y = kernal_take_key(kernal);
    kernal_load_a(kernal, kernal->cpu->y);
    kernal_succeed(kernal, 0);
}

static void end_scan(Kernal *kernal) {
    select_stop_column(kernal);
    kernal_load_a(kernal, keyboard(kernal)->stop_key.columns);
    kernal_return(kernal, 12);
}

/* X holds the key's code. */
static void queue_key(Kernal *kernal) {
    uint8_t count = kernal_read(kernal, CELL_KEY_COUNT);
    kernal->cpu->y = kernal_read(kernal, CELL_MODIFIERS);
    kernal_write(kernal, CELL_LAST_KEY, kernal_read(kernal, CELL_KEY));
    kernal_write(kernal, CELL_LAST_MODIFIERS, kernal->cpu->y);
    kernal_spend(kernal, 19);
    if (kernal->cpu->x != NO_CODE && count < kernal_read(kernal, CELL_KEY_BUFFER_SIZE)) {
        kernal_write(kernal, CELL_KEY_BUFFER + count, kernal->cpu->x);
        kernal_write(kernal, CELL_KEY_COUNT, count + 1U);
        kernal_spend(kernal, 20);
    }
    end_scan(kernal);
}

static bool repeats_by_default(uint8_t plain_code) {
    return plain_code == CHARACTER_DELETE || plain_code == ' ' || plain_code == CHARACTER_RIGHT ||
           plain_code == CHARACTER_DOWN;
}

/* Counts a scan with the same key down as before. A key repeats only into an empty buffer. */
static bool is_repeat_due(Kernal *kernal, uint8_t code) {
    uint8_t mode = kernal_read(kernal, CELL_REPEAT_MODE);
    uint8_t plain_code = code & (uint8_t)~CHARACTER_SHIFTED;
    kernal_spend(kernal, 28);
    if (!(mode & REPEAT_ALL)) {
        if (mode & REPEAT_NONE) {
            return false;
        }
        if (!repeats_by_default(plain_code)) {
            return (code | CHARACTER_SHIFTED) == NO_CODE; /* the modifiers still need noting */
        }
    }
    if (kernal_read(kernal, CELL_REPEAT_DELAY) && kernal_add(kernal, CELL_REPEAT_DELAY, -1)) {
        return false;
    }
    if (kernal_add(kernal, CELL_REPEAT_COUNTDOWN, -1)) {
        return false;
    }
    kernal_write(kernal, CELL_REPEAT_COUNTDOWN, REPEAT_INTERVAL);
    return kernal_read(kernal, CELL_KEY_COUNT) == 0;
}

static void accept_key(Kernal *kernal) {
    uint8_t key = kernal_read(kernal, CELL_KEY);
    kernal->cpu->x = kernal_read(kernal, kernal_read16(kernal, CELL_KEY_TABLE) + key);
    kernal_spend(kernal, 20);
    if (key != kernal_read(kernal, CELL_LAST_KEY)) {
        kernal_write(kernal, CELL_REPEAT_DELAY, REPEAT_DELAY);
    } else if (!is_repeat_due(kernal, kernal->cpu->x)) {
        end_scan(kernal);
        return;
    }
    queue_key(kernal);
}

static void decode_key(Kernal *kernal) {
    uint8_t modifiers = kernal_read(kernal, CELL_MODIFIERS);
    if (modifiers != (MODIFIER_SHIFT | MODIFIER_COMMODORE)) {
        const KeyTable *table = &keyboard(kernal)->tables[MIN(modifiers, CONTROL_TABLE)];
        kernal_write16(kernal, CELL_KEY_TABLE, table->address);
    } else if (modifiers == kernal_read(kernal, CELL_LAST_MODIFIERS)) {
        end_scan(kernal);
        return;
    } else if (!(kernal_read(kernal, CELL_CASE_LOCK) & CASE_LOCKED)) {
        uint8_t video = kernal_read(kernal, kernal->layout->screen.case_register);
        kernal_set_lower_case(kernal, !(video & LOWER_CASE_BIT));
    }
    kernal_spend(kernal, 99);
    accept_key(kernal);
}

static void note_key(Kernal *kernal, unsigned key) {
    uint8_t code = keyboard(kernal)->tables[0].codes[key];
    if (code <= MODIFIER_CONTROL && code != KEY_CODE_STOP) {
        kernal_change_bits(kernal, CELL_MODIFIERS, code, true);
    } else {
        kernal_write(kernal, CELL_KEY, key);
    }
    kernal_spend(kernal, 20);
}

/* Of several keys, the one with the highest number counts. */
static void scan(Kernal *kernal) {
    kernal_write(kernal, CELL_MODIFIERS, 0);
    kernal_write(kernal, CELL_KEY, KEY_NONE);
    if (read_rows(kernal, 0) == ALL_RELEASED) {
        kernal->cpu->x = NO_CODE;
        kernal_set_carry(kernal, true);
        kernal_spend(kernal, 26);
        queue_key(kernal);
        return;
    }
    kernal_write16(kernal, CELL_KEY_TABLE, keyboard(kernal)->tables[0].address);
    for (unsigned column = 0; column < KEY_COLUMNS; column++) {
        uint8_t rows = read_rows(kernal, ~(1U << column));
        for (unsigned row = 0; row < KEY_ROWS; row++) {
            if (!(rows >> row & 1)) {
                note_key(kernal, column * KEY_ROWS + row);
            }
        }
    }
    kernal_write(kernal, keyboard(kernal)->column_port, ALL_RELEASED);
    kernal_spend(kernal, 1269);
    kernal_jump_through(kernal, VECTOR_DECODE_KEY);
}

void kernal_install_keyboard(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_SCNKEY, scan},           {LABEL_DECODE_KEY, decode_key},
        {LABEL_ACCEPT_KEY, accept_key}, {LABEL_QUEUE_KEY, queue_key},
        {LABEL_END_SCAN, end_scan},     {LABEL_TAKE_KEY, kernal_return_key},
    };
    kernal_install(kernal, entries, COUNT_OF(entries));
    for (unsigned i = 0; i < KEY_TABLE_COUNT; i++) {
        const KeyTable *table = &keyboard(kernal)->tables[i];
        kernal_place_word(kernal, kernal_address(kernal, LABEL_KEY_TABLES) + 2 * i, table->address);
        guest_place(kernal->guest, table->address, table->codes, KEY_NONE);
        kernal_place_byte(kernal, table->address + (unsigned)KEY_NONE, NO_CODE);
    }
}
