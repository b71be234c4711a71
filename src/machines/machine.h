/* What every machine has in common, and what each must supply.
 *
 * A machine is a struct that begins with an ab_machine, and a MachineType listed in models.c. */
#ifndef MACHINES_MACHINE_H
#define MACHINES_MACHINE_H

#include "achtbit/input.h"
#include "achtbit/media.h"
#include "achtbit/roms.h"
#include "core/audio.h"
#include "devices/keyboard.h"
#include "guest/guest.h"

enum { MACHINE_MAX_SLOTS = 24, MACHINE_MAX_CHANNELS = 2, MACHINE_NAME_SIZE = 512 };

/* Clock slots. A machine numbers its own from the last of these. */
enum { EVENT_KEYS, EVENT_FIRST_OF_MACHINE };

/* What the guest's own keyboard routine is doing. */
typedef enum KeyDemand {
    KEYS_AT_PROMPT,   /* BASIC waits for a command */
    KEYS_AWAITED,     /* the screen editor waits for a key */
    KEYS_BUFFER_FULL, /* a key would be lost */
    KEYS_IN_COMMAND,  /* a typed command is running, and may throw keys away, as LIST does */
    KEYS_UNKNOWN,     /* a program is running, and may look only now and then */
} KeyDemand;

typedef struct MachineInput {
    /* These two return 0 if the machine has no such chord. */
    Chord (*character_chord)(const ab_machine *machine, uint32_t character);
    /* For names other than the keys' own, such as "clr" and "f2". May be NULL. */
    Chord (*named_chord)(const char *name, size_t length);
    void (*keys_changed)(ab_machine *machine);
    KeyDemand (*key_demand)(const ab_machine *machine);
    unsigned release_ms; /* how long the guest must see a key up before it counts a new press */
    /* NULL if programs cannot be put straight into memory. */
    bool (*check_program)(const ab_machine *machine, ab_bytes file, ab_error *error);
    void (*load_program)(ab_machine *machine, ab_bytes file);
    void (*joystick)(ab_machine *machine, unsigned joystick, unsigned switches);
    void (*paddle)(ab_machine *machine, unsigned paddle, uint8_t position, bool button);
    void (*light_pen)(ab_machine *machine, int x, int y, bool button);
    /* NULL if the machine takes no mouse. */
    void (*mouse)(ab_machine *machine, int across, int down, bool left, bool right);
} MachineInput;

/* `slot` is an index into the model's slots. */
typedef struct MachineMedia {
    bool (*insert)(ab_machine *machine, size_t slot, const char *name, ab_bytes image,
                   bool write_protected, ab_error *error);
    bool (*attach_folder)(ab_machine *machine, size_t slot, const ab_folder *folder,
                          ab_error *error);
    void (*eject)(ab_machine *machine, size_t slot);
    uint32_t (*revision)(const ab_machine *machine, size_t slot);
    bool (*export_image)(ab_machine *machine, size_t slot, ab_buffer *image, ab_error *error);
    /* NULL if every medium holds all that the guest can write. */
    bool (*export_excess)(ab_machine *machine, size_t slot, ab_buffer *image, ab_error *what);
    void (*finish_writing)(ab_machine *machine); /* may be NULL */
    bool (*is_loading)(const ab_machine *machine);
    void (*read_port)(ab_machine *machine, ab_port port, ab_buffer *received);
    size_t (*write_port)(ab_machine *machine, ab_port port, ab_bytes bytes);
} MachineMedia;

typedef struct MachineType {
    ab_model model; /* first, so that a model leads to its type */
    size_t size;
    const ab_rom_info *roms;
    size_t rom_count;
    size_t (*roms_needed)(const ab_config *config, const ab_rom_info **needed);
    size_t (*roms_wanted)(const ab_config *config, const ab_rom_info **wanted); /* may be NULL */
    uint32_t (*cycles_per_second)(const ab_config *config);

    /* The struct starts as all zeros, its ab_machine aside. `destroy` follows a failure too. */
    bool (*init)(ab_machine *machine, const ab_rom_set *roms, ab_error *error);
    void (*destroy)(ab_machine *machine);
    void (*reset)(ab_machine *machine);
    /* Serves a clock slot of its own that was booked for `time`. */
    void (*serve_event)(ab_machine *machine, unsigned slot, Cycle time);
    /* Runs the processor for a while, not past the first instruction boundary at the deadline. */
    void (*run_processor)(ab_machine *machine);
    /* Brings every chip up to the present, between two instructions. */
    void (*settle)(ab_machine *machine);
    ab_frame (*frame)(const ab_machine *machine);
    void (*text_screen)(const ab_machine *machine, ab_text_screen *screen);
    void (*state)(ab_machine *machine, StateIo *io);
    /* NULL if the machine has no snapshot format. */
    bool (*load_snapshot)(ab_machine *machine, ab_bytes snapshot, ab_error *error);
    bool (*save_snapshot)(ab_machine *machine, ab_buffer *snapshot, ab_error *error);

    const MachineInput *input;
    const MachineMedia *media;
} MachineType;

struct ab_machine {
    const MachineType *type;
    ab_config config;
    uint32_t cycles_per_second;
    Bus bus;
    Guest guest;
    Audio audio[MACHINE_MAX_CHANNELS];

    Keyboard keyboard;
    ab_buffer typing; /* queued actions; see typing.c */
    size_t typing_done;

    char media_names[MACHINE_MAX_SLOTS][MACHINE_NAME_SIZE];

    unsigned stops; /* a bit for each ab_stop that has yet to be reported */
    ab_error stop_message;
    uint8_t debug_code;
};

static inline const MachineType *machine_type_of(const ab_model *model) {
    return (const MachineType *)model;
}

static inline Guest *machine_guest(ab_machine *machine) {
    return &machine->guest;
}

static inline Cycle machine_now(const ab_machine *machine) {
    return machine->bus.clock.now;
}

/* Ends the run at the next instruction boundary. */
void machine_stop(ab_machine *machine, ab_stop reason);
void machine_serve_events(ab_machine *machine);
/* Brings events, chips and sound up to the present, for the host to look at. */
void machine_settle(ab_machine *machine);

/* Call before any access with side effects, so that all earlier events have happened. */
static inline void machine_catch_up(ab_machine *machine) {
    if (machine->bus.clock.now >= machine->bus.clock.deadline) {
        machine_serve_events(machine);
    }
}

/* Runs the firmware's traps. False if the processor has met a trap that nothing serves. */
bool machine_serve_traps(ab_machine *machine);

/* The position of the option's value in its list. The configuration has been checked. */
unsigned config_choice(const ab_config *config, size_t option);

#endif
