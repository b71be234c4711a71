/* What the statements for input, output and files share. Read ../locomotive.h first.
 *
 * The numbers of steps and forms are part of the state format: add new ones at the end. */
#ifndef BASIC_DIALECTS_LOCOMOTIVE_IO_PARTS_H
#define BASIC_DIALECTS_LOCOMOTIVE_IO_PARTS_H

#include "basic/dialects/locomotive/core.h"

enum { BOOT_LOADER_SIZE = 12 };

enum {
    STEP_BOOT_LOADER = LOCO_FIRST_IO_STEP, /* no step, but room for machine code */
    STEP_BEGIN_FORM = STEP_BOOT_LOADER + BOOT_LOADER_SIZE,
    STEP_RESULT_IN_A,

    STEP_RESTORE_STREAM,
    STEP_PUT_CHARACTER,
    STEP_PRINTER_TRIED,
    STEP_PRINTER_RETRY,
    STEP_FILE_WRITTEN,
    STEP_WRITE_NEXT,
    STEP_NEXT_SPACE,
    STEP_NEW_LINE,
    STEP_CURSOR_READ,
    STEP_CURSOR_VALIDATED,
    STEP_WINDOW_READ,
    STEP_CONSOLE_SELECTED,
    STEP_CONSOLE_MEASURED,
    STEP_POS_MEASURED,

    STEP_PRINT_NEXT,
    STEP_PRINT_EVALUATED,
    STEP_PRINT_MEASURED,
    STEP_PRINT_WRITTEN,
    STEP_ZONE_MEASURED,
    STEP_SPC_MEASURED,
    STEP_TAB_MEASURED,
    STEP_WRITE_EVALUATED,
    STEP_WRITE_WRITTEN,
    STEP_WRITE_VALUE,
    STEP_USING_NEXT,
    STEP_USING_WRITTEN,

    STEP_CHARACTER_COPIED,
    STEP_GRAPHICS_CURSOR_READ,
    STEP_KEY_TESTED,
    STEP_KEY_READ,
    STEP_JOYSTICKS_READ,
    STEP_EXPANSION_SET,
    STEP_SOUND_OFFERED,
    STEP_MATRIX_FOUND,
    STEP_SYMBOL_TABLE_FOUND,
    STEP_SYMBOLS_DROPPED,
    STEP_MEMORY_TABLE_FOUND,

    STEP_FILES_ABANDONED,
    STEP_FILE_OPENED,
    STEP_OPENIN_OPENED,
    STEP_INPUT_CLOSED,
    STEP_OUTPUT_CLOSED,
    STEP_CAT_BEGIN,
    STEP_EOF_TESTED,
    STEP_BYTE_READ,
    STEP_CHARACTER_READ,
    STEP_PAIR_READ,
    STEP_PAIR_DONE,
    STEP_ITEM_START,
    STEP_ITEM_CHARACTER,
    STEP_ITEM_END,

    STEP_PROMPT_END,
    STEP_INPUT_ASK,
    STEP_INPUT_PROMPTED,
    STEP_INPUT_EDITED,
    STEP_INPUT_TYPED,
    STEP_REPEAT_STATEMENT,
    STEP_INPUT_VARIABLE_TAKEN,
    STEP_INPUT_ITEM_READ,
    STEP_LINE_PROMPTED,
    STEP_LINE_VARIABLE_TAKEN,
    STEP_LINE_READ,

    STEP_LOAD_OPENED,
    STEP_RUN_OPENED,
    STEP_RUN_LOADED,
    STEP_BINARY_READ,
    STEP_MERGE_OPENED,
    STEP_CHAIN_OPENED,
    STEP_CHAIN_LOADED,
    STEP_READ_PROGRAM,
    STEP_PROGRAM_READ,
    STEP_MERGE_NEXT,
    STEP_MERGE_LENGTH_READ,
    STEP_MERGE_NUMBER_READ,
    STEP_MERGE_BYTE_READ,
    STEP_TEXT_LINE_READ,
    STEP_SAVE_OPENED,
    STEP_SAVE_WRITTEN,

