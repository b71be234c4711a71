/* The cassette manager's messages and prompts. */
#include "firmware/cpc/tape.h"
#include "media/cpc_records.h"

enum {
    STEP_PRINT = TAPE_MESSAGE_STEPS,
    STEP_WINDOW_KNOWN,
    STEP_CURSOR_KNOWN,
    STEP_FEED_LINE,
    STEP_DROP_KEYS,
    STEP_KEY_DROPPED,
    STEP_AWAIT_KEY,
    STEP_KEY_PRESSED,
    STEP_CURSOR_OFF,
    STEP_PROMPTED,
};

/* ^ starts a word, which moves to the next line if it does not fit. $ is the file's name, and % the
 * same at its full length; # is the block's number, & the file's type and ? the error. */
static const char *const templates[TAPE_MESSAGE_COUNT] = {
    [TAPE_SAY_PRESS_PLAY] = "^Press ^PLAY ^then ^any ^key: ",
    [TAPE_SAY_PRESS_RECORD] = "^Press ^REC ^and ^PLAY ^then ^any ^key: ",
    [TAPE_SAY_FOUND] = "\r^Found   ^$ ^block ^# \n",
    [TAPE_SAY_LOADING] = "\r^Loading ^$ ^block ^# ",
    [TAPE_SAY_SAVING] = "\r^Saving ^$ ^block ^# ",
    [TAPE_SAY_BLOCK] = "\r^% ^block ^# & ",
    [TAPE_SAY_OK] = "^Ok \n",
    [TAPE_SAY_END_OF_LINE] = "\n",
    [TAPE_SAY_READ_ERROR] = "^Read ^error ?\n",
    [TAPE_SAY_WRITE_ERROR] = "^Write ^error ?\n",
    [TAPE_SAY_REWIND] = "^Rewind ^tape \n",
};

/* A text holds characters for TXT OUTPUT, and these. */
enum { AS_SYMBOL = 0x100, WORD_START = 0x200, TO_FIRST_COLUMN = 0x400 };
enum { ON_NEW_LINE = 0x80 }; /* with a message's number */
enum { LONGEST_TEXT = 64, ESC_CHARACTER = 0xFC, TYPE_BITS = 0x0F, CHARACTER_TIME = 40 };

typedef struct Text {
    uint16_t items[LONGEST_TEXT];
    size_t length;
} Text;

static void add(Text *text, unsigned item) {
    text->items[text->length++] = (uint16_t)item;
}

static void add_plain(Text *text, char character) {
    if (character == '\r' || character == '\n') {
        add(text, TO_FIRST_COLUMN);
    }
    if (character != '\r') {
        add(text, character == '^' ? WORD_START : (unsigned char)character);
    }
}

static void add_name(CpcOs *os, Text *text, unsigned header, bool padded) {
    if (os_read(os, header) == 0) {
        for (const char *next = "Unnamed ^file    "; *next; next++) {
            add_plain(text, *next);
        }
        return;
    }
    for (unsigned i = 0; i < CPC_TAPE_NAME_SIZE && (padded || os_read(os, header + i)); i++) {
        add(text, AS_SYMBOL | (os_read(os, header + i) ? os_read(os, header + i) : ' '));
    }
}

static void add_number(Text *text, unsigned number) {
    for (unsigned unit = number >= 100 ? 100 : number >= 10 ? 10 : 1; unit > 0; unit /= 10) {
        add(text, '0' + number / unit % 10);
    }
}

/* While a message is printed the stack holds its place, and above that its number and value. */
enum { FRAME_PLACE = 0, FRAME_MESSAGE = 1, FRAME_VALUE = 2, FRAME_SIZE = 4 };

static uint16_t frame(const CpcOs *os, unsigned offset) {
    return (uint16_t)(os->cpu->sp + offset);
}

static Text compose(CpcOs *os) {
    unsigned message = os_read(os, frame(os, FRAME_MESSAGE));
    unsigned value = os_read16(os, frame(os, FRAME_VALUE));
    Text text = {0};
    if (message & ON_NEW_LINE) {
        add_plain(&text, '\n');
    }
    for (const char *next = templates[message % ON_NEW_LINE % TAPE_MESSAGE_COUNT]; *next; next++) {
        switch (*next) {
        case '$':
        case '%': add_name(os, &text, value, *next == '%'); break;
        case '#': add_number(&text, os_read(os, value + TAPE_HEADER_BLOCK)); break;
        case '&': add(&text, '$' + (os_read(os, value + TAPE_HEADER_TYPE) & TYPE_BITS)); break;
        case '?': add(&text, (uint8_t)('a' + value - TAPE_BAD_TIMING)); break;
        default: add_plain(&text, *next); break;
        }
    }
    return text;
}

static bool is_quiet(CpcOs *os) {
    return os_read(os, tape_cell(os, TAPE_QUIET)) != 0;
}

