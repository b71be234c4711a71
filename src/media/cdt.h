/* .cdt: a CPC's tape in the TZX format, version 1. Its lengths count 3.5 MHz.
 *
 * Jumps, loops and calls are followed while the image is read, so the signal is a plain tape. A
 * jump back to a block that has been played ends it. A menu is passed over, and so are the orders
 * to stop the tape, since a CPC works the motor itself. CSW blocks packed as Z-RLE are refused. */
#ifndef MEDIA_CDT_H
#define MEDIA_CDT_H

#include "media/tape.h"

typedef enum CdtBlockType {
    CDT_STANDARD = 0x10,
    CDT_TURBO,
    CDT_TONE,
    CDT_PULSES,
    CDT_DATA,
    CDT_DIRECT,
    CDT_CSW = 0x18,
    CDT_GENERALISED,
    CDT_PAUSE = 0x20,
    CDT_GROUP,
    CDT_GROUP_END,
    CDT_JUMP,
    CDT_LOOP,
    CDT_LOOP_END,
    CDT_CALLS,
    CDT_RETURN,
    CDT_SELECT,
    CDT_SET_LEVEL = 0x2B,
    CDT_TEXT = 0x30,
    CDT_MESSAGE,
    CDT_ARCHIVE_INFO,
    CDT_HARDWARE,
    CDT_EMULATION_INFO,
    CDT_CUSTOM_INFO,
    CDT_SNAPSHOT = 0x40,
    CDT_GLUE = 0x5A,
} CdtBlockType;

enum { CDT_SECOND = 3500000 };

bool cdt_has_signature(ab_bytes image);
/* An error names the block at fault, counted from 1. */
bool cdt_read(ab_bytes image, TapeWriter *writer, ab_error *error);
/* Appends the image, which may be empty, and the recording: the firmware's records as turbo blocks,
 * and anything else as pulses. */
void cdt_write(ab_bytes image, const Tape *recording, ab_buffer *output);

#endif