    STEP_LIST_NEXT,
    STEP_LIST_LINE,
    STEP_RENUM_NEXT,
    STEP_RENUM_REPORT,
};

enum {
    FORM_PRINT = LOCO_FIRST_IO_FORM,
    FORM_SPC,
    FORM_TAB,
    FORM_USING,
    FORM_WRITE,
    FORM_DEC_TEMPLATE,
    FORM_POS,
    FORM_VPOS,
    FORM_COPYCHR,
    FORM_MEASURE_COLUMN,
    FORM_MEASURE_ROW,
    FORM_READ_SCREEN,

    FORM_CLS,
    FORM_LOCATE,
    FORM_WINDOW_STREAM,
    FORM_WINDOW,
    FORM_WINDOW_SWAP,
    FORM_PEN,
    FORM_TEXT_BACKGROUND,
    FORM_PAPER,
    FORM_SYSTEM_CURSOR,
    FORM_USER_CURSOR,
    FORM_TAG,
    FORM_TAGOFF,
    FORM_SPEED_INK,
    FORM_SPEED_KEY,
    FORM_SPEED_WRITE,
    FORM_SYMBOL,
    FORM_SYMBOL_AFTER,

    FORM_POINT_PEN,
    FORM_POINT_MODE,
    FORM_CLEAR_GRAPHICS,
    FORM_GRAPHICS_PEN,
    FORM_GRAPHICS_BACKGROUND,
    FORM_GRAPHICS_PAPER,
    FORM_FIRST_POINT,

    FORM_KEY,
    FORM_KEY_DEF,
    FORM_KEY_PLAIN,
    FORM_KEY_SHIFT,
    FORM_KEY_CONTROL,
    FORM_VOLUME_STEPS,
    FORM_VOLUME_SHAPE,
    FORM_TONE_STEPS,
    FORM_TONE_PERIOD,

    FORM_INPUT,
    FORM_LINE_INPUT_STREAM,
    FORM_LINE_INPUT,
    FORM_OPEN_INPUT,
    FORM_LOAD_BINARY,
    FORM_RUN_BINARY,
    FORM_CHAIN,
    FORM_SAVE_BINARY,
    FORM_LIST_STREAM,
};

#define INSTALL_PART(basic, forms, steps)                                                          \
    do {                                                                                           \
        loco_install_forms(basic, forms, COUNT_OF(forms));                                         \
        basic_install_private_steps(basic, steps, COUNT_OF(steps));                                \
    } while (0)

BasicAction loco_install_streams, loco_install_printing, loco_install_using, loco_install_screen;
BasicAction loco_install_graphics, loco_install_keyboard, loco_install_sound;
BasicAction loco_install_reserved_memory, loco_install_files, loco_install_file_reading;
BasicAction loco_install_input, loco_install_loading, loco_install_merging, loco_install_saving;
BasicAction loco_install_listing, loco_install_renumbering;

/* Joining forms and firmware calls (chaining.c). */

void loco_install_chaining(Basic *basic);
/* Has the next return begin this form. */
void loco_push_form(Basic *basic, unsigned key);
/* Runs the statement again, after any event that is due. */
void loco_repeat_statement(Basic *basic);

/* A form's data for the routines below: the entry, perhaps another for an argument of 0, and
 * perhaps the form that follows. */
#define IF_ZERO(entry) (((entry) + 1) << 8)
#define THEN(form) ((form) << 16)

/* Just calls. */
BasicRoutine loco_call_plainly;
/* Calls with the argument in A, if it was given. */
BasicRoutine loco_call_with_byte;
/* Calls with two arguments in H and L. */
BasicRoutine loco_call_with_pair;

/* Streams (streams.c). Characters go to the output stream. */

