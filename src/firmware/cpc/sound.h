/* What the files of the sound manager share. A tick is 1/100 s. */
#ifndef FIRMWARE_CPC_SOUND_H
#define FIRMWARE_CPC_SOUND_H

#include "firmware/cpc/os.h"

enum { SOUND_CHANNELS = 3, SOUND_ALL_CHANNELS = 0x07 };

/* The variables, at the later models' addresses. A set of channels has a bit for each. */
typedef enum SoundCell {
    SOUND_PAUSED_SET = 0xB1ED, /* by SOUND HOLD */
    SOUND_PLAYING_SET = 0xB1EE,
    SOUND_INTERRUPTS_TO_TICK = 0xB1EF,
    SOUND_STEPS_DUE = 0xB1F0,
    SOUND_TICK_EVENT = 0xB1F1,
    SOUND_FIRST_CHANNEL = 0xB1F8,
    SOUND_MIXER = 0xB2B5,
    SOUND_VOLUME_ENVELOPES = 0xB2A6, /* where number 0 would be */
    SOUND_TONE_ENVELOPES = 0xB396,
} SoundCell;

static inline uint16_t sound_cell(const CpcOs *os, SoundCell cell) {
    enum { HIGHER_ON_464 = 0x364 };
    return os_cell(os, (uint16_t)(cell + HIGHER_ON_464), (uint16_t)cell);
}

static inline uint8_t sound_get(CpcOs *os, SoundCell cell) {
    return os_read(os, sound_cell(os, cell));
}

static inline void sound_set(CpcOs *os, SoundCell cell, unsigned value) {
    os_write(os, sound_cell(os, cell), value);
}

/* The variables of a channel. */
typedef enum ChannelField {
    CHANNEL_NUMBER,
    CHANNEL_TONE_BIT, /* in the mixer */
    CHANNEL_NOISE_BIT,
    CHANNEL_STATUS,
    CHANNEL_TONE_TIMER, /* a TimerState */
    CHANNEL_TONE_TICKS,
    CHANNEL_VOLUME_TICKS,
    CHANNEL_VOLUME_TIMER,
    CHANNEL_DURATION, /* ticks left, or minus the envelope's runs left */
    CHANNEL_VOLUME_ENVELOPE = 0x0A,
    CHANNEL_VOLUME_SECTIONS = 0x0C, /* that are left */
    CHANNEL_VOLUME_SECTION,         /* the address of the present one's second byte */
    CHANNEL_VOLUME = 0x0F,
    CHANNEL_VOLUME_STEPS, /* the section's first byte, counted down */
    CHANNEL_TONE_ENVELOPE,
    CHANNEL_TONE_SECTIONS = 0x13,
    CHANNEL_TONE_SECTION,
    CHANNEL_PERIOD = 0x16,
    CHANNEL_TONE_STEPS = 0x18,
    CHANNEL_QUEUE_HEAD,
    CHANNEL_QUEUE_LENGTH,
    CHANNEL_QUEUE_TAIL,
    CHANNEL_QUEUE_ROOM,
    CHANNEL_EVENT, /* to kick once there is room; none if its high byte is 0 */
    CHANNEL_QUEUE = 0x1F,
    CHANNEL_SIZE = 0x3F,
} ChannelField;

typedef enum TimerState { TIMER_OFF, TIMER_DUE, TIMER_RUNNING = 0x80 } TimerState;

typedef struct Channel {
    CpcOs *os;
    unsigned number;
} Channel;

static inline unsigned channel_cell(Channel channel, ChannelField field) {
    return sound_cell(channel.os, SOUND_FIRST_CHANNEL) + channel.number * CHANNEL_SIZE + field;
}

static inline uint8_t channel_get(Channel channel, ChannelField field) {
    return os_read(channel.os, channel_cell(channel, field));
}

static inline uint16_t channel_get16(Channel channel, ChannelField field) {
    return os_read16(channel.os, channel_cell(channel, field));
}

static inline void channel_set(Channel channel, ChannelField field, unsigned value) {
    os_write(channel.os, channel_cell(channel, field), value);
}

static inline void channel_set16(Channel channel, ChannelField field, unsigned value) {
    os_write16(channel.os, channel_cell(channel, field), value);
}

/* Gives the new value. */
static inline uint8_t channel_add(Channel channel, ChannelField field, int amount) {
    uint8_t value = (uint8_t)(channel_get(channel, field) + amount);
    channel_set(channel, field, value);
    return value;
}

static inline unsigned channel_bit(Channel channel) {
    return 1U << channel.number;
}

typedef struct Note {
    uint8_t volume_envelope, tone_envelope; /* 0 for none */
    uint16_t period;                        /* 0 for no tone */
    uint8_t noise;                          /* 0 for none */
    uint8_t volume;
    uint16_t duration; /* 0 is one run of the envelope */
} Note;

/* sound_voice.c */
void sound_install_voices(CpcOs *os);
void voice_play(Channel channel, Note note);
/* Takes the envelopes' steps that are due. False once the note has ended. */
bool voice_go_on(Channel channel);
void voice_write_volume(Channel channel, unsigned volume);
void voice_silence(Channel channel);

#endif
