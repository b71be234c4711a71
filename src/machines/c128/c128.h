/* The Commodore 128, and the C64, which is the same less the MMU, the Z80 and the VDC.
 *
 *   $D000 VIC-II   $D400 SID    $D500 MMU    $D600 VDC    $D800 colour RAM
 *   $DC00 CIA 1    $DD00 CIA 2  $DE00, $DF00 expansion port
 *
 * The machine's clock counts the 1 MHz cycles of the system bus. Each processor has a clock of its
 * own, which no chip sees.
 *
 * This header is for the files that wire it up. */
#ifndef MACHINES_C128_C128_H
#define MACHINES_C128_C128_H

#include "chips/cia/cia.h"
#include "chips/mmu8722.h"
#include "chips/sid/sid.h"
#include "chips/vdc/vdc.h"
#include "chips/vicii/vicii.h"
#include "cpu/m6510.h"
#include "cpu/z80.h"
#include "devices/cartridge/c64_cartridge.h"
#include "devices/georam.h"
#include "devices/iec_bus.h"
#include "devices/mouse1351.h"
#include "devices/reu.h"
#include "devices/tape_deck.h"
#include "machines/cbm_keys.h"
#include "machines/machine.h"

enum {
    C128_OPTION_VIDEO,
    C128_OPTION_SID,
    C128_OPTION_CIA,
    C128_OPTION_DRIVE8,
    C128_OPTION_DRIVE9,
    C128_OPTION_PRINTER,
    C128_OPTION_REU,
    C128_OPTION_GEORAM,
    C128_SHARED_OPTIONS,
};
/* Those of one model only. */
enum { C64_OPTION_VICII = C128_SHARED_OPTIONS, C64_OPTION_KERNAL };
enum {
    C128_OPTION_MODE = C128_SHARED_OPTIONS,
    C128_OPTION_COLUMNS,
    C128_OPTION_LANGUAGE,
    C128_OPTION_SCREEN,
    C128_OPTION_VDC
};

enum {
    C128_SLOT_DRIVE8,
    C128_SLOT_DRIVE9,
    C128_SLOT_TAPE,
    C128_SLOT_CARTRIDGE,
    C128_SLOT_FUNCTION_ROM
};

enum {
    C128_EVENT_VICII = EVENT_FIRST_OF_MACHINE,
    C128_EVENT_CIA1,
    C128_EVENT_CIA2,
    C128_EVENT_TAPE,
    C128_EVENT_LIGHT_PEN,
};

enum { CIA1, CIA2, C128_CIAS };

/* What can pull IRQ or NMI low. */
enum {
    C128_FROM_VICII = 1,
    C128_FROM_CIA = 2,
    C128_FROM_EXPANSION = 4,
    C128_FROM_RESTORE = 8,
    C128_FROM_REU = 16,
};

/* The processor's port. */
enum {
    C128_PORT_TAPE_WRITE = 0x08,
    C128_PORT_TAPE_SENSE = 0x10,
    C128_PORT_TAPE_MOTOR_OFF = 0x20,
    C128_PORT_CAPS_LOCK = 0x40,
};

enum { C128_BANK_SIZE = 0x10000, C128_VIDEO_BANK_SIZE = 0x4000, C128_LAYOUTS = 256 };

typedef struct C128Roms {
    uint8_t basic64[0x2000];
    uint8_t kernal64[0x2000];
    uint8_t characters[0x2000]; /* the C64's 4K, then the C128's */
    uint8_t system[0xC000];     /* from $4000: BASIC, editor, the Z80's start-up code and KERNAL */
} C128Roms;

typedef struct C128Memory {
    uint8_t ram[MMU_BANKS * C128_BANK_SIZE];
    uint8_t colours[2][VICII_COLOUR_SIZE];
    C128Roms roms;
    bool has_national_characters; /* then the ASCII/DIN key calls for c128_map_memory */
    ab_buffer function_rom;       /* the internal one: empty, or 32K */

    unsigned video_bank; /* which 16K, as CIA 2 chooses */
    ViciiMemory video_view;
    uint8_t open_bus[VICII_BANK_SIZE]; /* for the VIC, where a cartridge shows no ROM */
    /* A bit for each page of RAM whose writes take the slow path, because the VIC may fetch it. */
    uint64_t watched_pages[MMU_BANKS * VICII_BANKS];
    uint64_t pages_of_frame[MMU_BANKS * VICII_BANKS];

    /* A page table for each setting of the MMU's configuration, or in C64 mode of the port. */
    bool map_is_current[C128_LAYOUTS];
    PageMap maps[C128_LAYOUTS];
} C128Memory;

