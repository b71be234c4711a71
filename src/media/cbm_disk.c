#include "media/cbm_disk.h"

#include <string.h>

#include "media/g64.h"

enum {
    VERSION_OFFSET = 2,
    LABEL_AFTER_NAME = CBM_NAME_SIZE + 2,
    FORMAT_AFTER_LABEL = 3,
    PADDED_HEADER_SIZE = LABEL_AFTER_NAME + CBM_DISK_LABEL_SIZE + 4,
    SIDES_OFFSET = 3,
    DOUBLE_SIDED = 0x80,
    D81_BAM_BLOCKS = 2,
    D81_BAM_ID = 4,
    D81_BAM_CHECKS = 6,
    D81_VERIFY_AND_CHECK_HEADERS = 0xC0,
    ERROR_BYTE_OK = 1,
    ERROR_BYTE_NOT_READY = 15,
    ERROR_BYTE_TO_CODE = 18, /* bytes 2 to 11 are the messages 20 to 29 */
};

static const CbmGeometry geometries[CBM_DISK_KINDS] = {
    {
        .kind = CBM_D64,
        .zones = {{17, 21}, {24, 19}, {30, 18}, {42, 17}},
        .tracks = 35,
        .most_tracks = 42,
        .side_tracks = 42,
        .header = {18, 0},
        .directory = {18, 1},
        .bam = {18, 0},
        .bam_offset = 4,
        .bam_entry_size = 4,
        .name_offset = 0x90,
        .interleave = 10,
        .directory_interleave = 3,
        .format = {'2', 'A'},
    },
    {
        .kind = CBM_D71,
        .zones = {{17, 21}, {24, 19}, {30, 18}, {35, 17}, {52, 21}, {59, 19}, {65, 18}, {70, 17}},
        .tracks = 70,
        .most_tracks = 70,
        .side_tracks = 35,
        .header = {18, 0},
        .directory = {18, 1},
        .bam = {18, 0},
        .bam_offset = 4,
        .bam_entry_size = 4,
        .name_offset = 0x90,
        .interleave = 6,
        .directory_interleave = 3,
        .format = {'2', 'A'},
    },
    {
        .kind = CBM_D81,
        .zones = {{83, 40}},
        .tracks = 80,
        .most_tracks = 83,
        .side_tracks = 83,
        .header = {40, 0},
        .directory = {40, 3},
        .bam = {40, 1},
        .bam_offset = 0x10,
        .bam_entry_size = 6,
        .name_offset = 4,
        .interleave = 1,
        .directory_interleave = 1,
        .format = {'3', 'D'},
    },
};

const char *dos_message(DosCode code) {
    switch (code) {
    case DOS_OK: return " OK";
    case DOS_FILES_SCRATCHED: return " FILES SCRATCHED";
    case DOS_NO_HEADER:
    case DOS_NO_SYNC:
    case DOS_NO_DATA:
    case DOS_BAD_CHECKSUM:
    case DOS_BAD_BYTE:
    case DOS_BAD_HEADER: return "READ ERROR";
    case DOS_WRITE_ERROR:
    case DOS_LONG_BLOCK: return "WRITE ERROR";
    case DOS_WRITE_PROTECTED: return " WRITE PROTECT ON";
    case DOS_ID_MISMATCH: return "DISK ID MISMATCH";
    case DOS_NO_RECORD: return " RECORD NOT PRESENT";
    case DOS_RECORD_OVERFLOW: return "OVERFLOW IN RECORD";
    case DOS_FILE_TOO_LARGE: return " FILE TOO LARGE";
    case DOS_WRITE_FILE_OPEN: return " WRITE FILE OPEN";
    case DOS_FILE_NOT_OPEN: return " FILE NOT OPEN";
    case DOS_FILE_NOT_FOUND: return " FILE NOT FOUND";
    case DOS_FILE_EXISTS: return " FILE EXISTS";
    case DOS_TYPE_MISMATCH: return " FILE TYPE MISMATCH";
    case DOS_NO_BLOCK: return "NO BLOCK";
    case DOS_ILLEGAL_BLOCK: return "ILLEGAL TRACK OR SECTOR";
    case DOS_NO_CHANNEL: return "NO CHANNEL";
    case DOS_DISK_FULL: return " DISK FULL";
    case DOS_VERSION: return "CBM DOS V2.6 1541";
    case DOS_NOT_READY: return "DRIVE NOT READY";
    default: return "SYNTAX ERROR";
    }
}

