/* The sound manager: the channels' queues, and when their notes start. */
#include "firmware/cpc/sound.h"

#include "firmware/cpc/events.h"
#include "firmware/cpc/parts.h"

/* A channel's status, and what a queued note waits for: the set of channels to meet, and these. */
enum { HELD = 0x08, PLAYING = 0x10 };

/* The block that SOUND QUEUE takes, and a note in a queue. Both end with the same six bytes. */
enum { ORDER_CHANNELS, ORDER_VOLUME_ENVELOPE, ORDER_TONE_ENVELOPE, ORDER_PERIOD };
enum { ORDER_FLUSH = 0x80, CONDITION_SHIFT = 3 };
enum { NOTE_CONDITIONS, NOTE_ENVELOPES, NOTE_PERIOD, NOTE_NOISE = 4, NOTE_VOLUME, NOTE_DURATION };
enum { NOTE_SIZE = 8, QUEUE_PLACES = 4 };

enum { INTERRUPTS_PER_TICK = 3, ALL_SOURCES_OFF = 0x3F };

enum { STEP_KICK = OS_SOUND_STEPS, STEP_KICKED };

#define FOR_CHANNELS(channel, os, set)                                                             \
    for (Channel channel = {os, 0}; (channel).number < SOUND_CHANNELS; (channel).number++)         \
        if (channel_bit(channel) & (set))

/* The event that a program has armed. */

static void disarm(Channel channel) {
    channel_set(channel, CHANNEL_EVENT + 1, 0);
}

/* An asynchronous event may run at once, so its kick waits until the running routine returns. */
static void kick_soon(CpcOs *os, uint16_t event) {
    if (os_read(os, event + (unsigned)OS_EVENT_CLASS) & OS_EVENT_ASYNCHRONOUS) {
        os_push(os, event);
        os_push(os, os_step(STEP_KICK));
    } else {
        events_kick(os, event);
        os_spend(os, 90);
    }
}

static void kick(CpcOs *os) {
    uint16_t event = os_pop(os);
    os_push_registers(os);
    os->cpu->hl = event;
    os_call_entry(os, KL_EVENT, STEP_KICKED);
}

/* The queues. */

static unsigned queue_place(Channel channel, ChannelField end) {
    return channel_cell(channel, CHANNEL_QUEUE) +
           channel_get(channel, end) % QUEUE_PLACES * NOTE_SIZE;
}

static void stop_timing(Channel channel) {
    sound_set(channel.os, SOUND_PLAYING_SET,
              sound_get(channel.os, SOUND_PLAYING_SET) & ~channel_bit(channel));
}

/* A channel that plays alone has its first tick in full. */
static void start_timing(Channel channel) {
    CpcOs *os = channel.os;
    unsigned playing = sound_get(os, SOUND_PLAYING_SET) | channel_bit(channel);
    sound_set(os, SOUND_PLAYING_SET, playing);
    if (playing == channel_bit(channel)) {
        sound_set(os, SOUND_INTERRUPTS_TO_TICK, INTERRUPTS_PER_TICK);
        sound_set(os, SOUND_STEPS_DUE, 0);
    }
}

static void play_next(Channel channel) {
    CpcOs *os = channel.os;
    unsigned note = queue_place(channel, CHANNEL_QUEUE_HEAD);
    uint8_t envelopes = os_read(os, note + NOTE_ENVELOPES);
    channel_set(channel, CHANNEL_STATUS, PLAYING);
    voice_play(channel, (Note){.volume_envelope = envelopes >> 4,
                               .tone_envelope = envelopes & 0x0F,
                               .period = os_read16(os, note + NOTE_PERIOD),
                               .noise = os_read(os, note + NOTE_NOISE),
                               .volume = os_read(os, note + NOTE_VOLUME),
                               .duration = os_read16(os, note + NOTE_DURATION)});
    start_timing(channel);
    channel_add(channel, CHANNEL_QUEUE_HEAD, 1);
    channel_add(channel, CHANNEL_QUEUE_LENGTH, -1);
    channel_add(channel, CHANNEL_QUEUE_ROOM, 1);
    uint16_t event = channel_get16(channel, CHANNEL_EVENT);
    disarm(channel);
    if (event >> 8) {
        kick_soon(os, event);
    }
}

static bool all_wait_for(Channel channel, unsigned partners) {
    bool all = true;
    FOR_CHANNELS(partner, channel.os, partners) {
        all = all && channel_get(partner, CHANNEL_STATUS) & channel_bit(channel);
    }
    return all;
}

