/* Tape headers, and LOAD, VERIFY and SAVE. */
#include "firmware/cbm/tape_parts.h"

enum { SHOWN_NAME_END = CBM_TAPE_NAME + 16 };

/* Bits of SAVE's secondary address. */
enum { SAVE_FIXED = 1, SAVE_END_MARK = 2 };

static uint8_t header_type(Kernal *kernal) {
    return kernal_read(kernal, tape_buffer(kernal, CBM_TAPE_TYPE));
}

static uint16_t header_start(Kernal *kernal) {
    return kernal_read16(kernal, tape_buffer(kernal, CBM_TAPE_START));
}

static uint16_t program_size(Kernal *kernal) {
    return (uint16_t)(kernal_read16(kernal, tape_buffer(kernal, CBM_TAPE_END)) -
                      header_start(kernal));
}

static uint8_t name_byte(Kernal *kernal, unsigned index) {
    return kernal_read(kernal, kernal_read16(kernal, CELL_NAME) + index);
}

/* Finding a header. */

/* The body of a program that was passed over might start like a header. */
static void find_header(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (cbm_tape_is_program(header_type(kernal)) && program_size(kernal) != CBM_TAPE_HEADER_SIZE) {
        kernal_tape_skip_block(kernal, program_size(kernal));
    }
    guest_push(kernal->guest, kernal_read(kernal, CELL_VERIFYING));
    tape_call(tape, TAPE_READ_BUFFER, TAPE_HEADER_READ);
}

static void return_header(Kernal *kernal) {
    kernal->cpu->x = guest6502_test(kernal->guest, header_type(kernal));
    kernal_succeed(kernal, 10);
}

/* BASIC takes the end mark's type for an error number: DEVICE NOT PRESENT. */
static void header_read(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    kernal_write(kernal, CELL_VERIFYING, guest_pop(kernal->guest));
    if (tape_call_failed(tape)) {
        return;
    }
    uint8_t type = header_type(kernal);
    if (type == CBM_TAPE_END_MARK) {
        kernal->cpu->a = type;
        kernal_compare(kernal, type, CBM_TAPE_END_MARK);
        kernal_return(kernal, 25);
    } else if (!cbm_tape_is_header(type)) {
        find_header(tape);
    } else if (kernal_read(kernal, CELL_MESSAGE_MODE) & MESSAGES_PROGRESS) {
        guest_push(kernal->guest, CBM_TAPE_NAME);
        kernal->cpu->y = MESSAGE_FOUND;
        tape_call_kernal(tape, LABEL_MESSAGE, TAPE_FOUND_NAME);
    } else {
        return_header(kernal);
    }
}

/* The place in the name is on the stack. */
static void found_name(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    uint8_t offset = guest_pop(kernal->guest);
    if (offset >= SHOWN_NAME_END) {
        return_header(kernal);
        return;
    }
    guest_push(kernal->guest, (uint8_t)(offset + 1));
    kernal->cpu->a = kernal_read(kernal, tape_buffer(kernal, offset));
    kernal_spend(kernal, 18);
    tape_call_address(tape, KERNAL_CHROUT, TAPE_FOUND_NAME);
}

static void find_named(KernalTape *tape) {
    tape_call(tape, TAPE_FIND_HEADER, TAPE_HEADER_FOUND);
}

static void header_found(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (tape_call_failed(tape)) {
        return;
    }
    for (unsigned i = 0; i < kernal_read(kernal, CELL_NAME_LENGTH); i++) {
        if (name_byte(kernal, i) != kernal_read(kernal, tape_buffer(kernal, CBM_TAPE_NAME + i))) {
            find_named(tape);
            return;
        }
    }
    return_header(kernal);
}

/* Writing a header. */

static void write_header(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    uint16_t start = kernal_read16(kernal, CELL_START_ADDRESS);
    uint16_t end = kernal_read16(kernal, CELL_END_ADDRESS);
    uint8_t name[UINT8_MAX];
    uint8_t length = kernal_read(kernal, CELL_NAME_LENGTH);
    for (unsigned i = 0; i < length; i++) {
        name[i] = name_byte(kernal, i);
    }
    uint8_t header[CBM_TAPE_HEADER_SIZE];
    cbm_tape_make_header(header, (CbmTapeType)kernal->cpu->a, start, end, (ab_bytes){name, length});
    for (unsigned i = 0; i < sizeof header; i++) {
        kernal_write(kernal, tape_buffer(kernal, i), header[i]);
    }
    guest_push16(kernal->guest, start);
    guest_push16(kernal->guest, end);
    kernal_tape_point_at_buffer(kernal);
    kernal_tape_set_leader(kernal, CBM_TAPE_LONG_LEADER);
    tape_call(tape, TAPE_WRITE_AFTER_LEADER, TAPE_HEADER_WRITTEN);
}

static void header_written(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    kernal_write16(kernal, CELL_END_ADDRESS, guest_pop16(kernal->guest));
    kernal_write16(kernal, CELL_START_ADDRESS, guest_pop16(kernal->guest));
    kernal_return(kernal, 38);
}

/* LOAD and VERIFY. */

