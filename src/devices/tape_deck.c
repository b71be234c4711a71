#include "devices/tape_deck.h"

#include <stdlib.h>

/* Times, as parts of a second. */
enum {
    TIGHT_LOOP = 4000,       /* the longest turn of a loop that waits for a key */
    PRESS_DELAY = 20,        /* how long it waits */
    ATTENTION = 10,          /* how long a poll counts as listening */
    SHORTEST_SPAN = 25000,   /* of a leader's tone */
    LONGEST_TONE_SPAN = 400, /* likewise */
    PAUSE_AFTER_RECORDING = 3,
};

/* What a recording lets pass before its tone, on a deck whose motor alone moves the tape. */
enum { RUN_UP_SECONDS = 3 };

/* The spans of one tone that start a recording: longer than any keyboard scan's period. */
enum { SHORTEST_LEADER = 512 };

static void drop_take(TapeDeck *deck) {
    tape_free(&deck->take.signal);
    deck->take = (TapeTake){.level = deck->take.level, .last_edge = CYCLE_NEVER};
}

void tape_deck_init(TapeDeck *deck, TapeFormat format, Cycle cycles_per_second) {
    *deck = (TapeDeck){
        .format = format,
        .second = cycles_per_second,
        .polled_at = -cycles_per_second,
        .edge_at = CYCLE_NEVER,
        .take.last_edge = CYCLE_NEVER,
    };
}

void tape_deck_free(TapeDeck *deck) {
    ab_buffer_free(&deck->image);
    tape_free(&deck->tape);
    drop_take(deck);
}

void tape_deck_wind(TapeDeck *deck, TapeCursor cursor) {
    deck->cursor = cursor;
    deck->edge_at = CYCLE_NEVER;
    deck->span_left = 0;
}

void tape_deck_eject(TapeDeck *deck) {
    tape_deck_free(deck);
    tape_deck_wind(deck, (TapeCursor){0});
    deck->loaded = deck->key_down = deck->wound_back = false;
    deck->image_end = 0;
    deck->revision = deck->last_leader = 0;
    deck->last_recording = (TapeCursor){0};
}

bool tape_deck_insert(TapeDeck *deck, ab_bytes image, bool write_protected, ab_error *error) {
    Tape tape = {0};
    ab_buffer copy = {0};
    bool read_only = false;
    ab_buffer_append(&copy, image.data, image.size);
    if (image.size > TAPE_LARGEST_SIZE) {
        error_set(error, "the tape image is larger than %d MB", TAPE_LARGEST_SIZE >> 20);
    } else if (buffer_check(&copy, error) &&
               (image.size == 0 || deck->format.read(image, &tape, &read_only, error))) {
        /* The guest may be in the middle of a search, when it does not ask for a key again. */
        bool key_down = deck->key_down;
        tape_deck_eject(deck);
        deck->key_down = key_down;
        deck->loaded = true;
        deck->write_protected = write_protected || read_only;
        deck->image = copy;
        deck->tape = tape;
        deck->image_end = tape.words.size;
        return true;
    }
    tape_free(&tape);
    ab_buffer_free(&copy);
    return false;
}

/* Shares the tape's memory. */
static Tape recordings(const TapeDeck *deck) {
    size_t size = deck->tape.words.size - deck->image_end;
    return (Tape){
        {.data = size > 0 ? deck->tape.words.data + deck->image_end : NULL, .size = size}};
}

bool tape_deck_export(const TapeDeck *deck, ab_buffer *image, ab_error *error) {
    if (!deck->loaded) {
        return FAIL(error, "there is no tape in the deck");
    }
    Tape recorded = recordings(deck);
    if (recorded.words.size > 0) {
        deck->format.write(&deck->format, ab_buffer_bytes(&deck->image), &recorded, image);
    } else {
        ab_buffer_append(image, deck->image.data, deck->image.size);
    }
    return buffer_check(&deck->tape.words, error) && buffer_check(image, error);
}

bool tape_deck_is_recording(const TapeDeck *deck) {
    return deck->take.leader >= SHORTEST_LEADER;
}

bool tape_deck_is_busy(const TapeDeck *deck) {
    return deck->edge_at != CYCLE_NEVER || tape_deck_is_recording(deck);
}

/* Playing. */

static bool is_driven(const TapeDeck *deck) {
    return deck->motor && (deck->key_down || deck->motor_only);
}

static bool should_play(const TapeDeck *deck, Cycle now) {
    bool listening = deck->motor_only || deck->interrupt_enabled ||
                     now - deck->polled_at < deck->second / ATTENTION;
    return listening && is_driven(deck) && !tape_deck_is_recording(deck);
}

