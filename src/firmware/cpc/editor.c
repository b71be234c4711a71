/* The line editor: the text, and what each key does to it.
 *
 * EDIT takes in HL a buffer of 256 bytes, whose text ends with 0. It returns the key that ended the
 * line in A, with carry set for RETURN and zero set for ESC, and keeps the other registers. */
#include "firmware/cpc/editor.h"

#include "firmware/cpc/parts.h"

/* While it runs, IX points to these on the stack. */
enum { FRAME_POSITION, FRAME_LENGTH, FRAME_TEXT };

enum { LONGEST_TEXT = 255, TIME_PER_HIDDEN_CHARACTER = 300 };
enum { BELL = 7, BACKSPACE, TAB, LINE_FEED, LINE_UP, RETURN = 13 };

enum {
    KEY_CLR = 0x10,
    KEY_DEL = 0x7F,
    KEY_COPY = 0xE0,
    KEY_TOGGLE_INSERT = 0xE1,
    KEY_BREAK_EVENT = 0xEF,
    KEY_CURSOR = 0xF0, /* each of these three is followed by the other directions */
    KEY_SHIFT_CURSOR = 0xF4,
    KEY_CTRL_CURSOR = 0xF8,
    KEY_ESC = 0xFC,
};

typedef enum Direction { UP, DOWN, LEFT, RIGHT, DIRECTIONS } Direction;

static uint16_t overwrite_cell(const CpcOs *os) {
    return os_cell(os, 0xB8DD, 0xB115);
}

static unsigned position(CpcOs *os) {
    return os_read(os, os->cpu->ix + FRAME_POSITION);
}

static unsigned length(CpcOs *os) {
    return os_read(os, os->cpu->ix + FRAME_LENGTH);
}

static unsigned rest(CpcOs *os) {
    return (uint8_t)(length(os) - position(os));
}

static void add_to_frame(CpcOs *os, unsigned field, int amount) {
    os_write(os, os->cpu->ix + field, (uint8_t)(os_read(os, os->cpu->ix + field) + amount));
}

static uint8_t text_at(CpcOs *os, unsigned index) {
    return os_read_ram(os, os_read16(os, os->cpu->ix + FRAME_TEXT) + index);
}

static void set_text_at(CpcOs *os, unsigned index, unsigned character) {
    os_write(os, os_read16(os, os->cpu->ix + FRAME_TEXT) + index, character);
}

static void ring_bell(CpcOs *os) {
    IN_TURN(os, EDITOR_OUTPUT, BELL);
}

/* Showing the text. */

/* Writes characters from the position on, and moves past them. */
static void pass(CpcOs *os) {
    unsigned count = os_pop(os);
    if (count > 0) {
        IN_TURN(os, EDITOR_WRITE, text_at(os, position(os)), EDITOR_PASS, count - 1);
        add_to_frame(os, FRAME_POSITION, 1);
    }
}

/* Writes what follows the position, and brings the cursor back. */
static void redraw(CpcOs *os) {
    IN_TURN(os, EDITOR_REDRAW_FROM, position(os), editor_cursor(os), editor_roll_count(os));
}

/* It leaves out what would roll the cursor's own place out of the window. */
static void redraw_from(CpcOs *os) {
    unsigned index = os_pop(os);
    Place home = os_pop(os);
    unsigned rolls = os_pop(os);
    Place home_now = place_moved(home, 0, editor_roll_count(os) - (int)rolls);
    Place cursor = editor_cursor(os);
    Place home_then = place_moved(home_now, 0, editor_wrap(os, &cursor));
    uint8_t character = index <= LONGEST_TEXT ? text_at(os, index) : 0;
    if (character != 0 && editor_wrap(os, &home_then) == 0) {
        IN_TURN(os, EDITOR_WRITE, character, EDITOR_REDRAW_FROM, index + 1, home, rolls);
        os_spend(os, 90);
    } else {
        IN_TURN(os, EDITOR_SET_CURSOR, home_now);
        os_spend(os, TIME_PER_HIDDEN_CHARACTER * (MAX(length(os), index) - index));
    }
}

/* Moving in it. */

static bool cursor_can_move(CpcOs *os, int columns) {
    Place place = place_moved(editor_cursor(os), columns, 0);
    return editor_wrap(os, &place) == 0;
}

static void go_forward(CpcOs *os) {
    unsigned count = os_pop(os);
    if (count == 0 || rest(os) == 0) {
        return;
    }
    if (cursor_can_move(os, 1)) {
        add_to_frame(os, FRAME_POSITION, 1);
        IN_TURN(os, EDITOR_OUTPUT, TAB, EDITOR_FORWARD, count - 1);
    } else {
        IN_TURN(os, EDITOR_PASS, 1, EDITOR_REDRAW, EDITOR_FORWARD, count - 1);
    }
    os_spend(os, 50);
}