typedef struct C128Processors {
    M6502 cpu;
    Bus cpu_bus;
    Cycle cpu_offset; /* from its clock to the bus cycles that are open to it at its speed */
    bool fast;
    bool shares_bus; /* at 2 MHz, in an instruction whose bytes the VIC may show */
    bool cpu_awaits_reset;
    bool is_pal;

    Z80 z80;
    Bus z80_bus;
    Cycle z80_offset; /* from its clock to half cycles */
    bool z80_runs;

    ViciiSteal steal; /* the next one, as far as is known; at 2 MHz the next shared stretch */
    bool dma_runs;
    uint8_t irq_sources;
    uint8_t nmi_sources;
} C128Processors;

enum { C128_KEY_COLUMNS = 11 };

typedef struct C128Keyboard {
    KeySet keys;
    uint8_t latched; /* a bit each for SHIFT LOCK, CAPS LOCK and 40/80 */
    uint8_t rows_of_column[C128_KEY_COLUMNS];
    unsigned columns_in_use;
} C128Keyboard;

/* The lines are AB_JOYSTICK_ bits. */
typedef struct C128ControlPort {
    uint8_t joystick;
    uint8_t buttons; /* of paddles, mouse and light pen */
    uint8_t paddles[2];
} C128ControlPort;

typedef struct C128Controls {
    C128ControlPort ports[2];
    bool has_mouse;
    Mouse1351 mouse;
    int pen_x, pen_y;
    bool pen_line_low;
} C128Controls;

typedef enum C128Screen { C128_SCREEN_VICII, C128_SCREEN_VDC, C128_SCREENS } C128Screen;

enum { C128_MATRIX_SIZE = 1000, C128_VICII_MODE = 0x11, C128_VICII_ON = 0x10 };

typedef struct C128Screens {
    Cycle frames;                     /* since the last reset */
    Cycle used_in[C128_SCREENS];      /* the last frame in which something appeared on each */
    uint8_t matrix[C128_MATRIX_SIZE]; /* the VIC's, as last seen */
    bool z80_has_run;                 /* beyond starting the machine */

    uint8_t *pair; /* the pixels of both screens side by side; NULL if one is shown */
    uint32_t palette[256];
    ab_frame pair_frame;
    Vdc vdc;
} C128Screens;

typedef struct C128 {
    ab_machine machine;
    bool is_c128;
    bool loads_state;
    C128Processors processors;
    M6510Port port;
    Mmu mmu;
    C64Cartridge cartridge;
    CartridgeView expansion; /* call c128_map_memory after a change */

    Cia cias[C128_CIAS];
    C128Keyboard keyboard;
    C128Controls controls;
    TapeDeck tape_deck;
    Reu reu;
    GeoRam georam;
    Sid sid;
    IecBus serial_bus;
    uint32_t fast_bytes_seen; /* of those that CIA 1 has sent */
    Vicii vic;
    C128Memory memory;
    C128Screens screens;
} C128;

static inline C128 *c128_of(ab_machine *machine) {
    return (C128 *)machine;
}

static inline const C128 *c128_of_const(const ab_machine *machine) {
    return (const C128 *)machine;
}

static inline Cycle c128_now(const C128 *c128) {
    return machine_now(&c128->machine);
}

static inline unsigned c128_option(const C128 *c128, unsigned option) {
    return config_choice(&c128->machine.config, option);
}

static inline bool c128_in_c64_mode(const C128 *c128) {
    return !c128->is_c128 || mmu_in_mode(&c128->mmu, MMU_C64_MODE);
}

/* What the VIC sees from that address of its 16K to the end of the 4K. */
static inline const uint8_t *c128_video_bytes(const C128 *c128, unsigned address) {
    return c128->memory.video_view.banks[address / VICII_BANK_SIZE] + address % VICII_BANK_SIZE;
}