static Cycle span_under_head(const TapeDeck *deck) {
    TapeCursor cursor = deck->cursor;
    return tape_next_span(&deck->tape, &cursor);
}

static void start_or_stop(TapeDeck *deck, Cycle now) {
    bool playing = deck->edge_at != CYCLE_NEVER;
    if (playing == should_play(deck, now)) {
        return;
    }
    if (playing) {
        deck->span_left = deck->edge_at - now;
        deck->edge_at = CYCLE_NEVER;
        return;
    }
    Cycle span = deck->span_left > 0 ? deck->span_left : span_under_head(deck);
    if (span == 0 && !deck->wound_back && (!deck->motor_only || deck->waited >= deck->second)) {
        deck->wound_back = true;
        deck->cursor = (TapeCursor){0};
        span = span_under_head(deck);
    }
    deck->span_left = 0;
    deck->edge_at = span > 0 ? now + span : CYCLE_NEVER;
}

/* Recording. */

void tape_deck_record(TapeDeck *deck, const Tape *signal, uint32_t leader) {
    if (!deck->loaded || deck->write_protected || !tape_check(signal, NULL) ||
        deck->tape.words.size + signal->words.size > TAPE_LARGEST_SIZE) {
        return;
    }
    if (deck->motor_only) {
        if (deck->format.starts_file(signal)) {
            deck->last_recording = tape_end(&deck->tape);
        }
        tape_deck_wind(deck, deck->last_recording);
        tape_append_wave(&deck->tape, RUN_UP_SECONDS * deck->second);
    } else {
        /* A header has a much longer leader than the block that follows it. */
        if (leader < deck->last_leader / 2) {
            tape_deck_wind(deck, deck->last_recording);
        }
        deck->last_recording = tape_end(&deck->tape);
    }
    deck->last_leader = leader;
    tape_append(&deck->tape, signal);
    deck->revision++;
}

static void end_take(TapeDeck *deck) {
    TapeTake *take = &deck->take;
    if (tape_deck_is_recording(deck)) {
        if (take->level) {
            tape_append_span(&take->signal, take->tone_span);
        }
        tape_append_span(&take->signal, take->tone_span);
        tape_append_wave(&take->signal, deck->second / PAUSE_AFTER_RECORDING);
        tape_deck_record(deck, &take->signal, take->leader / 2);
    }
    drop_take(deck);
}

static void add_to_take(TapeDeck *deck, Cycle span) {
    TapeTake *take = &deck->take;
    if (take->leader == 0) {
        take->tone_span = span;
    }
    bool in_tone = span >= deck->second / SHORTEST_SPAN &&
                   span <= deck->second / LONGEST_TONE_SPAN &&
                   llabs(span - take->tone_span) <= take->tone_span / 4;
    if (!in_tone && !tape_deck_is_recording(deck)) {
        drop_take(deck);
        return;
    }
    tape_append_span(&take->signal, span);
    take->past_leader |= !in_tone;
    if (!take->past_leader && ++take->leader == SHORTEST_LEADER) {
        tape_deck_wind(deck, take->cursor_before);
    }
}

void tape_deck_write(TapeDeck *deck, bool level, Cycle now) {
    TapeTake *take = &deck->take;
    if (level == take->level) {
        return;
    }
    tape_deck_advance(deck, now);
    take->level = level;
    if (!is_driven(deck)) {
        return;
    }
    if (take->last_edge != CYCLE_NEVER) {
        add_to_take(deck, MAX(now - take->last_edge, 1));
    }
    if (take->last_edge != CYCLE_NEVER) {
        take->last_edge = now;
    } else if (level) {
        take->last_edge = now;
        take->cursor_before = deck->cursor;
    }
}

/* Time and the other lines. */

static Cycle silence_ends_take_at(const TapeDeck *deck) {
    return tape_deck_is_recording(deck) ? deck->take.last_edge + deck->second : CYCLE_NEVER;
}

Cycle tape_deck_next_event(const TapeDeck *deck) {
    return MIN(deck->edge_at, silence_ends_take_at(deck));
}

bool tape_deck_advance(TapeDeck *deck, Cycle now) {
    while (deck->edge_at <= now) {
        Cycle time = deck->edge_at;
        tape_next_span(&deck->tape, &deck->cursor);
        deck->edge_at = CYCLE_NEVER;
        start_or_stop(deck, time);
    }
    if (silence_ends_take_at(deck) <= now) {
        end_take(deck);
    }
    return !deck->cursor.low;
}

