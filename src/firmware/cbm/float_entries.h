/* The floating-point routines of Commodore BASIC, as machine code calls them.
 *
 * In the VIC-20's addresses, these are the conversions at $D1AA, $D1BF, $D391, $D395, $D3A2 and
 * $D7F7; the entries and constants from $D849 to $DDC1 and from $DDD7 to $E0F5; those from $E261
 * to $E377; and the constants at $CEA8 and $D1A5. An error goes to $C437 with its number in X.
 *
 * An entry leaves the accumulator and its documented results as the original does. The original's
 * scratch cells and other registers are not reproduced. */
#ifndef FIRMWARE_CBM_FLOAT_ENTRIES_H
#define FIRMWARE_CBM_FLOAT_ENTRIES_H

#include "basic/numbers/cbm_float.h"
#include "guest/guest.h"

/* Zero-page cells. A register is an exponent, four bytes of mantissa and a sign. */
enum {
    CBM_FAC = 0x61,
    CBM_ARG = 0x69,
    CBM_SIGNS_DIFFER = 0x6F,
    CBM_FAC_ROUNDING = 0x70,
    CBM_RND_SEED = 0x8B,
};

Number cbm_fac_read(Guest *guest);
void cbm_fac_write(Guest *guest, Number value);
Number cbm_arg_read(Guest *guest);
/* Also notes whether its sign differs from the accumulator's, so write that first. */
void cbm_arg_write(Guest *guest, Number value);

/* A packed number in guest memory, in no time. Writing drops the rounding byte. */
Number cbm_packed_read(Guest *guest, uint16_t address);
void cbm_packed_write(Guest *guest, uint16_t address, Number value);

/* BASIC's number for an error other than NUMBER_OK. */
uint8_t cbm_float_error_code(NumberError error);

typedef struct CbmFloatLayout {
    uint16_t basic_base;   /* $C000 on the VIC-20, $A000 on the C64 */
    uint16_t kernal_shift; /* what lies from $E000 up is this much higher: 0, and 3 on the C64 */
    uint16_t io_base;      /* RND(0) reads timers here: $9110, and $DC00 on the C64 */
} CbmFloatLayout;

/* The entries' context. Its owner keeps it as long as the guest; it holds no state. */
typedef struct CbmFloatEntries {
    Guest *guest;
    CbmFloatLayout layout;
} CbmFloatEntries;

/* Both ROMs must have been added to the guest. */
void cbm_float_entries_install(CbmFloatEntries *entries, Guest *guest, CbmFloatLayout layout);

/* RND with the guest's seed and timers. */
Number cbm_float_entries_random(const CbmFloatEntries *entries, Number argument, NumberWork *work);

#endif
