/* Starts files on a C64 or a C128. docs/media.md has the rules. */
#include <string.h>

#include "autostart/c128_clues.h"
#include "autostart/cbm_start.h"
#include "basic/text/cbm_listing.h"

static bool is_named(const char *name, const char *wanted) {
    return name && strcmp(name, wanted) == 0;
}

static void guess_nothing(ab_start *start, const BootProgram *program) {
    (void)start, (void)program;
}

/* A boot sector may load any file, and a program those that it names. */
static const char *reason_for_80_columns(const Inspection *file, const BootProgram *program) {
    if (file->boot_sector == BOOT_CPM) {
        return "the disk boots CP/M";
    }
    const char *reason = program ? c128_reason_for_80_columns(&program->scan) : NULL;
    for (size_t i = 0; !reason && i < file->member_count; i++) {
        const Member *member = &file->members[i];
        BootProgram part;
        if ((!program || cbm_scan_mentions(&program->scan, &member->name)) &&
            cbm_boot_scan(member, &part)) {
            reason = c128_reason_for_80_columns(&part.scan);
        }
    }
    return reason;
}

static void guess_columns(ab_start *start, const BootProgram *program) {
    const char *reason = reason_for_80_columns(start_current(start), program);
    if (reason) {
        start_guess_option(start, "columns", "80", reason);
    }
}

static const CbmTarget c64_target = {.machine = "c64",
                                     .title = "C64",
                                     .basic_start = C64_BASIC_START,
                                     .takes_any_basic = true,
                                     .guess = guess_nothing};

/* The editor leaves the command's length in zero page, which shows in the reference pictures of
 * VICE's test programs. With the colon it is the same as there. */
static const CbmTarget c128_target = {.machine = "c128",
                                      .title = "C128 in its own mode",
                                      .basic_start = C128_BASIC_START,
                                      .takes_any_basic = true,
                                      .boots_disks = true,
                                      .guess = guess_columns};

/* A loose program is what will run, so it counts before the media. */
static const Inspection *file_that_tells(const ab_start *start) {
    const Inspection *found = NULL;
    for (size_t i = 0; i < start->file_count; i++) {
        const Inspection *file = &start->files[i].inspection;
        if (file->machine &&
            (!found || (format_is_program(file->format) && !format_is_program(found->format)))) {
            found = file;
        }
    }
    return found;
}

static const CbmTarget *choose_mode(ab_start *start) {
    if (is_named(start->config.model->name, "c64")) {
        return &c64_target;
    }
    const Inspection *file = file_that_tells(start);
    if (file && is_named(file->machine, "c64")) {
        start_guess_option(start, "mode", "64",
                           file->machine_reason ? file->machine_reason
                                                : "the cartridge is for the C64");
    }
    return is_named(ab_config_get(&start->config, "mode"), "64") ? &c64_target : &c128_target;
}

static bool plug_in_cartridge(ab_start *start, ab_error *error) {
    const char *machine = start_current(start)->machine;
    if (!start->shows_prompt) {
        return FAIL(error, "there is only one expansion port, and it is taken");
    }
    if (is_named(machine, "c128") && is_named(start->config.model->name, "c64")) {
        return FAIL(error, "the cartridge is for the C128, not for the C64");
    }
    start->files[start->culprit].slot = "cartridge";
    start->shows_prompt = false;
    return true;
}

/* A listing has been read as BASIC 2.0. */
static bool read_as_basic_7(Inspection *listing, ab_error *error) {
    ab_buffer *program = &listing->members[0].content;
    buffer_resize(program, 0);
    return cbm7_listing_to_program(listing->file->content, C128_BASIC_START, program, error);
}

bool c128_plan_start(ab_start *start, ab_error *error) {
    const CbmTarget *target = choose_mode(start);
    for (start->culprit = 0; start->culprit < start->file_count; start->culprit++) {
        Inspection *file = start_current(start);
        if ((format_is_cartridge(file->format) && !plug_in_cartridge(start, error)) ||
            (file->format == FORMAT_LISTING && target == &c128_target &&
             !read_as_basic_7(file, error))) {
            return false;
        }
    }
    return cbm_plan_start(start, target, !start->shows_prompt, error);
}
