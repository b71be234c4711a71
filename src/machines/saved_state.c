/* The state file: a signature, a version, the length and CRC-32 of the rest, and then sections as
 * core/state.h describes them, the configuration first. */
#include "machines/machine.h"
#include "machines/typing.h"

#include <stdio.h>
#include <string.h>

static const char signature[] = "achtbit state\r\n\x1A";

enum {
    VERSION = 1,
    VERSION_AT = sizeof signature - 1,
    LENGTH_AT = VERSION_AT + 4,
    CRC_AT = LENGTH_AT + 4,
    HEADER_SIZE = CRC_AT + 4,
};

static bool is_word(const char *text) {
    return text[strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789-+._")] == '\0';
}

static void word_state(StateIo *io, char *word, size_t capacity) {
    state_text(io, word, capacity);
    state_require(io, is_word(word), "configuration");
}

static bool config_state(ab_config *config, StateIo *io) {
    char model[32] = "";
    if (config->model) {
        snprintf(model, sizeof model, "%s", config->model->name);
    }
    state_begin(io, "CONF");
    word_state(io, model, sizeof model);
    config->option_count = state_choice(io, config->option_count, AB_MAX_OPTIONS + 1);
    for (size_t i = 0; i < config->option_count; i++) {
        word_state(io, config->options[i].key, sizeof config->options[i].key);
        word_state(io, config->options[i].value, sizeof config->options[i].value);
    }
    config->firmware = state_choice(io, config->firmware, AB_FIRMWARE_ORIGINAL + 1);
    config->sample_rate = state_choice(io, config->sample_rate, AUDIO_HIGHEST_RATE + 1);
    state_bool(io, &config->turbo_basic);
    state_bool(io, &config->debug_cart);
    state_end(io);
    if (!state_require(io, config->firmware != AB_FIRMWARE_AUTO, "firmware")) {
        return false;
    }
    config->model = ab_model_find(model, io->error);
    return config->model && ab_config_check(config, io->error);
}

static void clock_state(Clock *clock, StateIo *io) {
    state_begin(io, "TIME");
    state_cycle(io, &clock->now);
    state_require(io, clock->now >= 0 && clock->now < CYCLE_LIMIT / 2, "time");
    for (unsigned slot = 0; slot < CLOCK_SLOTS; slot++) {
        state_cycle(io, &clock->due[slot]);
        state_require(io, clock->due[slot] >= clock->now, "event time");
    }
    state_end(io);
}

static void machine_state(ab_machine *machine, StateIo *io) {
    const ab_model *model = &machine->type->model;
    clock_state(&machine->bus.clock, io);
    guest_state(&machine->guest, io);
    for (unsigned channel = 0; channel < model->audio_channels; channel++) {
        audio_state(&machine->audio[channel], io);
    }
    keyboard_state(&machine->keyboard, io);
    typing_state(machine, io);
    state_begin(io, "NAME");
    for (size_t slot = 0; slot < model->slot_count; slot++) {
        state_text(io, machine->media_names[slot], MACHINE_NAME_SIZE);
    }
    state_end(io);
    state_begin(io, "MACH");
    machine->type->state(machine, io);
    state_end(io);
}

bool ab_machine_save_state(ab_machine *machine, ab_buffer *state, ab_error *error) {
    size_t start = state->size;
    buffer_append_text(state, signature);
    buffer_resize(state, start + HEADER_SIZE);
    machine_settle(machine);
    StateIo io = state_for_saving(state);
    config_state(&machine->config, &io);
    machine_state(machine, &io);
    if (!buffer_check(state, error)) {
        return false;
    }
    uint8_t *header = state->data + start;
    ab_bytes body = {header + HEADER_SIZE, state->size - start - HEADER_SIZE};
    write_le32(header + VERSION_AT, VERSION);
    write_le32(header + LENGTH_AT, (uint32_t)body.size);
    write_le32(header + CRC_AT, bytes_crc32(body));
    return true;
}

bool ab_is_state(ab_bytes file) {
    enum { SHORTEST_TELLING = 3 }; /* of a state that is cut off in its signature */
    return file.size >= SHORTEST_TELLING &&
           memcmp(file.data, signature, MIN(file.size, strlen(signature))) == 0;
}

static bool open_state(ab_bytes state, StateIo *io, ab_config *config, ab_error *error) {
    if (!ab_is_state(state)) {
        return FAIL(error, "not a saved state");
    }
    if (state.size < HEADER_SIZE || state.size - HEADER_SIZE < read_le32(state.data + LENGTH_AT)) {
        return FAIL(error, "the state is cut off after %zu bytes", state.size);
    }
    if (read_le32(state.data + VERSION_AT) != VERSION) {
        return FAIL(error, "the state has format version %lu, which needs a newer achtbit",
                    (unsigned long)read_le32(state.data + VERSION_AT));
    }
    ab_bytes body = {state.data + HEADER_SIZE, read_le32(state.data + LENGTH_AT)};
    if (bytes_crc32(body) != read_le32(state.data + CRC_AT)) {
        return FAIL(error, "the state is damaged: wrong checksum");
    }
    *io = state_for_loading(body, error);
    *config = (ab_config){0};
    return config_state(config, io);
}

bool ab_state_config(ab_bytes state, ab_config *config, ab_error *error) {
    StateIo io;
    return open_state(state, &io, config, error);
}

ab_machine *ab_machine_restore(ab_bytes state, const ab_rom_set *roms, ab_error *error) {
    StateIo io;
    ab_config config;
    if (!open_state(state, &io, &config, error)) {
        return NULL;
    }
    config.roms = roms;
    ab_machine *machine = ab_machine_create(&config, error);
    if (!machine) {
        return NULL;
    }
    machine_state(machine, &io);
    if (io.failed) {
        ab_machine_destroy(machine);
        return NULL;
    }
    return machine;
}

static bool has_snapshots(const ab_machine *machine, ab_error *error) {
    return machine->type->load_snapshot ||
           FAIL(error, "the %s has no snapshot format", machine->type->model.name);
}

bool ab_machine_load_snapshot(ab_machine *machine, ab_bytes snapshot, ab_error *error) {
    machine_settle(machine);
    return has_snapshots(machine, error) && machine->type->load_snapshot(machine, snapshot, error);
}

bool ab_machine_save_snapshot(ab_machine *machine, ab_buffer *snapshot, ab_error *error) {
    machine_settle(machine);
    return has_snapshots(machine, error) && machine->type->save_snapshot(machine, snapshot, error);
}
