/* The Commodore VIC-20.
 *
 *   $0000 1K RAM       $0400 3K expansion    $1000 4K RAM        $2000 blocks 1 to 3
 *   $8000 characters   $9000 VIC             $9110 VIA 1 (NMI)   $9120 VIA 2 (IRQ)
 *   $9400 colour RAM   $9800 expansion I/O   $A000 block 5       $C000 BASIC   $E000 KERNAL
 *
 * This header is for the files that wire it up. */
#ifndef MACHINES_VIC20_VIC20_H
#define MACHINES_VIC20_VIC20_H

#include "chips/via6522.h"
#include "chips/vic/vic.h"
#include "cpu/m6502.h"
#include "devices/georam.h"
#include "devices/iec_bus.h"
#include "devices/serial_line.h"
#include "devices/tape_deck.h"
#include "firmware/cbm/firmware.h"
#include "machines/cbm_keys.h"
#include "machines/machine.h"
#include "media/vic20_cartridge.h"

enum {
    VIC20_CHARACTER_ROM = 0x8000,
    VIC20_COLOUR_RAM = 0x9400,
    VIC20_BASIC_ROM = 0xC000,
    VIC20_KERNAL_ROM = 0xE000,
};

typedef enum Vic20Ram { RAM_NONE, RAM_3K, RAM_8K, RAM_16K, RAM_24K, RAM_ALL } Vic20Ram;
typedef enum Vic20UserPort { USER_PORT_JOYSTICK, USER_PORT_RS232, USER_PORT_NONE } Vic20UserPort;

enum { SLOT_DRIVE8, SLOT_DRIVE9, SLOT_TAPE, SLOT_CARTRIDGE };
enum { VIA1, VIA2, VIC20_VIAS };

enum {
    EVENT_VIA1 = EVENT_FIRST_OF_MACHINE,
    EVENT_VIA2,
    EVENT_TAPE,
    EVENT_SERIAL_LINE,
    EVENT_LIGHT_PEN,
    EVENT_FRAME,
};

/* What the user holds. It is the host's, and no part of a state. */
typedef struct Vic20Controls {
    uint8_t joysticks[2];
    bool paddle_buttons[2];
    bool pen_button;
    int pen_x;
    int pen_y;
} Vic20Controls;

typedef struct Vic20 {
    ab_machine machine;
    M6502 cpu;
    Via vias[VIC20_VIAS];
    bool nmi_asserted;
    KeySet keys;
    Vic20Controls controls;

    Vic20Ram ram;
    Vic20UserPort user_port;
    uint64_t watched_pages; /* of the VIC's address space */
    uint8_t memory[0x10000];
    Vic20Cartridge cartridge;
    GeoRam georam;

    IecBus serial_bus;
    TapeDeck tape_deck;
    SerialLine serial_line;

    CbmFirmware firmware;
    Vic vic;
} Vic20;

static inline Vic20 *vic20_of(ab_machine *machine) {
    return (Vic20 *)machine;
}

static inline const Vic20 *vic20_of_const(const ab_machine *machine) {
    return (const Vic20 *)machine;
}

/* vic20_memory.c */
void vic20_init_memory(Vic20 *vic20);
/* Fills the page tables anew, after the cartridge or the VIC's registers have changed. */
void vic20_map_memory(Vic20 *vic20);
bool vic20_has_ram_at(const Vic20 *vic20, unsigned address);
void vic20_memory_state(Vic20 *vic20, StateIo *io);

/* vic20_ports.c */
uint8_t vic20_read_via(Vic20 *vic20, unsigned via, unsigned index);
uint8_t vic20_peek_via(const Vic20 *vic20, unsigned via, unsigned index);
void vic20_write_via(Vic20 *vic20, unsigned via, unsigned index, uint8_t value);
/* Serves the tape's or the serial line's event. */
void vic20_advance_tape(Vic20 *vic20, Cycle time);
void vic20_advance_serial_line(Vic20 *vic20, Cycle time);
void vic20_run_via(Vic20 *vic20, unsigned via, Cycle time);
/* Passes on every line between the VIAs and the rest, after something changed that is no access. */
void vic20_update_ports(Vic20 *vic20);

/* vic20_text.c */
bool vic20_shows_lower_case(const Vic20 *vic20);
void vic20_text_screen(const ab_machine *machine, ab_text_screen *screen);

/* vic20_input.c and vic20_media.c */
extern const MachineInput vic20_input;
extern const MachineMedia vic20_media;

#endif
