#include "media/cbm_tape.h"

#include <stdlib.h>
#include <string.h>

/* Cycles, between what the VIC-20 and the C64 write. */
enum { SHORT_WAVE = 368, MEDIUM_WAVE = 528, LONG_WAVE = 688, PAUSE = 330000 };
enum {
    BITS = 9,
    BYTE_CYCLES = LONG_WAVE + MEDIUM_WAVE + BITS * (SHORT_WAVE + MEDIUM_WAVE),
    COUNTDOWN = 9,
    FIRST_COPY = 0x80, /* in each byte of the countdown */
    GAP_WAVES = 79,    /* after each copy */
    LARGEST_COPY = COUNTDOWN + 0x10000 + 1,
};

void cbm_tape_make_header(uint8_t header[CBM_TAPE_HEADER_SIZE], CbmTapeType type, uint16_t start,
                          uint16_t end, ab_bytes name) {
    header[CBM_TAPE_TYPE] = (uint8_t)type;
    write_le16(header + CBM_TAPE_START, start);
    write_le16(header + CBM_TAPE_END, end);
    for (size_t i = 0; i < CBM_TAPE_HEADER_SIZE - CBM_TAPE_NAME; i++) {
        header[CBM_TAPE_NAME + i] = i < name.size ? name.data[i] : ' ';
    }
}

static uint8_t checksum(ab_bytes bytes) {
    uint8_t sum = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        sum ^= bytes.data[i];
    }
    return sum;
}

static void write_tone(Tape *tape, unsigned waves) {
    for (unsigned i = 0; i < waves; i++) {
        tape_append_wave(tape, SHORT_WAVE);
    }
}

static void write_byte(Tape *tape, unsigned byte) {
    tape_append_wave(tape, LONG_WAVE);
    tape_append_wave(tape, MEDIUM_WAVE);
    unsigned bits = __builtin_parity(byte) ? byte : byte | 0x100;
    for (unsigned i = 0; i < BITS; i++, bits >>= 1) {
        tape_append_wave(tape, bits & 1 ? MEDIUM_WAVE : SHORT_WAVE);
        tape_append_wave(tape, bits & 1 ? SHORT_WAVE : MEDIUM_WAVE);
    }
}

static void write_copy(Tape *tape, ab_bytes data, unsigned mark) {
    for (unsigned count = COUNTDOWN; count > 0; count--) {
        write_byte(tape, mark | count);
    }
    for (size_t i = 0; i < data.size; i++) {
        write_byte(tape, data.data[i]);
    }
    write_byte(tape, checksum(data));
    tape_append_wave(tape, LONG_WAVE);
    write_tone(tape, GAP_WAVES);
}

void cbm_tape_write_block(Tape *tape, ab_bytes data, unsigned leader) {
    write_tone(tape, leader);
    write_copy(tape, data, FIRST_COPY);
    write_copy(tape, data, 0);
    tape_append_wave(tape, PAUSE);
}

/* Reading. */

enum {
    SHORTEST_LEADER = 24,
    LONGEST_GAP = 8 * GAP_WAVES, /* more than this before a second copy, and it is another's */
    CLOSING_WAVES = 12,          /* short ones in a row; data has two at most */
    LONGEST_DROPOUT = 256,       /* in bytes */
    SMOOTHING = 8,
};

typedef struct Reader {
    const Tape *tape;
    TapeCursor cursor;
    Cycle time;
    Cycle byte_cycles; /* follows the tape's speed */
} Reader;

typedef struct Copy {
    ab_buffer bytes; /* the data and the checksum */
    ab_buffer good;  /* for each of them, whether it was read without fault */
    bool is_first;
    TapeCursor end;
} Copy;

static Cycle next_wave(Reader *reader) {
    Cycle wave = tape_next_wave(reader->tape, &reader->cursor);
    reader->time += wave;
    return wave;
}

/* What a length would be at the nominal speed. */
static Cycle nominal(const Reader *reader, Cycle length) {
    return length * BYTE_CYCLES / reader->byte_cycles;
}

static bool is_near(Cycle value, Cycle wanted, int parts) {
    return llabs(value - wanted) * parts <= wanted;
}

/* Moves to the end of the next steady tone within `limit` waves, and takes the speed from it. */
static bool find_leader(Reader *reader, size_t limit) {
    Cycle smoothed = 0; /* SMOOTHING waves */
    size_t run = 0;
    for (size_t count = 0; count < limit; count++) {
        Reader before = *reader;
        Cycle wave = next_wave(reader);
        if (wave == 0) {
            return false;
        }
        if (is_near(wave * SMOOTHING, smoothed, 4)) {
            smoothed += wave - smoothed / SMOOTHING;
            run++;
        } else if (run >= SHORTEST_LEADER && smoothed < PAUSE) {
            *reader = before;
            reader->byte_cycles = smoothed * BYTE_CYCLES / (SMOOTHING * SHORT_WAVE);
            return true;
        } else {
            smoothed = wave * SMOOTHING;
            run = 0;
        }
    }
    return false;
}

