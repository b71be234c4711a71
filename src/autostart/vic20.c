/* Starts files on a VIC-20. docs/media.md has the rules. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "autostart/cbm_boot.h"
#include "autostart/vic20_options.h"
#include "basic/text/cbm_tokens.h"
#include "media/file_name.h"
#include "media/vic20_cartridge.h"

enum { RESET_ADDRESS = 64802 };

static const char machine_name[] = "vic20";
static const char *const drive_slots[] = {"drive8", "drive9"};

static bool refuse_machine(const char *machine, const char *what, ab_error *error) {
    static const char *const titles[][2] = {
        {"c64", "C64 (it loads at $0801)"},
        {"c128", "C128 (it loads at $1C01)"},
        {"plus4", "C16 or Plus/4 (it runs from $1001 past $1FFF)"},
        {"pet", "PET (it runs from $0401 past $1FFF)"},
    };
    for (size_t i = 0; i < COUNT_OF(titles); i++) {
        machine = strcmp(machine, titles[i][0]) == 0 ? titles[i][1] : machine;
    }
    return FAIL(error, "%s is for the %s, not for the VIC-20", what, machine);
}

/* Beside a cartridge, a program that fills ROM sockets exactly is a further part of it. */
static bool is_cartridge_part(const Inspection *inspection) {
    CbmProgram program;
    return inspection->format == FORMAT_PRG &&
           cbm_program_parse(inspection->file->content, &program, NULL) &&
           program.address >= VIC20_BLOCK_SIZE && program.address % VIC20_PART_SIZE == 0 &&
           program.body.size % VIC20_PART_SIZE == 0;
}

static bool plug_in_cartridges(ab_start *start, bool *takes_over, ab_error *error) {
    bool has_cartridge = false;
    for (size_t i = 0; i < start->file_count; i++) {
        has_cartridge = has_cartridge || format_is_cartridge(start->files[i].inspection.format);
    }
    Vic20Cartridge cartridge = {0};
    for (start->culprit = 0; has_cartridge && start->culprit < start->file_count;
         start->culprit++) {
        Inspection *file = start_current(start);
        if (is_cartridge_part(file)) {
            file->format = FORMAT_CARTRIDGE;
        }
        if (!format_is_cartridge(file->format)) {
            continue;
        }
        if (!vic20_cartridge_add(&cartridge, file->name, file->file->content, error)) {
            return false;
        }
        start->files[start->culprit].slot = "cartridge";
        start->shows_prompt = false;
    }
    *takes_over = vic20_cartridge_starts_itself(&cartridge);
    if (has_cartridge && !*takes_over) {
        start_note(start, "the cartridge does not start itself: it needs a SYS, or a further part");
    }
    return true;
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

/* A BASIC program goes to the start of BASIC, unless it has machine code for some other place. */
static bool is_run_by_basic(const CbmScan *scan) {
    return cbm_scan_is_pure_basic(scan) || cbm_scan_machine(scan);
}

static long start_address(const CbmScan *scan, const char *name) {
    size_t named_offset = (size_t)sys_in_name(name) - scan->program.address;
    return vic20_rom_has_signature(scan->program.body) ? RESET_ADDRESS
           : named_offset < scan->program.body.size    ? sys_in_name(name)
           : scan->starts_with_code                    ? scan->program.address
                                                       : scan->sys_target;
}

static void add_start_command(ab_start *start, const CbmScan *scan, const char *name) {
    if (is_run_by_basic(scan)) {
        start_add_typing(start, "run\n");
    } else if (!scan->takes_over && start_address(scan, name) >= 0 && start->autostart) {
        start_add_typing(start, "sys%ld\n", start_address(scan, name));
        start_note(start, "SYS %ld: the program is machine code that starts there",
                   start_address(scan, name));
    }
}

static void put_into_memory(ab_start *start, const CbmScan *scan) {
    ab_bytes body = scan->program.body;
    if (!is_run_by_basic(scan)) {
        start_add_program(start, scan->program.address, body);
        return;
    }
    size_t skipped = (size_t)(scan->basic_start - scan->program.address);
    uint16_t address = cbm_scan_machine(scan) ? scan->basic_start : vic20_basic_start(RAM_NONE);
    start_add_program(start, address, (ab_bytes){body.data + skipped, body.size - skipped});
}

/* A SYS that is the whole of the BASIC, and points past the end of what follows it. */
static bool lacks_its_code(const CbmScan *scan) {
    enum { RAM_END = 0x8000 };
    if (scan->line_count != 1 || cbm_scan_is_pure_basic(scan) || scan->sys_target >= RAM_END ||
        scan->sys_target < (int32_t)cbm_program_end(&scan->program)) {
        return false;
    }
    return vic20_intended_start(scan) == scan->basic_start;
}

static bool check_program(const ab_start *start, const CbmScan *scan, const char *what,
                          ab_error *error) {
    const char *machine = cbm_scan_machine(scan);
    if (machine && strcmp(machine, machine_name) != 0) {
        return refuse_machine(machine, what, error);
    }
    if (scan->cut_off) {
        return FAIL(error, "%s is cut off at line %u", what, scan->last_line);
    }
    if (start->file_count == 1 && format_is_program(start_current(start)->format) &&
        lacks_its_code(scan)) {
        return FAIL(error, "%s is cut off: it ends at $%04X, before the code of its SYS %ld", what,
                    (unsigned)cbm_program_end(&scan->program), (long)scan->sys_target);
    }
    return is_run_by_basic(scan) || vic20_can_hold(&scan->program) ||
           FAIL(error, "%s is not for the VIC-20, which has no RAM from $%04X to $%04X", what,
                scan->program.address, (unsigned)cbm_program_end(&scan->program) - 1);
}

static void note_extension(ab_start *start, const CbmScan *scan, bool has_cartridge) {
    for (unsigned token = CBM_TOKEN_GO + 1; token < CBM_TOKEN_PI && !has_cartridge; token++) {
        if (cbm_scan_uses(scan, token) && cbm_scan_is_pure_basic(scan)) {
            start_note(start, "the program has keywords of a BASIC extension, such as the Super "
                              "Expander, whose cartridge it needs");
            return;
        }
    }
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
        if (cbm_boot_scan(&file->members[0], &program) && is_run_by_basic(&program.scan)) {
            return i;
        }
        found = MIN(found, i);
    }
    return found;
}

