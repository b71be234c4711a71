/* CP/M's console, printer, reader and punch, which the I/O byte connects to devices. No serial
 * interface is emulated: its two channels are always ready, drop their output and are at their end,
 * unless a program has patched their calls. */
#include "firmware/cpc/amsdos/cpm.h"

enum {
    STEP_KEY_STATUS = DISC_DEVICE_STEPS,
    STEP_KEY_PEEKED,
    STEP_KEY_IN,
    STEP_KEY_SOUGHT,
    STEP_SCREEN_OUT,
    STEP_CHARACTER_SHOWN,
    STEP_CURSOR_KNOWN,
    STEP_CURSOR_CHECKED,
    STEP_PRINTER_STATUS,
    STEP_PRINTER_ASKED,
    STEP_PRINTER_OUT,
    STEP_PRINTED,
    STEP_READY,
    STEP_NO_INPUT,
    STEP_NO_OUTPUT,
    STEP_BATCH_STATUS,
    STEP_BATCH_IN,
    STEP_BATCH_OUT,
};

enum { LONGEST_COMMAND = 128, SERIAL_0 = 0xBEA7, SERIAL_1 = 0xBEB3 };

/* The order of a serial channel's jumps. */
typedef enum Operation { IN_STATUS, IN, OUT_STATUS, OUT, OPERATIONS } Operation;

typedef enum Device { CHANNEL_0, CHANNEL_1, TERMINAL, PRINTER, BATCH, NOTHING } Device;

/* In the order of their pairs of bits in the I/O byte. */
typedef enum Role { CONSOLE, READER, PUNCH, LIST } Role;

static uint16_t routine_for(CpcOs *os, Role role, Operation operation) {
    static const Device devices[][4] = {
        [CONSOLE] = {CHANNEL_0, TERMINAL, BATCH, CHANNEL_1},
        [READER] = {CHANNEL_0, NOTHING, CHANNEL_1, TERMINAL},
        [PUNCH] = {CHANNEL_0, NOTHING, CHANNEL_1, TERMINAL},
        [LIST] = {CHANNEL_0, TERMINAL, PRINTER, CHANNEL_1},
    };
    static const uint16_t routines[][OPERATIONS] = {
        [CHANNEL_0] = {SERIAL_0, SERIAL_0 + 3, SERIAL_0 + 6, SERIAL_0 + 9},
        [CHANNEL_1] = {SERIAL_1, SERIAL_1 + 3, SERIAL_1 + 6, SERIAL_1 + 9},
        [TERMINAL] = {STEP_KEY_STATUS, STEP_KEY_IN, STEP_READY, STEP_SCREEN_OUT},
        [PRINTER] = {STEP_READY, STEP_NO_INPUT, STEP_PRINTER_STATUS, STEP_PRINTER_OUT},
        [BATCH] = {STEP_BATCH_STATUS, STEP_BATCH_IN, STEP_READY, STEP_BATCH_OUT},
        [NOTHING] = {STEP_READY, STEP_NO_INPUT, STEP_READY, STEP_NO_OUTPUT},
    };
    return routines[devices[role][os_read_ram(os, CPM_IO_BYTE) >> 2 * role & 3]][operation];
}

static void serve(CpcOs *os, Role role, Operation operation) {
    cpm_enter_firmware(os, routine_for(os, role, operation));
}

static void console_status(CpcOs *os) {
    serve(os, CONSOLE, IN_STATUS);
}

static void console_in(CpcOs *os) {
    serve(os, CONSOLE, IN);
}

static void console_out(CpcOs *os) {
    serve(os, CONSOLE, OUT);
}

static void list(CpcOs *os) {
    serve(os, LIST, OUT);
}

static void list_status(CpcOs *os) {
    serve(os, LIST, OUT_STATUS);
}

static void punch(CpcOs *os) {
    serve(os, PUNCH, OUT);
}

static void reader(CpcOs *os) {
    serve(os, READER, IN);
}

static void batch_status(CpcOs *os) {
    os_jump(os, routine_for(os, READER, IN_STATUS));
}

static void batch_in(CpcOs *os) {
    os_jump(os, routine_for(os, READER, IN));
}

static void batch_out(CpcOs *os) {
    os_jump(os, routine_for(os, LIST, OUT));
}

static void answer_status(CpcOs *os, bool is_ready) {
    disc_answer(os, is_ready ? DISC_TRUE : 0, is_ready ? Z80_CARRY : Z80_ZERO);
}

static void ready(CpcOs *os) {
    answer_status(os, true);
}

static void no_input(CpcOs *os) {
    os->cpu->a = END_OF_TEXT;
}

static void no_output(CpcOs *os) {
    (void)os;
}

/* The keyboard, and the command that the boot sector has asked to be typed. */

static void set_command_buffer(CpcOs *os) {
    os_write(os, CPM_COMMAND_OUTLASTS_KEYS, os->cpu->a);
    disc_copy(os, CPM_COMMAND_LENGTH, os->cpu->hl, 1 + LONGEST_COMMAND);
}

