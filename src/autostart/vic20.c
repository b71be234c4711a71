/* Starts files on a VIC-20. docs/media.md has the rules. */
#include <stdio.h>

#include "autostart/cbm_start.h"
#include "autostart/vic20_options.h"
#include "basic/text/cbm_tokens.h"
#include "media/vic20_cartridge.h"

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
    if (start->file_count == 1 && format_is_program(start_current(start)->format) &&
        lacks_its_code(scan)) {
        return FAIL(error, "%s is cut off: it ends at $%04X, before the code of its SYS %ld", what,
                    (unsigned)cbm_program_end(&scan->program), (long)scan->sys_target);
    }
    return cbm_is_run_by_basic(scan) || vic20_can_hold(&scan->program) ||
           FAIL(error, "%s is not for the VIC-20, which has no RAM from $%04X to $%04X", what,
                scan->program.address, (unsigned)cbm_program_end(&scan->program) - 1);
}

static void note_extension(ab_start *start, const CbmScan *scan) {
    for (unsigned token = CBM_TOKEN_GO + 1; token < CBM_TOKEN_PI; token++) {
        if (cbm_scan_uses(scan, token) && cbm_scan_is_pure_basic(scan)) {
            start_note(start, "the program has keywords of a BASIC extension, such as the Super "
                              "Expander, whose cartridge it needs");
            return;
        }
    }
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

static void add_loose_parts(const ab_start *start, RamNeed *need) {
    for (size_t i = 0; i < start->file_count; i++) {
        const Inspection *file = &start->files[i].inspection;
        BootProgram part;
        if (i != start->culprit && format_is_program(file->format) &&
            cbm_boot_scan(&file->members[0], &part)) {
            vic20_ram_add_part(need, &part.scan, "a further file");
        }
    }
}

static void guess_options(ab_start *start, const BootProgram *program) {
    const Inspection *file = start_current(start);
    if (!program) {
        vic20_guess_ram(start, NULL, file->name);
        return;
    }
    RamNeed need = file->format == FORMAT_LISTING ? vic20_ram_for_listing(&program->scan)
                                                  : vic20_ram_for_program(&program->scan);
    if (format_is_program(file->format)) {
        add_loose_parts(start, &need);
    } else {
        add_parts(file, program, &need);
    }
    vic20_guess_ram(start, &need, file->name);
    bool has_cartridge = !start->shows_prompt;
    if (format_is_program(file->format) && !has_cartridge) {
        note_extension(start, &program->scan);
    }
}

bool vic20_plan_start(ab_start *start, ab_error *error) {
    const CbmTarget target = {.machine = "vic20",
                              .title = "VIC-20",
                              .basic_start = vic20_basic_start(RAM_NONE),
                              .check = check_program,
                              .guess = guess_options};
    bool cartridge_takes_over;
    return plug_in_cartridges(start, &cartridge_takes_over, error) &&
           cbm_plan_start(start, &target, cartridge_takes_over, error);
}