static bool scan_current(ab_start *start, CbmScan *scan, ab_error *error) {
    return cbm_scan(ab_buffer_bytes(&start_current(start)->members[0].content), scan, error) &&
           check_program(start, scan, "the program", error);
}

static bool add_loose_parts(ab_start *start, size_t main_file, RamNeed *need, ab_error *error) {
    for (start->culprit = 0; start->culprit < start->file_count; start->culprit++) {
        CbmScan part;
        if (start->culprit == main_file || !format_is_program(start_current(start)->format)) {
            continue;
        }
        if (!scan_current(start, &part, error)) {
            return false;
        }
        if (is_run_by_basic(&part)) {
            return FAIL(error, "memory holds only one BASIC program, and this is the second");
        }
        vic20_ram_add_part(need, &part, "a further file");
        put_into_memory(start, &part);
    }
    start->culprit = main_file;
    return true;
}

static bool start_loose_program(ab_start *start, size_t main_file, bool has_cartridge,
                                ab_error *error) {
    start->culprit = main_file;
    const Inspection *file = start_current(start);
    CbmScan scan;
    if (!scan_current(start, &scan, error)) {
        return false;
    }
    bool can_start =
        is_run_by_basic(&scan) || scan.takes_over || start_address(&scan, file->name) >= 0;
    if (!can_start && start->autostart && start->file_count == 1) {
        return FAIL(error,
                    "not a program that can be started: the bytes for $%04X are neither BASIC nor "
                    "machine code (without autostart they are just loaded)",
                    scan.program.address);
    }
    RamNeed need = file->format == FORMAT_LISTING ? vic20_ram_for_listing(&scan)
                                                  : vic20_ram_for_program(&scan);
    if (!add_loose_parts(start, main_file, &need, error)) {
        return false;
    }
    vic20_guess_ram(start, &need, file->name);
    note_extension(start, &scan, has_cartridge);
    put_into_memory(start, &scan);
    add_start_command(start, &scan, file->name);
    if (scan.takes_over) {
        start_add_typing(start, "\n"); /* so that BASIC passes through the changed vectors */
    }
    return true;
}

