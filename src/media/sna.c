#include "media/sna.h"

#include <stdio.h>
#include <string.h>

#define SIGNATURE "MV - SNA"

enum {
    VERSION_OFFSET = 0x10,
    DUMP_KILOBYTES_OFFSET = 0x6B,
    MODEL_OFFSET = 0x6D,
    CRTC_TYPE_OFFSET = 0xA4,
    FIRST_PLUS_MODEL = 4,
    LAST_PLUS_MODEL = 6,
    LAST_CRTC_TYPE = 4,
    BANK_KILOBYTES = SNA_BANK_SIZE / 1024,
    CHUNK_NAME_SIZE = 4,
    CHUNK_HEADER_SIZE = 8,
    /* The mark, a count and a byte are a run. The mark and a count of 0 are the mark itself. */
    RUN_MARK = 0xE5,
    RUN_SIZE = 3,
    LONGEST_RUN = 255,
};

bool sna_has_signature(ab_bytes file) {
    return bytes_start_with(file, SIGNATURE);
}

/* False unless the code gives just `size` bytes. With NULL for `memory` it only checks. */
static bool expand(ab_bytes code, uint8_t *memory, size_t size) {
    size_t filled = 0;
    for (size_t at = 0; at < code.size;) {
        uint8_t value = code.data[at++];
        size_t count = 1;
        if (value == RUN_MARK) {
            if (at == code.size || (code.data[at] > 0 && at + 1 == code.size)) {
                return false;
            }
            count = code.data[at++];
            value = count > 0 ? code.data[at++] : RUN_MARK;
            count = MAX(count, 1);
        }
        if (count > size - filled) {
            return false;
        }
        if (memory) {
            memset(memory + filled, value, count);
        }
        filled += count;
    }
    return filled == size;
}

void sna_unpack(ab_bytes stored, uint8_t *memory, size_t size) {
    if (stored.size == size) {
        memcpy(memory, stored.data, size);
    } else if (!expand(stored, memory, size)) {
        memset(memory, 0, size);
    }
}

static bool refuse_ram_size(size_t bank_count, ab_error *error) {
    return FAIL(error, "the snapshot needs %zuK of RAM, and at most %dK is emulated",
                bank_count * BANK_KILOBYTES, SNA_MOST_BANKS * BANK_KILOBYTES);
}

/* The hexadecimal number that follows `stem` in a chunk's name, or -1 for any other name. */
static int number_in_name(const char *name, const char *stem) {
    static const char digits[] = "0123456789ABCDEF";
    if (strncmp(name, stem, strlen(stem)) != 0) {
        return -1;
    }
    int number = 0;
    for (size_t i = strlen(stem); i < CHUNK_NAME_SIZE; i++) {
        const char *digit = strchr(digits, name[i]);
        if (!digit) {
            return -1;
        }
        number = number * 16 + (int)(digit - digits);
    }
    return number;
}

static bool use_chunk(Sna *sna, const char *name, ab_bytes content, ab_error *error) {
    int bank = MAX(number_in_name(name, "MEM"), number_in_name(name, "MX"));
    int rom = number_in_name(name, "RM");
    if (bank >= SNA_MOST_BANKS) {
        return refuse_ram_size((size_t)bank + 1, error);
    }
    if (rom >= SNA_LOWER_ROM) {
        return FAIL(error, "the snapshot has a ROM in slot %d, and only 0 to %d are emulated", rom,
                    SNA_LOWER_ROM - 1);
    }
    if (strcmp(name, "LOWR") == 0) {
        rom = SNA_LOWER_ROM;
    }
    if (bank < 0 && rom < 0) {
        return true;
    }
    size_t size = bank >= 0 ? SNA_BANK_SIZE : SNA_ROM_SIZE;
    if (content.size != size && !expand(content, NULL, size)) {
        return FAIL(error, "the snapshot is damaged: chunk %s does not unpack to %zuK", name,
                    size / 1024);
    }
    if (bank >= 0) {
        sna->banks[bank] = content;
        sna->bank_count = MAX(sna->bank_count, (unsigned)bank + 1);
    } else {
        sna->roms[rom] = content;
    }
    return true;
}

