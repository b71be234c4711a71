#include "firmware/cpc/amsdos/messages.h"

#include "media/amsdos.h"

#include <stdio.h>

enum {
    STEP_PRINT = DISC_MESSAGE_STEPS,
    STEP_WINDOW_KNOWN,
    STEP_CURSOR_KNOWN,
    STEP_FEED_LINE,
    STEP_QUESTION,
    STEP_DROP_KEYS,
    STEP_AWAIT_ANSWER,
    STEP_KEY_PRESSED,
    STEP_ECHOED,
    STEP_CURSOR_OFF,
    STEP_ASKED,
    STEP_FAIL,
};

/* @ is the drive, $ the name, * and = its mark and size in a catalogue, and # and % the number in
 * three and two places. A line may break at a space, but not at an underscore. */
static const char *const templates[MESSAGE_COUNT] = {
    [MESSAGE_BAD_COMMAND] = "\nBad command\n",
    [MESSAGE_ALREADY_EXISTS] = "\n$ already exists\n",
    [MESSAGE_NOT_FOUND] = "\n$ not found\n",
    [MESSAGE_DIRECTORY_FULL] = "\nDrive @: directory_full\n",
    [MESSAGE_DISC_FULL] = "\nDrive @: disc_full\n",
    [MESSAGE_DISC_CHANGED] = "\nDrive @: disc_changed, closing_$\n",
    [MESSAGE_READ_ONLY] = "\n$ is read_only\n",
    [MESSAGE_DISC_MISSING] = "\nDrive @: disc_missing\n",
    [MESSAGE_WRITE_PROTECTED] = "\nDrive @: disc_is write protected\n",
    [MESSAGE_READ_FAIL] = "\nDrive @: read fail\n",
    [MESSAGE_WRITE_FAIL] = "\nDrive @: write fail\n",
    [MESSAGE_SEEK_FAIL] = "\nDrive @: seek fail\n",
    [MESSAGE_NO_BOOT_SECTOR] = "\nFailed to load boot sector\n",
    [MESSAGE_NO_CPM] = "\nFailed to load CP/M\n",
    [MESSAGE_QUESTION] = "\nRetry, Ignore or Cancel?_",
    [MESSAGE_TITLE] = "\nDrive @: user_%\n",
    [MESSAGE_NAME] = "$",
    [MESSAGE_NAME_AND_SIZE] = "$*=K",
    [MESSAGE_GAP] = "___",
    [MESSAGE_NEW_LINE] = "\n",
    [MESSAGE_FREE] = "\n#K free\n\n",
};

enum { LONGEST_TEXT = 64, SOFT_SPACE = 0x80 | ' ', BELL = 7, CHARACTER_TIME = 60 };

typedef struct Text {
    uint8_t characters[LONGEST_TEXT];
    size_t length;
} Text;

static void add(Text *text, unsigned character) {
    text->characters[text->length++] = (uint8_t)character;
}

static void add_number(Text *text, int places, unsigned number) {
    char digits[8];
    snprintf(digits, sizeof digits, "%*u", places, (uint16_t)number);
    for (const char *digit = digits; *digit; digit++) {
        add(text, (unsigned char)*digit);
    }
}

/* Control codes in names take effect, which is how discs draw their catalogues. */
static void add_name(CpcOs *os, Text *text, unsigned name) {
    for (unsigned i = 0; i < AMSDOS_NAME_SIZE; i++) {
        if (i == AMSDOS_STEM_SIZE) {
            add(text, '.');
        }
        add(text, os_read_ram(os, name + i) & ~(unsigned)ENTRY_FLAG);
    }
}

/* While a message is printed, B is its number and C counts its characters. Its value and its drive
 * are on top of the stack. */
static Text compose(CpcOs *os) {
    unsigned value = os_read16(os, os->cpu->sp);
    unsigned size = value + AMSDOS_NAME_SIZE;
    Text text = {0};
    for (const char *next = templates[os->cpu->b % MESSAGE_COUNT]; *next; next++) {
        switch (*next) {
        case '\n':
            add(&text, '\r');
            add(&text, '\n');
            break;
        case ' ': add(&text, SOFT_SPACE); break;
        case '_': add(&text, ' '); break;
        case '@': add(&text, 'A' + os_read(os, os->cpu->sp + 2U)); break;
        case '$': add_name(os, &text, value); break;
        case '*':
            add(&text, os_read_ram(os, value + AMSDOS_STEM_SIZE) & ENTRY_FLAG ? '*' : ' ');
            break;
        case '=': add_number(&text, 3, os_read_ram16(os, size)); break;
        case '#': add_number(&text, 3, value); break;
        case '%': add_number(&text, 2, value); break;
        default: add(&text, (unsigned char)*next); break;
        }
    }
    return text;
}

void disc_say(CpcOs *os, DiscMessage message, unsigned drive, unsigned value, uint16_t resume) {
    os_push(os, resume);
    disc_push_pairs(os);
    os_push(os, drive);
    os_push(os, value);
    os->cpu->b = (uint8_t)message;
    os->cpu->c = 0;
    os_jump(os, STEP_PRINT);
}

