/* The CPC's character set. */
#ifndef FIRMWARE_CPC_FONT_H
#define FIRMWARE_CPC_FONT_H

#include "firmware/font_strip.h"

enum { CPC_FONT_GLYPHS = 256 };

extern const FontStrip cpc_font[CPC_FONT_GLYPHS / FONT_STRIP_GLYPHS];

#endif
