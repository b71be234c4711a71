#include "autostart/cbm_start.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "autostart/vic20_options.h"
#include "basic/text/cbm_tokens.h"
#include "media/file_name.h"
#include "media/vic20_cartridge.h"

enum { VIC20_RESET = 64802 };

static const char *const drive_slots[] = {"drive8", "drive9"};

static bool refuse_machine(const CbmTarget *target, const char *machine, const char *what,
                           ab_error *error) {
    static const char *const titles[][2] = {
        {"vic20", "VIC-20 (it loads at $0401, $1001 or $1201)"},
        {"c64", "C64 (it loads at $0801)"},
        {"c128", "C128 (it loads at $1C01)"},
        {"plus4", "C16 or Plus/4 (it runs from $1001 past $1FFF)"},
        {"pet", "PET (it runs from $0401 past $1FFF)"},
    };
    for (size_t i = 0; i < COUNT_OF(titles); i++) {
        machine = strcmp(machine, titles[i][0]) == 0 ? titles[i][1] : machine;
    }
    return FAIL(error, "%s is for the %s, not for the %s", what, machine, target->title);
}

static bool assign_drive(ab_start *start, size_t *drives_used, ab_error *error) {
    if (*drives_used == COUNT_OF(drive_slots)) {
        return FAIL(error, "there are only two drives, and both are taken");
    }
    const char *slot = drive_slots[(*drives_used)++];
    if (*drives_used > 1) {
        start_guess_option(start, slot, "auto", "there is a second disk");
    }
    const char *kind = ab_config_get(&start->config, slot);
    start->files[start->culprit].slot = slot;
    return !kind || strcmp(kind, "none") != 0 ||
           FAIL(error, "the disk needs a drive, but %s=none", slot);
}

static bool assign_slots(ab_start *start, ab_error *error) {
    size_t drives_used = 0;
    bool has_tape = false;
    for (start->culprit = 0; start->culprit < start->file_count; start->culprit++) {
        FileFormat format = start_current(start)->format;
        if ((format == FORMAT_D64 || format == FORMAT_FOLDER) &&
            !assign_drive(start, &drives_used, error)) {
            return false;
        }
        if (format_is_tape(format)) {
            if (has_tape) {
                return FAIL(error, "there is only one tape deck, and it is taken");
            }
            has_tape = true;
            start->files[start->culprit].slot = "tape";
        }
        vic20_guess_video(start, start_current(start));
    }
    return true;
}

/* As in "monitor sys24576.prg"; -1 if the name has none. */
static long sys_in_name(const char *name) {
    for (const char *place = file_name_base(name); strlen(place) > 3; place++) {
        char word[] = {place[0], place[1], place[2], '\0'};
        const char *digits = place + 3 + (strchr(" _-", place[3]) != NULL);
        if (file_name_equals(word, "sys") && *digits >= '1' && *digits <= '9') {
            return strtol(digits, NULL, 10);
        }
    }
    return -1;
}

static long start_address(const CbmScan *scan, const char *name) {
    size_t named_offset = (size_t)sys_in_name(name) - scan->program.address;
    return vic20_rom_has_signature(scan->program.body) ? VIC20_RESET
           : named_offset < scan->program.body.size    ? sys_in_name(name)
           : scan->starts_with_code                    ? scan->program.address
                                                       : scan->sys_target;
}

static bool is_started_by_run(const CbmTarget *target, const CbmScan *scan) {
    return cbm_is_run_by_basic(scan) ||
           (target->takes_any_basic && cbm_scan_has_sys_line_at(scan, target->basic_start));
}

static void add_start_command(ab_start *start, const CbmTarget *target, const CbmScan *scan,
                              const char *name) {
    if (is_started_by_run(target, scan)) {
        start_add_typing(start, "run\n");
    } else if (!scan->takes_over && start_address(scan, name) >= 0 && start->autostart) {
        start_add_typing(start, "sys%ld\n", start_address(scan, name));
        start_note(start, "SYS %ld: the program is machine code that starts there",
                   start_address(scan, name));
    }
}

