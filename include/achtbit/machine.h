/* A running machine: time, picture, sound, memory and saved states.
 * Machines share nothing, so each may run on a thread of its own. */
#ifndef ACHTBIT_MACHINE_H
#define ACHTBIT_MACHINE_H

#include "achtbit/model.h"

typedef struct ab_machine ab_machine;

/* The machine is switched on, at cycle 0. */
ab_machine *ab_machine_create(const ab_config *config, ab_error *error);
void ab_machine_destroy(ab_machine *machine);
/* Its `firmware` is the one in use, never AB_FIRMWARE_AUTO; its `roms` is NULL. */
const ab_config *ab_machine_config(const ab_machine *machine);
/* The reset button: memory and media stay. */
void ab_machine_reset(ab_machine *machine);

typedef enum ab_stop {
    AB_STOP_CYCLE,       /* the cycle asked for is reached */
    AB_STOP_FRAME,       /* a frame is complete */
    AB_STOP_DEBUG_CART,  /* see ab_machine_debug_code */
    AB_STOP_UNSUPPORTED, /* a call into the original ROM that the built-in firmware lacks */
    AB_STOP_JAMMED,      /* the processor locked up, as the real one would */
    AB_STOP_WATCH,       /* something that watches the guest asked for a stop */
} ab_stop;

#define AB_FOREVER UINT64_MAX

/* Runs to the end of the frame, or to the first instruction boundary at or after `until_cycle`.
 * After UNSUPPORTED and JAMMED the processor stands still until a reset; picture and time go on. */
ab_stop ab_machine_run(ab_machine *machine, uint64_t until_cycle);
/* What happened, after UNSUPPORTED and JAMMED. */
const char *ab_machine_stop_message(const ab_machine *machine);
uint8_t ab_machine_debug_code(const ab_machine *machine);

uint64_t ab_machine_cycle(const ab_machine *machine);
uint32_t ab_machine_cycles_per_second(const ab_machine *machine);

typedef struct ab_frame {
    const uint8_t *pixels; /* indices into the palette */
    unsigned width;
    unsigned height;
    size_t stride;
    const uint32_t *palette; /* 0xRRGGBB */
    unsigned palette_size;
    double pixel_aspect; /* width of a pixel over its height */
} ab_frame;

/* The last complete frame; valid until the machine runs again. */
ab_frame ab_machine_frame(const ab_machine *machine);

/* Takes up to `capacity` samples of each channel, interleaved, and returns how many. Samples that
 * nobody takes are dropped after a quarter of a second. */
size_t ab_machine_read_audio(ab_machine *machine, int16_t *samples, size_t capacity);

enum { AB_TEXT_MAX_COLUMNS = 96, AB_TEXT_MAX_ROWS = 64 };

typedef struct ab_text_cell {
    uint32_t character; /* Unicode; never a control code */
    uint8_t ink;        /* palette indices, already swapped in reverse video */
    uint8_t paper;
} ab_text_cell;

typedef struct ab_text_screen {
    unsigned columns;
    unsigned rows;
    uint8_t border;
    ab_text_cell cells[AB_TEXT_MAX_ROWS][AB_TEXT_MAX_COLUMNS];
} ab_text_screen;

void ab_machine_text_screen(const ab_machine *machine, ab_text_screen *screen);
/* Appends the screen as UTF-8, a line a row, without trailing spaces. */
void ab_machine_screen_text(const ab_machine *machine, ab_buffer *text);
/* Letter case is ignored, and the text may run on into the next row. */
bool ab_machine_screen_shows(const ab_machine *machine, const char *text);

/* Memory as the processor sees it. Peeking has no side effects; poking is a processor's write. */
uint8_t ab_machine_peek(const ab_machine *machine, uint32_t address);
void ab_machine_poke(ab_machine *machine, uint32_t address, uint8_t value);

/* Appends the whole state: options, firmware choice, memory, chips, media and queued input. */
bool ab_machine_save_state(ab_machine *machine, ab_buffer *state, ab_error *error);
bool ab_is_state(ab_bytes file);
/* The configuration that a state was taken with, to find the ROMs that it needs. */
bool ab_state_config(ab_bytes state, ab_config *config, ab_error *error);
ab_machine *ab_machine_restore(ab_bytes state, const struct ab_rom_set *roms, ab_error *error);

/* The snapshot format that other emulators of the machine use: SNA for the CPC. It holds less than
 * a state, and no media. A snapshot that fails to load changes nothing. */
bool ab_machine_load_snapshot(ab_machine *machine, ab_bytes snapshot, ab_error *error);
bool ab_machine_save_snapshot(ab_machine *machine, ab_buffer *snapshot, ab_error *error);

#endif
