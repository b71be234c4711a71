/* From a file's content to its format. Signatures and sizes decide; the name only settles what
 * they leave open, and words the error. */
#include "autostart/inspect.h"

#include <string.h>

#include "autostart/c128_clues.h"
#include "autostart/cpc_inspect.h"
#include "basic/text/listing.h"
#include "devices/cartridge/c64_cartridge_image.h"
#include "media/cbm_disk.h"
#include "media/cbm_tape_image.h"
#include "media/crt.h"
#include "media/file_name.h"
#include "media/g64.h"
#include "media/vic20_cartridge.h"

enum { ROM_BLOCK_5 = 0xA000, DIRECTORY_HEADER_OFFSET = 0x16500 };

const FormatFacts format_facts[FORMAT_COUNT] = {
    [FORMAT_PRG] = {"prg", "Commodore program", FAMILY_CBM, false},
    [FORMAT_P00] = {"p00", "Commodore program with its name", FAMILY_CBM, false},
    [FORMAT_LISTING] = {"bas", "BASIC listing", FAMILY_CBM, false},
    [FORMAT_D64] = {"d64", "1541 disk image", FAMILY_CBM, false},
    [FORMAT_T64] = {"t64", "Commodore tape archive", FAMILY_CBM, true},
    [FORMAT_TAP] = {"tap", "Commodore tape image", FAMILY_CBM, true},
    [FORMAT_CRT] = {"crt", "Commodore cartridge", FAMILY_CBM, false},
    [FORMAT_CARTRIDGE] = {"cartridge", "raw cartridge ROM", FAMILY_CBM, false},
    [FORMAT_DSK] = {"dsk", "CPC disc image", FAMILY_CPC, false},
    [FORMAT_CDT] = {"cdt", "CPC tape image", FAMILY_CPC, true},
    [FORMAT_WAV] = {"wav", "tape recording", FAMILY_CPC, true},
    [FORMAT_CPC_TAP] = {"cpc-tap", "CPC tape archive", FAMILY_CPC, true},
    [FORMAT_SNA] = {"sna", "CPC snapshot", FAMILY_CPC, false},
    [FORMAT_AMSDOS] = {"amsdos", "file with an AMSDOS header", FAMILY_CPC, false},
    [FORMAT_CPC_LISTING] = {"bas", "Locomotive BASIC listing", FAMILY_CPC, false},
    [FORMAT_CPC_ROM] = {"rom", "CPC ROM", FAMILY_CPC, false},
    [FORMAT_STATE] = {"state", "saved state", FAMILY_NONE, false},
    [FORMAT_FOLDER] = {"folder", "host folder", FAMILY_NONE, false},
};

static const struct {
    const char *signature;
    const char *what;
} foreign_signatures[] = {
    {"\x89PNG", "a PNG picture"},
    {"\xFF\xD8\xFF", "a JPEG picture"},
    {"GIF8", "a GIF picture"},
    {"%PDF", "a PDF document"},
    {"PK\x03\x04", "a zip archive"},
    {"\x1F\x8B\x08", "a gzip archive"},
    {"\177ELF", "a program for the host"},
    {"RIFF", "a RIFF file that is no WAV, such as a video or a cartridge of the CPC Plus"},
    {"VICE Snapshot", "a VICE snapshot"},
};

static const char *foreign_format(ab_bytes content) {
    for (size_t i = 0; i < COUNT_OF(foreign_signatures); i++) {
        if (bytes_start_with(content, foreign_signatures[i].signature)) {
            return foreign_signatures[i].what;
        }
    }
    return NULL;
}

static bool has_directory_header(ab_bytes content) {
    static const uint8_t start[] = {18, 1, 'A'};
    return content.size >= DIRECTORY_HEADER_OFFSET + sizeof start &&
           memcmp(content.data + DIRECTORY_HEADER_OFFSET, start, sizeof start) == 0;
}

static ab_bytes after(ab_bytes content, size_t offset) {
    offset = MIN(offset, content.size);
    return (ab_bytes){content.data + offset, content.size - offset};
}

static bool has_cartridge_signature(ab_bytes content) {
    bool is_program_at_block_5 = content.size > CBM_ADDRESS_SIZE &&
                                 read_le16(content.data) == ROM_BLOCK_5 &&
                                 vic20_rom_has_signature(after(content, CBM_ADDRESS_SIZE));
    bool ends_with_block_5 =
        content.size > VIC20_BLOCK_SIZE && content.size % VIC20_PART_SIZE <= CBM_ADDRESS_SIZE &&
        vic20_rom_has_signature(after(content, content.size - VIC20_BLOCK_SIZE));
    return vic20_rom_has_signature(content) || is_program_at_block_5 || ends_with_block_5 ||
           c64_cartridge_machine_of_raw(content);
}

