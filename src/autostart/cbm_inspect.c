/* Commodore's part of inspecting a file. */
#include "autostart/inspect.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "autostart/c128_clues.h"
#include "autostart/cbm_scan.h"
#include "basic/text/cbm_listing.h"
#include "devices/cartridge/c64_cartridge_image.h"
#include "media/cbm_files.h"
#include "media/cbm_tape_image.h"
#include "media/crt.h"
#include "media/file_name.h"
#include "media/petscii.h"

enum { MOST_MEMBERS = 512, LISTING_ADDRESS = 0x1001 };

NameText inspect_name_text(ab_bytes name) {
    NameText result;
    ab_buffer text = {0};
    name.size = MIN(name.size, (size_t)CBM_NAME_SIZE);
    petscii_append_text(&text, name, PETSCII_UPPER_GRAPHICS);
    snprintf(result.text, sizeof result.text, "%s", ab_buffer_text(&text));
    ab_buffer_free(&text);
    return result;
}

static Member *add_member(Inspection *inspection, const char *type) {
    Member *member = &inspection->members[inspection->member_count++];
    *member = (Member){.blocks = -1, .is_program = strcmp(type, "prg") == 0};
    snprintf(member->type, sizeof member->type, "%s", type);
    return member;
}

static bool is_full(const Inspection *inspection) {
    return inspection->member_count == MOST_MEMBERS;
}

static bool inspect_program(Inspection *inspection, ab_error *error) {
    P00File file = {.content = inspection->file->content};
    CbmScan scan;
    if ((inspection->format == FORMAT_P00 && !p00_parse(file.content, &file, error)) ||
        !cbm_scan(file.content, &scan, error)) {
        return false;
    }
    if (scan.cut_off) {
        return FAIL(error, "the BASIC program is cut off at line %u", scan.last_line);
    }
    Member *member = add_member(inspection, "prg");
    member->name = file.name;
    ab_buffer_append(&member->content, file.content.data, file.content.size);
    return true;
}

static void add_disk_file(Inspection *inspection, const CbmDisk *disk, const CbmEntry *entry) {
    Member *member = add_member(inspection, "");
    snprintf(member->type, sizeof member->type, "%s%s%s", entry->closed ? "" : "*",
             cbm_file_type_name(entry->type), entry->locked ? "<" : "");
    for (char *letter = member->type; *letter; letter++) {
        *letter = file_name_lower(*letter);
    }
    member->name = entry->name;
    member->blocks = entry->blocks;
    /* Decorative entries point at no block, or into the directory. */
    if (entry->first.track != 0) {
        member->is_program = entry->type == CBM_PRG && entry->closed;
        member->damaged = cbm_file_read(disk, entry->first, &member->content).code != DOS_OK;
    }
}

static bool is_all_one_byte(ab_bytes content) {
    return memcmp(content.data, content.data + 1, content.size - 1) == 0;
}

static bool inspect_disk(Inspection *inspection, ab_error *error) {
    CbmDisk disk;
    if (!cbm_disk_load(&disk, inspection->file->content, error)) {
        return false;
    }
    CbmDirectory directory = cbm_directory(&disk);
    bool has_sound_entry = false;
    for (CbmEntry entry; !is_full(inspection) && cbm_directory_next(&directory, &entry);) {
        add_disk_file(inspection, &disk, &entry);
        has_sound_entry = has_sound_entry ||
                          (entry.type < CBM_FILE_TYPES && entry.closed && entry.first.track != 0 &&
                           entry.blocks <= disk.blocks && cbm_disk_has_block(&disk, entry.first));
    }
    inspection->boot_sector = c128_boot_sector(&disk);
    inspection->is_large_disk = disk.geometry->kind != CBM_D64;
    /* An unformatted image is of use, since the guest can format it. */
    bool is_disk = disk.decoded || inspection->boot_sector != BOOT_NONE || has_sound_entry ||
                   !cbm_disk_has_foreign_format(&disk) ||
                   cbm_disk_block(&disk, disk.geometry->header)[0] == disk.geometry->header.track ||
                   is_all_one_byte(inspection->file->content);
    cbm_disk_free(&disk);
    return is_disk || FAIL(error, "not a disk image: it has the size of one, but no directory");
}

