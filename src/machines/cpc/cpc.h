/* The Amstrad CPC 464, 664 and 6128. The clock counts T-states.
 *
 * This header is for the files that wire them up. */
#ifndef MACHINES_CPC_CPC_H
#define MACHINES_CPC_CPC_H

#include "chips/ay8912.h"
#include "chips/ppi8255.h"
#include "cpu/z80.h"
#include "devices/centronics.h"
#include "devices/floppy/upd765.h"
#include "devices/tape_deck.h"
#include "firmware/cpc/firmware.h"
#include "machines/cpc/cpc_video.h"
#include "machines/machine.h"

enum {
    CPC_CYCLES_PER_SECOND = 4000000,
    CPC_BLOCK_SIZE = 0x4000,
    CPC_BANK_SIZE = 4 * CPC_BLOCK_SIZE,
    CPC_MOST_BANKS = 9,
    CPC_UPPER_ROMS = 16,
    CPC_LOWER_ROM = CPC_UPPER_ROMS, /* as an index of `roms` */
    CPC_AMSDOS_ROM = 7,
    CPC_KEY_LINES = 10,
    CPC_KEYS = 8 * CPC_KEY_LINES,
};

/* The ROM slots follow, in the order of `roms`. */
enum { CPC_SLOT_DRIVE_A, CPC_SLOT_DRIVE_B, CPC_SLOT_TAPE, CPC_SLOT_FIRST_ROM };

enum { CPC_EVENT_VIDEO = EVENT_FIRST_OF_MACHINE, CPC_EVENT_TAPE };

typedef struct CpcMemory {
    unsigned bank_count;
    uint8_t rom_control; /* the Gate Array's: bit 2 turns the lower ROM off, bit 3 the upper */
    uint8_t ram_control;
    uint8_t upper_rom;

    /* What the page table shows in each quarter of the address space. */
    const uint8_t *read_blocks[4];
    uint8_t *write_blocks[4];
    unsigned watched_blocks; /* a bit for each of the first bank's that the picture may come from */

    ab_buffer added_roms[CPC_UPPER_ROMS + 1]; /* the user's, which hide the machine's own */
    uint8_t lower_rom[CPC_BLOCK_SIZE];
    uint8_t basic_rom[CPC_BLOCK_SIZE];
    uint8_t amsdos_rom[CPC_BLOCK_SIZE];
    uint8_t ram[CPC_MOST_BANKS * CPC_BANK_SIZE];
} CpcMemory;

typedef struct CpcTape {
    TapeDeck deck;
    bool motor_line;      /* the deck's motor follows it through a relay */
    Cycle transfer_until; /* how long the motor's last start or stop counts as loading */
} CpcTape;

typedef struct Cpc {
    ab_machine machine;
    CpcModel model;
    unsigned drive_count; /* 0 for no disc interface */
    bool sixty_hertz;

    Z80 cpu;
    Ppi ppi;
    Ay ay;
    Centronics printer;
    Upd765 fdc;
    FloppyDrive drives[UPD765_DRIVES];
    CpcTape tape;
    KeySet keys;
    uint8_t joysticks[2]; /* the host's, and no part of a state */

    CpcVideo video;
    CpcMemory memory;
    CpcFirmware firmware;
} Cpc;

static inline Cpc *cpc_of(ab_machine *machine) {
    return (Cpc *)machine;
}

static inline const Cpc *cpc_of_const(const ab_machine *machine) {
    return (const Cpc *)machine;
}

/* cpc.c */
/* Passes on the video's interrupt, frame and watched memory, after anything has touched it. */
void cpc_follow_video(Cpc *cpc);

/* cpc_memory.c */
void cpc_init_memory(Cpc *cpc);
/* Brings the page table into line with the registers in `memory`. */
void cpc_map_memory(Cpc *cpc);
/* The ROM in a slot or at CPC_LOWER_ROM. An empty slot shows ROM 0. */
const uint8_t *cpc_rom(const Cpc *cpc, unsigned number);
bool cpc_add_rom(Cpc *cpc, unsigned number, ab_bytes image, ab_error *error);
void cpc_remove_rom(Cpc *cpc, unsigned number);
void cpc_memory_state(Cpc *cpc, StateIo *io);

/* cpc_ports.c */
/* One latch switches the motors of both drives. */
void cpc_set_disc_motors(Cpc *cpc, bool on);
uint8_t cpc_in(void *machine, uint16_t port);
void cpc_out(void *machine, uint16_t port, uint8_t value);

/* cpc_tape.c */
void cpc_init_tape(Cpc *cpc);
void cpc_serve_tape(Cpc *cpc, Cycle time);
void cpc_set_tape_lines(Cpc *cpc, bool motor, bool level);
bool cpc_read_tape(Cpc *cpc);
/* The name tells whether a blank tape is to be a CDT or a WAV. */
bool cpc_insert_tape(Cpc *cpc, const char *name, ab_bytes image, bool write_protected,
                     ab_error *error);
bool cpc_tape_is_loading(const Cpc *cpc);
void cpc_tape_state(Cpc *cpc, StateIo *io);

/* cpc_keys.c */
extern const ab_key_info cpc_keys[CPC_KEYS];
Chord cpc_character_chord(const ab_machine *machine, uint32_t character);

/* cpc_snapshot.c */
bool cpc_load_snapshot(ab_machine *machine, ab_bytes file, ab_error *error);
bool cpc_save_snapshot(ab_machine *machine, ab_buffer *file, ab_error *error);

/* cpc_text.c */
void cpc_text_screen(const ab_machine *machine, ab_text_screen *screen);

/* cpc_input.c and cpc_media.c */
extern const MachineInput cpc_input;
extern const MachineMedia cpc_media;

#endif
