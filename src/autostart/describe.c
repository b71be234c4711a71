/* A file's facts, for people and for scripts. */
#include "autostart/inspect.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "autostart/cbm_scan.h"
#include "media/cbm_disk.h"
#include "media/crt.h"
#include "media/tap.h"
#include "media/vic20_cartridge.h"

static const struct {
    const char *name;
    const char *title;
} formats[FORMAT_COUNT] = {
    [FORMAT_PRG] = {"prg", "Commodore program"},
    [FORMAT_P00] = {"p00", "Commodore program with its name"},
    [FORMAT_LISTING] = {"bas", "BASIC listing"},
    [FORMAT_D64] = {"d64", "1541 disk image"},
    [FORMAT_T64] = {"t64", "Commodore tape archive"},
    [FORMAT_TAP] = {"tap", "Commodore tape image"},
    [FORMAT_CRT] = {"crt", "Commodore cartridge"},
    [FORMAT_CARTRIDGE] = {"cartridge", "raw cartridge ROM"},
    [FORMAT_STATE] = {"state", "saved state"},
    [FORMAT_FOLDER] = {"folder", "host folder"},
};

static ab_file_field *add_text(ab_file_info *info, const char *key, const char *format, ...)
    PRINTF_LIKE(3);

static ab_file_field *add_text(ab_file_info *info, const char *key, const char *format, ...) {
    ab_file_field *field = &info->fields[info->field_count++];
    field->key = key;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(field->text, sizeof field->text, format, arguments);
    va_end(arguments);
    return field;
}

static void make_number(ab_file_field *field, size_t number) {
    field->is_number = true;
    field->number = (uint32_t)number;
}

static void add_number(ab_file_info *info, const char *key, size_t number) {
    make_number(add_text(info, key, "%zu", number), number);
}

static void add_address(ab_file_info *info, const char *key, size_t address) {
    make_number(add_text(info, key, "$%04zX", address), address);
}

static void add_flag(ab_file_info *info, const char *key, bool flag) {
    add_text(info, key, "%s", flag ? "yes" : "no");
}

static void add_entry(ab_buffer *entries, const char *name, const char *type, size_t size,
                      int32_t blocks, int32_t address) {
    ab_file_entry entry = {.size = (uint32_t)size, .blocks = blocks, .load_address = address};
    snprintf(entry.name, sizeof entry.name, "%s", name);
    snprintf(entry.type, sizeof entry.type, "%s", type);
    ab_buffer_append(entries, &entry, sizeof entry);
}

static void list_members(const Inspection *inspection, ab_file_info *info, ab_buffer *entries) {
    size_t damaged = 0;
    for (size_t i = 0; i < inspection->member_count; i++) {
        const Member *member = &inspection->members[i];
        bool has_address = member->is_program && member->content.size >= CBM_ADDRESS_SIZE;
        add_entry(entries, inspect_name_text(cbm_name_bytes(&member->name)).text, member->type,
                  member->content.size, member->blocks,
                  has_address ? read_le16(member->content.data) : -1);
        damaged += member->damaged;
    }
    add_number(info, "files", inspection->member_count);
    if (damaged > 0) {
        add_number(info, "damaged_files", damaged);
    }
}

static void describe_program(const Inspection *inspection, ab_file_info *info) {
    const Member *member = &inspection->members[0];
    CbmScan scan;
    if (!cbm_scan(ab_buffer_bytes(&member->content), &scan, NULL)) {
        return;
    }
    if (inspection->format == FORMAT_P00) {
        add_text(info, "name", "%s", inspect_name_text(cbm_name_bytes(&member->name)).text);
    }
    if (inspection->format != FORMAT_LISTING) {
        add_address(info, "load_address", scan.program.address);
        add_address(info, "end_address", cbm_program_end(&scan.program) - 1);
    }
    add_number(info, "program_bytes", scan.program.body.size);
    add_text(info, "content", "%s",
             cbm_scan_is_pure_basic(&scan) ? "BASIC"
             : scan.is_basic               ? "BASIC, then machine code or data"
             : scan.starts_with_code       ? "machine code"
                                           : "data");
    if (scan.is_basic) {
        add_number(info, "basic_lines", scan.line_count);
    }
    if (scan.sys_target >= 0) {
        add_number(info, "sys", (size_t)scan.sys_target);
    }
}

