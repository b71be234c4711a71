/* The Commodore serial (IEC) bus, with its drives and the printer.
 *
 * The built-in KERNAL calls it byte by byte. The original ROMs, and programs that drive the port
 * themselves, reach the same devices, and the true drives, over three wires: ATN, CLK and DATA.
 * That side is lazy: it is never ticked, but catches up when the computer moves or reads a line.
 *
 * Only true drives know fast serial, burst commands and fast loaders. */
#ifndef DEVICES_IEC_BUS_H
#define DEVICES_IEC_BUS_H

#include "devices/cbm_drive/drive_chain.h"
#include "devices/printer.h"
#include "devices/virtual_drive.h"

typedef enum DriveChoice {
    CHOICE_NONE,
    CHOICE_VIRTUAL,
    CHOICE_1541, /* these three in the order of DriveModel */
    CHOICE_1571,
    CHOICE_1581,
    CHOICE_AUTO, /* changes with what is inserted */
} DriveChoice;

/* How long a device holds each half of a bit, in the computer's cycles. The VIC-20's KERNAL needs
 * 22 to keep up. */
enum { IEC_VIC20_HALF_BIT = 24 };

typedef struct IecSetup {
    const Clock *clock;             /* must outlive the bus */
    DriveChoice drives[IEC_DRIVES]; /* units 8 and 9 */
    PrinterMode printer;
    unsigned half_bit_cycles;
    uint32_t cycles_per_second;
    ab_bytes roms[DRIVE_MODELS]; /* empty for a model that cannot be had */
    DriveModel usual_model;      /* for CHOICE_AUTO, where a 1541 would do */
    bool plain;
} IecSetup;

typedef enum IecPhase {
    IEC_IDLE,
    IEC_ATTENTION,      /* ATN is low, and the computer has yet to pull CLK */
    IEC_LISTEN_HOLD,    /* holding DATA until the talker is ready */
    IEC_LISTEN_READY,   /* a talker that now keeps silent announces its last byte */
    IEC_LISTEN_EOI_ACK, /* a pulse on DATA says that this was understood */
    IEC_LISTEN_BIT_LOW,
    IEC_LISTEN_BIT_HIGH,
    IEC_LISTEN_LEAVING, /* acknowledging an address that is nobody's, before letting go */
    IEC_TURNAROUND,     /* the computer has yet to give up CLK */
    IEC_TALK_TAKE_OVER,
    IEC_TALK_HOLD,  /* holding CLK between bytes */
    IEC_TALK_READY, /* the listener has yet to release DATA */
    IEC_TALK_EOI,
    IEC_TALK_EOI_ACK,
    IEC_TALK_START,
    IEC_TALK_BIT_LOW,
    IEC_TALK_BIT_HIGH,
    IEC_TALK_SENT, /* the listener has yet to acknowledge the byte */
    IEC_PHASES,
} IecPhase;

/* The devices' side of the handshake. */
typedef struct IecWire {
    uint8_t computer_lines;
    uint8_t device_lines;
    IecPhase phase;
    Cycle due; /* when the phase ends by itself */
    uint8_t byte;
    uint8_t bit_count;
    bool last_byte;
} IecWire;

typedef enum IecRole { IEC_NOBODY, IEC_LISTENER, IEC_TALKER, IEC_ROLES } IecRole;

typedef struct IecBus {
    const Clock *clock;
    VirtualDrive *drives[IEC_DRIVES]; /* NULL where none is connected; silent behind a true one */
    DriveChain *chain;
    DriveChoice choices[IEC_DRIVES];
    DriveModel usual_model;
    Printer printer;
    unsigned half_bit_cycles;
    IecRole role;    /* of the device that is addressed */
    unsigned device; /* an index into `drives`, or IEC_DRIVES for the printer */
    uint8_t channel;
    Cycle busy_until;
    IecWire wire;
} IecBus;

/* False if memory ran out. Call iec_free either way. */
bool iec_init(IecBus *bus, const IecSetup *setup);
void iec_free(IecBus *bus);
/* The bus's reset line. Disks stay in. */
void iec_reset(IecBus *bus);
/* True while bytes move to or from a drive, when a host may want to run flat out. */
bool iec_is_busy(const IecBus *bus);
/* Virtual ones. Every device acknowledges an address, whoever it is meant for. */
bool iec_has_devices(const IecBus *bus);
/* The bus and every device on it. Loading needs a bus made with the same setup. */
void iec_state(IecBus *bus, StateIo *io);

/* Drives and disks; `index` counts from unit 8. The calls are those of achtbit/media.h. */

/* Once, after iec_init: connects the true drives, or says which ROM is missing. */
bool iec_connect_drives(IecBus *bus, ab_error *error);
bool iec_insert(IecBus *bus, unsigned index, ab_bytes image, bool write_protected, ab_error *error);
bool iec_attach_folder(IecBus *bus, unsigned index, const ab_folder *folder, ab_error *error);
void iec_eject(IecBus *bus, unsigned index);
uint32_t iec_revision(const IecBus *bus, unsigned index);
bool iec_export(const IecBus *bus, unsigned index, ab_buffer *image, ab_error *error);
bool iec_export_excess(const IecBus *bus, unsigned index, ab_buffer *image, ab_error *what);

/* Byte level, for virtual devices. Each call returns the bits to add to the KERNAL's status byte.
 */
enum { IEC_READ_TIMEOUT = 0x02, IEC_END_OF_FILE = 0x40, IEC_NOT_PRESENT = 0x80 };

/* A secondary address is one of these plus the channel. */
enum { IEC_DATA = 0x60, IEC_CLOSE = 0xE0, IEC_OPEN = 0xF0 };

uint8_t iec_listen(IecBus *bus, unsigned unit);
uint8_t iec_talk(IecBus *bus, unsigned unit);
uint8_t iec_secondary(IecBus *bus, uint8_t secondary_address);
/* No byte needs marking as the last: the unlisten that follows it says as much. */
uint8_t iec_send(IecBus *bus, uint8_t byte);
/* The last byte comes with END_OF_FILE. With none to give, the status has READ_TIMEOUT as well,
 * and the byte is a carriage return. */
uint8_t iec_receive(IecBus *bus, uint8_t *byte);
/* The same, but the byte stays the next. */
uint8_t iec_peek(const IecBus *bus, uint8_t *byte);
uint8_t iec_unlisten(IecBus *bus);
uint8_t iec_untalk(IecBus *bus);

/* Any byte that the computer sends under ATN, the five kinds above among them. */
uint8_t iec_command(IecBus *bus, uint8_t command);

/* Wire level, with the IEC_LINE bits. Times must not run backwards. */

/* From `now` on the computer pulls `lines` and no others. They need not have changed. */
void iec_wire_pull(IecBus *bus, Cycle now, unsigned lines);
/* The lines that anybody pulls at `now`, the computer included. */
unsigned iec_wire_lines(IecBus *bus, Cycle now);

#endif
