/* The facts of Commodore's files. */
#include "autostart/describe.h"

#include <stdio.h>
#include <string.h>

#include "autostart/cbm_scan.h"
#include "devices/cartridge/c64_cartridge_image.h"
#include "media/cbm_disk.h"
#include "media/crt.h"
#include "media/tap.h"
#include "media/vic20_cartridge.h"

static void list_members(const Inspection *inspection, ab_file_info *info, ab_buffer *entries) {
    size_t damaged = 0;
    for (size_t i = 0; i < inspection->member_count; i++) {
        const Member *member = &inspection->members[i];
        bool has_address = member->is_program && member->content.size >= CBM_ADDRESS_SIZE;
        describe_entry(entries, inspect_name_text(cbm_name_bytes(&member->name)).text, member->type,
                       member->content.size, member->blocks,
                       has_address ? read_le16(member->content.data) : -1);
        damaged += member->damaged;
    }
    describe_file_count(info, inspection->member_count, damaged);
}

static void describe_program(const Inspection *inspection, ab_file_info *info) {
    const Member *member = &inspection->members[0];
    CbmScan scan;
    if (!cbm_scan(ab_buffer_bytes(&member->content), &scan, NULL)) {
        return;
    }
    if (inspection->format == FORMAT_P00) {
        describe_text(info, "name", "%s", inspect_name_text(cbm_name_bytes(&member->name)).text);
    }
    if (inspection->format != FORMAT_LISTING) {
        describe_address(info, "load_address", scan.program.address);
        describe_address(info, "end_address", cbm_program_end(&scan.program) - 1);
    }
    describe_number(info, "program_bytes", scan.program.body.size);
    describe_text(info, "content", "%s",
                  cbm_scan_is_pure_basic(&scan) ? "BASIC"
                  : scan.is_basic               ? "BASIC, then machine code or data"
                  : scan.starts_with_code       ? "machine code"
                                                : "data");
    if (scan.is_basic) {
        describe_number(info, "basic_lines", scan.line_count);
    }
    if (scan.sys_target >= 0) {
        describe_number(info, "sys", (size_t)scan.sys_target);
    }
}

static void name_disk_format(const CbmDisk *disk, ab_file_info *info) {
    static const char *const names[CBM_DISK_KINDS][2][2] = {
        [CBM_D64] = {{"d64", "1541 disk image"}, {"g64", "1541 disk image of GCR bits"}},
        [CBM_D71] = {{"d71", "1571 disk image"}, {"g71", "1571 disk image of GCR bits"}},
        [CBM_D81] = {{"d81", "1581 disk image"}},
    };
    info->format = names[disk->geometry->kind][disk->decoded][0];
    info->title = names[disk->geometry->kind][disk->decoded][1];
}

static bool describe_disk(ab_bytes image, ab_file_info *info, ab_error *error) {
    CbmDisk disk;
    if (!cbm_disk_load(&disk, image, error)) {
        return false;
    }
    name_disk_format(&disk, info);
    CbmName name = cbm_disk_name(&disk);
    describe_text(info, "name", "%s", inspect_name_text(cbm_name_bytes(&name)).text);
    describe_text(info, "id", "%s",
                  inspect_name_text((ab_bytes){cbm_disk_label(&disk), CBM_DISK_ID_SIZE}).text);
    describe_number(info, "tracks", disk.tracks);
    describe_flag(info, "error_bytes", cbm_disk_has_error_bytes(&disk));
    describe_number(info, "blocks_free", cbm_bam_listed_free(&disk));
    cbm_disk_free(&disk);
    return true;
}

static void describe_tap(ab_bytes image, ab_file_info *info) {
    TapHeader header;
    if (tap_parse_header(image, &header, NULL)) {
        describe_number(info, "version", header.version);
        describe_text(info, "video", "%s", header.ntsc ? "ntsc" : "pal");
    }
}

static void describe_crt(ab_bytes image, ab_file_info *info, ab_buffer *entries) {
    Crt crt;
    if (!crt_parse(image, &crt, NULL)) {
        return;
    }
    char *title = describe_text(info, "name", "%.*s", (int)crt.title.size, crt.title.data)->text;
    for (; *title; title++) {
        *title = (char)(*title >= ' ' && *title <= '~' ? *title : '?');
    }
    describe_number(info, "hardware_type", crt.hardware);
    if (strcmp(crt.machine, "vic20") == 0) {
        describe_text(info, "hardware", "%s", vic20_cartridge_hardware_name(crt.hardware));
    } else if (strcmp(crt.machine, "c64") == 0 || strcmp(crt.machine, "c128") == 0) {
        describe_text(info, "hardware", "%s", c64_cartridge_hardware_name(&crt));
    }
    for (CrtChip chip; crt_take_chip(&crt, &chip);) {
        char name[sizeof "bank 65535"];
        snprintf(name, sizeof name, "bank %u", chip.bank);
        describe_entry(entries, name, chip.rom.size > 0 ? "rom" : "ram", chip.rom.size, -1,
                       chip.address);
    }
}

static bool describe_cartridge(const Inspection *inspection, ab_file_info *info, ab_buffer *entries,
                               ab_error *error) {
    if (c64_cartridge_machine_of_raw(inspection->file->content)) {
        describe_flag(info, "starts_itself", true);
        return true;
    }
    Vic20Cartridge cartridge = {0};
    if (!vic20_cartridge_add(&cartridge, inspection->name, inspection->file->content, error)) {
        return false;
    }
    describe_flag(info, "starts_itself", vic20_cartridge_starts_itself(&cartridge));
    for (unsigned block = 0; block < VIC20_CARTRIDGE_BLOCKS; block++) {
        unsigned parts = cartridge.filled[block];
        if (parts != 0) {
            uint16_t address = vic20_cartridge_block_address(block);
            char name[sizeof "block 65535"];
            snprintf(name, sizeof name, "block %u", (unsigned)address / VIC20_BLOCK_SIZE);
            describe_entry(entries, name, "rom",
                           (size_t)__builtin_popcount(parts) * VIC20_PART_SIZE, -1,
                           address + __builtin_ctz(parts) * VIC20_PART_SIZE);
        }
    }
    return true;
}

bool cbm_describe(const Inspection *inspection, ab_file_info *info, ab_buffer *entries,
                  ab_error *error) {
    ab_bytes content = inspection->file->content;
    if (format_is_program(inspection->format)) {
        describe_program(inspection, info);
    }
    switch (inspection->format) {
    case FORMAT_D64:
        if (!describe_disk(content, info, error)) {
            return false;
        }
        if (inspection->boot_sector != BOOT_NONE) {
            describe_text(info, "boot_sector", "%s",
                          inspection->boot_sector == BOOT_CPM ? "CP/M" : "program");
        }
        list_members(inspection, info, entries);
        return true;
    case FORMAT_TAP:
    case FORMAT_T64:
        describe_tap(content, info);
        list_members(inspection, info, entries);
        return true;
    case FORMAT_CRT: describe_crt(content, info, entries); return true;
    case FORMAT_CARTRIDGE: return describe_cartridge(inspection, info, entries, error);
    default: return true;
    }
}
