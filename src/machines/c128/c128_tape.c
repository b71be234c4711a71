/* The Datasette: motor, write line and key on the processor's port, read line on CIA 1's FLAG. */
#include "machines/c128/c128.h"
#include "media/cbm_tape_image.h"

static void book(C128 *c128) {
    clock_book(&c128->machine.bus.clock, C128_EVENT_TAPE, tape_deck_next_event(&c128->tape_deck));
}

/* A Datasette gives back the opposite of what was written. */
void c128_advance_tape(C128 *c128, Cycle time) {
    cia_run_to(&c128->cias[CIA1], time);
    cia_set_flag_pin(&c128->cias[CIA1], !tape_deck_advance(&c128->tape_deck, time));
    c128_run_cia(c128, CIA1, time);
    book(c128);
}

void c128_follow_tape_lines(C128 *c128) {
    TapeDeck *deck = &c128->tape_deck;
    Cycle now = c128_now(c128);
    unsigned port = m6510_port_levels(&c128->port);
    tape_deck_set_motor(deck, !(port & C128_PORT_TAPE_MOTOR_OFF), now);
    tape_deck_write(deck, port & C128_PORT_TAPE_WRITE, now);
    tape_deck_set_interrupt_enabled(deck, c128->cias[CIA1].enabled & CIA_FLAG_PIN, now);
    book(c128);
}

void c128_poll_tape(C128 *c128) {
    if (c128->tape_deck.loaded) {
        tape_deck_poll(&c128->tape_deck, c128_now(c128));
        book(c128);
    }
}

/* While the tape runs the port is read for the sake of its write line, not for the key. */
void c128_sense_tape(C128 *c128) {
    TapeDeck *deck = &c128->tape_deck;
    if (deck->loaded && !(deck->motor && deck->key_down)) {
        tape_deck_sense(deck, c128_now(c128));
    }
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)roms;
    (void)error;
    bool ntsc = c128_option(c128, C128_OPTION_VIDEO) != 0;
    tape_deck_init(&c128->tape_deck, cbm_tape_format(TAP_C64, ntsc),
                   c128->machine.cycles_per_second);
    return true;
}

static void destroy(C128 *c128) {
    tape_deck_free(&c128->tape_deck);
}

static void state(C128 *c128, StateIo *io) {
    tape_deck_state(&c128->tape_deck, io);
}

const C128Part c128_tape_part = {
    .init = init, .destroy = destroy, .reset = c128_follow_tape_lines, .state = state};