/* Plays the note at the queue's head, or else moves what it waits for into the channel's status. */
static void try_next(Channel channel) {
    CpcOs *os = channel.os;
    unsigned note = queue_place(channel, CHANNEL_QUEUE_HEAD);
    unsigned conditions = os_read(os, note + NOTE_CONDITIONS);
    bool held = conditions & HELD;
    os_write(os, note + NOTE_CONDITIONS, held ? conditions - HELD : 0);
    os_spend(os, 50);
    if (held || !all_wait_for(channel, conditions)) {
        channel_set(channel, CHANNEL_STATUS, held ? HELD : conditions);
        stop_timing(channel);
        return;
    }
    /* The order decides whose noise period they all get. */
    for (Channel partner = {os, SOUND_CHANNELS}; partner.number-- > 0;) {
        if (conditions & channel_bit(partner)) {
            play_next(partner);
        }
    }
    play_next(channel);
}

static void flush(Channel channel) {
    stop_timing(channel);
    voice_silence(channel);
    os_fill(channel.os, channel_cell(channel, CHANNEL_STATUS), 0, CHANNEL_SIZE - CHANNEL_STATUS);
    channel_set(channel, CHANNEL_QUEUE_ROOM, QUEUE_PLACES);
    os_spend(channel.os, 470);
}

/* A note for several channels makes them meet. */
static void enqueue(Channel channel, unsigned order) {
    CpcOs *os = channel.os;
    unsigned note = queue_place(channel, CHANNEL_QUEUE_TAIL);
    unsigned channels = os_read_ram(os, order + ORDER_CHANNELS);
    unsigned conditions =
        (channels & SOUND_ALL_CHANNELS) | (channels & ~(unsigned)ORDER_FLUSH) >> CONDITION_SHIFT;
    os_write(os, note + NOTE_CONDITIONS, conditions & ~channel_bit(channel));
    os_write(os, note + NOTE_ENVELOPES,
             (unsigned)os_read_ram(os, order + ORDER_VOLUME_ENVELOPE) << 4 |
                 (os_read_ram(os, order + ORDER_TONE_ENVELOPE) & 0x0FU));
    for (unsigned i = 0; i < NOTE_SIZE - NOTE_PERIOD; i++) {
        os_write(os, note + NOTE_PERIOD + i, os_read_ram(os, order + ORDER_PERIOD + i));
    }
    channel_add(channel, CHANNEL_QUEUE_TAIL, 1);
    channel_add(channel, CHANNEL_QUEUE_ROOM, -1);
    os_spend(os, 215);
    if (channel_add(channel, CHANNEL_QUEUE_LENGTH, 1) == 1 &&
        channel_get(channel, CHANNEL_STATUS) == 0) {
        try_next(channel);
    }
}

/* The passing of time. The interrupt only counts; an event does the work. */

static unsigned count_down(Channel channel, ChannelField ticks, ChannelField timer) {
    if (channel_add(channel, ticks, -1) != 0 || channel_get(channel, timer) != TIMER_RUNNING) {
        return 0;
    }
    channel_set(channel, timer, TIMER_DUE);
    return 1;
}

void sound_serve_interrupt(CpcOs *os) {
    unsigned playing = sound_get(os, SOUND_PLAYING_SET);
    os_tick(os, playing ? 18 : 10);
    if (!playing) {
        return;
    }
    unsigned interrupts = sound_get(os, SOUND_INTERRUPTS_TO_TICK);
    if (interrupts != 1) {
        sound_set(os, SOUND_INTERRUPTS_TO_TICK, interrupts - 1);
        return;
    }
    if (sound_get(os, SOUND_STEPS_DUE)) {
        return;
    }
    sound_set(os, SOUND_INTERRUPTS_TO_TICK, INTERRUPTS_PER_TICK);
    unsigned due = 0;
    FOR_CHANNELS(channel, os, playing) {
        due += count_down(channel, CHANNEL_TONE_TICKS, CHANNEL_TONE_TIMER);
        due += count_down(channel, CHANNEL_VOLUME_TICKS, CHANNEL_VOLUME_TIMER);
        os_tick(os, 25);
    }
    os_tick(os, due ? 110 : 35);
    if (due) {
        sound_set(os, SOUND_STEPS_DUE, due);
        events_kick(os, sound_cell(os, SOUND_TICK_EVENT));
    }
}

/* A channel is silenced only at the end, since a later one may yet come to meet it. */
static void take_steps(CpcOs *os) {
    unsigned were_playing = sound_get(os, SOUND_PLAYING_SET);
    FOR_CHANNELS(channel, os, were_playing) {
        os_spend(os, 40);
        if (voice_go_on(channel)) {
            continue;
        }
        if (channel_get(channel, CHANNEL_QUEUE_LENGTH) > 0) {
            try_next(channel);
        } else {
            stop_timing(channel);
        }
    }
    FOR_CHANNELS(channel, os, were_playing & ~(unsigned)sound_get(os, SOUND_PLAYING_SET)) {
        voice_silence(channel);
    }
    sound_set(os, SOUND_STEPS_DUE, 0);
    os_spend(os, 50);
}

