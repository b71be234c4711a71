/* A cell of a Commodore text screen. */
#ifndef MACHINES_CBM_TEXT_H
#define MACHINES_CBM_TEXT_H

#include "achtbit/machine.h"

static inline ab_text_cell cbm_text_cell(uint32_t character, unsigned ink, unsigned paper,
                                         bool reversed) {
    return (ab_text_cell){.character = character,
                          .ink = (uint8_t)(reversed ? paper : ink),
                          .paper = (uint8_t)(reversed ? ink : paper)};
}

#endif
