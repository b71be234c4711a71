/* CPC snapshots (.sna), versions 1 to 3: a header with the chips' registers, a dump of the RAM,
 * and in version 3 named chunks.
 *
 * The chunks MEM0 to MEM8 hold a bank of 64K each, and RASM's LOWR and RM00 to RM0F a ROM; any of
 * them may be run-length coded. Other chunks, such as labels and breakpoints, are passed over.
 * A snapshot of a CPC Plus, or with more RAM or ROM slots than these, is refused. */
#ifndef MEDIA_SNA_H
#define MEDIA_SNA_H

#include "core/base.h"

enum {
    SNA_HEADER_SIZE = 0x100,
    SNA_LATEST_VERSION = 3,
    SNA_BANK_SIZE = 0x10000,
    SNA_MOST_BANKS = 9,
    SNA_ROM_SIZE = 0x4000,
    SNA_LOWER_ROM = 16, /* as an index of `roms`, after the upper ones */
    SNA_UNKNOWN_CRTC = -1,
};

/* Offsets in the header. Words are little-endian. */
enum {
    SNA_AF = 0x11,
    SNA_BC = 0x13,
    SNA_DE = 0x15,
    SNA_HL = 0x17,
    SNA_R = 0x19,
    SNA_I = 0x1A,
    SNA_IFF1 = 0x1B,
    SNA_IFF2 = 0x1C,
    SNA_IX = 0x1D,
    SNA_IY = 0x1F,
    SNA_SP = 0x21,
    SNA_PC = 0x23,
    SNA_INTERRUPT_MODE = 0x25,
    SNA_OTHER_AF = 0x26,
    SNA_OTHER_BC = 0x28,
    SNA_OTHER_DE = 0x2A,
    SNA_OTHER_HL = 0x2C,
    SNA_PEN = 0x2E,
    SNA_INKS = 0x2F,
    SNA_MODE_AND_ROMS = 0x40,
    SNA_RAM_CONTROL = 0x41,
    SNA_CRTC_SELECTED = 0x42,
    SNA_CRTC_REGISTERS = 0x43,
    SNA_UPPER_ROM = 0x55,
    SNA_PPI_PORTS = 0x56,
    SNA_PPI_CONTROL = 0x59,
    SNA_PSG_SELECTED = 0x5A,
    SNA_PSG_REGISTERS = 0x5B,

    /* Version 3 only. */
    SNA_DISC_MOTOR = 0x9C,
    SNA_DISC_TRACKS = 0x9D,
    SNA_PRINTER = 0xA1,
    SNA_CRTC_COLUMN = 0xA9,
    SNA_CRTC_ROW = 0xAB,
    SNA_CRTC_LINE = 0xAC,
    SNA_CRTC_ADJUST_LINE = 0xAD,
    SNA_CRTC_HSYNC_COUNT = 0xAE,
    SNA_CRTC_VSYNC_COUNT = 0xAF,
    SNA_CRTC_FLAGS = 0xB0,
    SNA_VSYNC_DELAY = 0xB2,
    SNA_INTERRUPT_LINES = 0xB3,
    SNA_INTERRUPT = 0xB4,
};

/* Bits of SNA_CRTC_FLAGS. */
enum { SNA_IN_VSYNC = 0x01, SNA_IN_HSYNC = 0x02, SNA_IN_ADJUST = 0x80 };

typedef enum SnaModel { SNA_CPC464, SNA_CPC664, SNA_CPC6128, SNA_UNKNOWN_MODEL } SnaModel;

typedef struct Sna {
    unsigned version;
    SnaModel model;      /* version 1 does not say */
    int crtc_type;       /* 0 to 4; only version 3 says */
    unsigned bank_count; /* the RAM that it needs, in units of 64K: 1 to 9 */
    uint8_t header[SNA_HEADER_SIZE];

    /* These point into the file. Each is empty if absent, and coded unless it has its full size. */
    ab_bytes banks[SNA_MOST_BANKS];
    ab_bytes roms[SNA_LOWER_ROM + 1];
} Sna;

bool sna_has_signature(ab_bytes file);
/* Checks every chunk too. */
bool sna_parse(ab_bytes file, Sna *sna, ab_error *error);
/* Expands a bank or ROM of a parsed snapshot. An absent one reads as zeros. */
void sna_unpack(ab_bytes stored, uint8_t *memory, size_t size);

/* Appends a file, leaving out what its version cannot hold. The first `bank_count` banks and any
 * ROMs must have their full size. With `packed`, version 3 has coded chunks in place of the dump.
 */
void sna_write(const Sna *sna, bool packed, ab_buffer *file);

#endif