/* A ROM that does not start itself: the lower half of a game, or a tool that is called by SYS. */
static bool is_named_cartridge(const char *name, ab_bytes content) {
    uint16_t address = vic20_cartridge_address_in_name(name);
    if (content.size % VIC20_PART_SIZE == 0) {
        return address != 0 || file_name_has_extension(name, "rom");
    }
    return content.size % VIC20_PART_SIZE == CBM_ADDRESS_SIZE && content.size > VIC20_PART_SIZE &&
           address != 0 && address == read_le16(content.data);
}

static bool is_text(ab_bytes content) {
    for (size_t i = 0; i < content.size; i++) {
        if (content.data[i] < ' ' &&
            !strchr("\t\n\r\f\x1A", content.data[i] ? content.data[i] : 1)) {
            return false;
        }
    }
    return true;
}

static bool has_certain_format(ab_bytes content, FileFormat *format) {
    *format = ab_is_state(content)                   ? FORMAT_STATE
              : p00_has_signature(content)           ? FORMAT_P00
              : t64_has_signature(content)           ? FORMAT_T64
              : tap_has_signature(content)           ? FORMAT_TAP
              : crt_has_signature(content)           ? FORMAT_CRT
              : g64_is_image(content)                ? FORMAT_D64
              : cbm_disk_is_image_size(content.size) ? FORMAT_D64
              : has_directory_header(content)        ? FORMAT_D64
              : has_cartridge_signature(content)     ? FORMAT_CARTRIDGE
                                                     : FORMAT_COUNT;
    return *format != FORMAT_COUNT;
}

static bool guess_format(const char *name, ab_bytes content, Family family, FileFormat *format,
                         ab_error *error) {
    static const char *const signed_formats[] = {"t64", "tap", "crt", "p00", "g64",
                                                 "g71", "dsk", "cdt", "wav", "sna"};
    CbmScan scan;
    bool is_program = cbm_scan(content, &scan, NULL);
    if (is_program && scan.is_basic) {
        *format = FORMAT_PRG;
        return true;
    }
    if (file_name_has_extension(name, "d64") || file_name_has_extension(name, "d71") ||
        file_name_has_extension(name, "d81")) {
        *format = FORMAT_D64;
        return true;
    }
    if (listing_detect(content)) {
        bool is_locomotive =
            family == FAMILY_CPC || (family == FAMILY_NONE && cpc_listing_keyword(content) &&
                                     !c128_listing_is_basic_7(content));
        *format = is_locomotive ? FORMAT_CPC_LISTING : FORMAT_LISTING;
        return true;
    }
    if (is_named_cartridge(name, content)) {
        *format = FORMAT_CARTRIDGE;
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(signed_formats); i++) {
        if (file_name_has_extension(name, signed_formats[i])) {
            return FAIL(error, "not a .%s file, or cut off: its signature is missing",
                        signed_formats[i]);
        }
    }
    if (content.size > CBM_ADDRESS_SIZE && is_text(content)) {
        return FAIL(error, "this is text, but no BASIC listing: no line starts with a number");
    }
    if (family == FAMILY_CPC && !file_name_has_extension(name, "prg")) {
        return FAIL(error, "unknown format: not a disc, tape, snapshot, ROM or listing, and it has "
                           "no AMSDOS header");
    }
    *format = FORMAT_PRG;
    return file_name_has_extension(name, "prg") || (is_program && scan.starts_with_code) ||
           FAIL(error, "unknown format: not a program, listing, disk, tape, cartridge or state");
}

bool inspect_format(const char *name, ab_bytes content, Family family, FileFormat *format,
                    ab_error *error) {
    if (content.size == 0) {
        return FAIL(error, "the file is empty");
    }
    /* A checksum may match by chance, so a Commodore's signature or size counts for more. */
    if (cpc_recognise(name, content, family == FAMILY_CPC, format) &&
        (*format != FORMAT_AMSDOS || !has_certain_format(content, &(FileFormat){0}))) {
        return true;
    }
    if (foreign_format(content)) {
        return FAIL(error, "unsupported format: this is %s", foreign_format(content));
    }
    return has_certain_format(content, format) ||
           guess_format(name, content, family, format, error);
}