void tape_say(CpcOs *os, TapeMessage message, unsigned value, unsigned resume_step) {
    bool is_error = message >= TAPE_SAY_READ_ERROR;
    bool needs_own_line = is_error || message <= TAPE_SAY_PRESS_RECORD;
    bool line_is_open = os_read(os, tape_cell(os, TAPE_LINE_IS_OPEN)) != 0;
    if (is_quiet(os) && !is_error) {
        os_jump(os, os_step(resume_step));
        return;
    }
    bool leaves_line_open = message >= TAPE_SAY_LOADING && message <= TAPE_SAY_BLOCK;
    os_write(os, tape_cell(os, TAPE_LINE_IS_OPEN), leaves_line_open ? UINT8_MAX : 0);
    os_push(os, os_step(resume_step));
    os_push(os, value);
    os_push(os, (message | (needs_own_line && line_is_open ? ON_NEW_LINE : 0U)) << 8);
    os_jump(os, os_step(STEP_PRINT));
}

static void go_to_first_column(CpcOs *os, unsigned resume_step) {
    os->cpu->a = 1;
    os_call_entry(os, TXT_SET_COLUMN, resume_step);
}

static void print(CpcOs *os) {
    Text text = compose(os);
    unsigned place = os_read(os, frame(os, FRAME_PLACE));
    if (place >= text.length) {
        os->cpu->sp += FRAME_SIZE;
        return;
    }
    unsigned item = text.items[place];
    os_write(os, frame(os, FRAME_PLACE), place + 1);
    os_spend(os, CHARACTER_TIME);
    if (item == WORD_START) {
        os_call_entry(os, TXT_GET_WINDOW, STEP_WINDOW_KNOWN);
    } else if (item == TO_FIRST_COLUMN) {
        go_to_first_column(os, STEP_PRINT);
    } else {
        os->cpu->a = (uint8_t)item;
        os_call_entry(os, item & AS_SYMBOL ? TXT_WR_CHAR : TXT_OUTPUT, STEP_PRINT);
    }
}

static void window_known(CpcOs *os) {
    os->cpu->d = (uint8_t)(os->cpu->d - os->cpu->h + 1);
    os_call_entry(os, TXT_GET_CURSOR, STEP_CURSOR_KNOWN);
}

/* D is the window's width, and H the cursor's column. */
static void cursor_known(CpcOs *os) {
    Text text = compose(os);
    size_t start = os_read(os, frame(os, FRAME_PLACE));
    size_t end = start;
    while (end < text.length && text.items[end] != ' ' && text.items[end] < WORD_START) {
        end++;
    }
    if (os->cpu->h + (end - start) > os->cpu->d + 1U) {
        go_to_first_column(os, STEP_FEED_LINE);
    } else {
        print(os);
    }
}

static void feed_line(CpcOs *os) {
    os->cpu->a = '\n';
    os_call_entry(os, TXT_OUTPUT, STEP_PRINT);
}

void tape_prompt(CpcOs *os, TapeMessage message, unsigned resume_step) {
    os_set_carry(os, true);
    if (is_quiet(os)) {
        os_jump(os, os_step(resume_step));
        return;
    }
    os_push(os, os_step(resume_step));
    tape_say(os, message, 0, STEP_DROP_KEYS);
}

static void drop_keys(CpcOs *os) {
    os_call_entry(os, KM_READ_CHAR, STEP_KEY_DROPPED);
}

static void key_dropped(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        drop_keys(os);
    } else {
        os_call_entry(os, TXT_CUR_ON, STEP_AWAIT_KEY);
    }
}

static void await_key(CpcOs *os) {
    os_call_entry(os, KM_WAIT_KEY, STEP_KEY_PRESSED);
}

static void key_pressed(CpcOs *os) {
    os_push(os, os->cpu->a);
    os_call_entry(os, TXT_CUR_OFF, STEP_CURSOR_OFF);
}

static void cursor_off(CpcOs *os) {
    tape_say(os, TAPE_SAY_END_OF_LINE, 0, STEP_PROMPTED);
}

static void prompted(CpcOs *os) {
    os_set_carry(os, true);
    if (os_pop(os) == ESC_CHARACTER) {
        tape_fail(os, TAPE_ESCAPE);
    }
}

void tape_install_messages(CpcOs *os) {
    static const OsRow steps[] = {
        {STEP_PRINT, print},
        {STEP_WINDOW_KNOWN, window_known},
        {STEP_CURSOR_KNOWN, cursor_known},
        {STEP_FEED_LINE, feed_line},
        {STEP_DROP_KEYS, drop_keys},
        {STEP_KEY_DROPPED, key_dropped},
        {STEP_AWAIT_KEY, await_key},
        {STEP_KEY_PRESSED, key_pressed},
        {STEP_CURSOR_OFF, cursor_off},
        {STEP_PROMPTED, prompted},
    };
    os_install_steps(os, steps, COUNT_OF(steps));
}
