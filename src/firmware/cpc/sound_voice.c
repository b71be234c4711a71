/* One channel playing one note: the sound chip's registers, and the envelopes.
 *
 * An envelope is a count of sections and three bytes for each: a count of steps, their size, and
 * the ticks that each lasts, where 0 is 256. Other values of the first byte mean:
 *
 *   volume   0         set the volume to the second byte
 *            &80 up    start the chip's own envelope of that shape; the period follows
 *   tone     &F0 up    set the period, whose high bits are here and whose low byte follows
 *
 * A tone envelope repeats if its count has the top bit set. */
#include "chips/ay8912.h"
#include "firmware/cpc/machine_pack.h"
#include "firmware/cpc/sound.h"

enum { ENVELOPES = 15, ENVELOPE_SIZE = 16, SECTION_SIZE = 3 };
enum { CHIP_SECTION = 0x80, NOTE_ENDS = 0xFF, PERIOD_SECTION = 0xF0, TONE_REPEATS = 0x80 };
enum { VOLUME_BITS = 0x0F, CHIP_VOLUME = 0x10, VOLUME_UNWRITTEN = 0x80 };

enum { REGISTER_TIME = 62, STEP_TIME = 95, NOTE_TIME = 190 };

static void write_register(CpcOs *os, unsigned number, unsigned value) {
    mc_write_sound_register(os, number, (uint8_t)value);
    os_spend(os, REGISTER_TIME);
}

static void write_register_pair(CpcOs *os, unsigned number, unsigned value) {
    write_register(os, number, value);
    write_register(os, number + 1, value >> 8);
}

void voice_write_volume(Channel channel, unsigned volume) {
    write_register(channel.os, AY_FIRST_VOLUME + channel.number, volume);
}

/* The channel is muted while its sources change, so that the change does not click. */
static void connect(Channel channel, bool tone, bool noise) {
    CpcOs *os = channel.os;
    unsigned tone_bit = channel_bit(channel);
    unsigned noise_bit = tone_bit << SOUND_CHANNELS;
    unsigned before = sound_get(os, SOUND_MIXER);
    unsigned mixer =
        (before & ~(tone_bit | noise_bit)) | (tone ? 0 : tone_bit) | (noise ? 0 : noise_bit);
    if (mixer != before || !(tone || noise)) {
        sound_set(os, SOUND_MIXER, mixer);
        voice_write_volume(channel, 0);
        write_register(os, AY_MIXER, mixer);
    }
}

void voice_silence(Channel channel) {
    connect(channel, false, false);
}

static uint16_t envelope_address(const CpcOs *os, SoundCell envelopes, unsigned number) {
    return number >= 1 && number <= ENVELOPES
               ? (uint16_t)(sound_cell(os, envelopes) + number * ENVELOPE_SIZE)
               : 0;
}

/* The tone. */

static void set_period(Channel channel, unsigned period) {
    channel_set16(channel, CHANNEL_PERIOD, period);
    write_register_pair(channel.os, 2 * channel.number, period);
}

static void enter_tone_section(Channel channel, unsigned address) {
    channel_set(channel, CHANNEL_TONE_STEPS, MAX(os_read(channel.os, address), 1));
    channel_set16(channel, CHANNEL_TONE_SECTION, address + 1);
}

static void start_tone_envelope(Channel channel) {
    unsigned envelope = channel_get16(channel, CHANNEL_TONE_ENVELOPE);
    channel_set(channel, CHANNEL_TONE_SECTIONS, os_read(channel.os, envelope) % TONE_REPEATS);
    enter_tone_section(channel, envelope + 1);
}

static void step_tone(Channel channel) {
    CpcOs *os = channel.os;
    unsigned section = channel_get16(channel, CHANNEL_TONE_SECTION);
    unsigned steps = channel_get(channel, CHANNEL_TONE_STEPS);
    uint8_t size = os_read(os, section);
    bool absolute = steps >= PERIOD_SECTION;
    set_period(channel, absolute
                            ? (steps - PERIOD_SECTION) << 8 | size
                            : (uint16_t)(channel_get16(channel, CHANNEL_PERIOD) + (int8_t)size));
    os_spend(os, STEP_TIME);
    if (!absolute && steps != 1) {
        channel_add(channel, CHANNEL_TONE_STEPS, -1);
    } else if (channel_get(channel, CHANNEL_TONE_SECTIONS) != 1) {
        channel_add(channel, CHANNEL_TONE_SECTIONS, -1);
        enter_tone_section(channel, section - 1 + SECTION_SIZE);
    } else if (os_read(os, channel_get16(channel, CHANNEL_TONE_ENVELOPE)) & TONE_REPEATS) {
        start_tone_envelope(channel);
    } else {
        channel_set(channel, CHANNEL_TONE_TIMER, TIMER_OFF);
        return;
    }
    channel_set(channel, CHANNEL_TONE_TICKS, os_read(os, section + 1));
    channel_set(channel, CHANNEL_TONE_TIMER, TIMER_RUNNING);
}

