/* Files and bar commands on a rig, from disc or tape. */
#ifndef TESTS_SUPPORT_CPC_FILES_H
#define TESTS_SUPPORT_CPC_FILES_H

#include "media/amsdos.h"
#include "support/cpc_checks.h"

/* Where these helpers and their tests keep things. */
enum {
    FILE_SOURCE = 0x1000,
    FILE_TARGET = 0x4000,
    FILE_ENTRY = 0x1234,
    FILE_IN_BUFFER = 0x9000,
    FILE_OUT_BUFFER = 0x9800,
    FILE_SCRATCH = 0xA000,
};

/* Fills the 28K from FILE_SOURCE with noise. */
void files_make_content(ab_machine *machine);
/* Puts the name into memory, and returns the arguments of CAS IN OPEN or CAS OUT OPEN. */
CpcRegisters files_name(ab_machine *machine, OsEntry entry, const char *name);
CpcRegisters files_open(ab_machine *machine, OsEntry entry, const char *name);
/* Saves from FILE_SOURCE. Returns the result of the first call that fails, or of the last. */
CpcRegisters files_save(ab_machine *machine, const char *name, uint8_t type, uint16_t size);
/* Checks that the file is what files_save has saved. */
void files_assert_loads(ab_machine *machine, const char *name, uint16_t size);
/* Waits for the call to prompt, and answers. */
CpcRegisters files_answer(ab_machine *machine, const char *prompt, const char *keys);

/* Starts AMSDOS, as BASIC would. */
void files_start_amsdos(ab_machine *machine);
void files_insert_disc(ab_machine *machine, const char *slot, const Floppy *floppy, bool protect);
void files_insert_blank_disc(ab_machine *machine, const char *slot, AmsdosFormat format);
/* The caller frees it. */
Floppy files_export_disc(ab_machine *machine, const char *slot);
/* The address at which to call a bar command. */
uint16_t files_command_address(ab_machine *machine, const char *name);
/* With up to two strings; the rest are NULL. */
CpcRegisters files_command(ab_machine *machine, const char *name, const char *first,
                           const char *second);
CpcRegisters files_set_user(ab_machine *machine, uint16_t user);

#endif
