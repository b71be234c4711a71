#include "media/amsdos.h"

#include <string.h>

#include "media/file_name.h"

enum { TRACKS = 40, SIZE_CODE = 2, SECTOR_SIZE = 512, RECORD_SIZE = 128, BLOCK_SIZE = 1024 };
enum { SECTORS_IN_BLOCK = 2, RECORDS_IN_BLOCK = 8, DIRECTORY_BLOCKS = 2, BLOCK_NUMBERS = 256 };
enum { UNUSED = 0xE5, END_OF_TEXT = 0x1A, USERS = 16, FLAG = 0x80 };

/* A directory entry holds one extent of a file. Flags are the top bits of the extension. */
enum { USER, NAME, READ_ONLY = 9, HIDDEN, EXTENT = 12, RECORDS = 15, BLOCKS };
enum { BLOCKS_IN_EXTENT = 16, RECORDS_IN_EXTENT = 128, EXTENT_SIZE = 16384 };

static const struct {
    const char *name;
    uint8_t first_sector, sectors, reserved_tracks, gap;
} formats[] = {
    [AMSDOS_DATA] = {"data", 0xC1, 9, 0, 0x52},
    [AMSDOS_SYSTEM] = {"system", 0x41, 9, 2, 0x52},
    [AMSDOS_IBM] = {"ibm", 0x01, 8, 1, 0x50},
};

const char *amsdos_format_name(AmsdosFormat format) {
    return formats[format].name;
}

static unsigned block_count(const AmsdosDisc *disc) {
    return (unsigned)(TRACKS - formats[disc->format].reserved_tracks) *
           formats[disc->format].sectors / SECTORS_IN_BLOCK;
}

/* Sectors are counted from the directory's first. NULL if the disc lacks that one. */
static uint8_t *sector_data(const AmsdosDisc *disc, unsigned index, ab_error *error) {
    unsigned sectors = formats[disc->format].sectors;
    unsigned track = formats[disc->format].reserved_tracks + index / sectors;
    unsigned record = formats[disc->format].first_sector + index % sectors;
    const FloppySector *sector = floppy_find_sector(&disc->floppy->tracks[track][0], record);
    if (!sector || sector->data.size < SECTOR_SIZE) {
        error_set(error, "track %u has no whole sector &%02X", track, record);
        return NULL;
    }
    return sector->data.data;
}

bool amsdos_format(AmsdosDisc *disc, Floppy *floppy, AmsdosFormat format, ab_error *error) {
    unsigned sectors = formats[format].sectors;
    floppy->cylinders = TRACKS;
    floppy->sides = 1;
    for (unsigned cylinder = 0; cylinder < TRACKS; cylinder++) {
        FloppyTrack *track = &floppy->tracks[cylinder][0];
        *track =
            (FloppyTrack){.size_code = SIZE_CODE, .gap = formats[format].gap, .filler = UNUSED};
        for (unsigned place = 0; place < sectors; place++) {
            /* Amstrad's own formats put each sector two places after the one before. */
            unsigned index = format == AMSDOS_IBM ? place : place * 5 % sectors;
            SectorId id = {(uint8_t)cylinder, 0, (uint8_t)(formats[format].first_sector + index),
                           SIZE_CODE};
            if (!floppy_add_sector(track, id, SECTOR_SIZE)) {
                return FAIL(error, "out of memory");
            }
        }
    }
    return amsdos_open(disc, floppy, error);
}

bool amsdos_open(AmsdosDisc *disc, Floppy *floppy, ab_error *error) {
    *disc = (AmsdosDisc){.floppy = floppy};
    while (disc->format < AMSDOS_IBM &&
           !floppy_find_sector(&floppy->tracks[0][0], formats[disc->format].first_sector)) {
        disc->format++;
    }
    if (!sector_data(disc, 0, NULL)) {
        return FAIL(error, "the disc has no directory in the data, system or IBM format");
    }
    uint8_t *directory = (uint8_t *)disc->directory;
    memset(directory, UNUSED, sizeof disc->directory);
    for (unsigned index = 0; index < DIRECTORY_BLOCKS * SECTORS_IN_BLOCK; index++) {
        const uint8_t *data = sector_data(disc, index, NULL);
        if (data) {
            memcpy(directory + (size_t)index * SECTOR_SIZE, data, SECTOR_SIZE);
        }
    }
    return true;
}