static void load(KernalTape *tape) {
    if (kernal_tape_is_usable(tape->kernal)) {
        tape_call(tape, TAPE_AWAIT_PLAY, TAPE_LOAD_KEY_DOWN);
    }
}

static void load_key_down(KernalTape *tape) {
    if (!tape_call_failed(tape)) {
        tape_call_kernal(tape, LABEL_PRINT_SEARCHING, TAPE_LOAD_SEARCH);
    }
}

static void load_search(KernalTape *tape) {
    tape_call(tape, TAPE_FIND_NAMED, TAPE_LOAD_FOUND);
}

/* With carry clear, as after SYS, the original comes out one byte short; programs allow for it. */
static void load_moved(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    unsigned start = kernal_read16(kernal, CELL_LOAD_ADDRESS);
    kernal_write16(kernal, CELL_END_ADDRESS, start + program_size(kernal) - !kernal_carry(kernal));
    kernal_write16(kernal, CELL_START_ADDRESS, start);
    tape_call_kernal(tape, LABEL_PRINT_LOADING, TAPE_LOAD_BODY);
}

static void load_fixed(KernalTape *tape) {
    kernal_write16(tape->kernal, CELL_LOAD_ADDRESS, header_start(tape->kernal));
    load_moved(tape);
}

/* BASIC takes the status of an unreadable header for an error number: OUT OF MEMORY. */
static void load_found(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (tape_call_failed(tape)) {
        return;
    }
    uint8_t type = header_type(kernal);
    kernal_set_carry(kernal, true);
    if (kernal_read(kernal, CELL_STATUS) & STATUS_MISMATCH) {
        kernal_load_a(kernal, STATUS_MISMATCH);
        kernal_return(kernal, 16);
    } else if (!cbm_tape_is_program(type)) {
        load_search(tape);
    } else if (type == CBM_TAPE_FIXED_PROGRAM || kernal_read(kernal, CELL_SECONDARY_ADDRESS)) {
        load_fixed(tape);
    } else {
        load_moved(tape);
    }
}

static void load_body(KernalTape *tape) {
    tape_call(tape, TAPE_READ_BLOCK, TAPE_LOAD_BODY_READ);
}

static void load_body_read(KernalTape *tape) {
    if (!tape_call_failed(tape)) {
        kernal_jump(tape->kernal, LABEL_LOAD_DONE);
    }
}

/* SAVE. */

static void save(KernalTape *tape) {
    if (kernal_tape_is_usable(tape->kernal)) {
        tape_call(tape, TAPE_AWAIT_RECORD, TAPE_SAVE_KEY_DOWN);
    }
}

static void save_key_down(KernalTape *tape) {
    if (!tape_call_failed(tape)) {
        tape_call_kernal(tape, LABEL_PRINT_SAVING, TAPE_SAVE_HEADER);
    }
}

static void save_header(KernalTape *tape) {
    bool fixed = kernal_read(tape->kernal, CELL_SECONDARY_ADDRESS) & SAVE_FIXED;
    tape->kernal->cpu->a = fixed ? CBM_TAPE_FIXED_PROGRAM : CBM_TAPE_MOVABLE_PROGRAM;
    tape_call(tape, TAPE_WRITE_HEADER, TAPE_SAVE_BODY);
}

static void save_body(KernalTape *tape) {
    if (!tape_call_failed(tape)) {
        tape_call(tape, TAPE_WRITE_BLOCK, TAPE_SAVE_END_MARK);
    }
}

static void save_end_mark(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (tape_call_failed(tape)) {
        return;
    }
    if (kernal_read(kernal, CELL_SECONDARY_ADDRESS) & SAVE_END_MARK) {
        kernal->cpu->a = CBM_TAPE_END_MARK;
        write_header(tape);
    } else {
        kernal_succeed(kernal, 16);
    }
}

void kernal_tape_install_programs(KernalTape *tape) {
    static const TapeEntry entries[] = {
        {TAPE_FIND_HEADER, find_header},       {TAPE_HEADER_READ, header_read},
        {TAPE_FOUND_NAME, found_name},         {TAPE_FIND_NAMED, find_named},
        {TAPE_HEADER_FOUND, header_found},     {TAPE_WRITE_HEADER, write_header},
        {TAPE_HEADER_WRITTEN, header_written}, {TAPE_LOAD, load},
        {TAPE_LOAD_KEY_DOWN, load_key_down},   {TAPE_LOAD_SEARCH, load_search},
        {TAPE_LOAD_FOUND, load_found},         {TAPE_LOAD_FIXED, load_fixed},
        {TAPE_LOAD_MOVED, load_moved},         {TAPE_LOAD_BODY, load_body},
        {TAPE_LOAD_BODY_READ, load_body_read}, {TAPE_SAVE, save},
        {TAPE_SAVE_KEY_DOWN, save_key_down},   {TAPE_SAVE_HEADER, save_header},
        {TAPE_SAVE_BODY, save_body},           {TAPE_SAVE_END_MARK, save_end_mark},
    };
    kernal_tape_install(tape, entries, COUNT_OF(entries));
    tape->kernal->tape.load = tape_address(tape, TAPE_LOAD);
    tape->kernal->tape.save = tape_address(tape, TAPE_SAVE);
}