void tape_deck_set_motor(TapeDeck *deck, bool on, Cycle now) {
    if (on == deck->motor) {
        return;
    }
    tape_deck_advance(deck, now);
    deck->motor = on;
    deck->wound_back = false;
    deck->waited = deck->motor_only ? 0 : deck->waited;
    end_take(deck);
    start_or_stop(deck, now);
}

void tape_deck_set_interrupt_enabled(TapeDeck *deck, bool enabled, Cycle now) {
    tape_deck_advance(deck, now);
    deck->interrupt_enabled = enabled;
    start_or_stop(deck, now);
}

void tape_deck_poll(TapeDeck *deck, Cycle now) {
    tape_deck_advance(deck, now);
    deck->polled_at = now;
    start_or_stop(deck, now);
}

/* Counts how long the guest has watched a line in a tight loop. False while the tape moves. */
static bool note_waiting(TapeDeck *deck, Cycle now) {
    Cycle gap = now - deck->sensed_at;
    bool stands = deck->loaded && !tape_deck_is_busy(deck);
    deck->sensed_at = now;
    deck->waited =
        stands ? MAX(deck->waited + (gap <= deck->second / TIGHT_LOOP ? gap : -gap), 0) : 0;
    return stands;
}

bool tape_deck_listen(TapeDeck *deck, bool in_earnest, Cycle now) {
    if (in_earnest) {
        note_waiting(deck, now);
    }
    return tape_deck_advance(deck, now);
}

bool tape_deck_sense(TapeDeck *deck, Cycle now) {
    if (!note_waiting(deck, now)) {
        return deck->key_down;
    }
    /* Whoever looks at this port between edges is scanning keys and sticks, not writing. */
    drop_take(deck);
    if (deck->waited >= (deck->key_down ? deck->second : deck->second / PRESS_DELAY)) {
        deck->key_down = !deck->key_down;
        deck->waited = 0;
    }
    return deck->key_down;
}

/* State. */

static void cursor_state(TapeCursor *cursor, StateIo *io) {
    state_u32(io, &cursor->place);
    state_bool(io, &cursor->low);
}

/* The image and the recordings stand for the signal, which is many times larger. */
static void content_state(TapeDeck *deck, StateIo *io) {
    bool loaded = deck->loaded;
    state_bool(io, &loaded);
    bool loading = state_is_loading(io);
    ab_buffer image = loading ? (ab_buffer){0} : deck->image;
    Tape recorded = loading ? (Tape){0} : recordings(deck);
    state_buffer(io, &image, TAPE_LARGEST_SIZE);
    state_buffer(io, &recorded.words, TAPE_LARGEST_SIZE);
    if (!loading) {
        return;
    }
    tape_deck_eject(deck);
    if (loaded && !io->failed) {
        state_require(io, tape_deck_insert(deck, ab_buffer_bytes(&image), false, NULL), "tape");
        tape_append(&deck->tape, &recorded);
        state_require(io, tape_check(&deck->tape, NULL), "tape length");
    }
    ab_buffer_free(&image);
    tape_free(&recorded);
}

static void take_state(TapeDeck *deck, StateIo *io) {
    TapeTake *take = &deck->take;
    state_buffer(io, &take->signal.words, 2 * TAPE_LARGEST_SIZE);
    state_bool(io, &take->level);
    state_cycle(io, &take->last_edge);
    state_cycle(io, &take->tone_span);
    state_u32(io, &take->leader);
    state_bool(io, &take->past_leader);
    cursor_state(&take->cursor_before, io);
    state_require(io, take->tone_span >= 0 && take->tone_span <= deck->second, "tape tone");
}

void tape_deck_state(TapeDeck *deck, StateIo *io) {
    state_begin(io, "TAPE");
    content_state(deck, io);
    state_bool(io, &deck->write_protected);
    state_u32(io, &deck->revision);
    state_bool(io, &deck->motor);
    state_bool(io, &deck->key_down);
    state_cycle(io, &deck->sensed_at);
    state_cycle(io, &deck->waited);
    state_bool(io, &deck->interrupt_enabled);
    state_cycle(io, &deck->polled_at);
    state_bool(io, &deck->wound_back);
    cursor_state(&deck->cursor, io);
    state_cycle(io, &deck->edge_at);
    state_cycle(io, &deck->span_left);
    state_require(io, deck->span_left < CYCLE_LIMIT, "tape position");
    take_state(deck, io);
    cursor_state(&deck->last_recording, io);
    state_u32(io, &deck->last_leader);
    state_end(io);
}