/* Whatever has no printable name is not a chunk, but padding from a disc or a transfer. */
static bool read_chunk_name(ab_bytes rest, char name[CHUNK_NAME_SIZE + 1]) {
    for (size_t i = 0; i < CHUNK_NAME_SIZE; i++) {
        if (i == rest.size || rest.data[i] < ' ' || rest.data[i] > '~') {
            return false;
        }
        name[i] = (char)rest.data[i];
    }
    name[CHUNK_NAME_SIZE] = '\0';
    return true;
}

static bool parse_chunks(ab_bytes rest, Sna *sna, ab_error *error) {
    char name[CHUNK_NAME_SIZE + 1];
    while (read_chunk_name(rest, name)) {
        if (rest.size < CHUNK_HEADER_SIZE ||
            read_le32(rest.data + CHUNK_NAME_SIZE) > rest.size - CHUNK_HEADER_SIZE) {
            return FAIL(error, "the snapshot is cut off in chunk %s", name);
        }
        ab_bytes content = {rest.data + CHUNK_HEADER_SIZE, read_le32(rest.data + CHUNK_NAME_SIZE)};
        if (!use_chunk(sna, name, content, error)) {
            return false;
        }
        rest =
            (ab_bytes){content.data + content.size, rest.size - CHUNK_HEADER_SIZE - content.size};
    }
    return true;
}

/* Old releases of libretro's Caprice32 put every field one byte late. Returns what follows. */
static ab_bytes take_header(ab_bytes file, uint8_t header[SNA_HEADER_SIZE]) {
    size_t size = SNA_HEADER_SIZE;
    memcpy(header, file.data, size);
    if (header[VERSION_OFFSET] == 0 && header[VERSION_OFFSET + 1] == SNA_LATEST_VERSION) {
        memmove(header + VERSION_OFFSET, header + VERSION_OFFSET + 1, size - VERSION_OFFSET - 1);
        size += file.size % SNA_BANK_SIZE == size + 1;
    }
    return (ab_bytes){file.data + size, file.size - size};
}

static bool identify_machine(Sna *sna, ab_error *error) {
    sna->version = sna->header[VERSION_OFFSET];
    if (sna->version < 1 || sna->version > SNA_LATEST_VERSION) {
        return FAIL(error, "the snapshot has version %u, and only 1 to %d are known", sna->version,
                    SNA_LATEST_VERSION);
    }
    uint8_t model = sna->header[MODEL_OFFSET];
    if (sna->version >= 3 && model >= FIRST_PLUS_MODEL && model <= LAST_PLUS_MODEL) {
        return FAIL(error, "the snapshot is of a CPC Plus or a GX4000, which is not emulated");
    }
    uint8_t crtc_type = sna->header[CRTC_TYPE_OFFSET];
    sna->model = sna->version >= 2 && model < SNA_UNKNOWN_MODEL ? model : SNA_UNKNOWN_MODEL;
    sna->crtc_type =
        sna->version >= 3 && crtc_type <= LAST_CRTC_TYPE ? crtc_type : SNA_UNKNOWN_CRTC;
    return true;
}

/* A size that is no multiple of 64K is rounded down. */
static bool take_dump(ab_bytes *rest, Sna *sna, ab_error *error) {
    size_t kilobytes = read_le16(sna->header + DUMP_KILOBYTES_OFFSET);
    size_t bank_count = kilobytes / BANK_KILOBYTES;
    if (bank_count > SNA_MOST_BANKS) {
        return refuse_ram_size(bank_count, error);
    }
    if (rest->size < bank_count * SNA_BANK_SIZE) {
        return FAIL(error, "the snapshot is cut off: it has %zuK of its %zuK of RAM",
                    rest->size / 1024, kilobytes);
    }
    sna->bank_count = (unsigned)bank_count;
    for (size_t bank = 0; bank < bank_count; bank++) {
        sna->banks[bank] = (ab_bytes){rest->data + bank * SNA_BANK_SIZE, SNA_BANK_SIZE};
    }
    size_t size = MIN(rest->size, kilobytes * 1024);
    *rest = (ab_bytes){rest->data + size, rest->size - size};
    return true;
}

