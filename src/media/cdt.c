#include "media/cdt.h"

#include "media/cpc_records.h"

enum { HEADER_SIZE = 10, MAJOR_VERSION = 8, MILLISECOND = CPC_TAPE_SECOND / 1000 };

/* Blocks, pulses and symbols played in all, so that no loop holds up the host. */
enum { MOST_STEPS = 1 << 26 };

/* What follows a block's type: fixed fields, the last of which may count the units after them. */
typedef struct Layout {
    uint8_t type, fixed_size, count_size, unit;
} Layout;

static const Layout layouts[] = {
    {CDT_STANDARD, 4, 2, 1}, {CDT_TURBO, 18, 3, 1},         {CDT_TONE, 4, 0, 0},
    {CDT_PULSES, 1, 1, 2},   {CDT_DATA, 10, 3, 1},          {CDT_DIRECT, 8, 3, 1},
    {CDT_PAUSE, 2, 0, 0},    {CDT_GROUP, 1, 1, 1},          {CDT_GROUP_END, 0, 0, 0},
    {CDT_JUMP, 2, 0, 0},     {CDT_LOOP, 2, 0, 0},           {CDT_LOOP_END, 0, 0, 0},
    {CDT_CALLS, 2, 2, 2},    {CDT_RETURN, 0, 0, 0},         {CDT_SELECT, 2, 2, 1},
    {CDT_TEXT, 1, 1, 1},     {CDT_MESSAGE, 2, 1, 1},        {CDT_ARCHIVE_INFO, 2, 2, 1},
    {CDT_HARDWARE, 1, 1, 3}, {CDT_EMULATION_INFO, 8, 0, 0}, {CDT_CUSTOM_INFO, 20, 4, 1},
    {CDT_SNAPSHOT, 4, 3, 1}, {CDT_GLUE, 9, 0, 0},
};

/* Every other type starts with its length. */
static const Layout other_layout = {0, 4, 4, 1};

typedef struct Block {
    uint8_t type;
    bool played;
    const uint8_t *fields;
    ab_bytes rest;
} Block;

typedef struct Player {
    TapeWriter *writer;
    bool low; /* the level of the next pulse */
    size_t steps;

    Block *blocks;
    size_t count;
    size_t next;
    size_t loop_start;
    unsigned loops_left;
    size_t caller;
    ab_bytes calls_left;
    bool in_call;
} Player;

bool cdt_has_signature(ab_bytes image) {
    return bytes_start_with(image, "ZXTape!\x1A");
}

/* NULL, and nothing is left, if there are not so many. */
static const uint8_t *take(ab_bytes *bytes, uint64_t size) {
    const uint8_t *start = size <= bytes->size ? bytes->data : NULL;
    *bytes = start ? (ab_bytes){start + size, bytes->size - (size_t)size} : (ab_bytes){0};
    return start;
}

static bool take_block(ab_bytes *image, Block *block) {
    *block = (Block){.type = image->data[0]};
    take(image, 1);
    const Layout *layout = &other_layout;
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        layout = layouts[i].type == block->type ? &layouts[i] : layout;
    }
    block->fields = take(image, layout->fixed_size);
    uint64_t count = 0;
    for (size_t i = 1; block->fields && i <= layout->count_size; i++) {
        count = count << 8 | block->fields[layout->fixed_size - i];
    }
    block->rest = (ab_bytes){take(image, count * layout->unit), (size_t)(count * layout->unit)};
    return block->fields && block->rest.data;
}

/* Signals. */

static bool may_step(Player *player) {
    return ++player->steps <= MOST_STEPS;
}

static Cycle to_cycles(Cycle length) {
    return (length * CPC_TAPE_SECOND + CDT_SECOND / 2) / CDT_SECOND;
}

static void pulse_of_cycles(Player *player, Cycle length) {
    tape_hold_level(player->writer, player->low, length);
    player->low = !player->low;
}

static void play_tone(Player *player, unsigned length, unsigned count) {
    for (Cycle cycles = to_cycles(length); count > 0 && may_step(player); count--) {
        pulse_of_cycles(player, cycles);
    }
}

/* The first millisecond gives the last pulse its closing edge. The next pulse opens with one, as
 * the loaders that depend on polarity (Gremlin's) need. */
