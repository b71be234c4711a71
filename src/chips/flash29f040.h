/* AMD Am29F040: 512K of flash memory in eight sectors.
 *
 * A command is $AA to $555, $55 to $2AA and then to $555 one of: $A0, which programs the next byte
 * written; $90, which shows the maker's and the chip's number; $80, which after the same two
 * bytes takes $10 to erase the chip or $30 to erase a sector. $F0 anywhere returns to reading.
 *
 * Not emulated: the time that programming and erasing take, and protected sectors. */
#ifndef CHIPS_FLASH29F040_H
#define CHIPS_FLASH29F040_H

#include "core/state.h"

enum { FLASH_SIZE = 0x80000, FLASH_SECTOR_SIZE = 0x10000, FLASH_BLANK = 0xFF };

typedef enum FlashMode {
    FLASH_READING,
    FLASH_IDENTIFYING,
    FLASH_AWAITING_BYTE,
    FLASH_AWAITING_ERASE,
    FLASH_AWAITING_SECTORS, /* more may follow the first without a new command */
    FLASH_FAILED,           /* it was asked to turn a 0 into a 1 */
    FLASH_MODE_COUNT,
} FlashMode;

/* Starts as all zeros. The owner keeps the FLASH_SIZE bytes; addresses are below that. */
typedef struct Flash {
    FlashMode mode;
    uint8_t unlocked; /* how many of a command's first two bytes have come */
    uint8_t status;   /* what a failed chip reads as */
} Flash;

/* True if reads give the memory and have no side effect. */
static inline bool flash_shows_memory(const Flash *flash) {
    return flash->mode != FLASH_IDENTIFYING && flash->mode != FLASH_FAILED;
}

uint8_t flash_peek(const Flash *flash, const uint8_t *memory, uint32_t address);
uint8_t flash_read(Flash *flash, const uint8_t *memory, uint32_t address);
/* True if the memory has changed. */
bool flash_write(Flash *flash, uint8_t *memory, uint32_t address, uint8_t value);
void flash_state(Flash *flash, StateIo *io);

#endif