/* On a disk, the parts are the files that a loader names; on a tape, all that follow it. */
static void add_parts(const Inspection *medium, const BootProgram *boot, RamNeed *need) {
    bool is_tape = format_is_tape(medium->format);
    bool is_loader = cbm_scan_uses(&boot->scan, CBM_TOKEN_LOAD) || !boot->scan.is_basic;
    for (size_t i = 0; i < medium->member_count; i++) {
        const Member *member = &medium->members[i];
        bool is_part = is_tape ? is_loader && member > boot->member
                               : cbm_scan_mentions(&boot->scan, &member->name);
        BootProgram part;
        if (is_part && member != boot->member && cbm_boot_scan(member, &part) &&
            vic20_can_hold(&part.scan.program)) {
            char name[sizeof(NameText) + 2];
            snprintf(name, sizeof name, "\"%s\"",
                     inspect_name_text(cbm_name_bytes(&member->name)).text);
            vic20_ram_add_part(need, &part.scan, name);
        }
    }
}

static void add_load(ab_start *start, const Inspection *medium, const BootProgram *program) {
    const CbmScan *scan = &program->scan;
    NameText name = inspect_name_text(cbm_name_bytes(&program->member->name));
    bool is_moved = is_run_by_basic(scan) && scan->basic_start == scan->program.address;
    if (medium->format == FORMAT_D64) {
        start_add_typing(start, "load\"%s\",8%s\n", cbm_boot_typed_name(program->member).text,
                         is_moved ? "" : ",1");
    } else if (medium->format == FORMAT_T64 && medium->member_count == 1 && !scan->takes_over &&
               !cbm_scan_uses(scan, CBM_TOKEN_LOAD)) {
        put_into_memory(start, scan);
    } else {
        TypedName typed = cbm_boot_typed_name(program->member);
        /* A tape knows no wildcards, but takes the start of a name. */
        typed.text[program->member == medium->members ? 0 : strcspn(typed.text, "?*:")] = '\0';
        start_add_typing(start, "load\"%s\"%s\n", typed.text, is_moved ? "" : ",1,1");
    }
    start_note(start, "starting \"%s\"", name.text);
    add_start_command(start, scan, name.text);
}

static bool start_medium(ab_start *start, ab_error *error) {
    const Inspection *medium = start_current(start);
    const char *kind = medium->format == FORMAT_D64 ? "disk" : "tape";
    BootProgram boot;
    if (!cbm_boot_choose(medium, machine_name, &boot)) {
        if (start->autostart && medium->machine && strcmp(medium->machine, machine_name) != 0) {
            return refuse_machine(medium->machine, "its first program", error);
        }
        vic20_guess_ram(start, NULL, medium->name);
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
    if (start->autostart && !check_program(start, &boot.scan, what, error)) {
        return false;
    }
    RamNeed need = vic20_ram_for_program(&boot.scan);
    add_parts(medium, &boot, &need);
    vic20_guess_ram(start, &need, medium->name);
    if (start->autostart) {
        add_load(start, medium, &boot);
        BootProgram sequel;
        if (medium->format == FORMAT_D64 && cbm_boot_sequel(medium, &boot, &sequel)) {
            add_load(start, medium, &sequel);
        }
    }
    return true;
}

bool vic20_plan_start(ab_start *start, ab_error *error) {
    bool cartridge_takes_over;
    if (!plug_in_cartridges(start, &cartridge_takes_over, error) || !assign_slots(start, error)) {
        return false;
    }
    size_t main_file = find_main_program(start);
    if (main_file < start->file_count) {
        return start_loose_program(start, main_file, cartridge_takes_over, error);
    }
    for (start->culprit = 0; start->culprit < start->file_count; start->culprit++) {
        const StartFile *file = &start->files[start->culprit];
        FileFormat format = file->inspection.format;
        bool can_boot =
            format_is_tape(format) || (format == FORMAT_D64 && file->slot == drive_slots[0]);
        if (can_boot && !cartridge_takes_over) {
            return start_medium(start, error);
        }
    }
    return true;
}
