/* The deck's keys and motor, and blocks between it and memory. */
#include "devices/tape_deck.h"
#include "firmware/cbm/tape_parts.h"

enum { STATUS_SHORT_BLOCK = 0x04, STATUS_BAD_CHECKSUM = 0x20 };
enum { LOWEST_BUFFER = 0x0200, LEADER_UNIT = 256 };

/* A tick is longer than a jiffy, so that STOP is seen between any two blocks. */
enum { TICK_CYCLES = 22000, WINDING_TICKS = 50 };

static void run_routine(void *context, unsigned label) {
    KernalTape *tape = context;
    tape->routines[label](tape);
}

void kernal_tape_install(KernalTape *tape, const TapeEntry *entries, size_t count) {
    for (size_t i = 0; i < count; i++) {
        TapeLabel label = entries[i].label;
        tape->routines[label] = entries[i].routine;
        guest_install(tape->kernal->guest, tape_address(tape, label), run_routine, tape, label);
    }
}

void kernal_install_tape(KernalTape *tape, Kernal *kernal, const TapeLayout *layout) {
    *tape = (KernalTape){.kernal = kernal, .layout = layout};
    if (kernal->tape_deck) {
        kernal_tape_install_blocks(tape);
        kernal_tape_install_programs(tape);
        kernal_tape_install_data_files(tape);
    }
}

/* The buffer. */

bool kernal_tape_is_usable(Kernal *kernal) {
    bool usable = tape_buffer(kernal, 0) >= LOWEST_BUFFER;
    if (!usable) {
        kernal_fail(kernal, KERNAL_ILLEGAL_DEVICE);
    }
    return usable;
}

static void get_buffer(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    kernal_load_xy(kernal, tape_buffer(kernal, 0));
    kernal_compare(kernal, kernal->cpu->y, LOWEST_BUFFER >> 8);
    kernal_return(kernal, 14);
}

void kernal_tape_point_at_buffer(Kernal *kernal) {
    kernal_write16(kernal, CELL_START_ADDRESS, tape_buffer(kernal, 0));
    kernal_write16(kernal, CELL_END_ADDRESS, tape_buffer(kernal, CBM_TAPE_HEADER_SIZE));
}

static void point_at_buffer(KernalTape *tape) {
    kernal_tape_point_at_buffer(tape->kernal);
    kernal_succeed(tape->kernal, 48);
}

/* Motor and interrupts. */

static void start_motor(KernalTape *tape) {
    kernal_write(tape->kernal, CELL_MOTOR_INTERLOCK, UINT8_MAX);
    tape->layout->set_motor(tape->kernal, true);
}

static void motor_off(KernalTape *tape) {
    tape->layout->set_motor(tape->kernal, false);
    kernal_return(tape->kernal, 16);
}

static void borrow_irq_vector(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    kernal_write16(kernal, CELL_TAPE_SAVED_IRQ, kernal_read16(kernal, VECTOR_IRQ));
    kernal_write16(kernal, VECTOR_IRQ, tape_address(tape, TAPE_READ_IRQ));
}

static void finish(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    tape->layout->set_motor(kernal, false);
    tape->layout->interrupt_on_timer(kernal);
    if (kernal_read(kernal, CELL_TAPE_SAVED_IRQ + 1)) {
        kernal_write16(kernal, VECTOR_IRQ, kernal_read16(kernal, CELL_TAPE_SAVED_IRQ));
    }
}

static void finish_entry(KernalTape *tape) {
    finish(tape);
    kernal_spend(tape->kernal, 76);
    guest_jump(tape->kernal->guest, tape->layout->restart_jiffy_timer);
}

/* The block is in memory already, so a loader that chains to this handler finds it at its end. */
static void read_irq(KernalTape *tape) {
    finish(tape);
    kernal_jump(tape->kernal, LABEL_INTERRUPT_EXIT);
}

static void end_transfer(Kernal *kernal, bool stopped) {
    kernal_write(kernal, CELL_TAPE_SAVED_IRQ + 1, 0);
    kernal_load_a(kernal, 0);
    kernal_set_carry(kernal, stopped);
    kernal_return(kernal, 20);
}

static bool stop_is_pressed(const KernalTape *tape) {
    return guest6502_flag(tape->kernal->guest, M6502_ZERO);
}

/* After a call of STOP: true if the operation has been broken off. */
static bool was_stopped(KernalTape *tape) {
    if (!stop_is_pressed(tape)) {
        return false;
    }
    finish(tape);
    end_transfer(tape->kernal, true);
    return true;
}

static void check_stop(KernalTape *tape) {
    tape_call_address(tape, KERNAL_STOP, TAPE_STOP_CHECKED);
}

