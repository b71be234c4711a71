#include "machines/typing.h"

#include "core/utf8.h"
#include "machines/chord_names.h"

#include <string.h>

/* An action is one of these bytes and a 32-bit argument. A program's is its length, and its bytes
 * follow. A character finds its keys only when it is typed, as they depend on the character set. */
typedef enum Action { TYPE_CHARACTER, TYPE_CHORD, WAIT_FOR_PROMPT, LOAD_PROGRAM } Action;

enum { ACTION_SIZE = 5, LARGEST_QUEUE = 16 << 20 };

/* The screen editor takes a key in one scan. A program may look only a few times a second. */
enum { PROGRAM_HOLD_MS = 100, PROGRAM_GAP_MS = 40 };
/* After this long, the running command is taken to be waiting for the key. */
enum { COMMAND_PATIENCE_MS = 10000 };

void typing_look_again_soon(ab_machine *machine) {
    Clock *clock = &machine->bus.clock;
    if (clock->due[EVENT_KEYS] == CYCLE_NEVER) {
        clock_book(clock, EVENT_KEYS, clock->now + machine->keyboard.cycles_per_ms);
    }
}

static void append_action(ab_buffer *actions, Action action, uint32_t argument) {
    uint8_t bytes[ACTION_SIZE] = {(uint8_t)action};
    write_le32(bytes + 1, argument);
    ab_buffer_append(actions, bytes, sizeof bytes);
}

/* Frees `actions`. */
static bool enqueue(ab_machine *machine, ab_buffer *actions, ab_error *error) {
    bool fits = machine->typing.size + actions->size <= LARGEST_QUEUE ||
                FAIL(error, "too much text is waiting to be typed");
    bool queued = fits && buffer_check(actions, error);
    if (queued) {
        ab_buffer_append(&machine->typing, actions->data, actions->size);
        typing_look_again_soon(machine);
    }
    ab_buffer_free(actions);
    return queued && buffer_check(&machine->typing, error);
}

static bool is_plain_ascii(ab_bytes text) {
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] < ' ' || text.data[i] > '~') {
            return false;
        }
    }
    return true;
}

/* `text` starts after the opening brace. */
static bool parse_key_name(const ab_machine *machine, ab_bytes *text, ab_buffer *actions,
                           ab_error *error) {
    const uint8_t *closing = memchr(text->data, '}', text->size);
    ab_bytes name = {text->data, closing ? (size_t)(closing - text->data) : 0};
    if (!closing || !is_plain_ascii(name)) {
        return FAIL(error, "a { must be followed by a key's name and a }");
    }
    Chord chord = chord_from_name(machine, (const char *)name.data, name.size);
    if (!chord) {
        return FAIL(error, "the %s has no key {%.*s}", machine->type->model.name,
                    (int)MIN(name.size, 40), (const char *)name.data);
    }
    append_action(actions, TYPE_CHORD, chord);
    text->data += name.size + 1;
    text->size -= name.size + 1;
    return true;
}

static bool parse_text(const ab_machine *machine, ab_bytes text, ab_buffer *actions,
                       ab_error *error) {
    for (uint32_t previous = 0, character; text.size > 0; previous = character) {
        character = utf8_take(&text);
        uint32_t typed = character == '\r' ? '\n' : character == '\t' ? ' ' : character;
        if (character == UTF8_INVALID) {
            return FAIL(error, "the text to type is not UTF-8");
        }
        bool doubled = character == '{' && text.size > 0 && text.data[0] == '{';
        if (doubled) {
            utf8_take(&text);
        }
        if (character == '{' && !doubled) {
            if (!parse_key_name(machine, &text, actions, error)) {
                return false;
            }
        } else if (!machine->type->input->character_chord(machine, typed)) {
            return FAIL(error, "the %s has no key for the character U+%04lX",
                        machine->type->model.name, (unsigned long)character);
        } else if (previous != '\r' || character != '\n') {
            append_action(actions, TYPE_CHARACTER, typed);
        }
    }
    return true;
}

bool ab_machine_type(ab_machine *machine, const char *text, ab_error *error) {
    ab_buffer actions = {0};
    if (!parse_text(machine, (ab_bytes){(const uint8_t *)text, strlen(text)}, &actions, error)) {
        ab_buffer_free(&actions);
        return false;
    }
    return enqueue(machine, &actions, error);
}

bool ab_machine_queue_wait(ab_machine *machine, ab_error *error) {
    ab_buffer actions = {0};
    append_action(&actions, WAIT_FOR_PROMPT, 0);
    return enqueue(machine, &actions, error);
}