/* The original's address, which snapshots hold in the event block. */
static uint16_t tick_routine(const CpcOs *os) {
    return os_cell(os, 0x1F03, 0x208B);
}

/* The entries. */

static void reset(CpcOs *os) {
    os_fill(os, sound_cell(os, SOUND_PAUSED_SET), 0, SOUND_TICK_EVENT - SOUND_PAUSED_SET);
    events_init(os, sound_cell(os, SOUND_TICK_EVENT), OS_EVENT_ASYNCHRONOUS | OS_EVENT_NEAR,
                tick_routine(os), 0);
    sound_set(os, SOUND_MIXER, ALL_SOURCES_OFF);
    FOR_CHANNELS(channel, os, SOUND_ALL_CHANNELS) {
        channel_set(channel, CHANNEL_NUMBER, channel.number);
        channel_set(channel, CHANNEL_TONE_BIT, channel_bit(channel));
        channel_set(channel, CHANNEL_NOISE_BIT, channel_bit(channel) << SOUND_CHANNELS);
        flush(channel);
    }
    os_allow_interrupts(os, true);
    os_spend(os, 180);
}

static void hold(CpcOs *os) {
    unsigned playing = sound_get(os, SOUND_PLAYING_SET);
    if (playing) {
        sound_set(os, SOUND_PLAYING_SET, 0);
        sound_set(os, SOUND_PAUSED_SET, playing);
        FOR_CHANNELS(channel, os, SOUND_ALL_CHANNELS) {
            voice_write_volume(channel, 0);
        }
    }
    os_set_carry(os, playing != 0);
    os_allow_interrupts(os, true);
    os_spend(os, 18);
}

static void resume(CpcOs *os) {
    unsigned paused = sound_get(os, SOUND_PAUSED_SET);
    if (paused) {
        FOR_CHANNELS(channel, os, paused) {
            voice_write_volume(channel, channel_get(channel, CHANNEL_VOLUME));
        }
        sound_set(os, SOUND_PAUSED_SET, 0);
        sound_set(os, SOUND_PLAYING_SET, paused);
    }
    os_spend(os, 10);
}

/* The note goes to all of its channels or, with carry clear, to none. */
static void queue(CpcOs *os) {
    uint16_t order = os->cpu->hl;
    unsigned channels = os_read_ram(os, order + (unsigned)ORDER_CHANNELS);
    resume(os);
    FOR_CHANNELS(channel, os, channels & ORDER_FLUSH ? channels : 0) {
        flush(channel);
    }
    bool room = true;
    FOR_CHANNELS(channel, os, channels) {
        disarm(channel);
        room = room && channel_get(channel, CHANNEL_QUEUE_ROOM) > 0;
    }
    FOR_CHANNELS(channel, os, room ? channels : 0) {
        enqueue(channel, order);
    }
    os_set_carry(os, room);
    os_allow_interrupts(os, true);
    os_spend(os, 70);
}

static void release(CpcOs *os) {
    resume(os);
    FOR_CHANNELS(channel, os, os->cpu->a) {
        if (channel_get(channel, CHANNEL_STATUS) & HELD) {
            try_next(channel);
        }
    }
    os_allow_interrupts(os, true);
    os_spend(os, 60);
}

/* Of several channels in A, the first counts. */
static bool chosen_channel(CpcOs *os, Channel *channel) {
    os->cpu->a &= SOUND_ALL_CHANNELS;
    *channel = (Channel){os, (unsigned)__builtin_ctz(os->cpu->a | 1U << SOUND_CHANNELS)};
    os_allow_interrupts(os, true);
    os_spend(os, 40);
    return os->cpu->a != 0;
}

static void check(CpcOs *os) {
    Channel channel;
    if (chosen_channel(os, &channel)) {
        os->cpu->a = (uint8_t)(channel_get(channel, CHANNEL_STATUS) << CONDITION_SHIFT |
                               channel_get(channel, CHANNEL_QUEUE_ROOM));
        disarm(channel);
    }
}

static void arm_event(CpcOs *os) {
    Channel channel;
    if (chosen_channel(os, &channel)) {
        channel_set16(channel, CHANNEL_EVENT, os->cpu->hl);
        if (channel_get(channel, CHANNEL_QUEUE_ROOM) > 0) {
            disarm(channel);
            os_jump_to_entry(os, KL_EVENT);
        }
    }
}

void os_install_sound(CpcOs *os) {
    static const OsRow entries[] = {
        {SOUND_RESET, reset},         {SOUND_QUEUE, queue},     {SOUND_CHECK, check},
        {SOUND_ARM_EVENT, arm_event}, {SOUND_RELEASE, release}, {SOUND_HOLD, hold},
        {SOUND_CONTINUE, resume},
    };
    static const OsRow steps[] = {
        {STEP_KICK, kick},
        {STEP_KICKED, os_pop_registers},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
    os_install_at(os, tick_routine(os), take_steps);
    sound_install_voices(os);
}
