#include "media/crt.h"

#include <string.h>

enum {
    HEADER_SIZE_OFFSET = 0x10,
    VERSION_OFFSET = 0x14,
    HARDWARE_OFFSET = 0x16,
    EXROM_OFFSET = 0x18,
    GAME_OFFSET = 0x19,
    TITLE_OFFSET = 0x20,
    HEADER_SIZE = 0x40,
    PACKET_SIZE_OFFSET = 4,
    CHIP_TYPE_OFFSET = 8,
    BANK_OFFSET = 10,
    ADDRESS_OFFSET = 12,
    ROM_SIZE_OFFSET = 14,
    PACKET_HEADER_SIZE = 16,
    RAM_CHIP = 1,
    FLASH_CHIP = 2,
};

typedef struct CrtMachine {
    const char *signature;
    const char *name;
    const char *title;
} CrtMachine;

static const CrtMachine machines[] = {
    {"VIC20 CARTRIDGE", "vic20", "VIC-20"}, {"C64 CARTRIDGE", "c64", "C64"},
    {"C128 CARTRIDGE", "c128", "C128"},     {"PLUS4 CARTRIDGE", "plus4", "Plus/4"},
    {"CBM2 CARTRIDGE", "cbm2", "CBM-II"},
};

static const CrtMachine *machine_of(ab_bytes file) {
    for (size_t i = 0; i < COUNT_OF(machines); i++) {
        if (bytes_start_with(file, machines[i].signature)) {
            return &machines[i];
        }
    }
    return NULL;
}

bool crt_has_signature(ab_bytes file) {
    return machine_of(file) != NULL;
}

static bool take_chip(ab_bytes *packets, CrtChip *chip, ab_error *error) {
    if (packets->size < PACKET_HEADER_SIZE) {
        return FAIL(error, "the cartridge is cut off: a chip's header is incomplete");
    }
    if (!bytes_start_with(*packets, "CHIP")) {
        return FAIL(error, "the cartridge is damaged: a chip's signature is missing");
    }
    const uint8_t *header = packets->data;
    size_t packet_size = read_be32(header + PACKET_SIZE_OFFSET);
    bool is_ram = read_be16(header + CHIP_TYPE_OFFSET) == RAM_CHIP;
    chip->bank = read_be16(header + BANK_OFFSET);
    chip->address = read_be16(header + ADDRESS_OFFSET);
    chip->rom.data = header + PACKET_HEADER_SIZE;
    chip->rom.size = is_ram ? 0 : read_be16(header + ROM_SIZE_OFFSET);
    if (PACKET_HEADER_SIZE + chip->rom.size > packet_size ||
        chip->address + chip->rom.size > 0x10000) {
        return FAIL(error, "the cartridge is damaged: the chip at $%04X has an impossible size",
                    chip->address);
    }
    if (PACKET_HEADER_SIZE + chip->rom.size > packets->size) {
        return FAIL(error, "the cartridge is cut off: the chip at $%04X has %zu of its %zu bytes",
                    chip->address, packets->size - PACKET_HEADER_SIZE, chip->rom.size);
    }
    packet_size = MIN(packet_size, packets->size);
    *packets = (ab_bytes){header + packet_size, packets->size - packet_size};
    return true;
}

/* File transfers pad with zeros or Ctrl-Z, and some tools leave a few stray bytes. */
static bool is_padding(ab_bytes rest) {
    if (rest.size > 0 && rest.size < PACKET_HEADER_SIZE &&
        memcmp(rest.data, "CHIP", MIN(rest.size, strlen("CHIP"))) != 0) {
        return true;
    }
    for (size_t i = 0; i < rest.size; i++) {
        if (rest.data[i] != 0 && rest.data[i] != 0x1A) {
            return false;
        }
    }
    return true;
}

bool crt_parse(ab_bytes file, Crt *crt, ab_error *error) {
    const CrtMachine *machine = machine_of(file);
    if (!machine) {
        return FAIL(error, "not a .crt file: the signature is missing");
    }
    /* Some tools wrote $20 as the size of the same header. */
    size_t header_size = file.size < HEADER_SIZE ? 0 : read_be32(file.data + HEADER_SIZE_OFFSET);
    header_size = MAX(header_size, (size_t)HEADER_SIZE);
    if (file.size < header_size) {
        return FAIL(error, "the cartridge is cut off inside its header");
    }
    const uint8_t *title = file.data + TITLE_OFFSET;
    const uint8_t *title_end = memchr(title, 0, CRT_TITLE_SIZE);
    *crt = (Crt){
        .machine = machine->name,
        .machine_title = machine->title,
        .hardware = read_be16(file.data + HARDWARE_OFFSET),
        .exrom_low = !file.data[EXROM_OFFSET],
        .game_low = !file.data[GAME_OFFSET],
        .title = {title, title_end ? (size_t)(title_end - title) : CRT_TITLE_SIZE},
        .packets = {file.data + header_size, file.size - header_size},
    };
    ab_bytes rest = crt->packets;
    do {
        CrtChip chip;
        if (!take_chip(&rest, &chip, error)) {
            return false;
        }
    } while (!is_padding(rest));
    return true;
}

bool crt_take_chip(Crt *crt, CrtChip *chip) {
    return take_chip(&crt->packets, chip, NULL);
}

static void write_be16(uint8_t *bytes, uint16_t value) {
    bytes[0] = (uint8_t)(value >> 8);
    bytes[1] = (uint8_t)value;
}

static void write_be32(uint8_t *bytes, uint32_t value) {
    write_be16(bytes, (uint16_t)(value >> 16));
    write_be16(bytes + 2, (uint16_t)value);
}

void crt_append_c64_header(ab_buffer *file, const Crt *crt) {
    uint8_t header[HEADER_SIZE] = "C64 CARTRIDGE   ";
    write_be32(header + HEADER_SIZE_OFFSET, HEADER_SIZE);
    header[VERSION_OFFSET] = 1;
    write_be16(header + HARDWARE_OFFSET, crt->hardware);
    header[EXROM_OFFSET] = !crt->exrom_low;
    header[GAME_OFFSET] = !crt->game_low;
    memcpy(header + TITLE_OFFSET, crt->title.data, MIN(crt->title.size, (size_t)CRT_TITLE_SIZE));
    ab_buffer_append(file, header, sizeof header);
}

void crt_append_flash_chip(ab_buffer *file, const CrtChip *chip) {
    uint8_t header[PACKET_HEADER_SIZE] = "CHIP";
    write_be32(header + PACKET_SIZE_OFFSET, (uint32_t)(PACKET_HEADER_SIZE + chip->rom.size));
    write_be16(header + CHIP_TYPE_OFFSET, FLASH_CHIP);
    write_be16(header + BANK_OFFSET, chip->bank);
    write_be16(header + ADDRESS_OFFSET, chip->address);
    write_be16(header + ROM_SIZE_OFFSET, (uint16_t)chip->rom.size);
    ab_buffer_append(file, header, sizeof header);
    ab_buffer_append(file, chip->rom.data, chip->rom.size);
}