static void start_tone(Channel channel, Note note) {
    set_period(channel, note.period);
    uint16_t envelope = envelope_address(channel.os, SOUND_TONE_ENVELOPES, note.tone_envelope);
    if (envelope && os_read(channel.os, envelope) % TONE_REPEATS != 0) {
        channel_set16(channel, CHANNEL_TONE_ENVELOPE, envelope);
        start_tone_envelope(channel);
        step_tone(channel);
    }
}

/* The volume, whose envelope also times the note. */

/* For a note that has no envelope, or outlasts it. A snapshot may point to the original's. */
static uint16_t sustain_envelope(const CpcOs *os) {
    return os_cell(os, 0x21B2, 0x231B);
}

static void set_volume(Channel channel, unsigned volume) {
    channel_set(channel, CHANNEL_VOLUME, volume);
    voice_write_volume(channel, volume);
}

/* A mere pause leaves the chip's own envelope running. The 464 doubles the volume of a note that
 * begins with one, which is why its plain notes have volumes from 0 to 7. */
static void add_to_volume(Channel channel, unsigned size) {
    unsigned volume = channel_get(channel, CHANNEL_VOLUME);
    if (size != 0 || volume & VOLUME_UNWRITTEN) {
        bool doubled = size == 0 && channel.os->model == CPC_464;
        set_volume(channel, (volume + (doubled ? volume : size)) & VOLUME_BITS);
    }
}

static void enter_volume_section(Channel channel, unsigned address) {
    channel_set(channel, CHANNEL_VOLUME_STEPS, os_read(channel.os, address));
    channel_set16(channel, CHANNEL_VOLUME_SECTION, address + 1);
}

static void start_volume_envelope(Channel channel, unsigned envelope) {
    channel_set(channel, CHANNEL_VOLUME_SECTIONS, os_read(channel.os, envelope));
    enter_volume_section(channel, envelope + 1);
}

static int duration_of(Channel channel) {
    return (int16_t)channel_get16(channel, CHANNEL_DURATION);
}

/* A note that outlasts its envelope keeps the last volume. */
static void leave_volume_section(Channel channel) {
    int duration = duration_of(channel);
    if (channel_add(channel, CHANNEL_VOLUME_SECTIONS, -1) != 0) {
        enter_volume_section(channel,
                             channel_get16(channel, CHANNEL_VOLUME_SECTION) - 1U + SECTION_SIZE);
    } else if (duration >= 0) {
        start_volume_envelope(channel, sustain_envelope(channel.os));
    } else {
        channel_set16(channel, CHANNEL_DURATION, (unsigned)(duration + 1));
        if (duration == -1) {
            channel_set(channel, CHANNEL_VOLUME_STEPS, NOTE_ENDS);
        } else {
            start_volume_envelope(channel, channel_get16(channel, CHANNEL_VOLUME_ENVELOPE));
        }
    }
}

static bool at_chip_section(Channel channel) {
    uint8_t steps = channel_get(channel, CHANNEL_VOLUME_STEPS);
    return steps >= CHIP_SECTION && steps != NOTE_ENDS;
}

/* These take no time, so a note that would end with one is sustained. */
static void run_chip_sections(Channel channel) {
    enum { MOST_IN_A_ROW = 1024 };
    CpcOs *os = channel.os;
    for (unsigned i = 0; at_chip_section(channel); i++) {
        write_register(os, AY_ENVELOPE_SHAPE, channel_get(channel, CHANNEL_VOLUME_STEPS));
        write_register_pair(os, AY_ENVELOPE_PERIOD,
                            os_read16(os, channel_get16(channel, CHANNEL_VOLUME_SECTION)));
        set_volume(channel, CHIP_VOLUME);
        leave_volume_section(channel);
        if (channel_get(channel, CHANNEL_VOLUME_STEPS) == NOTE_ENDS || i == MOST_IN_A_ROW) {
            start_volume_envelope(channel, sustain_envelope(os));
        }
    }
}

/* Takes a step's ticks off the note's duration, if it has one, and cuts the last step short. */
static unsigned take_ticks(Channel channel, unsigned ticks) {
    int duration = duration_of(channel);
    if (duration >= 0) {
        ticks = MIN(ticks ? ticks : 256, (unsigned)duration);
        channel_set16(channel, CHANNEL_DURATION, (unsigned)duration - ticks);
        if (ticks == (unsigned)duration) {
            channel_set(channel, CHANNEL_VOLUME_STEPS, NOTE_ENDS);
        }
    }
    return ticks;
}