bool sna_parse(ab_bytes file, Sna *sna, ab_error *error) {
    if (!sna_has_signature(file)) {
        return FAIL(error, "not a CPC snapshot: it does not begin with \"" SIGNATURE "\"");
    }
    if (file.size < SNA_HEADER_SIZE) {
        return FAIL(error, "the snapshot is cut off in its header");
    }
    *sna = (Sna){0};
    ab_bytes rest = take_header(file, sna->header);
    return identify_machine(sna, error) && take_dump(&rest, sna, error) &&
           (sna->version < 3 || parse_chunks(rest, sna, error)) &&
           (sna->bank_count > 0 || FAIL(error, "the snapshot holds no RAM"));
}

static void append_runs(ab_bytes memory, ab_buffer *file) {
    for (size_t at = 0; at < memory.size;) {
        uint8_t value = memory.data[at];
        size_t count = 1;
        while (count < LONGEST_RUN && at + count < memory.size &&
               memory.data[at + count] == value) {
            count++;
        }
        if (count >= RUN_SIZE || (value == RUN_MARK && count > 1)) {
            ab_buffer_append(file, (uint8_t[]){RUN_MARK, (uint8_t)count, value}, RUN_SIZE);
        } else if (value == RUN_MARK) {
            ab_buffer_append(file, (uint8_t[]){RUN_MARK, 0}, 2);
        } else {
            ab_buffer_append(file, memory.data + at, count);
        }
        at += count;
    }
}

/* Coded, unless that saves nothing. */
static void append_chunk(const char *name, ab_bytes memory, ab_buffer *file) {
    ab_buffer code = {0};
    append_runs(memory, &code);
    ab_bytes content =
        !code.out_of_memory && code.size < memory.size ? (ab_bytes){code.data, code.size} : memory;
    uint8_t header[CHUNK_HEADER_SIZE];
    memcpy(header, name, CHUNK_NAME_SIZE);
    write_le32(header + CHUNK_NAME_SIZE, (uint32_t)content.size);
    ab_buffer_append(file, header, sizeof header);
    ab_buffer_append(file, content.data, content.size);
    ab_buffer_free(&code);
}

static void append_header(const Sna *sna, unsigned dumped_banks, ab_buffer *file) {
    uint8_t header[SNA_HEADER_SIZE] = SIGNATURE;
    size_t end = sna->version >= 3 ? SNA_INTERRUPT + 1 : DUMP_KILOBYTES_OFFSET;
    memcpy(header + SNA_AF, sna->header + SNA_AF, end - SNA_AF);
    header[VERSION_OFFSET] = (uint8_t)sna->version;
    write_le16(header + DUMP_KILOBYTES_OFFSET, (uint16_t)(dumped_banks * BANK_KILOBYTES));
    if (sna->version >= 2) {
        header[MODEL_OFFSET] = (uint8_t)sna->model;
    }
    if (sna->version >= 3) {
        header[CRTC_TYPE_OFFSET] = (uint8_t)MAX(sna->crtc_type, 0);
    }
    ab_buffer_append(file, header, sizeof header);
}

void sna_write(const Sna *sna, bool packed, ab_buffer *file) {
    bool has_chunks = sna->version >= 3;
    unsigned dumped_banks = packed && has_chunks ? 0 : sna->bank_count;
    char name[16];
    append_header(sna, dumped_banks, file);
    for (unsigned bank = 0; bank < sna->bank_count; bank++) {
        if (bank < dumped_banks) {
            ab_buffer_append(file, sna->banks[bank].data, SNA_BANK_SIZE);
        } else {
            snprintf(name, sizeof name, "MEM%u", bank);
            append_chunk(name, sna->banks[bank], file);
        }
    }
    for (unsigned rom = 0; has_chunks && rom < COUNT_OF(sna->roms); rom++) {
        if (sna->roms[rom].size > 0) {
            snprintf(name, sizeof name, "RM%02X", rom);
            append_chunk(rom == SNA_LOWER_ROM ? "LOWR" : name, sna->roms[rom], file);
        }
    }
}