uint8_t dos_error_byte(DosCode code) {
    if (code >= DOS_NO_HEADER && code <= DOS_ID_MISMATCH) {
        return (uint8_t)(code - ERROR_BYTE_TO_CODE);
    }
    return code == DOS_OK ? ERROR_BYTE_OK : ERROR_BYTE_NOT_READY;
}

static unsigned sectors_on(const CbmGeometry *geometry, unsigned track) {
    unsigned zone = 0;
    while (track > geometry->zones[zone].last_track) {
        zone++;
    }
    return geometry->zones[zone].sectors;
}

static unsigned blocks_up_to(const CbmGeometry *geometry, unsigned last_track) {
    unsigned blocks = 0;
    for (unsigned track = 1; track <= last_track; track++) {
        blocks += sectors_on(geometry, track);
    }
    return blocks;
}

static bool measure(CbmDisk *disk, size_t size) {
    for (const CbmGeometry *geometry = geometries; geometry < geometries + CBM_DISK_KINDS;
         geometry++) {
        for (unsigned tracks = geometry->tracks; tracks <= geometry->most_tracks; tracks++) {
            unsigned blocks = blocks_up_to(geometry, tracks);
            if (size == blocks * CBM_BLOCK_SIZE || size == blocks * (CBM_BLOCK_SIZE + 1)) {
                *disk = (CbmDisk){.geometry = geometry, .tracks = tracks, .blocks = blocks};
                return true;
            }
        }
    }
    return false;
}

bool cbm_disk_is_image_size(size_t size) {
    CbmDisk disk;
    return measure(&disk, size);
}

static size_t usual_image_size(CbmDiskKind kind) {
    return blocks_up_to(&geometries[kind], geometries[kind].tracks) * CBM_BLOCK_SIZE;
}

bool cbm_disk_load(CbmDisk *disk, ab_bytes image, ab_error *error) {
    if (g64_is_image(image)) {
        return g64_decode(image, disk, error);
    }
    if (!measure(disk, image.size)) {
        return image.size < usual_image_size(CBM_D64)
                   ? FAIL(error, "the disk image is cut off: it has %zu of a .d64's %zu bytes",
                          image.size, usual_image_size(CBM_D64))
                   : FAIL(error,
                          "not a .d64 disk image: %zu bytes are not 35 to 42 tracks, with or "
                          "without error bytes, nor a .d71 (%zu bytes) or a .d81 (%zu)",
                          image.size, usual_image_size(CBM_D71), usual_image_size(CBM_D81));
    }
    ab_buffer_append(&disk->image, image.data, image.size);
    return buffer_check(&disk->image, error);
}

bool cbm_disk_create_blank(CbmDisk *disk, CbmDiskKind kind) {
    return measure(disk, usual_image_size(kind)) &&
           buffer_resize(&disk->image, usual_image_size(kind));
}

bool cbm_disk_create(CbmDisk *disk, const CbmName *name, const uint8_t id[CBM_DISK_ID_SIZE],
                     ab_error *error) {
    if (!cbm_disk_create_blank(disk, CBM_D64)) {
        return FAIL(error, "out of memory");
    }
    cbm_disk_format(disk, name, id);
    return true;
}