static bool is_own(const CbmTarget *target, const CbmScan *scan) {
    return cbm_scan_machine(scan) && strcmp(cbm_scan_machine(scan), target->machine) == 0;
}

static void put_into_memory(ab_start *start, const CbmTarget *target, const CbmScan *scan) {
    ab_bytes body = scan->program.body;
    if (!cbm_is_run_by_basic(scan)) {
        start_add_program(start, scan->program.address, body);
        return;
    }
    size_t skipped = (size_t)(scan->basic_start - scan->program.address);
    bool is_moved =
        !is_own(target, scan) || (target->takes_any_basic && cbm_scan_is_pure_basic(scan));
    uint16_t address = is_moved ? target->basic_start : scan->basic_start;
    start_add_program(start, address, (ab_bytes){body.data + skipped, body.size - skipped});
}

static bool check_program(const ab_start *start, const CbmTarget *target, const CbmScan *scan,
                          const char *what, ab_error *error) {
    if (cbm_scan_machine(scan) && !is_own(target, scan) &&
        !(target->takes_any_basic && cbm_scan_is_pure_basic(scan))) {
        return refuse_machine(target, cbm_scan_machine(scan), what, error);
    }
    if (scan->cut_off) {
        return FAIL(error, "%s is cut off at line %u", what, scan->last_line);
    }
    return !target->check || target->check(start, scan, what, error);
}

/* Of several loose programs the one in BASIC is started, and else the first. */
static size_t find_main_program(const ab_start *start) {
    size_t found = start->file_count;
    for (size_t i = 0; i < start->file_count; i++) {
        const Inspection *file = &start->files[i].inspection;
        BootProgram program;
        if (!format_is_program(file->format)) {
            continue;
        }
        if (cbm_boot_scan(&file->members[0], &program) && cbm_is_run_by_basic(&program.scan)) {
            return i;
        }
        found = MIN(found, i);
    }
    return found;
}

static bool scan_current(ab_start *start, const CbmTarget *target, CbmScan *scan, ab_error *error) {
    return cbm_scan(ab_buffer_bytes(&start_current(start)->members[0].content), scan, error) &&
           check_program(start, target, scan, "the program", error);
}

static bool add_loose_parts(ab_start *start, const CbmTarget *target, size_t main_file,
                            ab_error *error) {
    for (start->culprit = 0; start->culprit < start->file_count; start->culprit++) {
        CbmScan part;
        if (start->culprit == main_file || !format_is_program(start_current(start)->format)) {
            continue;
        }
        if (!scan_current(start, target, &part, error)) {
            return false;
        }
        if (cbm_is_run_by_basic(&part)) {
            return FAIL(error, "memory holds only one BASIC program, and this is the second");
        }
        put_into_memory(start, target, &part);
    }
    start->culprit = main_file;
    return true;
}

static bool start_loose_program(ab_start *start, const CbmTarget *target, size_t main_file,
                                ab_error *error) {
    start->culprit = main_file;
    const Inspection *file = start_current(start);
    CbmScan scan;
    if (!scan_current(start, target, &scan, error)) {
        return false;
    }
    bool can_start = is_started_by_run(target, &scan) || scan.takes_over ||
                     start_address(&scan, file->name) >= 0;
    if (!can_start && start->autostart && start->file_count == 1) {
        return FAIL(error,
                    "not a program that can be started: the bytes for $%04X are neither BASIC nor "
                    "machine code (without autostart they are just loaded)",
                    scan.program.address);
    }
    if (!add_loose_parts(start, target, main_file, error)) {
        return false;
    }
    target->guess(start, &(BootProgram){&file->members[0], scan});
    put_into_memory(start, target, &scan);
    add_start_command(start, target, &scan, file->name);
    if (scan.takes_over) {
        start_add_typing(start, "\n"); /* so that BASIC passes through the changed vectors */
    }
    return true;
}