static void play_pause(Player *player, unsigned milliseconds) {
    if (milliseconds > 0) {
        tape_hold_level(player->writer, player->low, MILLISECOND);
        tape_hold_level(player->writer, true, (Cycle)(milliseconds - 1) * MILLISECOND);
        player->low = false;
    }
}

static size_t bit_count(ab_bytes data, unsigned bits_in_last) {
    return data.size == 0 ? 0 : 8 * (data.size - 1) + MIN(bits_in_last, 8);
}

static bool bit_at(const uint8_t *data, uint64_t index) {
    return data[index / 8] & 0x80 >> index % 8;
}

static void play_data(Player *player, unsigned zero, unsigned one, ab_bytes data,
                      unsigned bits_in_last) {
    for (size_t bit = 0; bit < bit_count(data, bits_in_last); bit++) {
        play_tone(player, bit_at(data.data, bit) ? one : zero, 2);
    }
}

/* The timing of the Spectrum's ROM, where a header has the longer pilot tone. */
static void play_standard(Player *player, const Block *block) {
    enum { PILOT = 2168, SYNC_1 = 667, SYNC_2 = 735, ZERO = 855, ONE = 1710 };
    enum { HEADER_PULSES = 8063, DATA_PULSES = 3223 };
    bool is_header = block->rest.size > 0 && block->rest.data[0] < 0x80;
    play_tone(player, PILOT, is_header ? HEADER_PULSES : DATA_PULSES);
    play_tone(player, SYNC_1, 1);
    play_tone(player, SYNC_2, 1);
    play_data(player, ZERO, ONE, block->rest, 8);
    play_pause(player, read_le16(block->fields));
}

static void play_turbo(Player *player, const Block *block) {
    enum { PILOT = 0, SYNC_1 = 2, SYNC_2 = 4, ZERO = 6, ONE = 8, PULSES = 10, BITS = 12, PAUSE };
    const uint8_t *fields = block->fields;
    play_tone(player, read_le16(fields + PILOT), read_le16(fields + PULSES));
    play_tone(player, read_le16(fields + SYNC_1), 1);
    play_tone(player, read_le16(fields + SYNC_2), 1);
    play_data(player, read_le16(fields + ZERO), read_le16(fields + ONE), block->rest, fields[BITS]);
    play_pause(player, read_le16(fields + PAUSE));
}

static void play_pure_data(Player *player, const Block *block) {
    enum { ZERO = 0, ONE = 2, BITS = 4, PAUSE };
    const uint8_t *fields = block->fields;
    play_data(player, read_le16(fields + ZERO), read_le16(fields + ONE), block->rest, fields[BITS]);
    play_pause(player, read_le16(fields + PAUSE));
}

static void play_direct(Player *player, const Block *block) {
    enum { SAMPLE = 0, PAUSE = 2, BITS = 4 };
    Cycle sample = read_le16(block->fields + SAMPLE);
    Cycle count = (Cycle)bit_count(block->rest, block->fields[BITS]);
    for (Cycle bit = 0; bit < count && may_step(player); bit++) {
        player->low = !bit_at(block->rest.data, (uint64_t)bit);
        /* Rounding repeats every seven samples, which keeps the products small. */
        tape_hold_level(player->writer, player->low,
                        to_cycles((bit % 7 + 1) * sample) - to_cycles(bit % 7 * sample));
    }
    play_pause(player, read_le16(block->fields + PAUSE));
}

static bool play_csw(Player *player, ab_bytes rest, ab_error *error) {
    enum { PAUSE = 0, RATE = 2, PACKING = 5, FIELDS_SIZE = 10, RLE = 1, Z_RLE = 2 };
    const uint8_t *fields = take(&rest, FIELDS_SIZE);
    Cycle rate = fields ? read_le32(fields + RATE) & 0xFFFFFF : 0;
    if (rate == 0) {
        return FAIL(error, "it has no sample rate");
    }
    if (fields[PACKING] != RLE) {
        return FAIL(error, "its CSW recording is packed %s, and only plain RLE is read",
                    fields[PACKING] == Z_RLE ? "as Z-RLE" : "in an unknown way");
    }
    bool has_pulses = rest.size > 0;
    for (Cycle remainder = 0; rest.size > 0 && may_step(player);) {
        Cycle samples = rest.data[0];
        const uint8_t *code = take(&rest, samples ? 1 : 5);
        if (!code) {
            return FAIL(error, "its last pulse is cut off");
        }
        remainder += (samples ? samples : read_le32(code + 1)) * CPC_TAPE_SECOND;
        pulse_of_cycles(player, MIN(remainder / rate, (Cycle)UINT32_MAX));
        remainder %= rate;
    }
    player->low ^= has_pulses; /* the last level stays */
    play_pause(player, read_le16(fields + PAUSE));
    return true;
}

