/* What a machine tells the shared KERNAL about itself. */
#ifndef FIRMWARE_CBM_LAYOUT_H
#define FIRMWARE_CBM_LAYOUT_H

#include "firmware/cbm/kernal.h"

enum { KEY_COLUMNS = 8, KEY_ROWS = 8, KEY_NONE = KEY_COLUMNS * KEY_ROWS };
enum { KEY_TABLE_COUNT = 4, CARTRIDGE_SIGNATURE_SIZE = 5 };

/* A key's place in the matrix, as the bits that are low while it is read. */
typedef struct KeyProbe {
    uint8_t columns;
    uint8_t rows;
} KeyProbe;

typedef struct KeyTable {
    uint16_t address;
    /* By key number: a character, a MODIFIER_ bit, or $FF for nothing. */
    uint8_t codes[KEY_NONE];
} KeyTable;

typedef struct KeyboardLayout {
    uint16_t column_port;
    uint16_t row_port;
    uint16_t quiet_row_port; /* the same lines, read without a handshake */
    KeyProbe stop_key;       /* its column stays selected between scans */
    KeyProbe control_key;
    KeyTable tables[KEY_TABLE_COUNT];
} KeyboardLayout;

typedef struct ScreenLayout {
    uint8_t columns;
    uint8_t rows;
    uint8_t longest_line;
    uint8_t colour_page; /* of the colour memory for a screen at a multiple of 1K */
    uint8_t text_colour;
    uint8_t blank_colour;
    uint16_t case_register; /* its bit 1 selects lower case */
    const uint8_t *colour_codes;
    uint8_t colour_count;
} ScreenLayout;

typedef struct KernalLayout {
    const uint16_t *addresses; /* by label, up to LABEL_FIRST_PRIVATE */
    uint16_t first_private_address;
    const KeyboardLayout *keyboard;
    ScreenLayout screen;

    uint16_t basic_vectors;     /* cold start, then warm start */
    uint16_t cartridge_vectors; /* reset, NMI, then the signature */
    uint8_t cartridge_signature[CARTRIDGE_SIGNATURE_SIZE];
    uint16_t io_base;
    uint16_t irq_acknowledge; /* reading it ends the timer's interrupt */

    /* Installs the routines that only this machine has, and those that work its chips: RAMTAS,
     * IOINIT, IRQ_MOTOR, NMI_SOURCE and RESTORE_KEY. */
    KernalRoutine *install;
    KernalRoutine *init_video;
    KernalRoutine *show_screen_page; /* has the video chip show CELL_SCREEN_PAGE */
    KernalRoutine *release_serial_lines;
} KernalLayout;

#endif
