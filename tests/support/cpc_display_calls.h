/* Every entry of the screen pack and the text and graphics VDUs, with its register contract and a
 * way to make up arguments for it. */
#ifndef TESTS_SUPPORT_CPC_DISPLAY_CALLS_H
#define TESTS_SUPPORT_CPC_DISPLAY_CALLS_H

#include "support/cpc_rig.h"

/* The memory that arguments point to. */
enum { DATA = 0x8000, DATA_SIZE = 0x1000, FILL_BUFFER = 0x9000, FILL_SIZE = 0x1000 };

/* Sets of registers. */
enum { A = 0x100, B = 0x200, C = 0x400, D = 0x800, E = 0x1000, H = 0x2000, L = 0x4000 };
enum { CY = Z80_CARRY, Z = Z80_ZERO, AF = A | 0xFF, BC = B | C, DE = D | E, HL = H | L };
enum { PAIRS = BC | DE | HL, ALL = AF | PAIRS };

typedef enum Arguments {
    ANY,
    MOSTLY_ZERO, /* in A, as are the next three */
    SMALL,
    PATTERN,
    CHARACTER,
    POSITION, /* two places, maybe off the screen */
    BOX,
    BYTE,
    PIXEL,
    DOT,
    RIGHTWARD,
    UPWARD,
    BASE,
    MATRIX,
    TABLE,
    POINT,
    DISTANCE,
    BUFFER,
} Arguments;

typedef enum Kind { SCREEN_CALLS, TEXT_CALLS, GRAPHICS_CALLS, KINDS } Kind;

typedef struct Call {
    const char *name;
    OsEntry entry;
    Arguments arguments;
    unsigned kept, results;
    uint8_t weights[KINDS]; /* how often each kind of sequence makes the call */
} Call;

extern const Call display_calls[];
extern const size_t display_call_count;

const Call *find_call(OsEntry entry);
/* One that the machine's model has. */
const Call *pick_call(uint32_t *seed, ab_machine *machine, Kind kind);
CpcRegisters pick_arguments(uint32_t *seed, ab_machine *machine, const Call *call);
unsigned differing_registers(CpcRegisters one, CpcRegisters other);

#endif