/* In the window's first cell the cursor stays, and the text comes to it. */
static void go_back(CpcOs *os) {
    unsigned count = os_pop(os);
    count = MIN(count, position(os));
    if (count == 0) {
        return;
    }
    if (cursor_can_move(os, -1)) {
        add_to_frame(os, FRAME_POSITION, -1);
        IN_TURN(os, EDITOR_OUTPUT, BACKSPACE, EDITOR_BACK, count - 1);
    } else {
        add_to_frame(os, FRAME_POSITION, -(int)count);
        editor_watch_copy_cursor(os);
        IN_TURN(os, EDITOR_REDRAW, EDITOR_DRAG_COPY_CURSOR, count);
    }
    os_spend(os, 50);
}

/* In an empty line the cursor roams the window. */
static void move_cursor(CpcOs *os, Direction direction) {
    static const uint8_t codes[DIRECTIONS] = {LINE_UP, LINE_FEED, BACKSPACE, TAB};
    unsigned count = direction == UP || direction == DOWN ? editor_window_width(os) : 1;
    bool forward = direction == DOWN || direction == RIGHT;
    if (length(os) == 0) {
        IN_TURN(os, EDITOR_OUTPUT, codes[direction]);
    } else if (count > (forward ? rest(os) : position(os))) {
        ring_bell(os);
    } else {
        IN_TURN(os, forward ? EDITOR_FORWARD : EDITOR_BACK, count);
    }
}

/* To an end of the text, or of the window's row. */
static void move_cursor_far(CpcOs *os, Direction direction) {
    unsigned column = place_column(editor_cursor(os));
    unsigned count = direction == LEFT    ? column - 1
                     : direction == RIGHT ? editor_window_width(os) - column
                                          : LONGEST_TEXT;
    IN_TURN(os, direction == DOWN || direction == RIGHT ? EDITOR_FORWARD : EDITOR_BACK,
            (uint8_t)count);
}

/* Changing it. */

static void insert(CpcOs *os) {
    unsigned character = os_pop(os);
    if (character == 0) {
        return;
    }
    if (os_read(os, overwrite_cell(os)) && rest(os) > 0) {
        set_text_at(os, position(os), character);
        IN_TURN(os, EDITOR_PASS, 1);
    } else if (length(os) == LONGEST_TEXT) {
        ring_bell(os);
    } else {
        for (unsigned index = length(os) + 1; index > position(os); index--) {
            set_text_at(os, index, text_at(os, index - 1));
        }
        set_text_at(os, position(os), character);
        add_to_frame(os, FRAME_LENGTH, 1);
        editor_watch_copy_cursor(os);
        IN_TURN(os, EDITOR_PASS, 1, EDITOR_REDRAW, EDITOR_DRAG_COPY_CURSOR, 1);
    }
}

static void insert_copy(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        IN_TURN(os, EDITOR_INSERT, os->cpu->a);
    } else {
        ring_bell(os);
    }
}

/* For the redrawing, a space stands where the text used to end. */
static void delete_character(CpcOs *os) {
    if (rest(os) == 0) {
        ring_bell(os);
        return;
    }
    add_to_frame(os, FRAME_LENGTH, -1);
    for (unsigned index = position(os), end = length(os); index < end; index++) {
        set_text_at(os, index, text_at(os, index + 1));
    }
    set_text_at(os, length(os), ' ');
    editor_watch_copy_cursor(os);
    IN_TURN(os, EDITOR_REDRAW, EDITOR_END_TEXT, EDITOR_DRAG_COPY_CURSOR, (uint16_t)-1);
}

static void end_text(CpcOs *os) {
    set_text_at(os, length(os), 0);
}

/* The keys. */

/* Where the two cursors coincide, showing both would show neither. */
static void await_key(CpcOs *os) {
    unsigned wait = editor_entry(os, KM_WAIT_CHAR);
    if (editor_cursors_coincide(os)) {
        IN_TURN(os, wait, EDITOR_SERVE_KEY);
    } else {
        IN_TURN(os, editor_entry(os, TXT_CUR_ON), EDITOR_FOLLOW_ROLL, editor_roll_count(os), wait,
                editor_entry(os, TXT_CUR_OFF), EDITOR_SERVE_KEY);
    }
    os_spend(os, 50);
}

static void serve_cursor_key(CpcOs *os, unsigned key) {
    Direction direction = key % DIRECTIONS;
    if (key >= KEY_CTRL_CURSOR) {
        move_cursor_far(os, direction);
    } else if (key >= KEY_SHIFT_CURSOR) {
        editor_move_copy_cursor(os, (direction == RIGHT) - (direction == LEFT),
                                (direction == DOWN) - (direction == UP));
    } else {
        move_cursor(os, direction);
    }
}