static void key_status(CpcOs *os) {
    disc_call_entry(os, KM_READ_CHAR, STEP_KEY_PEEKED);
}

static void key_peeked(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        disc_call_entry(os, KM_CHAR_RETURN, STEP_READY);
    } else {
        answer_status(os, false);
    }
}

static void key_in(CpcOs *os) {
    disc_call_entry(os, KM_READ_CHAR, STEP_KEY_SOUGHT);
}

static void key_sought(CpcOs *os) {
    unsigned length = MIN(os_read(os, CPM_COMMAND_LENGTH), LONGEST_COMMAND);
    if (os_flag(os, Z80_CARRY)) {
        os_write(os, CPM_COMMAND_LENGTH, os_read(os, CPM_COMMAND_OUTLASTS_KEYS) ? length : 0);
    } else if (length > 0) {
        os->cpu->a = os_read(os, CPM_COMMAND);
        os_write(os, CPM_COMMAND_LENGTH, length - 1);
        disc_copy(os, CPM_COMMAND, CPM_COMMAND + 1, length - 1);
    } else {
        os_write(os, CPM_CURSOR_IS_OFF, 0);
        disc_call_entry(os, TXT_CUR_ON, os_vector(os->model, KM_WAIT_CHAR));
    }
}

/* The screen. It shows a cursor only from a wait for a key to the next character. */

static void screen_out(CpcOs *os) {
    if (!os_read(os, CPM_CURSOR_IS_OFF)) {
        os_write(os, CPM_CURSOR_IS_OFF, DISC_TRUE);
        disc_call_entry(os, TXT_CUR_OFF, STEP_SCREEN_OUT);
        return;
    }
    os->cpu->a = os->cpu->c;
    disc_call_entry(os, TXT_OUTPUT, STEP_CHARACTER_SHOWN);
}

static void character_shown(CpcOs *os) {
    if (os->cpu->c < ' ') {
        disc_call_entry(os, TXT_GET_CURSOR, STEP_CURSOR_KNOWN);
    }
}

static void cursor_known(CpcOs *os) {
    disc_call_entry(os, TXT_VALIDATE, STEP_CURSOR_CHECKED);
}

/* A terminal scrolls at once, whereas the firmware would wait for the next character. */
static void cursor_checked(CpcOs *os) {
    if (!os_flag(os, Z80_CARRY)) {
        disc_call_entry(os, TXT_PLACE_CURSOR, os_vector(os->model, TXT_REMOVE_CURSOR));
    }
}

/* The printer. */

static void printer_status(CpcOs *os) {
    disc_call_entry(os, MC_BUSY_PRINTER, STEP_PRINTER_ASKED);
}

static void printer_asked(CpcOs *os) {
    answer_status(os, !os_flag(os, Z80_CARRY));
}

static void printer_out(CpcOs *os) {
    os->cpu->a = os->cpu->c;
    disc_call_entry(os, MC_PRINT_CHAR, STEP_PRINTED);
}

static void printed(CpcOs *os) {
    if (!os_flag(os, Z80_CARRY)) {
        printer_out(os);
    }
}

void disc_install_devices(CpcOs *os) {
    static const OsRow rows[] = {
        {CPM_CONSOLE_STATUS, console_status},
        {CPM_CONSOLE_IN, console_in},
        {CPM_CONSOLE_OUT, console_out},
        {CPM_LIST, list},
        {CPM_PUNCH, punch},
        {CPM_READER, reader},
        {CPM_LIST_STATUS, list_status},
        {CPM_SET_COMMAND_BUFFER, set_command_buffer},
        {CPM_SET_SERIAL, no_output},
        {CPM_SERIAL_0_IN_STATUS, ready},
        {CPM_SERIAL_0_IN, no_input},
        {CPM_SERIAL_0_OUT_STATUS, ready},
        {CPM_SERIAL_0_OUT, no_output},
        {CPM_SERIAL_1_IN_STATUS, ready},
        {CPM_SERIAL_1_IN, no_input},
        {CPM_SERIAL_1_OUT_STATUS, ready},
        {CPM_SERIAL_1_OUT, no_output},
        {STEP_KEY_STATUS, key_status},
        {STEP_KEY_PEEKED, key_peeked},
        {STEP_KEY_IN, key_in},
        {STEP_KEY_SOUGHT, key_sought},
        {STEP_SCREEN_OUT, screen_out},
        {STEP_CHARACTER_SHOWN, character_shown},
        {STEP_CURSOR_KNOWN, cursor_known},
        {STEP_CURSOR_CHECKED, cursor_checked},
        {STEP_PRINTER_STATUS, printer_status},
        {STEP_PRINTER_ASKED, printer_asked},
        {STEP_PRINTER_OUT, printer_out},
        {STEP_PRINTED, printed},
        {STEP_READY, ready},
        {STEP_NO_INPUT, no_input},
        {STEP_NO_OUTPUT, no_output},
        {STEP_BATCH_STATUS, batch_status},
        {STEP_BATCH_IN, batch_in},
        {STEP_BATCH_OUT, batch_out},
    };
    disc_install(os, rows, COUNT_OF(rows));
}