/* Has the next return select the stream first. */
void loco_push_stream(Basic *basic, uint8_t stream);
/* For a form whose argument is a stream, and whose data is the form to read with that selected. The
 * second refuses the printer and the file. */
BasicRoutine loco_on_stream, loco_on_window;
/* For a function of "(#stream)", whose data is the form that reads on behind the "#". */
BasicRoutine loco_stream_function;

/* These return. */
void loco_put_character(Basic *basic, uint8_t character);
BasicRoutine loco_new_line;

typedef enum LocoWriting {
    WRITE_PLAIN,
    WRITE_MESSAGE, /* a line feed starts a new line */
    WRITE_LISTING, /* control codes are shown, not obeyed */
} LocoWriting;

/* These have the next return write first, so the last pushed is the first written. */
void loco_push_writing(Basic *basic, BasicString string, LocoWriting writing);
void loco_push_character(Basic *basic, uint8_t character);
void loco_push_spaces(Basic *basic, uint8_t count);

enum { NO_WIDTH = 255 }; /* of the file, and perhaps of the printer */

/* Returns with the output stream's next column in H, its row in L and its width in D. */
BasicRoutine loco_measure_line;

/* Takes a comma or a semicolon (printing.c). */
void loco_take_separator(Basic *basic);

/* Memory above HIMEM (reserved_memory.c). */

typedef enum LocoFile { NO_FILE, INPUT_FILE, OUTPUT_FILE, BOTH_FILES } LocoFile;

/* Returns the file's half of the buffer. May move the strings, or fail with "Memory full". */
uint16_t loco_claim_buffer(Basic *basic, LocoFile file);
void loco_release_buffer(Basic *basic, LocoFile files);
/* Fails with "Memory full" unless a binary file may be loaded there. */
void loco_make_way_for_binary(Basic *basic, uint16_t address, uint16_t size);
/* Takes room for the symbols from this one on, of which there must be none yet. Returns. */
void loco_reserve_symbols(Basic *basic, unsigned first);

/* Files (files.c, file_reading.c). */

enum { FILE_PROTECTED = 1, FILE_BINARY = 2, FILE_KIND = 0x0E, FILE_TEXT = 0x16 };

/* Abandons both files, opens the one whose name is at the cursor, and returns with the registers
 * that the firmware leaves. */
void loco_open_afresh(Basic *basic, LocoFile file);
/* After a firmware call: if it ended with ESC or a disc error, fails and is true. */
bool loco_fail_if_broken(Basic *basic);

/* Returns with carry and the next byte in A, or with none at the file's end. */
BasicRoutine loco_read_byte;

typedef enum LocoItem { ITEM_NUMBER, ITEM_STRING, ITEM_QUOTED, ITEM_LINE, ITEM_PROGRAM } LocoItem;

/* Reads from the file into the input buffer, and returns. At the file's end a line of a program
 * returns without carry, and the others fail. */
void loco_read_file_item(Basic *basic, LocoItem item);
/* A copy of the input buffer, up to its zero. */
ab_bytes loco_input_text(Basic *basic, uint8_t characters[LOCO_MAX_LINE_TEXT]);

/* The program (merging.c, listing.c). */

/* Adds the lines of the open file, which is of CELL_FILE_TYPE, closes it and returns. */
BasicRoutine loco_merge_file;

enum { USUAL_LINE_STEP = 10 };

typedef struct LocoRange {
    uint16_t first, last;
} LocoRange;

/* Takes "first-last" or a part of it, and a comma behind. */
LocoRange loco_take_range(Basic *basic);
void loco_delete_lines(Basic *basic, LocoRange range);
/* Has the next return list the lines first. */
void loco_push_listing(Basic *basic, LocoRange range);

static inline uint16_t loco_program_size(Basic *basic) {
    return (uint16_t)(loco_get16(basic, CELL_PROGRAM_END) - loco_first_line(basic));
}

#endif