bool amsdos_has_boot_sector(const Floppy *floppy) {
    enum { TELLING_SIZE = 64 };
    const FloppySector *sector =
        floppy_find_sector(&floppy->tracks[0][0], formats[AMSDOS_SYSTEM].first_sector);
    return sector && sector->data.size >= TELLING_SIZE &&
           memcmp(sector->data.data, sector->data.data + 1, TELLING_SIZE - 1) != 0;
}

static AmsdosName name_at(const uint8_t *bytes) {
    AmsdosName name = {.user = bytes[USER]};
    for (size_t i = 0; i < AMSDOS_NAME_SIZE; i++) {
        name.letters[i] = bytes[NAME + i] & (uint8_t)~FLAG;
    }
    return name;
}

static const uint8_t *find_extent(const AmsdosDisc *disc, const AmsdosName *name, unsigned number) {
    for (size_t i = 0; i < AMSDOS_ENTRIES; i++) {
        AmsdosName found = name_at(disc->directory[i]);
        if (memcmp(&found, name, sizeof found) == 0 && disc->directory[i][EXTENT] == number) {
            return disc->directory[i];
        }
    }
    return NULL;
}

size_t amsdos_list(const AmsdosDisc *disc, AmsdosEntry entries[AMSDOS_ENTRIES]) {
    size_t count = 0;
    for (size_t i = 0; i < AMSDOS_ENTRIES; i++) {
        const uint8_t *extent = disc->directory[i];
        AmsdosEntry entry = {name_at(extent), extent[READ_ONLY] & FLAG, extent[HIDDEN] & FLAG, 0};
        if (entry.name.user >= USERS || find_extent(disc, &entry.name, 0) != extent) {
            continue;
        }
        for (unsigned next = 1; extent; extent = find_extent(disc, &entry.name, next++)) {
            for (size_t block = 0; block < BLOCKS_IN_EXTENT; block++) {
                entry.blocks += extent[BLOCKS + block] != 0;
            }
        }
        entries[count++] = entry;
    }
    return count;
}

static unsigned list_free_blocks(const AmsdosDisc *disc, uint8_t blocks[BLOCK_NUMBERS]) {
    bool used[BLOCK_NUMBERS] = {0};
    for (size_t i = 0; i < AMSDOS_ENTRIES; i++) {
        for (size_t j = 0; disc->directory[i][USER] != UNUSED && j < BLOCKS_IN_EXTENT; j++) {
            used[disc->directory[i][BLOCKS + j]] = true;
        }
    }
    unsigned count = 0;
    for (unsigned block = DIRECTORY_BLOCKS; block < block_count(disc); block++) {
        if (!used[block] && sector_data(disc, block * SECTORS_IN_BLOCK, NULL) &&
            sector_data(disc, block * SECTORS_IN_BLOCK + 1, NULL)) {
            blocks[count++] = (uint8_t)block;
        }
    }
    return count;
}

unsigned amsdos_free_blocks(const AmsdosDisc *disc) {
    uint8_t blocks[BLOCK_NUMBERS];
    return list_free_blocks(disc, blocks);
}

static uint8_t *record_data(const AmsdosDisc *disc, const uint8_t *extent, unsigned record,
                            ab_error *error) {
    unsigned offset = extent[BLOCKS + record / RECORDS_IN_BLOCK] * (unsigned)BLOCK_SIZE +
                      record % RECORDS_IN_BLOCK * RECORD_SIZE;
    uint8_t *data = sector_data(disc, offset / SECTOR_SIZE, error);
    return data ? data + offset % SECTOR_SIZE : NULL;
}

bool amsdos_read(const AmsdosDisc *disc, const AmsdosName *name, ab_buffer *content,
                 ab_error *error) {
    const uint8_t *extent = find_extent(disc, name, 0);
    if (!extent) {
        return FAIL(error, "there is no such file on the disc");
    }
    for (unsigned next = 1; extent; extent = find_extent(disc, name, next++)) {
        for (unsigned record = 0; record < MIN(extent[RECORDS], RECORDS_IN_EXTENT); record++) {
            if (extent[BLOCKS + record / RECORDS_IN_BLOCK] == 0) {
                return buffer_check(content, error); /* as for CP/M, a hole ends the file */
            }
            const uint8_t *data = record_data(disc, extent, record, error);
            if (!data) {
                return false;
            }
            ab_buffer_append(content, data, RECORD_SIZE);
        }
    }
    return buffer_check(content, error);
}

