/* A machine's life and its main loop. */
#include "machines/machine.h"
#include "machines/typing.h"

#include <stdlib.h>

enum { DEFAULT_SAMPLE_RATE = 44100 };

static bool choose_firmware(ab_config *config, ab_error *error) {
    if (config->firmware == AB_FIRMWARE_BUILTIN) {
        return config->model->has_builtin_firmware ||
               FAIL(error, "the %s has no built-in firmware, and needs its original ROMs",
                    config->model->title);
    }
    const ab_rom_info *needed[AB_MAX_NEEDED_ROMS];
    ab_buffer missing = {0};
    for (size_t i = 0, count = ab_roms_needed(config, needed); i < count; i++) {
        if (ab_rom_set_get(config->roms, needed[i]).size == 0) {
            buffer_append_format(&missing, "%s%s", missing.size ? "; " : "", needed[i]->title);
        }
    }
    bool complete = missing.size == 0 && !missing.out_of_memory;
    bool possible = complete ||
                    (config->firmware == AB_FIRMWARE_AUTO && config->model->has_builtin_firmware) ||
                    FAIL(error, "original ROMs of the %s are missing: %s", config->model->title,
                         ab_buffer_text(&missing));
    ab_buffer_free(&missing);
    config->firmware = complete ? AB_FIRMWARE_ORIGINAL : AB_FIRMWARE_BUILTIN;
    return possible;
}

static void catch_up(void *machine) {
    machine_catch_up(machine);
}

ab_machine *ab_machine_create(const ab_config *config, ab_error *error) {
    ab_config chosen = *config;
    if (!ab_config_check(&chosen, error) || !choose_firmware(&chosen, error)) {
        return NULL;
    }
    chosen.roms = NULL;
    chosen.sample_rate = chosen.sample_rate ? chosen.sample_rate : DEFAULT_SAMPLE_RATE;
    const MachineType *type = machine_type_of(chosen.model);
    ab_machine *machine = calloc(1, type->size);
    if (!machine) {
        error_set(error, "out of memory");
        return NULL;
    }
    machine->type = type;
    machine->config = chosen;
    machine->cycles_per_second = type->cycles_per_second(&chosen);
    machine->bus.machine = machine;
    machine->bus.catch_up = catch_up;
    clock_init(&machine->bus.clock);
    keyboard_init(&machine->keyboard, machine->cycles_per_second, type->input->release_ms);
    for (unsigned channel = 0; channel < type->model.audio_channels; channel++) {
        audio_init(&machine->audio[channel], machine->cycles_per_second, chosen.sample_rate);
    }
    if (!type->init(machine, config->roms, error)) {
        ab_machine_destroy(machine);
        return NULL;
    }
    return machine;
}

void ab_machine_destroy(ab_machine *machine) {
    if (machine) {
        machine->type->destroy(machine);
        ab_buffer_free(&machine->typing);
        free(machine);
    }
}

const ab_config *ab_machine_config(const ab_machine *machine) {
    return &machine->config;
}

void ab_machine_reset(ab_machine *machine) {
    machine->guest.owed = 0;
    machine->type->reset(machine);
}

void machine_stop(ab_machine *machine, ab_stop reason) {
    machine->stops |= 1U << reason;
    clock_return_by(&machine->bus.clock, machine_now(machine));
}

void machine_serve_events(ab_machine *machine) {
    Clock *clock = &machine->bus.clock;
    for (unsigned slot;
         clock->due[slot = clock_first_slot(clock, EVENT_FIRST_OF_MACHINE)] <= clock->now;) {
        Cycle time = clock->due[slot];
        clock->due[slot] = CYCLE_NEVER;
        machine->type->serve_event(machine, slot, time);
    }
}

/* Typing looks at the guest's memory and may load a program, so it waits for an instruction's end.
 */
static void serve_between_instructions(ab_machine *machine) {
    Clock *clock = &machine->bus.clock;
    machine_serve_events(machine);
    if (clock->due[EVENT_KEYS] <= clock->now) {
        clock->due[EVENT_KEYS] = CYCLE_NEVER;
        typing_advance(machine);
    }
}

bool machine_serve_traps(ab_machine *machine) {
    Guest *guest = &machine->guest;
    guest_serve_traps(guest);
    GuestHalt halt = guest->halt;
    guest->halt = GUEST_RUNNING;
    switch (halt) {
    case GUEST_RUNNING: return true;
    case GUEST_PAUSED: machine_stop(machine, AB_STOP_WATCH); return true;
    case GUEST_UNSUPPORTED:
        error_set(&machine->stop_message,
                  "this program called $%04X inside the original ROM, which the built-in firmware "
                  "does not offer; to run it, import the original ROMs with "
                  "`achtbit roms import PATH`",
                  *guest->pc);
        machine_stop(machine, AB_STOP_UNSUPPORTED);
        return false;
    default:
        error_set(&machine->stop_message, "the processor locked up on opcode $%02X at $%04X",
                  bus_peek(&machine->bus, *guest->pc), *guest->pc);
        machine_stop(machine, AB_STOP_JAMMED);
        return false;
    }
}

void machine_settle(ab_machine *machine) {
    serve_between_instructions(machine);
    machine->type->settle(machine);
    for (unsigned channel = 0; channel < machine->type->model.audio_channels; channel++) {
        audio_finish(&machine->audio[channel], machine_now(machine));
    }
}

/* Of several reasons at once, each gets a run of its own. */
static ab_stop take_stop(ab_machine *machine) {
    ab_stop reason = machine->stops ? (ab_stop)__builtin_ctz(machine->stops) : AB_STOP_CYCLE;
    machine->stops &= ~(1U << reason);
    return reason;
}

ab_stop ab_machine_run(ab_machine *machine, uint64_t until_cycle) {
    Clock *clock = &machine->bus.clock;
    Cycle until = (Cycle)MIN(until_cycle, (uint64_t)CYCLE_NEVER);
    serve_between_instructions(machine);
    while (machine->stops == 0 && clock->now < until) {
        clock->deadline = MIN(until, clock->due[clock_first_slot(clock, EVENT_KEYS)]);
        machine->type->run_processor(machine);
        if (clock->now >= clock->deadline) {
            serve_between_instructions(machine);
        }
    }
    machine_settle(machine);
    return take_stop(machine);
}

const char *ab_machine_stop_message(const ab_machine *machine) {
    return machine->stop_message.message;
}

uint8_t ab_machine_debug_code(const ab_machine *machine) {
    return machine->debug_code;
}

uint64_t ab_machine_cycle(const ab_machine *machine) {
    return (uint64_t)machine_now(machine);
}

uint32_t ab_machine_cycles_per_second(const ab_machine *machine) {
    return machine->cycles_per_second;
}

ab_frame ab_machine_frame(const ab_machine *machine) {
    return machine->type->frame(machine);
}

size_t ab_machine_read_audio(ab_machine *machine, int16_t *samples, size_t capacity) {
    unsigned channels = machine->type->model.audio_channels;
    size_t count = 0;
    for (unsigned channel = 0; channel < channels; channel++) {
        count = audio_take(&machine->audio[channel], samples + channel, capacity, channels);
    }
    return count;
}

uint8_t ab_machine_peek(const ab_machine *machine, uint32_t address) {
    return bus_peek(&machine->bus, (uint16_t)address);
}

void ab_machine_poke(ab_machine *machine, uint32_t address, uint8_t value) {
    bus_write(&machine->bus, (uint16_t)address, value);
}
