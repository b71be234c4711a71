/* The places in the KERNAL's ROM. Each machine's layout gives them their addresses. */
#ifndef FIRMWARE_CBM_LABELS_H
#define FIRMWARE_CBM_LABELS_H

typedef enum KernalLabel {
    /* Start-up and memory. */
    LABEL_RESET,
    LABEL_RESET_MEMORY, /* the steps of a reset, each of which runs on into the next */
    LABEL_RESET_VECTORS,
    LABEL_RESET_CHIPS,
    LABEL_RESET_EDITOR,
    LABEL_RESET_BASIC,
    LABEL_START_BASIC,
    LABEL_FIND_CARTRIDGE,
    LABEL_CARTRIDGE_SIGNATURE,
    LABEL_RESTOR,
    LABEL_VECTOR,
    LABEL_DEFAULT_VECTORS,
    LABEL_RAMTAS,
    LABEL_IOINIT,
    LABEL_MEMTOP,
    LABEL_GET_MEMORY_TOP,
    LABEL_SET_MEMORY_TOP,
    LABEL_MEMBOT,
    LABEL_SET_MEMORY_BOTTOM,
    LABEL_IOBASE,

    /* Interrupts and the clock. */
    LABEL_IRQ_ENTRY,
    LABEL_IRQ, /* and its steps */
    LABEL_IRQ_CURSOR,
    LABEL_IRQ_MOTOR,
    LABEL_IRQ_KEYBOARD,
    LABEL_IRQ_ACKNOWLEDGE,
    LABEL_IRQ_EXIT,
    LABEL_NMI_ENTRY,
    LABEL_NMI,
    LABEL_NMI_SOURCE,
    LABEL_RESTORE_KEY,
    LABEL_RESTORE_CHECK_STOP,
    LABEL_INTERRUPT_EXIT, /* pulls Y, X and A, and returns from the interrupt */
    LABEL_BRK,            /* and its steps */
    LABEL_BRK_CHIPS,
    LABEL_BRK_EDITOR,
    LABEL_BRK_BASIC,
    LABEL_UDTIM,
    LABEL_READ_STOP_ROW,
    LABEL_RDTIM,
    LABEL_SETTIM,
    LABEL_STOP,
    LABEL_STOP_IF_ROW,

    /* Keyboard. */
    LABEL_SCNKEY,
    LABEL_DECODE_KEY,
    LABEL_ACCEPT_KEY,
    LABEL_QUEUE_KEY,
    LABEL_END_SCAN,
    LABEL_TAKE_KEY,
    LABEL_KEY_TABLES, /* the addresses of the plain, SHIFT, C= and CTRL tables */
    LABEL_RUN_KEYS,

    /* Screen and editor. */
    LABEL_CINT,
    LABEL_INIT_EDITOR,
    LABEL_INIT_EDITOR_CELLS,
    LABEL_INIT_VIDEO_AND_HOME,
    LABEL_INIT_DEVICES_AND_VIDEO,
    LABEL_INIT_VIDEO,
    LABEL_SCREEN,
    LABEL_PLOT,
    LABEL_SET_CURSOR,
    LABEL_GET_CURSOR,
    LABEL_CLEAR_SCREEN,
    LABEL_HOME,
    LABEL_LOCATE_CURSOR,
    LABEL_ADVANCE_CURSOR,
    LABEL_NEXT_LINE,
    LABEL_SCROLL,
    LABEL_OPEN_ROW,
    LABEL_COPY_ROW,
    LABEL_POINT_AT_ROW,
    LABEL_POINT_AT_COLOURS,
    LABEL_CLEAR_ROW,
    LABEL_CLEAR_ROW_START,
    LABEL_PUT_AT_CURSOR,
    LABEL_STORE_AT_CURSOR,
    LABEL_ROW_ADDRESSES,
    LABEL_PRINT,
    LABEL_PRINT_EXIT,
    LABEL_TOGGLE_QUOTE,
    LABEL_SET_COLOUR,
    LABEL_COLOUR_CODES,
    LABEL_SCREEN_INPUT,
    LABEL_WAIT_FOR_KEY,

    /* Messages and errors. */
    LABEL_MESSAGES,
    LABEL_MESSAGE,         /* prints the message at offset Y */
    LABEL_PROGRESS,        /* the same, if progress messages are on */
    LABEL_PRINT_SEARCHING, /* SEARCHING FOR and the name, if progress messages are on */
    LABEL_PRINT_LOADING,   /* LOADING or VERIFYING, likewise */
    LABEL_PRINT_SAVING,    /* SAVING and the name, likewise */
    LABEL_PRINT_NAME,
    LABEL_NUMBERED_ERRORS, /* one entry for each error, three bytes apart */
    LABEL_ERROR,           /* what kernal_fail does, with the number in A */
    LABEL_SETMSG,

    /* Files and channels. */
    LABEL_SETNAM,
    LABEL_SETLFS,
    LABEL_SETTMO,
    LABEL_READST,
    LABEL_ADD_STATUS,
    LABEL_OPEN,
    LABEL_CLOSE,
    LABEL_CLALL,
    LABEL_FIND_FILE,
    LABEL_FIND_FILE_IN_A,
    LABEL_SELECT_FILE,
    LABEL_CHKIN,
    LABEL_CHKOUT,
    LABEL_CLRCHN,
    LABEL_GETIN,
    LABEL_GET_KEY,
    LABEL_CHRIN,
    LABEL_CHROUT,
    LABEL_LOAD,
    LABEL_LOAD_DEFAULT,
    LABEL_LOAD_DONE, /* returns the end address with carry clear */
    LABEL_SAVE,
    LABEL_SAVE_DEFAULT,
    LABEL_REWIND_POINTER,  /* CELL_TRANSFER_POINTER becomes CELL_START_ADDRESS */
    LABEL_COMPARE_POINTER, /* carry is set once it has reached CELL_END_ADDRESS */
    LABEL_ADVANCE_POINTER,

    /* Serial bus. */
    LABEL_TALK,
    LABEL_LISTEN,
    LABEL_SECOND,
    LABEL_TKSA,
    LABEL_CIOUT,
    LABEL_ACPTR,
    LABEL_UNTLK,
    LABEL_UNLSN,
    LABEL_SERIAL_OPEN,
    LABEL_SERIAL_CLOSE,

    /* Private labels have consecutive addresses, which saved states hold: add only at the end. */
    LABEL_FIRST_PRIVATE,
    LABEL_DEBT = LABEL_FIRST_PRIVATE,
    LABEL_RESTORE_STOP_CHECKED,
    LABEL_STOP_CHANNELS_RESET,
    LABEL_MESSAGE_NEXT,
    LABEL_SEARCHING_FOR,
    LABEL_NAME_NEXT,
    LABEL_ERROR_REPORT,
    LABEL_ERROR_NUMBER,
    LABEL_ERROR_RETURN,
    LABEL_LOAD_OPEN,
    LABEL_LOAD_BYTES,
    LABEL_LOAD_STOP_CHECKED,
    LABEL_SAVE_BEGIN,
    LABEL_SAVE_BYTES,
    LABEL_SAVE_STOP_CHECKED,
    LABEL_COUNT
} KernalLabel;

#endif