static void add_load(ab_start *start, const CbmTarget *target, const Inspection *medium,
                     const BootProgram *program) {
    const CbmScan *scan = &program->scan;
    NameText name = inspect_name_text(cbm_name_bytes(&program->member->name));
    bool is_moved = cbm_is_run_by_basic(scan) && scan->basic_start == scan->program.address;
    if (medium->format == FORMAT_D64) {
        start_add_typing(start, "load\"%s\",8%s\n", cbm_boot_typed_name(program->member).text,
                         is_moved ? "" : ",1");
    } else if (medium->format == FORMAT_T64 && medium->member_count == 1 && !scan->takes_over &&
               !cbm_scan_uses(scan, CBM_TOKEN_LOAD)) {
        put_into_memory(start, target, scan);
    } else {
        TypedName typed = cbm_boot_typed_name(program->member);
        /* A tape knows no wildcards, but takes the start of a name. */
        typed.text[program->member == medium->members ? 0 : strcspn(typed.text, "?*:")] = '\0';
        start_add_typing(start, "load\"%s\"%s\n", typed.text, is_moved ? "" : ",1,1");
    }
    start_note(start, "starting \"%s\"", name.text);
    add_start_command(start, target, scan, name.text);
}

static bool start_medium(ab_start *start, const CbmTarget *target, ab_error *error) {
    const Inspection *medium = start_current(start);
    const char *kind = medium->format == FORMAT_D64 ? "disk" : "tape";
    if (target->boots_disks && medium->boot_sector != BOOT_NONE) {
        target->guess(start, NULL);
        start_note(start, "the disk starts itself from its boot sector");
        start->shows_prompt = medium->boot_sector == BOOT_CPM;
        return true;
    }
    BootProgram boot;
    if (!cbm_boot_choose(medium, target->machine, &boot)) {
        if (start->autostart && medium->machine && strcmp(medium->machine, target->machine) != 0) {
            return medium->boot_sector != BOOT_NONE
                       ? FAIL(error,
                              "the disk has a boot sector for the C128, and no program for the %s",
                              target->title)
                       : refuse_machine(target, medium->machine, "its first program", error);
        }
        target->guess(start, NULL);
        if (start->autostart) {
            start_note(start, "the %s is inserted, but holds no program that can be started", kind);
        }
        return true;
    }
    char what[sizeof(NameText) + sizeof "its program \"\""];
    snprintf(what, sizeof what, "its program \"%s\"",
             inspect_name_text(cbm_name_bytes(&boot.member->name)).text);
    if (start->autostart && boot.member->damaged) {
        return FAIL(error, "the %s is damaged or cut off: %s cannot be read to its end", kind,
                    what);
    }
    if (start->autostart && !check_program(start, target, &boot.scan, what, error)) {
        return false;
    }
    target->guess(start, &boot);
    if (start->autostart) {
        add_load(start, target, medium, &boot);
        BootProgram sequel;
        if (medium->format == FORMAT_D64 && cbm_boot_sequel(medium, &boot, &sequel)) {
            add_load(start, target, medium, &sequel);
        }
    }
    return true;
}

bool cbm_plan_start(ab_start *start, const CbmTarget *target, bool cartridge_takes_over,
                    ab_error *error) {
    if (!assign_slots(start, error)) {
        return false;
    }
    size_t main_file = find_main_program(start);
    if (main_file < start->file_count) {
        return start_loose_program(start, target, main_file, error);
    }
    for (start->culprit = 0; start->culprit < start->file_count; start->culprit++) {
        const StartFile *file = &start->files[start->culprit];
        FileFormat format = file->inspection.format;
        bool can_boot =
            format_is_tape(format) || (format == FORMAT_D64 && file->slot == drive_slots[0]);
        if (can_boot && !cartridge_takes_over) {
            return start_medium(start, target, error);
        }
    }
    return true;
}