static size_t divide_up(size_t size, size_t unit) {
    return (size + unit - 1) / unit;
}

static void write_extent(AmsdosDisc *disc, uint8_t *extent, const uint8_t *blocks, ab_bytes part) {
    extent[RECORDS] = (uint8_t)divide_up(part.size, RECORD_SIZE);
    memcpy(extent + BLOCKS, blocks, divide_up(part.size, BLOCK_SIZE));
    for (unsigned record = 0; record < extent[RECORDS]; record++) {
        size_t done = (size_t)record * RECORD_SIZE;
        uint8_t *data = record_data(disc, extent, record, NULL);
        if (data) {
            memset(data, END_OF_TEXT, RECORD_SIZE);
            memcpy(data, part.data + done, MIN(part.size - done, RECORD_SIZE));
        }
    }
}

bool amsdos_add(AmsdosDisc *disc, const AmsdosEntry *entry, ab_bytes content, ab_error *error) {
    uint8_t *sectors[DIRECTORY_BLOCKS * SECTORS_IN_BLOCK];
    for (unsigned index = 0; index < COUNT_OF(sectors); index++) {
        sectors[index] = sector_data(disc, index, error);
        if (!sectors[index]) {
            return false;
        }
    }
    if (find_extent(disc, &entry->name, 0)) {
        return FAIL(error, "the disc has a file of that name already");
    }
    uint8_t blocks[BLOCK_NUMBERS];
    unsigned free_blocks = list_free_blocks(disc, blocks);
    if (divide_up(content.size, BLOCK_SIZE) > free_blocks) {
        return FAIL(error, "the disc is full: the file needs %zuK, and %uK are free",
                    divide_up(content.size, BLOCK_SIZE), free_blocks);
    }
    size_t extents = MAX(divide_up(content.size, EXTENT_SIZE), 1);
    uint8_t *free_entries[AMSDOS_ENTRIES];
    size_t free_count = 0;
    for (size_t i = 0; i < AMSDOS_ENTRIES; i++) {
        if (disc->directory[i][USER] == UNUSED) {
            free_entries[free_count++] = disc->directory[i];
        }
    }
    if (free_count < extents) {
        return FAIL(error, "the disc's directory is full");
    }
    for (size_t number = 0; number < extents; number++) {
        uint8_t *extent = memset(free_entries[number], 0, AMSDOS_ENTRY_SIZE);
        memcpy(extent, &entry->name, sizeof entry->name);
        extent[READ_ONLY] |= entry->read_only ? FLAG : 0;
        extent[HIDDEN] |= entry->hidden ? FLAG : 0;
        extent[EXTENT] = (uint8_t)number;
        size_t done = number * EXTENT_SIZE;
        if (done < content.size) {
            write_extent(disc, extent, blocks + number * BLOCKS_IN_EXTENT,
                         (ab_bytes){content.data + done, MIN(content.size - done, EXTENT_SIZE)});
        }
    }
    for (size_t index = 0; index < COUNT_OF(sectors); index++) {
        memcpy(sectors[index], (uint8_t *)disc->directory + index * SECTOR_SIZE, SECTOR_SIZE);
    }
    return true;
}

/* Names. */

uint8_t amsdos_protection_key(size_t offset) {
    static const uint8_t eleven[] = {0x49, 0xB1, 0x36, 0xF0, 0x2E, 0x1E,
                                     0x06, 0x2A, 0x28, 0x19, 0xEA};
    static const uint8_t thirteen[] = {0xE2, 0x9D, 0xDB, 0x1A, 0x42, 0x29, 0x39,
                                       0xC6, 0xB3, 0xC6, 0x90, 0x45, 0x8A};
    size_t in_record = offset % RECORD_SIZE;
    return eleven[in_record % sizeof eleven] ^ thirteen[in_record % sizeof thirteen];
}

bool amsdos_accepts_letter(uint8_t letter) {
    return letter > ' ' && letter <= '~' && !(letter >= 'a' && letter <= 'z') &&
           !strchr("<>.,;:=[]_%|()/\\*?", letter);
}

/* BASIC cannot type a quotation mark into a name. */
static bool is_name_letter(uint8_t letter) {
    return amsdos_accepts_letter(letter) && letter != '"';
}