static void put(CpcOs *os, uint8_t character, uint16_t resume) {
    os->cpu->a = character;
    os_spend(os, CHARACTER_TIME);
    disc_call_entry(os, TXT_OUTPUT, resume);
}

static void print(CpcOs *os) {
    Text text = compose(os);
    if (os->cpu->c >= text.length) {
        os->cpu->sp += 4;
        disc_pop_pairs(os);
        return;
    }
    uint8_t character = text.characters[os->cpu->c++];
    if (character == SOFT_SPACE) {
        disc_call_entry(os, TXT_GET_WINDOW, STEP_WINDOW_KNOWN);
    } else {
        put(os, character, STEP_PRINT);
    }
}

static void window_known(CpcOs *os) {
    os->cpu->d = (uint8_t)(os->cpu->d - os->cpu->h + 1);
    disc_call_entry(os, TXT_GET_CURSOR, STEP_CURSOR_KNOWN);
}

/* D is the window's width, and H the column for the space. */
static void cursor_known(CpcOs *os) {
    Text text = compose(os);
    size_t end = os->cpu->c;
    while (end < text.length && (text.characters[end] & ~ENTRY_FLAG) > ' ') {
        end++;
    }
    if (os->cpu->h + (end - os->cpu->c) > os->cpu->d) {
        put(os, '\r', STEP_FEED_LINE);
    } else {
        put(os, ' ', STEP_PRINT);
    }
}

static void feed_line(CpcOs *os) {
    put(os, '\n', STEP_PRINT);
}

void disc_ask(CpcOs *os, DiscMessage message, unsigned drive, uint16_t resume) {
    os_push(os, resume);
    disc_say(os, message, drive, 0, STEP_QUESTION);
}

static void drop_keys(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        disc_call_entry(os, KM_READ_CHAR, STEP_DROP_KEYS);
    } else {
        disc_call_entry(os, TXT_CUR_ON, STEP_AWAIT_ANSWER);
    }
}

static void question(CpcOs *os) {
    os_push(os, STEP_DROP_KEYS);
    disc_say(os, MESSAGE_QUESTION, 0, 0, os_vector(os->model, KM_READ_CHAR));
}

static void await_answer(CpcOs *os) {
    disc_call_entry(os, KM_WAIT_CHAR, STEP_KEY_PRESSED);
}

static void key_pressed(CpcOs *os) {
    uint8_t answer = amsdos_capital(os->cpu->a);
    if (answer == ANSWER_RETRY || answer == ANSWER_IGNORE || answer == ANSWER_CANCEL) {
        os_push(os, answer);
        put(os, answer, STEP_ECHOED);
    } else {
        put(os, BELL, STEP_AWAIT_ANSWER);
    }
}

static void echoed(CpcOs *os) {
    disc_call_entry(os, TXT_CUR_OFF, STEP_CURSOR_OFF);
}

static void cursor_off(CpcOs *os) {
    disc_say(os, MESSAGE_NEW_LINE, 0, 0, STEP_ASKED);
}

static void asked(CpcOs *os) {
    os->cpu->a = (uint8_t)os_pop(os);
}

void disc_begin_command(CpcOs *os) {
    os_write16(os, work(os, WORK_STACK), os->cpu->sp);
}

void disc_succeed(CpcOs *os) {
    disc_answer(os, DISC_TRUE,
                Z80_SIGN | Z80_BIT5 | Z80_HALF_CARRY | Z80_BIT3 | Z80_SUBTRACT | Z80_CARRY);
}

/* The zero flag, which on tape means ESC, has BASIC stop with no message of its own. */
void disc_fail(CpcOs *os, uint8_t error) {
    os->cpu->sp = os_read16(os, work(os, WORK_STACK));
    disc_answer(os, error, error & ERROR_REPORTED ? Z80_ZERO | Z80_SUBTRACT : Z80_BIT3);
}

void disc_fail_saying(CpcOs *os, DiscMessage message, unsigned name) {
    os->cpu->c = (uint8_t)(ERROR_REPORTED + ERROR_OF_FIRST_MESSAGE + message);
    disc_say(os, message, os_read(os, work(os, WORK_DRIVE)), name, STEP_FAIL);
}

static void fail(CpcOs *os) {
    disc_fail(os, os->cpu->c);
}

void disc_install_messages(CpcOs *os) {
    static const OsRow rows[] = {
        {STEP_PRINT, print},
        {STEP_WINDOW_KNOWN, window_known},
        {STEP_CURSOR_KNOWN, cursor_known},
        {STEP_FEED_LINE, feed_line},
        {STEP_QUESTION, question},
        {STEP_DROP_KEYS, drop_keys},
        {STEP_AWAIT_ANSWER, await_answer},
        {STEP_KEY_PRESSED, key_pressed},
        {STEP_ECHOED, echoed},
        {STEP_CURSOR_OFF, cursor_off},
        {STEP_ASKED, asked},
        {STEP_FAIL, fail},
    };
    disc_install(os, rows, COUNT_OF(rows));
}