/* One of the two halves of a generalised block. */
typedef struct Alphabet {
    uint32_t stream_length;
    size_t pulses; /* the most in a symbol */
    size_t size;
    const uint8_t *symbols;
} Alphabet;

static Alphabet take_alphabet(const uint8_t *fields, ab_bytes *rest) {
    Alphabet alphabet = {read_le32(fields), fields[4], fields[5] ? fields[5] : 256, NULL};
    alphabet.symbols =
        take(rest, alphabet.stream_length ? alphabet.size * (1 + 2 * alphabet.pulses) : 0);
    return alphabet;
}

static void play_symbol(Player *player, const Alphabet *alphabet, size_t index) {
    enum { WITH_EDGE, WITHOUT_EDGE, FROM_LOW, FROM_HIGH };
    const uint8_t *symbol = alphabet->symbols + index * (1 + 2 * alphabet->pulses);
    if (alphabet->pulses == 0 || read_le16(symbol + 1) == 0) {
        return;
    }
    unsigned start = symbol[0] & 3;
    player->low = start >= FROM_LOW ? start == FROM_LOW : player->low != (start == WITHOUT_EDGE);
    for (size_t i = 0; i < alphabet->pulses && read_le16(symbol + 1 + 2 * i) != 0; i++) {
        play_tone(player, read_le16(symbol + 1 + 2 * i), 1);
    }
}

/* The pilot's stream has a symbol and its repeats in three bytes. */
static bool play_pilot_symbols(Player *player, const uint8_t *fields, ab_bytes *rest) {
    Alphabet alphabet = take_alphabet(fields, rest);
    const uint8_t *run = take(rest, (uint64_t)alphabet.stream_length * 3);
    for (uint32_t i = 0; run && i < alphabet.stream_length && may_step(player); i++, run += 3) {
        if (run[0] >= alphabet.size) {
            return false;
        }
        for (unsigned left = read_le16(run + 1); left > 0 && may_step(player); left--) {
            play_symbol(player, &alphabet, run[0]);
        }
    }
    return run != NULL;
}

/* The data's stream has just enough bits for each symbol. */
static bool play_data_symbols(Player *player, const uint8_t *fields, ab_bytes *rest) {
    Alphabet alphabet = take_alphabet(fields, rest);
    uint64_t width = 0;
    while ((size_t)1 << width < alphabet.size) {
        width++;
    }
    const uint8_t *stream = take(rest, (alphabet.stream_length * width + 7) / 8);
    for (uint32_t i = 0; stream && i < alphabet.stream_length && may_step(player); i++) {
        size_t index = 0;
        for (uint64_t bit = i * width; bit < (i + 1) * width; bit++) {
            index = index << 1 | bit_at(stream, bit);
        }
        if (index >= alphabet.size) {
            return false;
        }
        play_symbol(player, &alphabet, index);
    }
    return stream != NULL;
}

static bool play_generalised(Player *player, ab_bytes rest, ab_error *error) {
    enum { PAUSE = 0, PILOT = 2, DATA = 8, FIELDS_SIZE = 14 };
    const uint8_t *fields = take(&rest, FIELDS_SIZE);
    if (!fields || !play_pilot_symbols(player, fields + PILOT, &rest) ||
        !play_data_symbols(player, fields + DATA, &rest)) {
        return FAIL(error, "its symbols do not fit its tables");
    }
    play_pause(player, read_le16(fields + PAUSE));
    return true;
}

/* The order of the blocks. */

static bool go_to(Player *player, size_t from, const uint8_t *distance, ab_error *error) {
    player->next = from + (size_t)(int16_t)read_le16(distance);
    return (player->next <= player->count && player->next != from) ||
           FAIL(error, "it leads to no other block");
}

static bool jump(Player *player, size_t index, ab_error *error) {
    if (!go_to(player, index, player->blocks[index].fields, error)) {
        return false;
    }
    if (player->next < index && player->blocks[player->next].played && !player->in_call) {
        player->next = player->count;
    }
    return true;
}

