/* Picks what to start among the members of an archive. */
#include "autostart/inspect.h"

#include <string.h>

#include "autostart/cbm_scan.h"
#include "autostart/cpc_inspect.h"
#include "media/file_name.h"
#include "media/vic20_cartridge.h"

/* A disk comes before a loose program, which may be only one of its files; a program before a tape,
 * which is slower; and a listing last, since it is often the source of the others. */
typedef enum Rank {
    RANK_NONE,
    RANK_DAMAGED, /* starting one of these two will say what is wrong */
    RANK_FOREIGN,
    RANK_PART, /* nothing in it starts by itself */
    RANK_STATE,
    RANK_LISTING,
    RANK_TAPE,
    RANK_PROGRAM,
    RANK_CARTRIDGE,
    RANK_DISK,
} Rank;

static bool holds_basic(const Inspection *inspection) {
    for (size_t i = 0; i < inspection->member_count; i++) {
        const Member *member = &inspection->members[i];
        CbmScan scan;
        if (member->is_program && cbm_scan(ab_buffer_bytes(&member->content), &scan, NULL) &&
            (scan.is_basic || scan.takes_over)) {
            return true;
        }
    }
    return false;
}

static Rank rank_for_cpc(const Inspection *inspection) {
    const CpcContents *contents = inspection->cpc;
    const char *reason;
    switch (inspection->format) {
    case FORMAT_DSK:
        return cpc_boot_reason_for_cpm(contents) || cpc_boot_choose(contents, "", &reason)
                   ? RANK_DISK
                   : RANK_PART;
    case FORMAT_SNA: return RANK_STATE;
    case FORMAT_CPC_LISTING: return RANK_LISTING;
    case FORMAT_AMSDOS: return cpc_file_can_run(&contents->files[0]) ? RANK_PROGRAM : RANK_PART;
    case FORMAT_CPC_ROM: return RANK_PART;
    default: return contents->file_count > 0 ? RANK_TAPE : RANK_NONE;
    }
}

static Rank rank_of_inspected(const Inspection *inspection) {
    if (inspection->cpc) {
        return rank_for_cpc(inspection);
    }
    if (inspection->machine && !ab_model_find(inspection->machine, NULL)) {
        return RANK_FOREIGN;
    }
    if (format_is_cartridge(inspection->format)) {
        if (inspection->machine && strcmp(inspection->machine, "vic20") != 0) {
            return RANK_CARTRIDGE;
        }
        Vic20Cartridge cartridge = {0};
        vic20_cartridge_add(&cartridge, inspection->name, inspection->file->content, NULL);
        return vic20_cartridge_starts_itself(&cartridge) ? RANK_CARTRIDGE : RANK_PART;
    }
    if (inspection->format == FORMAT_STATE) {
        return RANK_STATE;
    }
    return inspection->boot_sector != BOOT_NONE   ? RANK_DISK
           : !holds_basic(inspection)             ? RANK_PART
           : inspection->format == FORMAT_D64     ? RANK_DISK
           : inspection->format == FORMAT_LISTING ? RANK_LISTING
           : format_is_tape(inspection->format)   ? RANK_TAPE
                                                  : RANK_PROGRAM;
}

/* Hidden files are an archiver's own, such as the ._NAME of macOS. */
static bool is_hidden(const ab_file *file) {
    return file->name && file_name_base(file->name)[0] == '.';
}

static bool sorts_before(const ab_file *one, const ab_file *other) {
    return one->name && other->name && strcmp(one->name, other->name) < 0;
}

/* Parts of one cartridge differ in no more of their names than an address takes. */
static bool are_siblings(const char *one, const char *other) {
    enum { ADDRESS_DIGITS = 4 };
    if (!one || !other || strlen(one) != strlen(other)) {
        return false;
    }
    unsigned differences = 0;
    for (; *one; one++, other++) {
        differences += file_name_lower(*one) != file_name_lower(*other);
    }
    return differences <= ADDRESS_DIGITS;
}

static size_t add_cartridge_parts(const ab_file *members, size_t count,
                                  size_t chosen[AB_MAX_CHOSEN_FILES]) {
    const ab_file *first = &members[chosen[0]];
    Vic20Cartridge cartridge = {0};
    if (!vic20_cartridge_add(&cartridge, first->name, first->content, NULL)) {
        return 1;
    }
    size_t parts = 1;
    for (size_t i = 0; i < count && parts < AB_MAX_CHOSEN_FILES; i++) {
        const ab_file *part = &members[i];
        bool has_rom_size = part->content.size >= VIC20_PART_SIZE &&
                            part->content.size % VIC20_PART_SIZE <= CBM_ADDRESS_SIZE;
        if (has_rom_size && are_siblings(first->name, part->name) &&
            vic20_cartridge_add(&cartridge, part->name, part->content, NULL)) {
            chosen[parts++] = i;
        }
    }
    return parts;
}

static bool has_format(const ab_file *file, FileFormat format) {
    Inspection inspection;
    bool has_it = inspect_file(file, FAMILY_NONE, &inspection, NULL) && inspection.format == format;
    inspection_free(&inspection);
    return has_it;
}

/* Of the other disks, the first by name goes into the second drive. */
static size_t add_second_disk(const ab_file *members, size_t count,
                              size_t chosen[AB_MAX_CHOSEN_FILES]) {
    FileFormat format = has_format(&members[chosen[0]], FORMAT_DSK) ? FORMAT_DSK : FORMAT_D64;
    size_t disks = 1;
    for (size_t i = 0; i < count; i++) {
        if (i != chosen[0] && !is_hidden(&members[i]) &&
            (disks == 1 || sorts_before(&members[i], &members[chosen[1]])) &&
            has_format(&members[i], format)) {
            chosen[1] = i;
            disks = 2;
        }
    }
    return disks;
}

static bool is_meant_to_start(const ab_file *file) {
    static const char *const extensions[] = {"prg", "p00", "bas", "d64", "t64", "tap", "crt",
                                             "dsk", "cdt", "sna", "d71", "d81", "g64", "g71"};
    for (size_t i = 0; file->name && i < COUNT_OF(extensions); i++) {
        if (file_name_has_extension(file->name, extensions[i])) {
            return true;
        }
    }
    return false;
}

size_t ab_choose_files(const ab_file *members, size_t count, size_t chosen[AB_MAX_CHOSEN_FILES],
                       ab_error *error) {
    Rank best = RANK_NONE;
    for (size_t i = 0; i < count; i++) {
        if (is_hidden(&members[i])) {
            continue;
        }
        Inspection inspection;
        Rank rank = inspect_file(&members[i], FAMILY_NONE, &inspection, NULL)
                        ? rank_of_inspected(&inspection)
                    : is_meant_to_start(&members[i]) ? RANK_DAMAGED
                                                     : RANK_NONE;
        inspection_free(&inspection);
        bool sorts_first =
            rank == best && rank != RANK_NONE && sorts_before(&members[i], &members[chosen[0]]);
        if (rank > best || sorts_first) {
            best = rank;
            chosen[0] = i;
        }
    }
    if (best == RANK_NONE) {
        error_set(error, "the archive holds no program, listing, disk, tape or cartridge");
        return 0;
    }
    return best == RANK_CARTRIDGE ? add_cartridge_parts(members, count, chosen)
           : best == RANK_DISK    ? add_second_disk(members, count, chosen)
                                  : 1;
}
