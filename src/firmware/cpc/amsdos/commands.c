/* |A, |B, |DRIVE, |USER, |ERA and |REN. A is the number of their parameters. */
#include "firmware/cpc/amsdos/directory.h"
#include "firmware/cpc/amsdos/entries.h"
#include "media/amsdos.h"

enum {
    STEP_DRIVE_FOUND = DISC_COMMAND_STEPS,
    STEP_START_ERASING,
    STEP_ERASE,
    STEP_ERASED,
    STEP_CHECK_NEW_NAME,
    STEP_NEW_NAME_SOUGHT,
    STEP_RENAME,
    STEP_RENAMED,
};

enum { USERS = 16 };

static void refuse(CpcOs *os) {
    disc_fail_saying(os, MESSAGE_BAD_COMMAND, 0);
}

static void choose_drive(CpcOs *os, unsigned drive) {
    disc_begin_command(os);
    directory_select(os, drive, STEP_DRIVE_FOUND);
}

static void drive_found(CpcOs *os) {
    os_write(os, work(os, WORK_DEFAULT_DRIVE), os_read(os, work(os, WORK_DRIVE)));
    disc_succeed(os);
}

static void drive_a(CpcOs *os) {
    choose_drive(os, 0);
}

static void drive_b(CpcOs *os) {
    choose_drive(os, 1);
}

static void drive(CpcOs *os) {
    GuestString letter = command_string(os, 0);
    choose_drive(os, os->cpu->a == 1 && letter.length == 1
                         ? amsdos_capital(os_read_ram(os, letter.address)) - (unsigned)'A'
                         : DISC_DRIVES);
}

static void user(CpcOs *os) {
    disc_begin_command(os);
    if (os->cpu->a != 1 || command_parameter(os, 0) >= USERS) {
        refuse(os);
        return;
    }
    os_write(os, work(os, WORK_DEFAULT_USER), command_parameter(os, 0));
    disc_succeed(os);
}

/* While |ERA and |REN go through the entries of WORK_NAME, the stack tells if they have met any. */

static void find_entries(CpcOs *os, uint16_t resume) {
    os_push(os, false);
    directory_find_first(os, work(os, WORK_NAME), resume);
}

/* Ends the command if the search is over. */
static bool has_found_entry(CpcOs *os) {
    bool met_any = os_pop(os) != 0;
    if (os_flag(os, Z80_CARRY)) {
        os_push(os, true);
        return true;
    }
    if (met_any) {
        disc_succeed(os);
    } else {
        disc_fail_saying(os, MESSAGE_NOT_FOUND, work(os, WORK_NAME + NAME_LETTERS));
    }
    return false;
}

static unsigned drive_of(CpcOs *os, unsigned name) {
    return os_read(os, work(os, name + FCB_DRIVE));
}

static void era(CpcOs *os) {
    disc_begin_command(os);
    if (os->cpu->a == 1 &&
        name_parse(os, command_string(os, 0), NAME_PATTERN, work(os, WORK_NAME))) {
        directory_select(os, drive_of(os, WORK_NAME), STEP_START_ERASING);
    } else {
        refuse(os);
    }
}

static void start_erasing(CpcOs *os) {
    find_entries(os, STEP_ERASE);
}

static void erase(CpcOs *os) {
    if (!has_found_entry(os)) {
        return;
    }
    if (directory_entry_is(os, os->cpu->hl, ENTRY_READ_ONLY)) {
        disc_say(os, MESSAGE_READ_ONLY, 0, os->cpu->hl + ENTRY_NAME, STEP_ERASED);
    } else {
        directory_erase_entry(os, STEP_ERASED);
    }
}

static void erased(CpcOs *os) {
    directory_find_next(os, STEP_ERASE);
}

/* The new name comes first. It may move the file to another user. */
static void ren(CpcOs *os) {
    disc_begin_command(os);
    if (os->cpu->a == 2 && name_parse(os, command_string(os, 0), NAME_EXACT, work(os, WORK_NAME)) &&
        name_parse(os, command_string(os, 1), NAME_EXACT, work(os, WORK_OTHER_NAME)) &&
        drive_of(os, WORK_NAME) == drive_of(os, WORK_OTHER_NAME)) {
        directory_select(os, drive_of(os, WORK_NAME), STEP_CHECK_NEW_NAME);
    } else {
        refuse(os);
    }
}

static void check_new_name(CpcOs *os) {
    directory_find_first(os, work(os, WORK_OTHER_NAME), STEP_NEW_NAME_SOUGHT);
}

static void new_name_sought(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        disc_fail_saying(os, MESSAGE_ALREADY_EXISTS, work(os, WORK_OTHER_NAME + NAME_LETTERS));
    } else {
        find_entries(os, STEP_RENAME);
    }
}

static void rename_entry(CpcOs *os) {
    if (!has_found_entry(os)) {
        return;
    }
    if (directory_entry_is(os, os->cpu->hl, ENTRY_READ_ONLY)) {
        disc_fail_saying(os, MESSAGE_READ_ONLY, work(os, WORK_NAME + NAME_LETTERS));
    } else {
        disc_copy(os, os->cpu->hl, work(os, WORK_OTHER_NAME + FCB_ENTRY), ENTRY_EXTENT);
        directory_write_entry(os, STEP_RENAMED);
    }
}

static void renamed(CpcOs *os) {
    directory_find_next(os, STEP_RENAME);
}

void disc_install_commands(CpcOs *os) {
    static const OsRow rows[] = {
        {BAR_A, drive_a},
        {BAR_B, drive_b},
        {BAR_DRIVE, drive},
        {BAR_USER, user},
        {BAR_ERA, era},
        {BAR_REN, ren},
        {STEP_DRIVE_FOUND, drive_found},
        {STEP_START_ERASING, start_erasing},
        {STEP_ERASE, erase},
        {STEP_ERASED, erased},
        {STEP_CHECK_NEW_NAME, check_new_name},
        {STEP_NEW_NAME_SOUGHT, new_name_sought},
        {STEP_RENAME, rename_entry},
        {STEP_RENAMED, renamed},
    };
    disc_install(os, rows, COUNT_OF(rows));
}