static void stop_checked(KernalTape *tape) {
    if (stop_is_pressed(tape)) {
        guest_pop16(tape->kernal->guest);
    }
    if (!was_stopped(tape)) {
        kernal_succeed(tape->kernal, 17);
    }
}

/* Keys. */

static void return_key_state(KernalTape *tape, bool down) {
    guest6502_set_flag(tape->kernal->guest, M6502_ZERO, down);
    kernal_succeed(tape->kernal, 20);
}

static void sense(KernalTape *tape) {
    return_key_state(tape, tape->layout->key_is_down(tape->kernal));
}

static void await_key(KernalTape *tape, uint8_t message) {
    if (tape->layout->key_is_down(tape->kernal)) {
        return_key_state(tape, true);
    } else {
        tape->kernal->cpu->y = message;
        tape_call_kernal(tape, LABEL_MESSAGE, TAPE_KEY_WAIT);
    }
}

static void await_play(KernalTape *tape) {
    await_key(tape, MESSAGE_PRESS_PLAY);
}

static void await_record(KernalTape *tape) {
    await_key(tape, MESSAGE_PRESS_RECORD);
}

static void key_wait(KernalTape *tape) {
    guest_spend(tape->kernal->guest, 50);
    tape_call_address(tape, KERNAL_STOP, TAPE_KEY_STOP_CHECKED);
}

static void key_stop_checked(KernalTape *tape) {
    if (was_stopped(tape)) {
        return;
    }
    if (tape->layout->key_is_down(tape->kernal)) {
        tape->kernal->cpu->y = MESSAGE_OK;
        kernal_jump(tape->kernal, LABEL_MESSAGE);
    } else {
        key_wait(tape);
    }
}

/* Reading. */

static size_t block_size(Kernal *kernal) {
    uint16_t start = kernal_read16(kernal, CELL_START_ADDRESS);
    uint16_t end = kernal_read16(kernal, CELL_END_ADDRESS);
    return end > start ? (size_t)(end - start) : 0;
}

static void read_block(KernalTape *tape) {
    tape_call(tape, TAPE_AWAIT_PLAY, TAPE_SEARCH_BEGIN);
}

static void read_buffer(KernalTape *tape) {
    kernal_write(tape->kernal, CELL_STATUS, 0);
    kernal_write(tape->kernal, CELL_VERIFYING, 0);
    kernal_tape_point_at_buffer(tape->kernal);
    read_block(tape);
}

static void search_on(KernalTape *tape) {
    guest_spend(tape->kernal->guest, TICK_CYCLES);
    tape_call_address(tape, KERNAL_STOP, TAPE_SEARCH_STOP_CHECKED);
}

static void search_begin(KernalTape *tape) {
    if (!tape_call_failed(tape)) {
        kernal_write(tape->kernal, CELL_TAPE_WINDING, 0);
        start_motor(tape);
        kernal_enable_irq(tape->kernal);
        search_on(tape);
    }
}

/* The original takes the byte after those it wants for the checksum, so a block of another size
 * fails that. */
static void store_block(Kernal *kernal, const CbmTapeBlock *block) {
    unsigned start = kernal_read16(kernal, CELL_START_ADDRESS);
    size_t wanted = block_size(kernal);
    unsigned size = (unsigned)MIN(wanted, block->data.size);
    bool verifying = kernal_read(kernal, CELL_VERIFYING);
    bool mismatch = block->unreadable;
    for (unsigned i = 0; i < size; i++) {
        if (verifying) {
            mismatch |= kernal_read(kernal, start + i) != block->data.data[i];
        } else {
            kernal_write(kernal, start + i, block->data.data[i]);
        }
    }
    unsigned status =
        (mismatch ? STATUS_MISMATCH : 0U) |
        (block->bad_checksum || block->data.size != wanted ? STATUS_BAD_CHECKSUM : 0U) |
        (block->data.size < wanted ? STATUS_SHORT_BLOCK : 0U);
    kernal_change_bits(kernal, CELL_STATUS, status, true);
    kernal_write16(kernal, CELL_TRANSFER_POINTER, start + size);
}

static void search_stop_checked(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (was_stopped(tape)) {
        return;
    }
    if (kernal_read(kernal, CELL_TAPE_WINDING) && kernal_add(kernal, CELL_TAPE_WINDING, -1)) {
        search_on(tape);
        return;
    }
    TapeDeck *deck = kernal->tape_deck;
    TapeCursor cursor = deck->cursor;
    CbmTapeBlock block = {0};
    if (cbm_tape_read_block(&deck->tape, &cursor, &block)) {
        tape_deck_wind(deck, cursor);
        borrow_irq_vector(tape);
        tape->layout->interrupt_on_tape(kernal);
        store_block(kernal, &block);
        tape_call_address(tape, KERNAL_STOP, TAPE_READ_STOP_CHECKED);
    } else {
        tape_deck_wind(deck, (TapeCursor){0});
        kernal_write(kernal, CELL_TAPE_WINDING, WINDING_TICKS);
        search_on(tape);
    }
    ab_buffer_free(&block.data);
}

