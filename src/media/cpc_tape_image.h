/* The CPC's tape images as a signal for the deck: .cdt, .wav, and the .tap of early emulators,
 * which holds each record as its length, its sync byte and its content, and is read-only. */
#ifndef MEDIA_CPC_TAPE_IMAGE_H
#define MEDIA_CPC_TAPE_IMAGE_H

#include "media/cpc_records.h"

/* Every tape gets a silent lead-in. A blank one is written as a CDT. */
TapeFormat cpc_tape_format(void);
/* That .tap has no signature, but starts with a block's header. */
bool cpc_tap_detect(ab_bytes image);

#endif