static bool make_next_call(Player *player, ab_error *error) {
    const uint8_t *distance = take(&player->calls_left, 2);
    player->in_call = distance != NULL;
    player->next = player->caller + 1;
    return !distance || go_to(player, player->caller, distance, error);
}

static bool play_block(Player *player, ab_error *error) {
    size_t index = player->next++;
    Block *block = &player->blocks[index];
    block->played = true;
    switch (block->type) {
    case CDT_STANDARD: play_standard(player, block); break;
    case CDT_TURBO: play_turbo(player, block); break;
    case CDT_TONE: play_tone(player, read_le16(block->fields), read_le16(block->fields + 2)); break;
    case CDT_PULSES:
        for (size_t at = 0; at < block->rest.size; at += 2) {
            play_tone(player, read_le16(block->rest.data + at), 1);
        }
        break;
    case CDT_DATA: play_pure_data(player, block); break;
    case CDT_DIRECT: play_direct(player, block); break;
    case CDT_CSW: return play_csw(player, block->rest, error);
    case CDT_GENERALISED: return play_generalised(player, block->rest, error);
    case CDT_PAUSE: play_pause(player, read_le16(block->fields)); break;
    case CDT_SET_LEVEL: player->low = block->rest.size == 0 || block->rest.data[0] == 0; break;
    case CDT_JUMP: return jump(player, index, error);
    case CDT_LOOP:
        player->loop_start = player->next;
        player->loops_left = read_le16(block->fields);
        break;
    case CDT_LOOP_END:
        if (player->loops_left > 1) {
            player->loops_left--;
            player->next = player->loop_start;
        }
        break;
    case CDT_CALLS:
        player->caller = index;
        player->calls_left = block->rest;
        return make_next_call(player, error);
    case CDT_RETURN: return !player->in_call || make_next_call(player, error);
    default: break;
    }
    return true;
}

static bool play_blocks(Player *player, ab_error *error) {
    while (player->next < player->count) {
        size_t index = player->next;
        ab_error cause;
        if (!play_block(player, &cause) || !tape_check(player->writer->tape, &cause) ||
            !(may_step(player) || FAIL(&cause, "the tape is too long, or loops without end"))) {
            return FAIL(error, "block %zu (type &%02X) of the tape cannot be played: %s", index + 1,
                        player->blocks[index].type, cause.message);
        }
    }
    play_pause(player, 1);
    return true;
}

static bool is_text(ab_bytes bytes) {
    for (size_t i = 0; i < bytes.size; i++) {
        if (bytes.data[i] < ' ' || bytes.data[i] > '~') {
            return false;
        }
    }
    return true;
}

/* Some archives add a line of text after the last block. */
static bool split_blocks(ab_bytes image, ab_buffer *blocks, ab_error *error) {
    enum { MOST_BLOCKS = 1 << 20 };
    for (size_t number = 1; image.size > 0; number++) {
        Block block;
        ab_bytes rest = image;
        if (!take_block(&image, &block)) {
            if (rest.size > HEADER_SIZE && is_text(rest)) {
                break;
            }
            return FAIL(error, "the tape is cut off or damaged in block %zu (type &%02X)", number,
                        block.type);
        }
        if (number > MOST_BLOCKS) {
            return FAIL(error, "the tape has more than %d blocks", MOST_BLOCKS);
        }
        ab_buffer_append(blocks, &block, sizeof block);
    }
    return buffer_check(blocks, error);
}

bool cdt_read(ab_bytes image, TapeWriter *writer, ab_error *error) {
    const uint8_t *header = cdt_has_signature(image) ? take(&image, HEADER_SIZE) : NULL;
    if (!header) {
        return FAIL(error, "not a CDT tape image, or cut off in its header");
    }
    if (header[MAJOR_VERSION] != 1) {
        return FAIL(error, "the tape has version %u of the CDT format, and only 1 is known",
                    header[MAJOR_VERSION]);
    }
    ab_buffer blocks = {0};
    bool is_read = split_blocks(image, &blocks, error) &&
                   play_blocks(&(Player){.writer = writer,
                                         .blocks = (Block *)blocks.data,
                                         .count = blocks.size / sizeof(Block)},
                               error);
    ab_buffer_free(&blocks);
    return is_read;
}
