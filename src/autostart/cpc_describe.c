/* The facts of the CPC's files. */
#include "autostart/cpc_inspect.h"
#include "autostart/describe.h"

#include <stdio.h>

static const char *type_name(const CpcFile *file) {
    static const char *const names[] = {"basic", "binary", "screen", "ascii"};
    return file->has_header          ? names[file->header.type >> 1 & 3]
           : cpc_file_is_basic(file) ? "ascii"
                                     : "raw";
}

static void list_files(const CpcContents *contents, bool is_disc, ab_file_info *info,
                       ab_buffer *entries) {
    size_t damaged = 0;
    for (size_t i = 0; i < contents->file_count; i++) {
        const CpcFile *file = &contents->files[i];
        char name[sizeof "255:" + sizeof file->name];
        int user_size = snprintf(name, sizeof name, "%u:", file->entry.name.user);
        size_t start = file->entry.name.user != 0 ? (size_t)user_size : 0;
        snprintf(name + start, sizeof name - start, "%s", file->name);
        char type[sizeof "(binary)<"];
        snprintf(type, sizeof type, file->entry.hidden ? "(%s)%s" : "%s%s", type_name(file),
                 file->entry.read_only ? "<" : "");
        describe_entry(entries, name, type, file->header.size,
                       is_disc ? (int32_t)file->entry.blocks : -1,
                       file->has_header ? file->header.address : -1);
        damaged += file->damaged;
    }
    describe_file_count(info, contents->file_count, damaged);
}

static void describe_disc(const CpcContents *contents, ab_file_info *info) {
    describe_flag(info, "extended", contents->floppy.extended);
    describe_number(info, "tracks", contents->floppy.cylinders);
    describe_number(info, "sides", contents->floppy.sides);
    describe_flag(info, "boot_sector", amsdos_has_boot_sector(&contents->floppy));
    describe_text(info, "file_system", "%s",
                  contents->disc.floppy ? amsdos_format_name(contents->disc.format) : "none");
    if (contents->disc.floppy) {
        describe_number(info, "blocks_free", amsdos_free_blocks(&contents->disc));
    }
}

static void describe_snapshot(const Sna *snapshot, ab_file_info *info) {
    describe_number(info, "version", snapshot->version);
    describe_text(info, "ram", "%uk", snapshot->bank_count * (SNA_BANK_SIZE / 1024));
    if (snapshot->crtc_type != SNA_UNKNOWN_CRTC) {
        describe_number(info, "crtc", (size_t)snapshot->crtc_type);
    }
    describe_address(info, "pc", read_le16(snapshot->header + SNA_PC));
}

static void describe_single_file(const CpcFile *file, ab_file_info *info) {
    describe_text(info, "name", "%s", file->name);
    describe_text(info, "content", "%s", type_name(file));
    describe_number(info, "program_bytes", file->header.size);
    if (file->has_header) {
        describe_address(info, "load_address", file->header.address);
    }
    if (file->has_header && !cpc_file_is_basic(file)) {
        describe_address(info, "entry_address", file->header.entry);
    }
}

void cpc_describe(const Inspection *inspection, ab_file_info *info, ab_buffer *entries) {
    static const char *const rom_kinds[] = {[CPC_ROM_LOWER] = "lower",
                                            [CPC_ROM_LANGUAGE] = "language",
                                            [CPC_ROM_EXPANSION] = "expansion"};
    const CpcContents *contents = inspection->cpc;
    switch (inspection->format) {
    case FORMAT_DSK:
        describe_disc(contents, info);
        list_files(contents, true, info, entries);
        break;
    case FORMAT_SNA: describe_snapshot(&contents->snapshot, info); break;
    case FORMAT_CPC_ROM: describe_text(info, "kind", "%s", rom_kinds[contents->rom_kind]); break;
    case FORMAT_AMSDOS:
    case FORMAT_CPC_LISTING: describe_single_file(&contents->files[0], info); break;
    default:
        describe_number(info, "seconds", contents->tape_seconds);
        list_files(contents, false, info, entries);
        break;
    }
}
