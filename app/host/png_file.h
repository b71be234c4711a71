/* Screenshots. */
#ifndef HOST_PNG_FILE_H
#define HOST_PNG_FILE_H

#include "achtbit/machine.h"

/* Writes the frame as RGB, one pixel for each of its own. */
bool png_file_save(const char *path, const ab_frame *frame, ab_error *error);

#endif