static bool step_volume(Channel channel) {
    CpcOs *os = channel.os;
    run_chip_sections(channel);
    unsigned steps = channel_get(channel, CHANNEL_VOLUME_STEPS);
    if (steps == NOTE_ENDS) {
        channel_set(channel, CHANNEL_STATUS, 0);
        channel_set(channel, CHANNEL_VOLUME_TIMER, TIMER_OFF);
        channel_set(channel, CHANNEL_TONE_TIMER, TIMER_OFF);
        return false;
    }
    unsigned section = channel_get16(channel, CHANNEL_VOLUME_SECTION);
    unsigned size = os_read(os, section);
    if (steps == 0) {
        set_volume(channel, size & VOLUME_BITS);
    } else {
        channel_add(channel, CHANNEL_VOLUME_STEPS, -1);
        add_to_volume(channel, size);
    }
    channel_set(channel, CHANNEL_VOLUME_TICKS, take_ticks(channel, os_read(os, section + 1)));
    channel_set(channel, CHANNEL_VOLUME_TIMER, TIMER_RUNNING);
    if (channel_get(channel, CHANNEL_VOLUME_STEPS) == 0) {
        leave_volume_section(channel);
    }
    os_spend(os, STEP_TIME);
    return true;
}

void voice_play(Channel channel, Note note) {
    CpcOs *os = channel.os;
    bool has_tone = note.period != 0 || note.tone_envelope != 0;
    if (has_tone) {
        start_tone(channel, note);
    }
    if (note.noise) {
        write_register(os, AY_NOISE_PERIOD, note.noise);
    }
    connect(channel, has_tone, note.noise != 0);
    uint16_t envelope = envelope_address(os, SOUND_VOLUME_ENVELOPES, note.volume_envelope);
    if (!envelope || os_read(os, envelope) == 0) {
        envelope = sustain_envelope(os);
    }
    channel_set(channel, CHANNEL_VOLUME, note.volume | VOLUME_UNWRITTEN);
    channel_set16(channel, CHANNEL_DURATION, note.duration ? note.duration : (uint16_t)-1);
    channel_set16(channel, CHANNEL_VOLUME_ENVELOPE, envelope);
    start_volume_envelope(channel, envelope);
    step_volume(channel);
    os_spend(os, NOTE_TIME);
}

bool voice_go_on(Channel channel) {
    if (channel_get(channel, CHANNEL_TONE_TIMER) == TIMER_DUE) {
        step_tone(channel);
    }
    return channel_get(channel, CHANNEL_VOLUME_TIMER) != TIMER_DUE || step_volume(channel);
}

/* The entries take the envelope's number in A, and set carry if there is such a one. */

static void find_envelope(CpcOs *os, SoundCell envelopes) {
    uint16_t address = envelope_address(os, envelopes, os->cpu->a);
    os_set_carry(os, address != 0);
    if (address) {
        os->cpu->hl = address;
        os->cpu->bc = ENVELOPE_SIZE;
    }
    os_spend(os, 28);
}

static void define_envelope(CpcOs *os, SoundCell envelopes) {
    uint16_t address = envelope_address(os, envelopes, os->cpu->a);
    os_set_carry(os, address != 0);
    for (unsigned i = 0; address && i < ENVELOPE_SIZE; i++) {
        os_write(os, address + i, os_read_ram(os, os->cpu->hl++));
    }
    os_spend(os, address ? 158 : 20);
}

static void find_volume_envelope(CpcOs *os) {
    find_envelope(os, SOUND_VOLUME_ENVELOPES);
}

static void find_tone_envelope(CpcOs *os) {
    find_envelope(os, SOUND_TONE_ENVELOPES);
}

static void define_volume_envelope(CpcOs *os) {
    define_envelope(os, SOUND_VOLUME_ENVELOPES);
}

static void define_tone_envelope(CpcOs *os) {
    define_envelope(os, SOUND_TONE_ENVELOPES);
}

void sound_install_voices(CpcOs *os) {
    static const OsRow entries[] = {
        {SOUND_A_ADDRESS, find_volume_envelope},
        {SOUND_T_ADDRESS, find_tone_envelope},
        {SOUND_AMPL_ENVELOPE, define_volume_envelope},
        {SOUND_TONE_ENVELOPE, define_tone_envelope},
    };
    static const uint8_t two_seconds_unchanged[] = {1, 1, 0, 200};
    os_install_entries(os, entries, COUNT_OF(entries));
    guest_place(os->guest, sustain_envelope(os), two_seconds_unchanged,
                sizeof two_seconds_unchanged);
}
