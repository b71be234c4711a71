/* What the core of Locomotive BASIC needs from its statements for input, output and files. */
#ifndef BASIC_DIALECTS_LOCOMOTIVE_IO_H
#define BASIC_DIALECTS_LOCOMOTIVE_IO_H

#include "basic/dialects/locomotive/locomotive.h"

/* Installs their forms and steps. */
void loco_install_io(Basic *basic);

/* Writes the characters on the output stream, and returns. A line feed starts a new line. They may
 * lie on the Z80's stack. */
void loco_write_string(Basic *basic, BasicString string);
/* Before "Ready" and error messages: selects stream 0 for both ways, makes text visible there, and
 * starts a new line unless the cursor is at the start of one. Returns. */
BasicRoutine loco_reset_console;

/* At start-up, with HIMEM at the top: sets WIDTH and the like, does SYMBOL AFTER 240. Returns. */
BasicRoutine loco_start_io;
/* Abandons both files and gives their buffer back. Returns. */
BasicRoutine loco_abandon_files;
/* CLOSEIN and CLOSEOUT. */
BasicRoutine loco_close_input, loco_close_output;
/* RUN with the cursor on a file's name. */
BasicRoutine loco_run_file;
/* MEMORY: moves HIMEM, unless the file buffer or the symbols forbid it. Returns. */
void loco_set_memory(Basic *basic, uint16_t himem);

/* Puts the line's listing into the input buffer, or if there is none its number and a space. */
void loco_offer_line(Basic *basic, uint16_t number);

#endif
