/* The CPC's tape deck: a relay for the motor, a line in and a line out. The level is worked out
 * when port B is read, so edges cost no events. */
#include "machines/cpc/cpc.h"

#include "media/cpc_tape_image.h"
#include "media/file_name.h"
#include "media/wav.h"

enum {
    /* Each scan of the keyboard clears the motor line for an instant, which the relay sits out. */
    RELAY_DELAY = CPC_CYCLES_PER_SECOND / 100,
    /* How often a running deck catches up when nobody reads it. */
    CATCH_UP_PERIOD = CPC_CYCLES_PER_SECOND / 20,
    /* A transfer goes on through the motor's run-up, and the silence or stop between two blocks. */
    LONGEST_RUN_UP = 4 * CPC_CYCLES_PER_SECOND,
    LONGEST_STOP = CPC_CYCLES_PER_SECOND / 5,
};

static void book_event(Cpc *cpc, Cycle now) {
    const CpcTape *tape = &cpc->tape;
    clock_book(&cpc->machine.bus.clock, CPC_EVENT_TAPE,
               tape->motor_line != tape->deck.motor ? now + RELAY_DELAY
               : tape->deck.motor                   ? now + CATCH_UP_PERIOD
                                                    : CYCLE_NEVER);
}

void cpc_init_tape(Cpc *cpc) {
    tape_deck_init(&cpc->tape.deck, cpc_tape_format(), CPC_CYCLES_PER_SECOND);
    cpc->tape.deck.motor_only = true;
}

void cpc_serve_tape(Cpc *cpc, Cycle time) {
    CpcTape *tape = &cpc->tape;
    if (tape->motor_line != tape->deck.motor) {
        tape_deck_set_motor(&tape->deck, tape->motor_line, time);
        tape->transfer_until = time + (tape->motor_line ? LONGEST_RUN_UP : LONGEST_STOP);
    }
    tape_deck_poll(&tape->deck, time);
    if (tape->deck.motor && tape_deck_is_recording(&tape->deck)) {
        tape->transfer_until = time + LONGEST_RUN_UP;
    }
    book_event(cpc, time);
}

void cpc_set_tape_lines(Cpc *cpc, bool motor, bool level) {
    Cycle now = machine_now(&cpc->machine);
    tape_deck_write(&cpc->tape.deck, level, now);
    if (motor != cpc->tape.motor_line) {
        cpc->tape.motor_line = motor;
        book_event(cpc, now);
    }
}

/* No loader can time the edges with interrupts enabled, whereas a wait for VSYNC reads the same
 * port. */
bool cpc_read_tape(Cpc *cpc) {
    TapeDeck *deck = &cpc->tape.deck;
    return deck->motor && tape_deck_listen(deck, !cpc->cpu.iff1, machine_now(&cpc->machine));
}

bool cpc_insert_tape(Cpc *cpc, const char *name, ab_bytes image, bool write_protected,
                     ab_error *error) {
    bool is_new_wav = image.size == 0 && file_name_has_extension(name, "wav");
    return tape_deck_insert(&cpc->tape.deck, is_new_wav ? wav_blank() : image, write_protected,
                            error);
}

bool cpc_tape_is_loading(const Cpc *cpc) {
    const CpcTape *tape = &cpc->tape;
    return tape->deck.loaded &&
           (tape_deck_is_busy(&tape->deck) || machine_now(&cpc->machine) < tape->transfer_until);
}

void cpc_tape_state(Cpc *cpc, StateIo *io) {
    state_begin(io, "CTAP");
    state_bool(io, &cpc->tape.motor_line);
    state_cycle(io, &cpc->tape.transfer_until);
    tape_deck_state(&cpc->tape.deck, io);
    state_end(io);
}