/* A part of the wiring. Each function may be NULL; c128.c calls them for all parts in turn. */
typedef struct C128Part {
    bool (*init)(C128 *c128, const ab_rom_set *roms, ab_error *error);
    void (*destroy)(C128 *c128);
    void (*reset)(C128 *c128); /* also follows init */
    void (*settle)(C128 *c128);
    void (*state)(C128 *c128, StateIo *io);
} C128Part;

/* c128_roms.c */
enum { C64_ROM_COUNT = 10, C128_ROM_COUNT = 11 };
extern const ab_rom_info c128_roms[C64_ROM_COUNT + C128_ROM_COUNT];
size_t c64_roms_needed(const ab_config *config, const ab_rom_info **needed);
size_t c128_roms_needed(const ab_config *config, const ab_rom_info **needed);
void c128_install_roms(C128 *c128, const ab_rom_set *set);
bool c128_insert_function_rom(C128 *c128, ab_bytes image, ab_error *error);
void c128_eject_function_rom(C128 *c128);

/* c128_processors.c */
extern const C128Part c128_processors_part;
void c128_run_processor(ab_machine *machine);
/* `source` is a C128_FROM_ bit, and `time` the first cycle with the new level. */
void c128_set_irq(C128 *c128, unsigned source, bool asserted, Cycle time);
void c128_set_nmi(C128 *c128, unsigned source, bool asserted, Cycle time);
/* After a write to the VIC, which may have changed BA or the speed. */
void c128_follow_video_timing(C128 *c128);
/* Halts the processor at the end of its instruction, and calls c128_run_dma until that is done. */
void c128_start_dma(C128 *c128);
/* The first cycle from the present one on in which BA is high. */
Cycle c128_bus_free_at(C128 *c128);

/* c128_map.c */
/* After a change to anything that decides what is where. */
void c128_map_memory(C128 *c128);
void c128_set_video_bank(C128 *c128, unsigned bank);
/* After vicii_pages_in_use may have changed. */
void c128_watch_video_pages(C128 *c128);
/* At the end of a frame: stops watching the pages that it did not use. */
void c128_trim_watched_pages(C128 *c128);

/* c128_memory.c */
extern const C128Part c128_memory_part;
/* Accesses in the present cycle by a device that has taken the bus. */
uint8_t c128_dma_read(C128 *c128, uint16_t address);
void c128_dma_write(C128 *c128, uint16_t address, uint8_t value);

/* c128_programs.c */
KeyDemand c128_key_demand(const ab_machine *machine);
bool c128_check_program(const ab_machine *machine, ab_bytes file, ab_error *error);
void c128_load_program(ab_machine *machine, ab_bytes file);

/* The chips' wiring. Reads and writes happen in the present cycle, after all earlier events. */

/* c128_video.c */
extern const C128Part c128_video_part;
ViciiModel c128_vicii_model(const ab_config *config);
void c128_serve_vicii(C128 *c128, Cycle time);
uint8_t c128_read_vicii(C128 *c128, uint16_t address);
void c128_write_vicii(C128 *c128, uint16_t address, uint8_t value);

/* c128_sound.c */
extern const C128Part c128_sound_part;
uint8_t c128_read_sid(C128 *c128, uint16_t address);

/* c128_cias.c */
extern const C128Part c128_cias_part;
void c128_run_cia(C128 *c128, unsigned cia, Cycle time);
uint8_t c128_read_cia(C128 *c128, unsigned cia, unsigned index);
uint8_t c128_peek_cia(const C128 *c128, unsigned cia, unsigned index);
void c128_write_cia(C128 *c128, unsigned cia, unsigned index, uint8_t value);

/* c128_keyboard.c */
extern const C128Part c128_keyboard_part;
void c128_keys_changed(ab_machine *machine);
/* The levels on a port of CIA 1. */
uint8_t c128_keyboard_levels(const C128 *c128, CiaSide side);
/* The guest reads that port. */
void c128_note_keyboard_scan(C128 *c128, CiaSide side);
/* Of the processor port's TAPE_SENSE and CAPS_LOCK, those that are held low. */
uint8_t c128_port_pulled_low(const C128 *c128);
bool c128_80_column_key_is_down(const C128 *c128);