bool cbm_disk_extend(CbmDisk *disk, unsigned tracks) {
    bool had_error_bytes = cbm_disk_has_error_bytes(disk);
    if (tracks > disk->geometry->most_tracks || (tracks <= disk->tracks && had_error_bytes)) {
        return tracks <= disk->tracks;
    }
    tracks = MAX(tracks, disk->tracks);
    size_t blocks = blocks_up_to(disk->geometry, tracks);
    if (!buffer_resize(&disk->image, blocks * (CBM_BLOCK_SIZE + 1))) {
        return false;
    }
    uint8_t *old_end = disk->image.data + disk->blocks * CBM_BLOCK_SIZE;
    uint8_t *errors = disk->image.data + blocks * CBM_BLOCK_SIZE;
    if (had_error_bytes) {
        memmove(errors, old_end, disk->blocks);
    } else {
        memset(errors, ERROR_BYTE_OK, disk->blocks);
    }
    memset(old_end, 0, (size_t)(errors - old_end));
    memset(errors + disk->blocks, dos_error_byte(DOS_NO_SYNC), blocks - disk->blocks);
    disk->tracks = tracks;
    disk->blocks = (unsigned)blocks;
    return true;
}

void cbm_disk_free(CbmDisk *disk) {
    ab_buffer_free(&disk->image);
    *disk = (CbmDisk){0};
}

unsigned cbm_disk_sectors(const CbmDisk *disk, unsigned track) {
    return track >= 1 && track <= disk->tracks ? sectors_on(disk->geometry, track) : 0;
}

bool cbm_disk_has_block(const CbmDisk *disk, CbmBlock block) {
    return block.sector < cbm_disk_sectors(disk, block.track);
}

unsigned cbm_disk_block_number(const CbmDisk *disk, CbmBlock block) {
    return blocks_up_to(disk->geometry, block.track - 1U) + block.sector;
}

bool cbm_disk_has_error_bytes(const CbmDisk *disk) {
    return disk->image.size > disk->blocks * CBM_BLOCK_SIZE;
}

static uint8_t *error_byte(const CbmDisk *disk, CbmBlock block) {
    return disk->image.data + disk->blocks * CBM_BLOCK_SIZE + cbm_disk_block_number(disk, block);
}

DosStatus cbm_disk_check(const CbmDisk *disk, CbmBlock block) {
    if (!cbm_disk_has_block(disk, block)) {
        return (DosStatus){DOS_ILLEGAL_BLOCK, block};
    }
    unsigned byte = cbm_disk_has_error_bytes(disk) ? *error_byte(disk, block) : ERROR_BYTE_OK;
    unsigned code = byte == ERROR_BYTE_NOT_READY ? DOS_NOT_READY : byte + ERROR_BYTE_TO_CODE;
    bool hinders_reading = (code >= DOS_NO_HEADER && code <= DOS_BAD_BYTE) ||
                           code == DOS_BAD_HEADER || code == DOS_ID_MISMATCH ||
                           byte == ERROR_BYTE_NOT_READY;
    return hinders_reading ? (DosStatus){(DosCode)code, block} : dos_status(DOS_OK);
}

const uint8_t *cbm_disk_block(const CbmDisk *disk, CbmBlock block) {
    return disk->image.data + cbm_disk_block_number(disk, block) * CBM_BLOCK_SIZE;
}

uint8_t *cbm_disk_block_for_writing(CbmDisk *disk, CbmBlock block) {
    disk->changed = true;
    if (cbm_disk_has_error_bytes(disk)) {
        *error_byte(disk, block) = ERROR_BYTE_OK;
    }
    return disk->image.data + cbm_disk_block_number(disk, block) * CBM_BLOCK_SIZE;
}

void cbm_disk_set_error(CbmDisk *disk, CbmBlock block, DosCode code) {
    *error_byte(disk, block) = dos_error_byte(code);
}

static const uint8_t *name_field(const CbmDisk *disk) {
    return cbm_disk_block(disk, disk->geometry->header) + disk->geometry->name_offset;
}

CbmName cbm_disk_name(const CbmDisk *disk) {
    return cbm_name_unpadded(name_field(disk), CBM_NAME_PADDING);
}

const uint8_t *cbm_disk_label(const CbmDisk *disk) {
    return name_field(disk) + LABEL_AFTER_NAME;
}

