/* A cassette deck that works its own keys.
 *
 * - The sense line shows no key at first. When the guest waits on that line in a tight loop, the
 *   key goes down; if it waits again for a second while the tape stands, the key comes up.
 * - The tape plays only while the key is down, the motor is on and the guest listens, so a motor
 *   left running moves nothing. At its end it is wound back, once for each start of the motor.
 * - A steady tone on the write line starts a recording, which the motor or silence ends. Keyboard
 *   scans on a shared line make no such tone. Recordings are added at the end of the tape, which is
 *   then wound to the header of the file just written. A protected tape records nothing.
 *
 * With `motor_only` there is no sense line, as on a CPC: the key is always down, and the tape moves
 * whenever the motor runs. At its end it is wound back, once for each start of the motor, when the
 * guest has waited a second for a signal. Such a deck needs no event for each edge: call
 * tape_deck_poll now and then, and tape_deck_listen for the level.
 *
 * The deck gives back the level that was written. A Datasette inverts it: the VIC-20 feeds PB3 to
 * tape_deck_write as it is, and CA1 with the opposite of tape_deck_advance.
 *
 * Nothing ticks. After any call that takes `now`, book tape_deck_next_event; when that is due, call
 * tape_deck_advance with the booked time. Times never go backwards.
 *
 * Not emulated: the motor's run-up, wow and flutter, winding time, recording over old content. */
#ifndef DEVICES_TAPE_DECK_H
#define DEVICES_TAPE_DECK_H

#include "core/state.h"
#include "media/tape.h"

/* What arrives on the write line. */
typedef struct TapeTake {
    Tape signal;
    bool level;
    Cycle last_edge;
    Cycle tone_span; /* the first span of the tone */
    uint32_t leader; /* spans of that tone so far */
    bool past_leader;
    TapeCursor cursor_before; /* where the tape stood when the tone began */
} TapeTake;

typedef struct TapeDeck {
    TapeFormat format;
    Cycle second;
    bool motor_only; /* set it after tape_deck_init */

    bool loaded;
    bool write_protected;
    ab_buffer image;  /* as it was inserted */
    Tape tape;        /* its signal, then the recordings */
    size_t image_end; /* where in `tape.words` the recordings start */
    uint32_t revision;

    bool motor;
    bool key_down;
    Cycle sensed_at;
    Cycle waited; /* how long the guest has been watching the sense line */

    bool interrupt_enabled;
    Cycle polled_at;
    bool wound_back;
    TapeCursor cursor; /* the span under the head */
    Cycle edge_at;     /* when that ends; CYCLE_NEVER while the tape stands */
    Cycle span_left;   /* what remains of it while the tape stands; 0 for all */

    TapeTake take;
    TapeCursor last_recording;
    uint32_t last_leader;
} TapeDeck;

void tape_deck_init(TapeDeck *deck, TapeFormat format, Cycle cycles_per_second);
void tape_deck_free(TapeDeck *deck);
void tape_deck_state(TapeDeck *deck, StateIo *io);

/* For the host. */

/* An empty image is a blank tape. On failure the deck keeps what it had. */
bool tape_deck_insert(TapeDeck *deck, ab_bytes image, bool write_protected, ab_error *error);
void tape_deck_eject(TapeDeck *deck);
/* Appends the image with every finished recording. `revision` counts those. */
bool tape_deck_export(const TapeDeck *deck, ab_buffer *image, ab_error *error);
bool tape_deck_is_recording(const TapeDeck *deck);
/* True while the tape plays or records. */
bool tape_deck_is_busy(const TapeDeck *deck);

/* For the machine. */

void tape_deck_set_motor(TapeDeck *deck, bool on, Cycle now);
/* Call on every read by the guest of the port with the sense line. True if a key is down. It never
 * brings the next event forward. A read with no side effects takes `key_down`. */
bool tape_deck_sense(TapeDeck *deck, Cycle now);
/* The two ways to listen: the read line's interrupt is enabled (VIC-20: CA1 in VIA 2's IER), or
 * the guest reads the register that shows the line or its edges (VIC-20: VIA 2's IFR). */
void tape_deck_set_interrupt_enabled(TapeDeck *deck, bool enabled, Cycle now);
void tape_deck_poll(TapeDeck *deck, Cycle now);
/* With `motor_only`: the level under the head. `in_earnest` if the guest may be waiting for it. */
bool tape_deck_listen(TapeDeck *deck, bool in_earnest, Cycle now);
/* The level of the write line; repeating it does nothing. */
void tape_deck_write(TapeDeck *deck, bool level, Cycle now);

Cycle tape_deck_next_event(const TapeDeck *deck);
/* Serves every event up to `now`, and returns the level under the head. */
bool tape_deck_advance(TapeDeck *deck, Cycle now);

/* For built-in firmware, which reads `tape` from `cursor` and writes whole blocks. */

/* Stops the tape at `cursor`. */
void tape_deck_wind(TapeDeck *deck, TapeCursor cursor);
/* Adds whole waves as a recording that starts with `leader` waves of one tone. */
void tape_deck_record(TapeDeck *deck, const Tape *signal, uint32_t leader);

#endif
