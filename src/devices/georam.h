/* GEO-RAM: a RAM expansion seen through a window of 256 bytes. Two write-only registers choose
 * the page within a block of 16K, and the block. */
#ifndef DEVICES_GEORAM_H
#define DEVICES_GEORAM_H

#include "core/state.h"

enum { GEORAM_SIZE = 512 * 1024 };

/* All zeros is no expansion. */
typedef struct GeoRam {
    uint8_t *memory;
    uint8_t registers[2];
} GeoRam;

/* False if memory ran out. */
bool georam_init(GeoRam *georam);
void georam_free(GeoRam *georam);
uint8_t *georam_window(const GeoRam *georam);
void georam_write_register(GeoRam *georam, uint16_t address, uint8_t value);
void georam_state(GeoRam *georam, StateIo *io);

#endif