static void serve_editing_key(CpcOs *os, unsigned key) {
    switch (key) {
    case KEY_BREAK_EVENT: break;
    case KEY_TOGGLE_INSERT:
        os_write(os, overwrite_cell(os), os_read(os, overwrite_cell(os)) ^ 0xFFU);
        break;
    case KEY_CLR: delete_character(os); break;
    case KEY_DEL:
        if (position(os) > 0 && cursor_can_move(os, -1)) {
            IN_TURN(os, EDITOR_BACK, 1, EDITOR_DELETE);
        } else {
            ring_bell(os);
        }
        break;
    case KEY_COPY:
        if (!editor_copy(os, length(os) == 0, EDITOR_INSERT_COPY)) {
            ring_bell(os);
        }
        break;
    default: IN_TURN(os, EDITOR_INSERT, key);
    }
}

static void serve_key(CpcOs *os) {
    unsigned key = os->cpu->a;
    os_spend(os, 300);
    if (key == RETURN || key == KEY_ESC) {
        IN_TURN(os, EDITOR_TOGGLE_COPY_CURSOR, EDITOR_FINISH, key);
        if (key == KEY_ESC) {
            IN_TURN(os, EDITOR_SAY_BREAK, 0);
        }
        IN_TURN(os, EDITOR_PASS, rest(os));
        return;
    }
    IN_TURN(os, EDITOR_AWAIT_KEY);
    if (key >= KEY_CURSOR && key < KEY_ESC) {
        serve_cursor_key(os, key);
    } else {
        serve_editing_key(os, key);
    }
}

static void say_break(CpcOs *os) {
    static const char message[] = "*Break*";
    unsigned index = os_pop(os);
    if (index < sizeof message - 1) {
        IN_TURN(os, EDITOR_WRITE, (uint8_t)message[index], EDITOR_SAY_BREAK, index + 1);
    } else if (place_column(editor_cursor(os)) != 1) {
        IN_TURN(os, EDITOR_OUTPUT, RETURN, EDITOR_OUTPUT, LINE_FEED);
    }
}

/* The way in and out. */

/* A line number and the character after it lie before the cursor. */
static unsigned first_position(CpcOs *os) {
    unsigned digits = 0;
    while (digits < length(os) && text_at(os, digits) >= '0' && text_at(os, digits) <= '9') {
        digits++;
    }
    return digits > 0 ? MIN(digits + 1, length(os)) : 0;
}

static void edit(CpcOs *os) {
    Z80 *cpu = os->cpu;
    unsigned size = 0;
    while (size < LONGEST_TEXT && os_read_ram(os, cpu->hl + size) != 0) {
        size++;
    }
    os_push_registers(os);
    os_push(os, cpu->ix);
    os_push(os, cpu->hl);
    os_push(os, size << 8 * FRAME_LENGTH);
    cpu->ix = cpu->sp;
    end_text(os);
    editor_forget_copy_cursor(os);
    os_write(os, overwrite_cell(os), 0);
    IN_TURN(os, EDITOR_PASS, first_position(os), EDITOR_REDRAW, EDITOR_AWAIT_KEY);
    os_spend(os, 80 + 8 * size);
}

static void finish(CpcOs *os) {
    Z80 *cpu = os->cpu;
    uint8_t key = (uint8_t)os_pop(os);
    cpu->sp += FRAME_TEXT + 2;
    cpu->ix = os_pop(os);
    os_pop_registers(os);
    cpu->a = key;
    cpu->f = key == KEY_ESC ? Z80_ZERO : Z80_CARRY;
}

void os_install_editor(CpcOs *os) {
    static const OsRow entry = {EDIT, edit};
    os_install_entries(os, &entry, 1);
    os_install_at(os, EDITOR_AWAIT_KEY, await_key);
    os_install_at(os, EDITOR_SERVE_KEY, serve_key);
    os_install_at(os, EDITOR_PASS, pass);
    os_install_at(os, EDITOR_FORWARD, go_forward);
    os_install_at(os, EDITOR_BACK, go_back);
    os_install_at(os, EDITOR_REDRAW, redraw);
    os_install_at(os, EDITOR_REDRAW_FROM, redraw_from);
    os_install_at(os, EDITOR_INSERT, insert);
    os_install_at(os, EDITOR_INSERT_COPY, insert_copy);
    os_install_at(os, EDITOR_DELETE, delete_character);
    os_install_at(os, EDITOR_END_TEXT, end_text);
    os_install_at(os, EDITOR_SAY_BREAK, say_break);
    os_install_at(os, EDITOR_FINISH, finish);
    editor_install_screen(os);
}
