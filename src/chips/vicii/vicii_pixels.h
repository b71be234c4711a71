/* Eight pixels at a time. A mask has a byte of ones for each pixel that it selects. */
#ifndef CHIPS_VICII_VICII_PIXELS_H
#define CHIPS_VICII_VICII_PIXELS_H

#include <stdint.h>
#include <string.h>

typedef uint64_t Pixels;

enum { SELECTED = 0xFF };

extern const uint8_t vicii_masks[256][8];

static inline Pixels load_pixels(const uint8_t *bytes) {
    Pixels pixels;
    memcpy(&pixels, bytes, sizeof pixels);
    return pixels;
}

static inline void store_pixels(uint8_t *bytes, Pixels pixels) {
    memcpy(bytes, &pixels, sizeof pixels);
}

static inline Pixels mask_of(uint8_t pattern) {
    return load_pixels(vicii_masks[pattern]);
}

static inline Pixels all_pixels(uint8_t value) {
    return value * UINT64_C(0x0101010101010101);
}

static inline Pixels blend(Pixels mask, Pixels selected, Pixels others) {
    return others ^ ((selected ^ others) & mask);
}

#endif
