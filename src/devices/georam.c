#include "devices/georam.h"

#include <stdlib.h>

enum { PAGE_REGISTER, BLOCK_REGISTER, WINDOW_SIZE = 256, BLOCK_SIZE = 0x4000 };

bool georam_init(GeoRam *georam) {
    georam->memory = calloc(1, GEORAM_SIZE);
    return georam->memory != NULL;
}

void georam_free(GeoRam *georam) {
    free(georam->memory);
    georam->memory = NULL;
}

uint8_t *georam_window(const GeoRam *georam) {
    return georam->memory + georam->registers[BLOCK_REGISTER] * BLOCK_SIZE % GEORAM_SIZE +
           georam->registers[PAGE_REGISTER] * WINDOW_SIZE % BLOCK_SIZE;
}

void georam_write_register(GeoRam *georam, uint16_t address, uint8_t value) {
    georam->registers[address & 1] = value;
}

void georam_state(GeoRam *georam, StateIo *io) {
    state_begin(io, "GEOR");
    if (georam->memory) {
        state_bytes(io, georam->registers, sizeof georam->registers);
        state_packed_bytes(io, georam->memory, GEORAM_SIZE);
    }
    state_end(io);
}