/* c128_input.c */
extern const C128Part c128_controls_part;
extern const MachineInput c128_input;
/* The lines that the controllers in a port, 0 or 1, pull low. */
uint8_t c128_control_port_lines(const C128 *c128, unsigned port);
/* After a change on CIA 1's ports, one of whose lines is the VIC's light pen input. */
void c128_follow_control_ports(C128 *c128);
void c128_flash_light_pen(C128 *c128, Cycle time);
/* POTX (0) or POTY. */
uint8_t c128_paddle_reading(C128 *c128, unsigned axis);

/* c128_tape.c */
extern const C128Part c128_tape_part;
void c128_advance_tape(C128 *c128, Cycle time);
/* After a change to the processor's port, CIA 1's interrupt mask or the tape in the deck. */
void c128_follow_tape_lines(C128 *c128);
/* The guest has read CIA 1's interrupt flags. */
void c128_poll_tape(C128 *c128);
/* The guest reads the processor's port. */
void c128_sense_tape(C128 *c128);

/* c128_serial.c */
extern const C128Part c128_serial_part;
/* CIA 2's port A has been written, or the MMU's mode with the fast serial direction. */
void c128_drive_serial_bus(C128 *c128);
/* The levels that the bus gives CIA 2's port A. */
uint8_t c128_serial_inputs(C128 *c128);
/* Before an access to CIA 1's serial port or flags: passes fast serial bytes on, either way. */
void c128_exchange_fast_bytes(C128 *c128);

/* c128_cartridge.c */
extern const C128Part c128_cartridge_part;
bool c128_insert_cartridge(C128 *c128, ab_bytes image, ab_error *error);
void c128_eject_cartridge(C128 *c128);
/* ROML ($8000-$9FFF) and ROMH: reads without a pointer, and writes in Ultimax mode. */
uint8_t c128_read_cartridge(C128 *c128, uint16_t address, uint8_t floating);
uint8_t c128_peek_cartridge(const C128 *c128, uint16_t address, uint8_t floating);
void c128_write_cartridge(C128 *c128, uint16_t address, uint8_t value);
void c128_write_cartridge_io(C128 *c128, uint16_t address, uint8_t value);

/* c128_expansion.c */
extern const C128Part c128_expansion_part;
/* $DE00-$DFFF. Where nothing answers the result is `floating`. */
uint8_t c128_read_expansion(C128 *c128, uint16_t address, uint8_t floating);
uint8_t c128_peek_expansion(const C128 *c128, uint16_t address, uint8_t floating);
void c128_write_expansion(C128 *c128, uint16_t address, uint8_t value);

/* c128_reu.c */
extern const C128Part c128_reu_part;
bool c128_reu_answers(const C128 *c128, uint16_t address);
uint8_t c128_read_reu(C128 *c128, uint16_t address);
void c128_write_reu(C128 *c128, uint16_t address, uint8_t value);
/* The processor has written to $FF00, which an REU may be waiting for. */
void c128_note_ff00_write(C128 *c128);
/* Moves the machine's clock on, by at least a cycle and about to its deadline at most. True if the
 * DMA has ended. */
bool c128_run_dma(C128 *c128);

/* c128_screens.c */
extern const C128Part c128_screens_part;
uint8_t c128_read_vdc(C128 *c128, uint16_t address);
uint8_t c128_peek_vdc(const C128 *c128, uint16_t address);
void c128_write_vdc(C128 *c128, uint16_t address, uint8_t value);
/* At the end of each of the VIC's frames. */
void c128_finish_frame(C128 *c128, Cycle time);
bool c128_shows_vicii(const C128 *c128);
ab_frame c128_frame(const ab_machine *machine);
/* Tells the VDC of a pen at that pixel of the frame, and leaves its place in the VIC's picture. */
void c128_point_pen_at_screens(C128 *c128, int *x, int *y);

/* c128_text.c */
/* Whether the last thing on either screen is CP/M's prompt, such as A> or 10B>. */
bool c128_shows_cpm_prompt(const C128 *c128);
void c128_text_screen(const ab_machine *machine, ab_text_screen *screen);

/* c128_media.c */
extern const MachineMedia c128_media;

#endif