static void fill_part(uint8_t *part, size_t size, const char *text, const char *end) {
    memset(part, ' ', size);
    for (size_t used = 0; text < end && used < size; text++) {
        uint8_t letter = (uint8_t)(*text >= 'a' && *text <= 'z' ? *text - 'a' + 'A' : *text);
        if (is_name_letter(letter)) {
            part[used++] = letter;
        }
    }
}

AmsdosName amsdos_name_from_host(const char *path) {
    AmsdosName name = {0};
    const char *base = file_name_base(path);
    const char *extension = file_name_extension(path);
    fill_part(name.letters, AMSDOS_STEM_SIZE, base, base + strlen(base) - strlen(extension));
    fill_part(name.letters + AMSDOS_STEM_SIZE, AMSDOS_NAME_SIZE - AMSDOS_STEM_SIZE, extension,
              extension + strlen(extension));
    if (name.letters[0] == ' ') {
        memcpy(name.letters, "PROGRAM ", AMSDOS_STEM_SIZE);
    }
    return name;
}

bool amsdos_name_is_valid(const AmsdosName *name) {
    bool valid = name->letters[0] != ' ';
    for (size_t i = 0; valid && i < AMSDOS_NAME_SIZE; i++) {
        bool follows_padding = i > 0 && i != AMSDOS_STEM_SIZE && name->letters[i - 1] == ' ';
        valid = name->letters[i] == ' ' || (is_name_letter(name->letters[i]) && !follows_padding);
    }
    return valid;
}

static size_t unpadded_size(const uint8_t *part, size_t size) {
    while (size > 0 && part[size - 1] == ' ') {
        size--;
    }
    return size;
}

size_t amsdos_name_spell(const AmsdosName *name, uint8_t spelling[AMSDOS_NAME_SIZE + 1]) {
    const uint8_t *extension = name->letters + AMSDOS_STEM_SIZE;
    size_t stem_size = unpadded_size(name->letters, AMSDOS_STEM_SIZE);
    size_t extension_size = unpadded_size(extension, AMSDOS_NAME_SIZE - AMSDOS_STEM_SIZE);
    memcpy(spelling, name->letters, stem_size);
    spelling[stem_size] = '.';
    memcpy(spelling + stem_size + 1, extension, extension_size);
    return stem_size + (extension_size > 0) + extension_size;
}

bool amsdos_name_has_extension(const AmsdosName *name, const char *extension) {
    return memcmp(name->letters + AMSDOS_STEM_SIZE, extension,
                  AMSDOS_NAME_SIZE - AMSDOS_STEM_SIZE) == 0;
}

/* Headers. */

enum { TYPE = 18, ADDRESS = 21, SHORT_SIZE = 24, ENTRY = 26, LONG_SIZE = 64, CHECKSUM = 67 };

static uint16_t header_sum(const uint8_t *header) {
    unsigned sum = 0;
    for (size_t i = 0; i < CHECKSUM; i++) {
        sum += header[i];
    }
    return (uint16_t)sum;
}

bool amsdos_parse_header(ab_bytes file, AmsdosHeader *header) {
    if (file.size < AMSDOS_HEADER_SIZE || header_sum(file.data) == 0 ||
        header_sum(file.data) != read_le16(file.data + CHECKSUM)) {
        return false;
    }
    uint32_t size = read_le32(file.data + LONG_SIZE) & 0xFFFFFF;
    *header = (AmsdosHeader){name_at(file.data), file.data[TYPE], read_le16(file.data + ADDRESS),
                             read_le16(file.data + ENTRY),
                             size ? size : read_le16(file.data + SHORT_SIZE)};
    return true;
}

void amsdos_append_header(const AmsdosHeader *header, ab_buffer *file) {
    uint8_t bytes[AMSDOS_HEADER_SIZE] = {[TYPE] = header->type};
    memcpy(bytes, &header->name, sizeof header->name);
    write_le16(bytes + ADDRESS, header->address);
    write_le16(bytes + SHORT_SIZE, (uint16_t)header->size);
    write_le16(bytes + ENTRY, header->entry);
    write_le32(bytes + LONG_SIZE, header->size);
    write_le16(bytes + CHECKSUM, header_sum(bytes));
    ab_buffer_append(file, bytes, sizeof bytes);
}
