/* Data files on tape. They pass through the buffer, 191 bytes a block, and end with a zero byte. */
#include "firmware/cbm/tape_parts.h"

/* Secondary addresses. */
enum { CHANNEL_MASK = 0x0F, CHANNEL_READ = 0, CHANNEL_WRITE_END_MARK = 2 };

static unsigned channel(Kernal *kernal) {
    return kernal_read(kernal, CELL_SECONDARY_ADDRESS) & CHANNEL_MASK;
}

static unsigned byte_at_index(Kernal *kernal) {
    return tape_buffer(kernal, kernal_read(kernal, CELL_TAPE_INDEX));
}

/* False at the end of the buffer. */
static bool advance_index(Kernal *kernal) {
    return kernal_add(kernal, CELL_TAPE_INDEX, 1) != CBM_TAPE_HEADER_SIZE;
}

static void advance_index_entry(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    kernal->cpu->y = kernal_add(kernal, CELL_TAPE_INDEX, 1);
    kernal_compare(kernal, kernal->cpu->y, CBM_TAPE_HEADER_SIZE);
    kernal_return(kernal, 36);
}

static void begin_data_block(Kernal *kernal) {
    kernal_write(kernal, tape_buffer(kernal, CBM_TAPE_TYPE), CBM_TAPE_DATA_BLOCK);
    kernal_write(kernal, CELL_TAPE_INDEX, 0);
}

/* Opening and closing. */

static void open_file(KernalTape *tape) {
    if (kernal_tape_is_usable(tape->kernal)) {
        bool reads = channel(tape->kernal) == CHANNEL_READ;
        tape_call(tape, reads ? TAPE_AWAIT_PLAY : TAPE_AWAIT_RECORD, TAPE_OPEN_KEY_DOWN);
    }
}

static void open_key_down(KernalTape *tape) {
    if (tape_call_failed(tape)) {
        return;
    }
    if (channel(tape->kernal) == CHANNEL_READ) {
        tape_call_kernal(tape, LABEL_PRINT_SEARCHING, TAPE_OPEN_SEARCH);
    } else {
        tape->kernal->cpu->a = CBM_TAPE_DATA_FILE;
        tape_call(tape, TAPE_WRITE_HEADER, TAPE_OPEN_DONE);
    }
}

static void open_search(KernalTape *tape) {
    tape_call(tape, TAPE_FIND_NAMED, TAPE_OPEN_DONE);
}

/* For reading, the header stays in the buffer until the first byte is asked for. */
static void open_done(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (tape_call_failed(tape)) {
        return;
    }
    if (channel(kernal) == CHANNEL_READ) {
        kernal_write(kernal, CELL_TAPE_INDEX, CBM_TAPE_HEADER_SIZE - 1);
    } else {
        begin_data_block(kernal);
    }
    kernal_succeed(kernal, 25);
}

static void close_file(KernalTape *tape) {
    if (channel(tape->kernal) == CHANNEL_READ) {
        kernal_succeed(tape->kernal, 20);
    } else {
        tape->kernal->cpu->a = 0;
        tape_call(tape, TAPE_CHROUT, TAPE_CLOSE_FLUSH);
    }
}

static void close_flush(KernalTape *tape) {
    if (!tape_call_failed(tape)) {
        tape_call(tape, TAPE_WRITE_BUFFER, TAPE_CLOSE_END_MARK);
    }
}

static void close_end_mark(KernalTape *tape) {
    if (tape_call_failed(tape)) {
        return;
    }
    if (channel(tape->kernal) == CHANNEL_WRITE_END_MARK) {
        tape->kernal->cpu->a = CBM_TAPE_END_MARK;
        tape_jump(tape, TAPE_WRITE_HEADER);
    } else {
        kernal_succeed(tape->kernal, 14);
    }
}

static void select_channel(Kernal *kernal, bool allowed, unsigned cell, KernalError error) {
    if (allowed) {
        kernal_write(kernal, cell, DEVICE_TAPE);
        kernal_succeed(kernal, 35);
    } else {
        kernal_fail(kernal, error);
    }
}

static void select_input(KernalTape *tape) {
    select_channel(tape->kernal, channel(tape->kernal) == CHANNEL_READ, CELL_INPUT_DEVICE,
                   KERNAL_NOT_INPUT_FILE);
}

