/* What the KERNAL's tape routines share: blocks, headers and programs, and data files. */
#ifndef FIRMWARE_CBM_TAPE_PARTS_H
#define FIRMWARE_CBM_TAPE_PARTS_H

#include "firmware/cbm/parts.h"
#include "firmware/cbm/tape.h"
#include "media/cbm_tape.h"

enum {
    CELL_TAPE_WINDING = 0xA5,     /* CNTDN: ticks until the tape is back at its start */
    CELL_TAPE_INDEX = 0xA6,       /* BUFPT: the buffer's byte that was used last */
    CELL_TAPE_LEADER = 0xAB,      /* SHCNH: in units of 256 waves, less one */
    CELL_TAPE_SAVED_IRQ = 0x029F, /* IRQTMP: its high byte is 0 between blocks */
};

typedef struct TapeEntry {
    TapeLabel label;
    TapeRoutine *routine;
} TapeEntry;

void kernal_tape_install(KernalTape *tape, const TapeEntry *entries, size_t count);
void kernal_tape_install_blocks(KernalTape *tape);
void kernal_tape_install_programs(KernalTape *tape);
void kernal_tape_install_data_files(KernalTape *tape);

/* Makes the buffer the block to read or write. */
void kernal_tape_point_at_buffer(Kernal *kernal);
void kernal_tape_set_leader(Kernal *kernal, unsigned waves);
/* Winds past the next block if it has this size. */
void kernal_tape_skip_block(Kernal *kernal, size_t size);
/* False if the call has been failed, since the buffer lies too low. */
bool kernal_tape_is_usable(Kernal *kernal);

static inline uint16_t tape_address(const KernalTape *tape, TapeLabel label) {
    const TapeLayout *layout = tape->layout;
    return label < TAPE_FIRST_PRIVATE
               ? layout->addresses[label]
               : (uint16_t)(layout->first_private_address + label - TAPE_FIRST_PRIVATE);
}

static inline void tape_jump(KernalTape *tape, TapeLabel label) {
    guest_jump(tape->kernal->guest, tape_address(tape, label));
}

static inline void tape_call_address(KernalTape *tape, uint16_t address, TapeLabel resume) {
    guest_call(tape->kernal->guest, address, tape_address(tape, resume));
}

static inline void tape_call(KernalTape *tape, TapeLabel routine, TapeLabel resume) {
    tape_call_address(tape, tape_address(tape, routine), resume);
}

static inline void tape_call_kernal(KernalTape *tape, KernalLabel routine, TapeLabel resume) {
    tape_call_address(tape, kernal_address(tape->kernal, routine), resume);
}

/* After a call: if it set carry, passes that on to our own caller and is true. */
static inline bool tape_call_failed(KernalTape *tape) {
    bool failed = kernal_carry(tape->kernal);
    if (failed) {
        kernal_return(tape->kernal, 9);
    }
    return failed;
}

/* The address of a byte in the buffer. */
static inline unsigned tape_buffer(Kernal *kernal, unsigned offset) {
    return kernal_read16(kernal, CELL_TAPE_BUFFER) + offset;
}

#endif
