#include "core/state.h"

#include <string.h>

enum { TAG_SIZE = 4, HEADER_SIZE = 8 };

/* Packed bytes: a count below REPEAT is followed by count + 1 bytes, any other by one byte that
 * stands count - REPEAT + SHORTEST_RUN times. */
enum { REPEAT = 128, SHORTEST_RUN = 3, LONGEST_RUN = 255 - REPEAT + SHORTEST_RUN };

StateIo state_for_saving(ab_buffer *output) {
    return (StateIo){.output = output};
}

StateIo state_for_loading(ab_bytes input, ab_error *error) {
    return (StateIo){.input = input, .bounds = {input.size}, .error = error};
}

bool state_require(StateIo *io, bool condition, const char *what) {
    if (!condition && state_is_loading(io) && !io->failed) {
        io->failed = true;
        error_set(io->error, "the state is damaged: bad %s", what);
    }
    return !io->failed;
}

static size_t remaining(const StateIo *io) {
    return io->failed ? 0 : io->bounds[io->depth] - io->position;
}

static const uint8_t *take(StateIo *io, size_t size) {
    if (!state_require(io, size <= remaining(io), "section length")) {
        return NULL;
    }
    io->position += size;
    return io->input.data + io->position - size;
}

void state_begin(StateIo *io, const char *tag) {
    if (!state_is_loading(io)) {
        uint8_t header[HEADER_SIZE] = {0};
        memcpy(header, tag, TAG_SIZE);
        ab_buffer_append(io->output, header, sizeof header);
        io->bounds[++io->depth] = io->output->size;
        return;
    }
    const uint8_t *header = remaining(io) > 0 ? take(io, HEADER_SIZE) : NULL;
    size_t size = header ? read_le32(header + TAG_SIZE) : 0;
    state_require(io, !header || memcmp(header, tag, TAG_SIZE) == 0, "section tag");
    bool present = state_require(io, size <= remaining(io), "section length");
    io->bounds[++io->depth] = io->position + (present ? size : 0);
}

void state_end(StateIo *io) {
    size_t bound = io->bounds[io->depth--];
    if (state_is_loading(io)) {
        io->position = bound;
    } else if (!io->output->out_of_memory) {
        write_le32(io->output->data + bound - 4, (uint32_t)(io->output->size - bound));
    }
}

void state_bytes(StateIo *io, void *field, size_t size) {
    if (!state_is_loading(io)) {
        ab_buffer_append(io->output, field, size);
        return;
    }
    const uint8_t *stored = size > 0 && remaining(io) > 0 ? take(io, size) : NULL;
    if (stored) {
        memcpy(field, stored, size);
    }
}

static uint64_t number(StateIo *io, uint64_t value, size_t size) {
    uint8_t bytes[8];
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)(value >> 8 * i);
    }
    state_bytes(io, bytes, size);
    value = 0;
    for (size_t i = 0; i < size; i++) {
        value |= (uint64_t)bytes[i] << 8 * i;
    }
    return value;
}

void state_bool(StateIo *io, bool *field) {
    *field = number(io, *field, 1) != 0;
}

void state_u8(StateIo *io, uint8_t *field) {
    state_bytes(io, field, 1);
}

void state_u16(StateIo *io, uint16_t *field) {
    *field = (uint16_t)number(io, *field, 2);
}

void state_u32(StateIo *io, uint32_t *field) {
    *field = (uint32_t)number(io, *field, 4);
}

void state_i32(StateIo *io, int32_t *field) {
    *field = (int32_t)(uint32_t)number(io, (uint32_t)*field, 4);
}

void state_cycle(StateIo *io, Cycle *field) {
    Cycle time = (Cycle)number(io, (uint64_t)*field, 8);
    if (state_require(io, time == CYCLE_NEVER || (time > -CYCLE_LIMIT && time < CYCLE_LIMIT),
                      "time")) {
        *field = time;
    }
}

unsigned state_choice(StateIo *io, size_t value, size_t count) {
    uint64_t stored = number(io, value, 4);
    state_require(io, stored < count, "field value");
    return stored < count ? (unsigned)stored : 0;
}

static size_t run_length(const uint8_t *bytes, size_t size) {
    size_t length = 1;
    while (length < MIN(size, (size_t)LONGEST_RUN) && bytes[length] == bytes[0]) {
        length++;
    }
    return length;
}

static void pack(ab_buffer *output, const uint8_t *bytes, size_t size) {
    for (size_t done = 0, length; done < size; done += length) {
        length = run_length(bytes + done, size - done);
        if (length >= SHORTEST_RUN) {
            uint8_t run[] = {(uint8_t)(REPEAT + length - SHORTEST_RUN), bytes[done]};
            ab_buffer_append(output, run, sizeof run);
            continue;
        }
        while (length < MIN(size - done, (size_t)REPEAT) &&
               run_length(bytes + done + length, size - done - length) < SHORTEST_RUN) {
            length++;
        }
        buffer_append_byte(output, (uint8_t)(length - 1));
        ab_buffer_append(output, bytes + done, length);
    }
}

static void unpack(StateIo *io, uint8_t *bytes, size_t size) {
    for (size_t done = 0, length; done < size; done += length) {
        const uint8_t *count = take(io, 1);
        if (!count) {
            return;
        }
        bool repeats = *count >= REPEAT;
        length = repeats ? (size_t)*count - REPEAT + SHORTEST_RUN : (size_t)*count + 1;
        const uint8_t *stored = take(io, repeats ? 1 : length);
        if (!stored || !state_require(io, length <= size - done, "run length")) {
            return;
        }
        if (repeats) {
            memset(bytes + done, *stored, length);
        } else {
            memcpy(bytes + done, stored, length);
        }
    }
}

void state_packed_bytes(StateIo *io, uint8_t *field, size_t size) {
    if (!state_is_loading(io)) {
        pack(io->output, field, size);
    } else if (remaining(io) > 0) {
        unpack(io, field, size);
    }
}

void state_buffer(StateIo *io, ab_buffer *field, size_t largest_size) {
    size_t size = state_choice(io, field->size, largest_size + 1);
    if (state_require(io, !state_is_loading(io) || buffer_resize(field, size), "buffer size")) {
        state_packed_bytes(io, field->data, field->size);
    }
}

void state_text(StateIo *io, char *field, size_t capacity) {
    size_t length = state_choice(io, strlen(field), capacity);
    state_bytes(io, field, length);
    field[length] = '\0';
}
