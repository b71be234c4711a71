#include "chips/flash29f040.h"

enum {
    COMMAND_ADDRESS = 0x555,
    COMMAND_ADDRESS_MASK = 0x7FF,
    ERASE_CHIP = 0x10,
    ERASE_SECTOR = 0x30,
    PREPARE_ERASE = 0x80,
    IDENTIFY = 0x90,
    PROGRAM = 0xA0,
    RESET = 0xF0,
};

enum { STATUS_TIMED_OUT = 0x20, STATUS_TOGGLE = 0x40, STATUS_NOT_DATA = 0x80 };

static const struct {
    uint16_t address;
    uint8_t value;
} unlocking[] = {{COMMAND_ADDRESS, 0xAA}, {0x2AA, 0x55}};

uint8_t flash_peek(const Flash *flash, const uint8_t *memory, uint32_t address) {
    static const uint8_t identity[] = {0x01, 0xA4, 0, 0}; /* maker, chip, sector not protected */
    switch (flash->mode) {
    case FLASH_IDENTIFYING: return identity[address % sizeof identity];
    case FLASH_FAILED: return flash->status;
    default: return memory[address];
    }
}

uint8_t flash_read(Flash *flash, const uint8_t *memory, uint32_t address) {
    uint8_t value = flash_peek(flash, memory, address);
    if (flash->mode == FLASH_FAILED) {
        flash->status ^= STATUS_TOGGLE;
    }
    return value;
}

static bool erase(uint8_t *bytes, size_t size) {
    bool changed = false;
    for (size_t i = 0; i < size; i++) {
        changed |= bytes[i] != FLASH_BLANK;
        bytes[i] = FLASH_BLANK;
    }
    return changed;
}

static bool erase_sector(Flash *flash, uint8_t *memory, uint32_t address) {
    flash->mode = FLASH_AWAITING_SECTORS;
    return erase(memory + (address - address % FLASH_SECTOR_SIZE), FLASH_SECTOR_SIZE);
}

static bool program(Flash *flash, uint8_t *byte, uint8_t value) {
    uint8_t old = *byte;
    *byte &= value;
    flash->mode = *byte == value ? FLASH_READING : FLASH_FAILED;
    flash->status = (uint8_t)((~value & STATUS_NOT_DATA) | STATUS_TIMED_OUT);
    return *byte != old;
}

static bool obey(Flash *flash, uint8_t *memory, uint32_t address, uint8_t command) {
    bool may_erase = flash->mode == FLASH_AWAITING_ERASE;
    flash->mode = FLASH_READING;
    if (may_erase && command == ERASE_SECTOR) {
        return erase_sector(flash, memory, address);
    }
    if ((address & COMMAND_ADDRESS_MASK) != COMMAND_ADDRESS) {
        return false;
    }
    if (may_erase) {
        return command == ERASE_CHIP && erase(memory, FLASH_SIZE);
    }
    flash->mode = command == PROGRAM         ? FLASH_AWAITING_BYTE
                  : command == IDENTIFY      ? FLASH_IDENTIFYING
                  : command == PREPARE_ERASE ? FLASH_AWAITING_ERASE
                                             : FLASH_READING;
    return false;
}

bool flash_write(Flash *flash, uint8_t *memory, uint32_t address, uint8_t value) {
    unsigned unlocked = flash->unlocked;
    flash->unlocked = 0;
    if (flash->mode == FLASH_AWAITING_BYTE) {
        return program(flash, memory + address, value);
    }
    if (flash->mode == FLASH_AWAITING_SECTORS && value == ERASE_SECTOR && !unlocked) {
        return erase_sector(flash, memory, address);
    }
    if (flash->mode == FLASH_FAILED && value != RESET) {
        return false;
    }
    if (unlocked == COUNT_OF(unlocking)) {
        return obey(flash, memory, address, value);
    }
    if ((address & COMMAND_ADDRESS_MASK) == unlocking[unlocked].address &&
        value == unlocking[unlocked].value) {
        flash->unlocked = (uint8_t)(unlocked + 1);
    } else if (value == RESET || flash->mode != FLASH_IDENTIFYING) {
        flash->mode = FLASH_READING;
    }
    return false;
}

void flash_state(Flash *flash, StateIo *io) {
    state_begin(io, "FLSH");
    flash->mode = state_choice(io, flash->mode, FLASH_MODE_COUNT);
    flash->unlocked = (uint8_t)state_choice(io, flash->unlocked, COUNT_OF(unlocking) + 1);
    state_u8(io, &flash->status);
    state_end(io);
}
