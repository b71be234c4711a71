/* .tap: a Commodore tape as the lengths of its waves (versions 0 and 1) or half waves (version 2).
 *
 * Lengths count the cycles of the machine that plays the tape, since the header's machine and video
 * bytes are so often wrong. */
#ifndef MEDIA_TAP_H
#define MEDIA_TAP_H

#include "media/tape.h"

typedef enum TapMachine { TAP_C64, TAP_VIC20, TAP_C16 } TapMachine;

typedef struct TapHeader {
    uint8_t version;
    uint8_t machine; /* a TapMachine; many VIC-20 tapes say TAP_C64 */
    bool ntsc;
    uint32_t stated_size; /* of the pulses; often wrong */
    ab_bytes pulses;
} TapHeader;

bool tap_has_signature(ab_bytes image);
bool tap_parse_header(ab_bytes image, TapHeader *header, ab_error *error);
bool tap_read(ab_bytes image, Tape *tape, ab_error *error);
/* TapeFormat's `write`. Of the old image only the stated size changes. */
void tap_write(const TapeFormat *format, ab_bytes image, const Tape *recording, ab_buffer *output);

#endif