/* A block that has put its own handler into the IRQ vector gets the tape's interrupts, until the
 * saved vector is back. */
static void read_stop_checked(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (was_stopped(tape)) {
        return;
    }
    if (kernal_read16(kernal, VECTOR_IRQ) >= tape->layout->rom_start) {
        finish(tape);
        end_transfer(kernal, false);
    } else if (kernal_read(kernal, VECTOR_IRQ + 1) ==
               kernal_read(kernal, CELL_TAPE_SAVED_IRQ + 1)) {
        end_transfer(kernal, false);
    } else {
        guest_spend(kernal->guest, 50);
        tape_call_address(tape, KERNAL_STOP, TAPE_READ_STOP_CHECKED);
    }
}

void kernal_tape_skip_block(Kernal *kernal, size_t size) {
    TapeDeck *deck = kernal->tape_deck;
    TapeCursor cursor = deck->cursor;
    CbmTapeBlock block = {0};
    if (cbm_tape_read_block(&deck->tape, &cursor, &block) && block.data.size == size) {
        tape_deck_wind(deck, cursor);
    }
    ab_buffer_free(&block.data);
}

/* Writing. */

void kernal_tape_set_leader(Kernal *kernal, unsigned waves) {
    kernal_write(kernal, CELL_TAPE_LEADER, waves / LEADER_UNIT - 1);
}

static void write_after_leader(KernalTape *tape) {
    tape_call(tape, TAPE_AWAIT_RECORD, TAPE_WRITE_NOW);
}

static void write_block(KernalTape *tape) {
    kernal_tape_set_leader(tape->kernal, CBM_TAPE_SHORT_LEADER);
    write_after_leader(tape);
}

static void write_buffer(KernalTape *tape) {
    kernal_tape_point_at_buffer(tape->kernal);
    write_block(tape);
}

/* A block that spans the IRQ vector holds the read handler there, and so survives being loaded. */
static void write_now(KernalTape *tape) {
    Kernal *kernal = tape->kernal;
    if (tape_call_failed(tape)) {
        return;
    }
    start_motor(tape);
    borrow_irq_vector(tape);
    ab_buffer data = {0};
    unsigned start = kernal_read16(kernal, CELL_START_ADDRESS);
    size_t size = block_size(kernal);
    for (unsigned i = 0; i < size; i++) {
        buffer_append_byte(&data, kernal_read(kernal, start + i));
    }
    Tape signal = {0};
    unsigned leader = (kernal_read(kernal, CELL_TAPE_LEADER) + 1U) * LEADER_UNIT;
    cbm_tape_write_block(&signal, ab_buffer_bytes(&data), leader);
    tape_deck_record(kernal->tape_deck, &signal, leader);
    tape_free(&signal);
    ab_buffer_free(&data);
    finish(tape);
    kernal_enable_irq(kernal);
    guest_spend(kernal->guest, TICK_CYCLES);
    end_transfer(kernal, false);
}

void kernal_tape_install_blocks(KernalTape *tape) {
    static const TapeEntry entries[] = {
        {TAPE_GET_BUFFER, get_buffer},
        {TAPE_POINT_AT_BUFFER, point_at_buffer},
        {TAPE_MOTOR_OFF, motor_off},
        {TAPE_FINISH, finish_entry},
        {TAPE_READ_IRQ, read_irq},
        {TAPE_CHECK_STOP, check_stop},
        {TAPE_STOP_CHECKED, stop_checked},
        {TAPE_SENSE, sense},
        {TAPE_AWAIT_PLAY, await_play},
        {TAPE_AWAIT_RECORD, await_record},
        {TAPE_KEY_WAIT, key_wait},
        {TAPE_KEY_STOP_CHECKED, key_stop_checked},
        {TAPE_READ_BUFFER, read_buffer},
        {TAPE_READ_BLOCK, read_block},
        {TAPE_SEARCH_BEGIN, search_begin},
        {TAPE_SEARCH_STOP_CHECKED, search_stop_checked},
        {TAPE_READ_STOP_CHECKED, read_stop_checked},
        {TAPE_WRITE_BUFFER, write_buffer},
        {TAPE_WRITE_BLOCK, write_block},
        {TAPE_WRITE_AFTER_LEADER, write_after_leader},
        {TAPE_WRITE_NOW, write_now},
    };
    kernal_tape_install(tape, entries, COUNT_OF(entries));
}
