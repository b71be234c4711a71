/* Text files that hold what the original ROMs did, behind a head that says how to repeat it. */
#ifndef TESTS_SUPPORT_RECORDING_H
#define TESTS_SUPPORT_RECORDING_H

#include "support/machine.h"

/* `file` is the content of the file at `path`, and `expected` its part behind the head. Fails at
 * the first line that differs. With ACHTBIT_RECORD set, the original's run rewrites that part
 * instead. */
void check_recording(const char *path, const char *file, const char *expected, const char *actual,
                     ab_firmware firmware);

#endif