/* Reads a whole byte, or leaves the reader where it was. */
static bool read_byte(Reader *reader, uint8_t *byte) {
    Reader ahead = *reader;
    Cycle first = next_wave(&ahead);
    Cycle second = next_wave(&ahead);
    if (first <= second || !is_near(nominal(reader, first + second), LONG_WAVE + MEDIUM_WAVE, 7)) {
        return false;
    }
    unsigned bits = 0;
    for (unsigned i = 0; i < BITS; i++) {
        first = next_wave(&ahead);
        second = next_wave(&ahead);
        if (is_near(first, second, 16) ||
            !is_near(nominal(reader, first + second), SHORT_WAVE + MEDIUM_WAVE, 6)) {
            return false;
        }
        bits |= (unsigned)(first > second) << i;
    }
    if (!__builtin_parity(bits)) {
        return false;
    }
    ahead.byte_cycles += (ahead.time - reader->time - reader->byte_cycles) / 4;
    *reader = ahead;
    *byte = (uint8_t)bits;
    return true;
}

/* Reads the next good byte of a copy. Returns how many were lost before it, going by the time that
 * has passed, or -1 if the copy ends or more than `most_lost` are. */
static int find_byte(Reader *reader, uint8_t *byte, int most_lost) {
    Cycle start = reader->time;
    for (unsigned short_waves = 0; short_waves < CLOSING_WAVES;) {
        Cycle lost = (reader->time - start + reader->byte_cycles / 2) / reader->byte_cycles;
        if (lost > most_lost) {
            break;
        }
        if (read_byte(reader, byte)) {
            return (int)lost;
        }
        Cycle wave = next_wave(reader);
        if (wave == 0) {
            break;
        }
        short_waves = is_near(nominal(reader, wave), SHORT_WAVE, 5) ? short_waves + 1 : 0;
    }
    return -1;
}

/* Finds two bytes of a countdown that agree, and returns the second; or 0. */
static uint8_t read_countdown(Reader *reader) {
    uint8_t first = 0;
    uint8_t second = 0;
    if (find_byte(reader, &first, COUNTDOWN) < 0 || (first & ~FIRST_COPY) > COUNTDOWN) {
        return 0;
    }
    int lost = find_byte(reader, &second, COUNTDOWN);
    bool agree = lost >= 0 && second == first - 1 - lost && !((first ^ second) & FIRST_COPY);
    return agree && (second & ~FIRST_COPY) != 0 ? second : 0;
}

/* Reads the next copy whose leader ends within `limit` waves. */
static bool read_copy(Reader *reader, size_t limit, Copy *copy) {
    uint8_t count = 0;
    while (count == 0) {
        if (!find_leader(reader, limit)) {
            return false;
        }
        Reader ahead = *reader;
        count = read_countdown(&ahead);
        if (count != 0) {
            *reader = ahead;
        } else if (limit != SIZE_MAX) {
            limit /= 2;
        }
    }
    copy->is_first = count & FIRST_COPY;
    copy->end = reader->cursor;
    uint8_t byte = 0;
    for (int index = 1 - (count & ~FIRST_COPY); index < LARGEST_COPY; index++) {
        Reader ahead = *reader;
        int lost = find_byte(&ahead, &byte, LONGEST_DROPOUT);
        if (lost < 0) {
            break;
        }
        *reader = ahead;
        copy->end = reader->cursor;
        index += lost;
        size_t size = (size_t)index + 1;
        if (index >= 0 && buffer_resize(&copy->bytes, size) && buffer_resize(&copy->good, size)) {
            copy->bytes.data[index] = byte;
            copy->good.data[index] = true;
        }
    }
    return true;
}

static bool has_byte(const Copy *copy, size_t index) {
    return index < copy->good.size && copy->good.data[index];
}

/* 0 unless the copy is without fault. */
static size_t sound_size(const Copy *copy) {
    bool sound = copy->good.size > 0 && !memchr(copy->good.data, false, copy->good.size) &&
                 checksum(ab_buffer_bytes(&copy->bytes)) == 0;
    return sound ? copy->good.size : 0;
}

static void merge(const Copy *first, const Copy *second, CbmTapeBlock *block) {
    const Copy *preferred = sound_size(second) > sound_size(first) ? second : first;
    size_t size =
        sound_size(preferred) > 0 ? preferred->good.size : MAX(first->good.size, second->good.size);
    const Copy *other = preferred == first ? second : first;
    block->unreadable = size == 0;
    buffer_resize(&block->data, 0);
    for (size_t i = 0; i < size; i++) {
        const Copy *source = has_byte(preferred, i) ? preferred : other;
        block->unreadable |= !has_byte(source, i);
        buffer_append_byte(&block->data, has_byte(source, i) ? source->bytes.data[i] : 0);
    }
    block->bad_checksum = checksum(ab_buffer_bytes(&block->data)) != 0;
    block->repeated = second->good.size == size;
    buffer_resize(&block->data, MAX(block->data.size, 1) - 1);
}

static void free_copy(Copy *copy) {
    ab_buffer_free(&copy->bytes);
    ab_buffer_free(&copy->good);
}

bool cbm_tape_read_block(const Tape *tape, TapeCursor *cursor, CbmTapeBlock *block) {
    Reader reader = {.tape = tape, .cursor = *cursor};
    Copy first = {0};
    if (!read_copy(&reader, SIZE_MAX, &first)) {
        *cursor = reader.cursor;
        return false;
    }
    *cursor = first.end;
    /* A first copy that broke off may be followed by the noise that was its rest. */
    size_t gap = sound_size(&first) > 0 ? LONGEST_GAP : (size_t)LARGEST_COPY * 2 * (BITS + 1);
    Copy second = {0};
    if (first.is_first && read_copy(&reader, gap, &second) && !second.is_first) {
        *cursor = second.end;
    } else {
        free_copy(&second);
    }
    merge(&first, &second, block);
    free_copy(&first);
    free_copy(&second);
    return true;
}