bool cbm_disk_has_foreign_format(const CbmDisk *disk) {
    uint8_t version = cbm_disk_block(disk, disk->geometry->header)[VERSION_OFFSET];
    return version != 0 && version != (uint8_t)disk->geometry->format[1];
}

static uint8_t *cleared_block(CbmDisk *disk, CbmBlock block) {
    return memset(cbm_disk_block_for_writing(disk, block), 0, CBM_BLOCK_SIZE);
}

/* The 1581's two BAM blocks are chained, and each repeats the version and the ID. */
static void label_d81_bam(CbmDisk *disk, const uint8_t id[CBM_DISK_ID_SIZE]) {
    CbmBlock block = disk->geometry->bam;
    for (unsigned left = D81_BAM_BLOCKS; left-- > 0;) {
        uint8_t *bytes = cleared_block(disk, block);
        block.sector++;
        bytes[0] = left > 0 ? block.track : 0;
        bytes[1] = left > 0 ? block.sector : CBM_BLOCK_SIZE - 1;
        bytes[VERSION_OFFSET] = (uint8_t)disk->geometry->format[1];
        bytes[VERSION_OFFSET + 1] = (uint8_t)~bytes[VERSION_OFFSET];
        memcpy(bytes + D81_BAM_ID, id, CBM_DISK_ID_SIZE);
        bytes[D81_BAM_CHECKS] = D81_VERIFY_AND_CHECK_HEADERS;
    }
}

void cbm_disk_format(CbmDisk *disk, const CbmName *name, const uint8_t *id) {
    const CbmGeometry *geometry = disk->geometry;
    uint8_t new_id[CBM_DISK_ID_SIZE];
    memcpy(new_id, id ? id : cbm_disk_label(disk), sizeof new_id);
    for (CbmBlock block = {1, 0}; id && block.track <= geometry->tracks; block.track++) {
        for (block.sector = 0; cbm_disk_has_block(disk, block); block.sector++) {
            cleared_block(disk, block);
        }
    }
    cleared_block(disk, geometry->directory)[1] = CBM_BLOCK_SIZE - 1;

    uint8_t *header = cleared_block(disk, geometry->header);
    header[0] = geometry->directory.track;
    header[1] = geometry->directory.sector;
    header[VERSION_OFFSET] = (uint8_t)geometry->format[1];
    uint8_t *text = memset(header + geometry->name_offset, CBM_NAME_PADDING, PADDED_HEADER_SIZE);
    memcpy(text, name->text, name->length);
    memcpy(text + LABEL_AFTER_NAME, new_id, sizeof new_id);
    memcpy(text + LABEL_AFTER_NAME + FORMAT_AFTER_LABEL, geometry->format, sizeof geometry->format);

    if (geometry->kind == CBM_D71) {
        header[SIDES_OFFSET] = DOUBLE_SIDED;
    } else if (geometry->kind == CBM_D81) {
        text[PADDED_HEADER_SIZE - 1] = text[PADDED_HEADER_SIZE - 2] = 0;
        label_d81_bam(disk, new_id);
    }
    cbm_bam_free_all(disk);
    cbm_bam_mark(disk, geometry->directory, false);
}

CbmChain cbm_chain(const CbmDisk *disk, CbmBlock first) {
    return (CbmChain){.disk = disk, .next = first};
}

const uint8_t *cbm_chain_next(CbmChain *chain) {
    if (chain->next.track == 0) {
        return NULL;
    }
    chain->status = cbm_disk_check(chain->disk, chain->next);
    if (chain->status.code != DOS_OK) {
        return NULL;
    }
    unsigned number = cbm_disk_block_number(chain->disk, chain->next);
    if (chain->visited[number / 8] >> number % 8 & 1) {
        chain->status = (DosStatus){DOS_ILLEGAL_BLOCK, chain->next};
        return NULL;
    }
    chain->visited[number / 8] |= (uint8_t)(1U << number % 8);
    chain->block = chain->next;
    const uint8_t *bytes = cbm_disk_block(chain->disk, chain->block);
    chain->next = (CbmBlock){bytes[0], bytes[1]};
    return bytes;
}
