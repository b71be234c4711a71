/* The keyboard matrix on CIA 1, and the keys that lie outside it.
 *
 * A key joins a column (port A, and on the C128 the VIC's three K lines) to a row (port B). The
 * joysticks are on the same lines: port 2 on A, port 1 on B. */
#include "machines/c128/c128.h"

enum { ALL_COLUMNS = (1 << C128_KEY_COLUMNS) - 1 };

typedef struct Lines {
    unsigned columns;
    unsigned rows;
} Lines;

static unsigned with_swapped(unsigned line, unsigned one, unsigned other) {
    return line == one ? other : line == other ? one : line;
}

static unsigned key_at(unsigned column, unsigned row) {
    if (column >= 8) {
        return CBM_KEY_FIRST_EXTRA + (column - 8) * 8 + row;
    }
    return with_swapped(row, 3, 7) * 8 + with_swapped(column, 0, 7);
}

static bool is_latched(const C128 *c128, unsigned key) {
    return c128->keyboard.latched >> (key - CBM_KEY_SHIFT_LOCK) & 1;
}

bool c128_80_column_key_is_down(const C128 *c128) {
    return is_latched(c128, CBM_KEY_40_80);
}

uint8_t c128_port_pulled_low(const C128 *c128) {
    return (uint8_t)((c128->tape_deck.key_down ? C128_PORT_TAPE_SENSE : 0) |
                     (is_latched(c128, CBM_KEY_CAPS_LOCK) ? C128_PORT_CAPS_LOCK : 0));
}

static void close_contacts(C128 *c128) {
    C128Keyboard *keyboard = &c128->keyboard;
    keyboard->columns_in_use = 0;
    for (unsigned column = 0; column < C128_KEY_COLUMNS; column++) {
        unsigned rows = 0;
        for (unsigned row = 0; row < 8; row++) {
            unsigned key = key_at(column, row);
            bool locked = key == CBM_KEY_LEFT_SHIFT && is_latched(c128, CBM_KEY_SHIFT_LOCK);
            rows |= (unsigned)(locked || key_set_has(&keyboard->keys, key)) << row;
        }
        keyboard->rows_of_column[column] = (uint8_t)rows;
        keyboard->columns_in_use |= (unsigned)(rows != 0) << column;
    }
}

void c128_keys_changed(ab_machine *machine) {
    C128 *c128 = c128_of(machine);
    C128Keyboard *keyboard = &c128->keyboard;
    KeySet before = keyboard->keys;
    keyboard->keys = keyboard_keys(&machine->keyboard);
    for (unsigned key = CBM_KEY_RESTORE; key < CBM_KEY_FIRST_EXTRA; key++) {
        if (!key_set_has(&keyboard->keys, key) || key_set_has(&before, key)) {
            continue;
        }
        if (key == CBM_KEY_RESTORE) { /* a timer makes one short pulse of it */
            c128_set_nmi(c128, C128_FROM_RESTORE, true, c128_now(c128));
            c128_set_nmi(c128, C128_FROM_RESTORE, false, c128_now(c128));
        } else {
            keyboard->latched ^= (uint8_t)(1U << (key - CBM_KEY_SHIFT_LOCK));
        }
        if (key == CBM_KEY_CAPS_LOCK) {
            c128_map_memory(c128);
        }
    }
    close_contacts(c128);
    c128_follow_control_ports(c128);
}

/* The matrix has no diodes, so keys join lines into nets. */
static Lines net_of_column(const C128Keyboard *keyboard, unsigned first_column) {
    Lines net = {.columns = 1U << first_column, .rows = keyboard->rows_of_column[first_column]};
    for (unsigned before = 0; before != net.columns;) {
        before = net.columns;
        for (unsigned column = 0; column < C128_KEY_COLUMNS; column++) {
            if (keyboard->rows_of_column[column] & net.rows) {
                net.columns |= 1U << column;
                net.rows |= keyboard->rows_of_column[column];
            }
        }
    }
    return net;
}

static bool meet(Lines one, Lines other) {
    return (one.columns & other.columns) || (one.rows & other.rows);
}