static bool describe_disk(ab_bytes image, ab_file_info *info, ab_error *error) {
    CbmDisk disk;
    if (!cbm_disk_load(&disk, image, error)) {
        return false;
    }
    CbmName name = cbm_disk_name(&disk);
    add_text(info, "name", "%s", inspect_name_text(cbm_name_bytes(&name)).text);
    add_text(info, "id", "%s",
             inspect_name_text((ab_bytes){cbm_disk_label(&disk), CBM_DISK_ID_SIZE}).text);
    add_number(info, "tracks", disk.tracks);
    add_flag(info, "error_bytes", cbm_disk_has_error_bytes(&disk));
    add_number(info, "blocks_free", cbm_bam_listed_free(&disk));
    cbm_disk_free(&disk);
    return true;
}

static void describe_tap(ab_bytes image, ab_file_info *info) {
    TapHeader header;
    if (tap_parse_header(image, &header, NULL)) {
        add_number(info, "version", header.version);
        add_text(info, "video", "%s", header.ntsc ? "ntsc" : "pal");
    }
}

static void describe_crt(ab_bytes image, ab_file_info *info, ab_buffer *entries) {
    Crt crt;
    if (!crt_parse(image, &crt, NULL)) {
        return;
    }
    char *title = add_text(info, "name", "%.*s", (int)crt.title.size, crt.title.data)->text;
    for (; *title; title++) {
        *title = (char)(*title >= ' ' && *title <= '~' ? *title : '?');
    }
    add_number(info, "hardware_type", crt.hardware);
    if (strcmp(crt.machine, "vic20") == 0) {
        add_text(info, "hardware", "%s", vic20_cartridge_hardware_name(crt.hardware));
    }
    for (CrtChip chip; crt_take_chip(&crt, &chip);) {
        char name[sizeof "bank 65535"];
        snprintf(name, sizeof name, "bank %u", chip.bank);
        add_entry(entries, name, chip.rom.size > 0 ? "rom" : "ram", chip.rom.size, -1,
                  chip.address);
    }
}

static bool describe_cartridge(const Inspection *inspection, ab_file_info *info, ab_buffer *entries,
                               ab_error *error) {
    Vic20Cartridge cartridge = {0};
    if (!vic20_cartridge_add(&cartridge, inspection->name, inspection->file->content, error)) {
        return false;
    }
    add_flag(info, "starts_itself", vic20_cartridge_starts_itself(&cartridge));
    for (unsigned block = 0; block < VIC20_CARTRIDGE_BLOCKS; block++) {
        unsigned parts = cartridge.filled[block];
        if (parts != 0) {
            uint16_t address = vic20_cartridge_block_address(block);
            char name[sizeof "block 65535"];
            snprintf(name, sizeof name, "block %u", (unsigned)address / VIC20_BLOCK_SIZE);
            add_entry(entries, name, "rom", (size_t)__builtin_popcount(parts) * VIC20_PART_SIZE, -1,
                      address + __builtin_ctz(parts) * VIC20_PART_SIZE);
        }
    }
    return true;
}

static void describe_state(ab_bytes state, ab_file_info *info) {
    ab_config config;
    if (!ab_state_config(state, &config, NULL)) {
        return;
    }
    add_text(info, "firmware", "%s",
             config.firmware == AB_FIRMWARE_ORIGINAL ? "original" : "builtin");
    for (size_t i = 0; i < config.model->option_count && info->field_count < AB_MAX_FILE_FIELDS;
         i++) {
        const char *key = config.model->options[i].key;
        if (ab_config_get(&config, key)) {
            add_text(info, key, "%s", ab_config_get(&config, key));
        }
    }
}

static bool describe(const Inspection *inspection, ab_file_info *info, ab_buffer *entries,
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
        list_members(inspection, info, entries);
        return true;
    case FORMAT_TAP:
    case FORMAT_T64:
        describe_tap(content, info);
        list_members(inspection, info, entries);
        return true;
    case FORMAT_CRT: describe_crt(content, info, entries); return true;
    case FORMAT_CARTRIDGE: return describe_cartridge(inspection, info, entries, error);
    case FORMAT_STATE: describe_state(content, info); return true;
    default: return true;
    }
}

bool ab_file_describe(const ab_file *file, ab_file_info *info, ab_error *error) {
    Inspection inspection;
    ab_buffer entries = {0};
    *info = (ab_file_info){.size = file->content.size};
    bool is_known = inspect_file(file, &inspection, error) &&
                    describe(&inspection, info, &entries, error) && buffer_check(&entries, error);
    if (is_known) {
        info->format = formats[inspection.format].name;
        info->title = formats[inspection.format].title;
        info->machine = inspection.machine;
        info->entries = (ab_file_entry *)entries.data;
        info->entry_count = entries.size / sizeof(ab_file_entry);
    } else {
        ab_buffer_free(&entries);
    }
    inspection_free(&inspection);
    return is_known;
}

void ab_file_info_free(ab_file_info *info) {
    free(info->entries);
    *info = (ab_file_info){0};
}
