/* The KERNAL's own messages, and the way out of a call that fails. All text goes through CHROUT's
 * vector, with the place in it kept in Y. */
#include "firmware/cbm/parts.h"

enum { LAST_CHARACTER = 0x80, ERROR_ENTRY_SPACING = 3, COST_CHARACTER = 25 };

/* Their offsets are the MESSAGE_ constants. */
static const char *const messages[] = {
    "\rI/O ERROR #",
    "\rSEARCHING ",
    "FOR ",
    "\rPRESS PLAY ON TAPE",
    "PRESS RECORD & PLAY ON TAPE",
    "\rLOADING",
    "\rSAVING ",
    "\rVERIFYING",
    "\rFOUND ",
    "\rOK\r",
};

static bool shows(Kernal *kernal, unsigned kind) {
    return kernal_read(kernal, CELL_MESSAGE_MODE) & kind;
}

static void message(Kernal *kernal) {
    uint8_t byte = kernal_read(kernal, kernal_address(kernal, LABEL_MESSAGES) + kernal->cpu->y);
    guest_push(kernal->guest, byte);
    kernal->cpu->a = byte & (uint8_t)~LAST_CHARACTER;
    kernal_spend(kernal, COST_CHARACTER);
    kernal_call(kernal, KERNAL_CHROUT, LABEL_MESSAGE_NEXT);
}

static void message_next(Kernal *kernal) {
    kernal->cpu->y++;
    if (guest_pop(kernal->guest) & LAST_CHARACTER) {
        kernal_succeed(kernal, 8);
    } else {
        message(kernal);
    }
}

static void progress(Kernal *kernal) {
    if (shows(kernal, MESSAGES_PROGRESS)) {
        message(kernal);
    } else {
        kernal_succeed(kernal, 14);
    }
}

static void print_rest_of_name(Kernal *kernal) {
    if (kernal->cpu->y == kernal_read(kernal, CELL_NAME_LENGTH)) {
        kernal_return(kernal, 10);
        return;
    }
    kernal->cpu->a = kernal_read(kernal, kernal_read16(kernal, CELL_NAME) + kernal->cpu->y++);
    kernal_spend(kernal, 19);
    kernal_call(kernal, KERNAL_CHROUT, LABEL_NAME_NEXT);
}

static void print_name(Kernal *kernal) {
    kernal->cpu->y = 0;
    print_rest_of_name(kernal);
}

static void message_if(Kernal *kernal, bool wanted, uint8_t offset, KernalLabel then) {
    if (wanted) {
        kernal->cpu->y = offset;
        kernal_call_label(kernal, LABEL_MESSAGE, then);
    } else {
        kernal_return(kernal, 12);
    }
}

static void print_searching(Kernal *kernal) {
    message_if(kernal, shows(kernal, MESSAGES_PROGRESS), MESSAGE_SEARCHING, LABEL_SEARCHING_FOR);
}

static void searching_for(Kernal *kernal) {
    message_if(kernal, kernal_read(kernal, CELL_NAME_LENGTH), MESSAGE_FOR, LABEL_PRINT_NAME);
}

static void print_saving(Kernal *kernal) {
    message_if(kernal, shows(kernal, MESSAGES_PROGRESS), MESSAGE_SAVING, LABEL_PRINT_NAME);
}

static void print_loading(Kernal *kernal) {
    kernal->cpu->y = kernal_read(kernal, CELL_VERIFYING) ? MESSAGE_VERIFYING : MESSAGE_LOADING;
    progress(kernal);
}

static void error(Kernal *kernal) {
    guest_push(kernal->guest, kernal->cpu->a);
    kernal_spend(kernal, 15);
    kernal_call(kernal, KERNAL_CLRCHN, LABEL_ERROR_REPORT);
}

static void numbered_error(Kernal *kernal) {
    int offset = kernal->cpu->pc - kernal_address(kernal, LABEL_NUMBERED_ERRORS);
    kernal_fail(kernal, (KernalError)(KERNAL_TOO_MANY_FILES + offset / ERROR_ENTRY_SPACING));
}

static void error_return(Kernal *kernal) {
    kernal_load_a(kernal, guest_pop(kernal->guest));
    kernal_set_carry(kernal, true);
    kernal_return(kernal, 35);
}

static void error_report(Kernal *kernal) {
    kernal->cpu->y = MESSAGE_IO_ERROR;
    if (shows(kernal, MESSAGES_ERRORS)) {
        kernal_call_label(kernal, LABEL_MESSAGE, LABEL_ERROR_NUMBER);
    } else {
        error_return(kernal);
    }
}

static void error_number(Kernal *kernal) {
    uint8_t number = guest_pop(kernal->guest);
    guest_push(kernal->guest, number);
    kernal->cpu->a = number | '0';
    kernal_call(kernal, KERNAL_CHROUT, LABEL_ERROR_RETURN);
}

static void setmsg(Kernal *kernal) {
    kernal_write(kernal, CELL_MESSAGE_MODE, kernal->cpu->a);
    kernal_load_a(kernal, kernal_read(kernal, CELL_STATUS));
    kernal_return(kernal, 18);
}

void kernal_install_messages(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_MESSAGE, message},
        {LABEL_MESSAGE_NEXT, message_next},
        {LABEL_PROGRESS, progress},
        {LABEL_PRINT_NAME, print_name},
        {LABEL_NAME_NEXT, print_rest_of_name},
        {LABEL_PRINT_SEARCHING, print_searching},
        {LABEL_SEARCHING_FOR, searching_for},
        {LABEL_PRINT_SAVING, print_saving},
        {LABEL_PRINT_LOADING, print_loading},
        {LABEL_ERROR, error},
        {LABEL_ERROR_REPORT, error_report},
        {LABEL_ERROR_NUMBER, error_number},
        {LABEL_ERROR_RETURN, error_return},
        {LABEL_SETMSG, setmsg},
    };
    kernal_install(kernal, entries, COUNT_OF(entries));

    unsigned address = kernal_address(kernal, LABEL_NUMBERED_ERRORS);
    for (unsigned number = KERNAL_TOO_MANY_FILES; number <= KERNAL_ILLEGAL_DEVICE; number++) {
        kernal_install_at(kernal, (uint16_t)address, numbered_error);
        address += ERROR_ENTRY_SPACING;
    }

    address = kernal_address(kernal, LABEL_MESSAGES);
    for (size_t i = 0; i < COUNT_OF(messages); i++) {
        for (const char *text = messages[i]; *text; text++) {
            kernal_place_byte(kernal, address++, (uint8_t)*text | (text[1] ? 0U : LAST_CHARACTER));
        }
    }
}