static bool check_program(const ab_machine *machine, ab_bytes program, ab_error *error) {
    const MachineInput *input = machine->type->input;
    return input->check_program ? input->check_program(machine, program, error)
                                : FAIL(error, "the %s loads programs only from a disk or tape",
                                       machine->type->model.name);
}

bool ab_machine_queue_program(ab_machine *machine, ab_bytes program, ab_error *error) {
    if (!check_program(machine, program, error)) {
        return false;
    }
    ab_buffer actions = {0};
    append_action(&actions, LOAD_PROGRAM, (uint32_t)program.size);
    ab_buffer_append(&actions, program.data, program.size);
    return enqueue(machine, &actions, error);
}

bool ab_machine_is_typing(const ab_machine *machine) {
    return machine->typing.size > 0 || machine->keyboard.typed != 0;
}

static void clear_queue(ab_machine *machine) {
    ab_buffer_free(&machine->typing);
    machine->typing_done = 0;
}

void ab_machine_cancel_typing(ab_machine *machine) {
    clear_queue(machine);
    machine->keyboard.typed = 0;
    machine->type->input->keys_changed(machine);
}

bool ab_machine_is_ready(const ab_machine *machine) {
    return machine->type->input->key_demand(machine) == KEYS_AT_PROMPT;
}

static void press(ab_machine *machine, Chord chord, KeyDemand demand) {
    bool to_program = demand == KEYS_UNKNOWN || demand == KEYS_IN_COMMAND;
    unsigned hold_ms = !to_program ? 0 : chord ? PROGRAM_HOLD_MS : PROGRAM_GAP_MS;
    keyboard_type(&machine->keyboard, chord, hold_ms, machine_now(machine));
    machine->type->input->keys_changed(machine);
}

static bool would_lose_key(const ab_machine *machine, KeyDemand demand) {
    const Keyboard *keyboard = &machine->keyboard;
    if (demand == KEYS_IN_COMMAND) {
        return keyboard->changed_key ==
                   chord_key(machine->type->input->character_chord(machine, '\n')) &&
               machine_now(machine) - keyboard->changed_at <
                   (Cycle)COMMAND_PATIENCE_MS * keyboard->cycles_per_ms;
    }
    return demand == KEYS_BUFFER_FULL;
}

/* Returns how many bytes of the queue are done with: 0 if the action has to wait. */
static size_t perform(ab_machine *machine, ab_bytes queue, KeyDemand demand) {
    const MachineInput *input = machine->type->input;
    if (queue.size < ACTION_SIZE) {
        return queue.size;
    }
    Action action = queue.data[0];
    uint32_t argument = read_le32(queue.data + 1);
    if (action == TYPE_CHARACTER || action == TYPE_CHORD) {
        if (would_lose_key(machine, demand) || ab_machine_is_loading(machine)) {
            return 0;
        }
        press(machine, action == TYPE_CHORD ? argument : input->character_chord(machine, argument),
              demand);
        return ACTION_SIZE;
    }
    if (demand != KEYS_AT_PROMPT) {
        return 0;
    }
    ab_bytes program = {queue.data + ACTION_SIZE, MIN(argument, queue.size - ACTION_SIZE)};
    if (action == LOAD_PROGRAM && check_program(machine, program, NULL)) {
        input->load_program(machine, program);
    }
    return ACTION_SIZE + program.size;
}

static void advance_queue(ab_machine *machine) {
    KeyDemand demand = machine->type->input->key_demand(machine);
    if (machine->keyboard.typed) {
        press(machine, 0, demand);
        return;
    }
    ab_bytes rest = {machine->typing.data + machine->typing_done,
                     machine->typing.size - machine->typing_done};
    machine->typing_done += perform(machine, rest, demand);
    if (machine->typing_done == machine->typing.size) {
        clear_queue(machine);
    }
}

void typing_advance(ab_machine *machine) {
    Keyboard *keyboard = &machine->keyboard;
    if (keyboard_apply_change(keyboard, machine_now(machine))) {
        machine->type->input->keys_changed(machine);
    } else if (ab_machine_is_typing(machine) &&
               keyboard_has_settled(keyboard, machine_now(machine))) {
        advance_queue(machine);
    }
    if (ab_machine_is_typing(machine) || keyboard->change_count > 0) {
        typing_look_again_soon(machine);
    }
}

void typing_state(ab_machine *machine, StateIo *io) {
    state_begin(io, "TYPE");
    state_buffer(io, &machine->typing, LARGEST_QUEUE);
    machine->typing_done = state_choice(io, machine->typing_done, machine->typing.size + 1);
    state_end(io);
}