static void select_output(KernalTape *tape) {
    select_channel(tape->kernal, channel(tape->kernal) != CHANNEL_READ, CELL_OUTPUT_DEVICE,
                   KERNAL_NOT_OUTPUT_FILE);
}

/* Bytes. */

static void next_byte(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (advance_index(kernal)) {
        kernal_load_a(kernal, kernal_read(kernal, byte_at_index(kernal)));
        kernal_succeed(kernal, 58);
    } else {
        tape_call(tape, TAPE_READ_BUFFER, TAPE_BUFFER_FILLED);
    }
}

static void buffer_filled(KernalTape *tape) {
    if (!tape_call_failed(tape)) {
        kernal_write(tape->kernal, CELL_TAPE_INDEX, 0);
        next_byte(tape);
    }
}

static void chrin(KernalTape *tape) {
    guest_push16(tape->kernal->guest, kernal_xy(tape->kernal));
    tape_call(tape, TAPE_NEXT_BYTE, TAPE_CHRIN_LOOK_AHEAD);
}

/* Ends CHRIN or CHROUT, whose X and Y are on the stack. After STOP it returns 0 instead. */
static void return_byte(Kernal *kernal, uint8_t byte) {
    kernal_load_xy(kernal, guest_pop16(kernal->guest));
    kernal_load_a(kernal, kernal_carry(kernal) ? 0 : byte);
    kernal_return(kernal, 40);
}

static void chrin_look_ahead(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (kernal_carry(kernal)) {
        return_byte(kernal, 0);
    } else {
        guest_push(kernal->guest, kernal->cpu->a);
        tape_call(tape, TAPE_NEXT_BYTE, TAPE_CHRIN_DONE);
    }
}

static void chrin_done(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (!kernal_carry(kernal)) {
        kernal_change_bits(kernal, CELL_STATUS, kernal->cpu->a ? 0 : STATUS_END_OF_FILE, true);
        kernal_add(kernal, CELL_TAPE_INDEX, -1);
    }
    return_byte(kernal, guest_pop(kernal->guest));
}

static void chrout(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (advance_index(kernal)) {
        kernal_write(kernal, byte_at_index(kernal), kernal->cpu->a);
        kernal_succeed(kernal, 100);
    } else {
        guest_push16(kernal->guest, kernal_xy(kernal));
        guest_push(kernal->guest, kernal->cpu->a);
        tape_call(tape, TAPE_WRITE_BUFFER, TAPE_CHROUT_FLUSHED);
    }
}

static void chrout_flushed(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    uint8_t byte = guest_pop(kernal->guest);
    if (!kernal_carry(kernal)) {
        begin_data_block(kernal);
        advance_index(kernal);
        kernal_write(kernal, byte_at_index(kernal), byte);
    }
    return_byte(kernal, byte);
}

void kernal_tape_install_data_files(KernalTape *tape) {
    static const TapeEntry entries[] = {
        {TAPE_ADVANCE_INDEX, advance_index_entry},
        {TAPE_OPEN, open_file},
        {TAPE_OPEN_KEY_DOWN, open_key_down},
        {TAPE_OPEN_SEARCH, open_search},
        {TAPE_OPEN_DONE, open_done},
        {TAPE_CLOSE, close_file},
        {TAPE_CLOSE_FLUSH, close_flush},
        {TAPE_CLOSE_END_MARK, close_end_mark},
        {TAPE_SELECT_INPUT, select_input},
        {TAPE_SELECT_OUTPUT, select_output},
        {TAPE_NEXT_BYTE, next_byte},
        {TAPE_BUFFER_FILLED, buffer_filled},
        {TAPE_CHRIN, chrin},
        {TAPE_CHRIN_LOOK_AHEAD, chrin_look_ahead},
        {TAPE_CHRIN_DONE, chrin_done},
        {TAPE_CHROUT, chrout},
        {TAPE_CHROUT_FLUSHED, chrout_flushed},
    };
    kernal_tape_install(tape, entries, COUNT_OF(entries));

    KernalDevice *device = &tape->kernal->tape;
    device->open = tape_address(tape, TAPE_OPEN);
    device->close = tape_address(tape, TAPE_CLOSE);
    device->select_input = tape_address(tape, TAPE_SELECT_INPUT);
    device->select_output = tape_address(tape, TAPE_SELECT_OUTPUT);
    device->get = device->read = tape_address(tape, TAPE_CHRIN);
    device->write = tape_address(tape, TAPE_CHROUT);
}