static Lines driven_low(const C128 *c128) {
    const Cia *cia = &c128->cias[CIA1];
    unsigned extra = c128->is_c128 ? vicii_keyboard_lines(&c128->vic) : ALL_COLUMNS;
    return (Lines){.columns = ~(cia_port_output(cia, CIA_A) | extra << 8) & ALL_COLUMNS,
                   .rows = (uint8_t)~cia_port_output(cia, CIA_B)};
}

/* Port A's high is weak, but port B drives its high so hard that one key does not pull it down.
 * It takes two columns, or the better contact of SHIFT LOCK. */
static bool overpowers_high_rows(const C128 *c128, unsigned low_columns) {
    enum { SHIFT_COLUMN = 0x02 };
    return (low_columns & (low_columns - 1)) ||
           (low_columns == SHIFT_COLUMN && is_latched(c128, CBM_KEY_SHIFT_LOCK));
}

/* The lines that are low, as measured on a real C64 by the test programs ciaports and ghosting. */
static Lines low_lines(const C128 *c128) {
    const CiaPort *port_b = &c128->cias[CIA1].ports[CIA_B];
    const Lines grounded = {c128_control_port_lines(c128, 1), c128_control_port_lines(c128, 0)};
    const Lines driven = driven_low(c128);
    const unsigned high_rows = port_b->direction & ~driven.rows;
    Lines low = {grounded.columns | driven.columns, grounded.rows | driven.rows};
    for (unsigned left = c128->keyboard.columns_in_use; left;) {
        Lines net = net_of_column(&c128->keyboard, (unsigned)__builtin_ctz(left));
        unsigned low_columns = net.columns & driven.columns;
        left &= ~net.columns;
        if (meet(net, grounded) || overpowers_high_rows(c128, low_columns)) {
            low.columns |= net.columns;
            low.rows |= net.rows;
        } else if (low_columns || (meet(net, driven) && !(net.rows & high_rows))) {
            low.columns |= net.columns;
            low.rows |= net.rows & ~high_rows;
        }
    }
    return low;
}

uint8_t c128_keyboard_levels(const C128 *c128, CiaSide side) {
    Lines low = low_lines(c128);
    return (uint8_t) ~(side == CIA_A ? low.columns : low.rows);
}

/* Any scan counts as a look at the keys outside the matrix. */
static KeySet keys_selected(Lines driven, CiaSide read_side) {
    KeySet selected = {0};
    for (unsigned column = 0; column < C128_KEY_COLUMNS; column++) {
        for (unsigned row = 0; row < 8; row++) {
            if ((read_side == CIA_B ? driven.columns >> column : driven.rows >> row) & 1) {
                key_set_add(&selected, key_at(column, row));
            }
        }
    }
    for (unsigned key = CBM_KEY_RESTORE; key < CBM_KEY_FIRST_EXTRA; key++) {
        key_set_add(&selected, key);
    }
    return selected;
}

void c128_note_keyboard_scan(C128 *c128, CiaSide side) {
    Keyboard *pacing = &c128->machine.keyboard;
    Lines driven = driven_low(c128);
    if (side == CIA_B || driven.rows) {
        bool awaits_look = pacing->seen_at == CYCLE_NEVER;
        KeySet selected = awaits_look ? keys_selected(driven, side) : (KeySet){0};
        keyboard_note_scan(pacing, &selected, c128_now(c128));
    }
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)roms;
    (void)error;
    if (c128->is_c128 && c128_option(c128, C128_OPTION_COLUMNS) != 0) {
        c128->keyboard.latched = 1 << (CBM_KEY_40_80 - CBM_KEY_SHIFT_LOCK);
    }
    return true;
}

static void state(C128 *c128, StateIo *io) {
    state_begin(io, "LOCK");
    state_u8(io, &c128->keyboard.latched);
    state_end(io);
    if (state_is_loading(io)) {
        c128->keyboard.keys = keyboard_keys(&c128->machine.keyboard);
        close_contacts(c128);
    }
}

const C128Part c128_keyboard_part = {.init = init, .state = state};
