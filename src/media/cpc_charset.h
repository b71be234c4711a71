/* The Amstrad CPC's character set in Unicode. A shape that Unicode lacks gets the nearest one. */
#ifndef MEDIA_CPC_CHARSET_H
#define MEDIA_CPC_CHARSET_H

#include "core/base.h"

enum { CPC_NO_CHARACTER = -1 };

/* The shape of a code. The codes below 32, which print as controls, have shapes too. */
uint32_t cpc_to_unicode(uint8_t code);
/* A code from 32 on, or CPC_NO_CHARACTER. Both ^ and the up arrow give 94. */
int cpc_from_unicode(uint32_t character);

#endif
