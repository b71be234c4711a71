/* The KERNAL's device 1, the tape.
 *
 * Messages, headers, the buffer and the internal entries are the original's, but blocks pass
 * between memory and the deck whole, in a fiftieth of a second each. The tape stops right after a
 * block, where a turbo loader expects it. A block may load over the stack, the STOP vector, the IRQ
 * vector or its saved copy, and takes control as it would from the original.
 *
 * Not emulated: the interrupt routines that time single waves, and their variables. */
#ifndef FIRMWARE_CBM_TAPE_H
#define FIRMWARE_CBM_TAPE_H

#include "firmware/cbm/kernal.h"

/* Unless noted, a routine returns with carry clear, or with carry set and 0 in A after STOP. */
typedef enum TapeLabel {
    TAPE_NEXT_BYTE, /* of a data file */
    TAPE_LOAD,
    TAPE_LOAD_FIXED, /* the program whose header is in the buffer, to the address that is there */
    TAPE_LOAD_MOVED, /* the same, to CELL_LOAD_ADDRESS */
    TAPE_SAVE,
    TAPE_FIND_HEADER,  /* the type in X; at an end mark carry is set and A is 5 */
    TAPE_FIND_NAMED,   /* the same for a header whose name starts with the file name */
    TAPE_WRITE_HEADER, /* of the type in A */
    TAPE_GET_BUFFER,   /* into X and Y; carry is set if it is usable */
    TAPE_POINT_AT_BUFFER,
    TAPE_ADVANCE_INDEX, /* into Y; zero is set at the end of the buffer */
    TAPE_SENSE,         /* zero is set if a key is down */
    TAPE_AWAIT_PLAY,
    TAPE_AWAIT_RECORD,
    TAPE_READ_BUFFER,
    TAPE_READ_BLOCK, /* from CELL_START_ADDRESS up to CELL_END_ADDRESS */
    TAPE_WRITE_BUFFER,
    TAPE_WRITE_BLOCK,
    TAPE_WRITE_AFTER_LEADER, /* of the length in CELL_TAPE_LEADER */
    TAPE_CHECK_STOP,         /* after STOP it returns to its caller's caller */
    TAPE_READ_IRQ,
    TAPE_FINISH, /* stops the motor, and gives the IRQ back to the jiffy timer */
    TAPE_MOTOR_OFF,

    /* Private labels have consecutive addresses, which saved states hold: add only at the end. */
    TAPE_FIRST_PRIVATE,
    TAPE_KEY_WAIT = TAPE_FIRST_PRIVATE,
    TAPE_KEY_STOP_CHECKED,
    TAPE_STOP_CHECKED,
    TAPE_SEARCH_BEGIN,
    TAPE_SEARCH_STOP_CHECKED,
    TAPE_READ_STOP_CHECKED,
    TAPE_WRITE_NOW,
    TAPE_HEADER_READ,
    TAPE_FOUND_NAME,
    TAPE_HEADER_FOUND,
    TAPE_HEADER_WRITTEN,
    TAPE_LOAD_KEY_DOWN,
    TAPE_LOAD_SEARCH,
    TAPE_LOAD_FOUND,
    TAPE_LOAD_BODY,
    TAPE_LOAD_BODY_READ,
    TAPE_SAVE_KEY_DOWN,
    TAPE_SAVE_HEADER,
    TAPE_SAVE_BODY,
    TAPE_SAVE_END_MARK,
    TAPE_OPEN,
    TAPE_OPEN_KEY_DOWN,
    TAPE_OPEN_SEARCH,
    TAPE_OPEN_DONE,
    TAPE_CLOSE,
    TAPE_CLOSE_FLUSH,
    TAPE_CLOSE_END_MARK,
    TAPE_SELECT_INPUT,
    TAPE_SELECT_OUTPUT,
    TAPE_BUFFER_FILLED,
    TAPE_CHRIN,
    TAPE_CHRIN_LOOK_AHEAD,
    TAPE_CHRIN_DONE,
    TAPE_CHROUT,
    TAPE_CHROUT_FLUSHED,
    TAPE_LABEL_COUNT
} TapeLabel;

/* What a machine tells the tape routines about itself. */
typedef struct TapeLayout {
    uint16_t addresses[TAPE_FIRST_PRIVATE];
    uint16_t first_private_address;
    uint16_t restart_jiffy_timer; /* a routine; loaders use that timer for themselves */
    uint16_t rom_start;
    bool (*key_is_down)(Kernal *kernal);
    void (*set_motor)(Kernal *kernal, bool on);
    KernalRoutine *interrupt_on_tape; /* makes the read line the only source of IRQs */
    KernalRoutine *interrupt_on_timer;
} TapeLayout;

typedef struct KernalTape KernalTape;
typedef void TapeRoutine(KernalTape *tape);

struct KernalTape {
    Kernal *kernal;
    const TapeLayout *layout;
    TapeRoutine *routines[TAPE_LABEL_COUNT];
};

extern const TapeLayout kernal_vic20_tape;

void kernal_install_tape(KernalTape *tape, Kernal *kernal, const TapeLayout *layout);

#endif
