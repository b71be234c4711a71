/* A CPC that runs a test's own program in place of its ROMs, so that the test needs no others. */
#ifndef TESTS_SUPPORT_STAND_IN_ROMS_H
#define TESTS_SUPPORT_STAND_IN_ROMS_H

#include "support/machine.h"

/* Each ROM that `config` needs, holding `code` at its start and zeros after it. Its last four bytes
 * give it the checksum of the original, and the one before them is 1, 2 or 3 for the firmware,
 * BASIC and AMSDOS. */
ab_rom_set *stand_in_roms(const ab_config *config, ab_bytes code);

enum { STAND_IN_NUMBER = 0x3FFB };

/* `model` and `options` are as for test_config. */
ab_machine *create_stand_in_cpc(const char *model, const char *options, ab_bytes code);

#endif