static bool check_tap_length(const Inspection *inspection, ab_error *error) {
    TapHeader header;
    if (!tap_parse_header(inspection->file->content, &header, error)) {
        return false;
    }
    /* The stated size is often wrong, so it counts only if the last file suffers. */
    size_t count = inspection->member_count;
    return header.stated_size <= header.pulses.size ||
           (count > 0 && !inspection->members[count - 1].damaged) ||
           FAIL(error, "the tape is cut off: it has %zu of its %lu bytes of pulses",
                header.pulses.size, (unsigned long)header.stated_size);
}

/* LOAD puts a movable program at the start of BASIC. Some C64 tapes were made from elsewhere in
 * memory, and show their SYS line only there. */
static void move_to_basic(ab_buffer *program) {
    CbmScan scan;
    if (cbm_scan(ab_buffer_bytes(program), &scan, NULL) && !scan.is_basic && !scan.takes_over) {
        uint16_t address = scan.program.address;
        write_le16(program->data, C64_BASIC_START);
        if (!cbm_scan(ab_buffer_bytes(program), &scan, NULL) || scan.sys_target < 0) {
            write_le16(program->data, address);
        }
    }
}

static bool inspect_tape(Inspection *inspection, ab_error *error) {
    CbmTapeListing listing;
    if (!cbm_tape_list(inspection->file->content, &listing, error)) {
        return false;
    }
    for (size_t i = 0; i < listing.count && !is_full(inspection); i++) {
        const CbmTapeFile *file = &listing.files[i];
        Member *member = add_member(inspection, cbm_tape_is_program(file->type)    ? "prg"
                                                : file->type == CBM_TAPE_DATA_FILE ? "seq"
                                                                                   : "end");
        member->name = file->name;
        member->damaged = file->damaged;
        ab_buffer_append(&member->content, file->content.data, file->content.size);
        if (inspection->format == FORMAT_TAP && file->type == CBM_TAPE_MOVABLE_PROGRAM) {
            move_to_basic(&member->content);
        }
    }
    cbm_tape_listing_free(&listing);
    return inspection->format != FORMAT_TAP || check_tap_length(inspection, error);
}

static bool inspect_crt(Inspection *inspection, ab_error *error) {
    Crt crt;
    if (!crt_parse(inspection->file->content, &crt, error)) {
        return false;
    }
    inspection->machine = crt.machine;
    return true;
}

static bool unpack(Inspection *inspection, ab_error *error) {
    switch (inspection->format) {
    case FORMAT_PRG:
    case FORMAT_P00: return inspect_program(inspection, error);
    case FORMAT_LISTING:
        return cbm_listing_to_program(inspection->file->content, LISTING_ADDRESS,
                                      &add_member(inspection, "prg")->content, error);
    case FORMAT_D64: return inspect_disk(inspection, error);
    case FORMAT_T64:
    case FORMAT_TAP: return inspect_tape(inspection, error);
    case FORMAT_CRT: return inspect_crt(inspection, error);
    default: {
        const char *machine = c64_cartridge_machine_of_raw(inspection->file->content);
        inspection->machine = machine ? machine : "vic20";
        return true;
    }
    }
}

bool cbm_unpack(Inspection *inspection, ab_error *error) {
    inspection->members = calloc(MOST_MEMBERS, sizeof(Member));
    if (!inspection->members) {
        return FAIL(error, "out of memory");
    }
    if (!unpack(inspection, error)) {
        return false;
    }
    for (size_t i = 0; i < inspection->member_count; i++) {
        if (!buffer_check(&inspection->members[i].content, error)) {
            return false;
        }
    }
    if (!inspection->machine) {
        cbm_guess_machine(inspection);
    }
    return true;
}
