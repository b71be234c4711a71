/* The KERNAL's variables in guest memory. A comment gives the name in Commodore's manuals. */
#ifndef FIRMWARE_CBM_CELLS_H
#define FIRMWARE_CBM_CELLS_H

/* Files and devices. */
enum {
    CELL_STATUS = 0x90,            /* STATUS */
    CELL_VERIFYING = 0x93,         /* VERCK */
    CELL_SERIAL_PENDING = 0x94,    /* C3PO: bit 7 while CELL_SERIAL_BYTE waits to be sent */
    CELL_SERIAL_BYTE = 0x95,       /* BSOUR */
    CELL_SAVED_INDEX = 0x97,       /* XSAV */
    CELL_FILE_COUNT = 0x98,        /* LDTND */
    CELL_INPUT_DEVICE = 0x99,      /* DFLTN */
    CELL_OUTPUT_DEVICE = 0x9A,     /* DFLTO */
    CELL_MESSAGE_MODE = 0x9D,      /* MSGFLG */
    CELL_SERIAL_RECEIVED = 0xA4,   /* BSOUR1 */
    CELL_TRANSFER_POINTER = 0xAC,  /* SAL; scrolling borrows it */
    CELL_END_ADDRESS = 0xAE,       /* EAL; likewise */
    CELL_TAPE_BUFFER = 0xB2,       /* TAPE1 */
    CELL_NAME_LENGTH = 0xB7,       /* FNLEN */
    CELL_FILE = 0xB8,              /* LA */
    CELL_SECONDARY_ADDRESS = 0xB9, /* SA */
    CELL_DEVICE = 0xBA,            /* FA */
    CELL_NAME = 0xBB,              /* FNADR */
    CELL_MOTOR_INTERLOCK = 0xC0,   /* CAS1 */
    CELL_START_ADDRESS = 0xC1,     /* STAL */
    CELL_LOAD_ADDRESS = 0xC3,      /* MEMUSS */
    CELL_FILE_TABLE = 0x0259,      /* LAT */
    CELL_DEVICE_TABLE = 0x0263,    /* FAT */
    CELL_SECONDARY_TABLE = 0x026D, /* SAT */
    CELL_MEMORY_BOTTOM = 0x0281,   /* MEMSTR */
    CELL_MEMORY_TOP = 0x0283,      /* MEMSIZ */
    CELL_TIMEOUT = 0x0285,         /* TIMOUT */
    CELL_RS232_STATUS = 0x0297,    /* RSSTAT */
    DEFAULT_TAPE_BUFFER = 0x033C,  /* TBUFFR */
};

/* Clock and keyboard. */
enum {
    CELL_STOP_ROW = 0x91,           /* STKEY: the keyboard row that holds RUN/STOP */
    CELL_JIFFIES = 0xA0,            /* TIME: three bytes, the highest first */
    CELL_LAST_KEY = 0xC5,           /* LSTX */
    CELL_KEY_COUNT = 0xC6,          /* NDX */
    CELL_KEY = 0xCB,                /* SFDX */
    CELL_KEY_TABLE = 0xF5,          /* KEYTAB */
    CELL_KEY_BUFFER = 0x0277,       /* KEYD */
    CELL_KEY_BUFFER_SIZE = 0x0289,  /* XMAX */
    CELL_REPEAT_MODE = 0x028A,      /* RPTFLG */
    CELL_REPEAT_COUNTDOWN = 0x028B, /* KOUNT */
    CELL_REPEAT_DELAY = 0x028C,     /* DELAY */
    CELL_MODIFIERS = 0x028D,        /* SHFLAG */
    CELL_LAST_MODIFIERS = 0x028E,   /* LSTSHF */
    CELL_CASE_LOCK = 0x0291,        /* MODE */
};

/* Screen editor. */
enum {
    CELL_REVERSE = 0xC7,               /* RVS */
    CELL_INPUT_END = 0xC8,             /* INDX */
    CELL_INPUT_ROW = 0xC9,             /* LSXP */
    CELL_INPUT_COLUMN = 0xCA,          /* LSTP */
    CELL_CURSOR_OFF = 0xCC,            /* BLNSW */
    CELL_BLINK_COUNTDOWN = 0xCD,       /* BLNCT */
    CELL_UNDER_CURSOR = 0xCE,          /* GDBLN */
    CELL_CURSOR_SHOWN = 0xCF,          /* BLNON */
    CELL_READING_SCREEN = 0xD0,        /* CRSW */
    CELL_LINE = 0xD1,                  /* PNT: the logical line's address */
    CELL_COLUMN = 0xD3,                /* PNTR: within the logical line */
    CELL_QUOTE_MODE = 0xD4,            /* QTSW */
    CELL_LAST_COLUMN = 0xD5,           /* LNMX */
    CELL_ROW = 0xD6,                   /* TBLX */
    CELL_CHARACTER = 0xD7,             /* DATA */
    CELL_INSERTS = 0xD8,               /* INSRT */
    CELL_LINKS = 0xD9,                 /* LDTB1: a row's page, and bit 7 if it starts a line */
    CELL_SAVED_ROW = 0xF2,             /* LINTMP */
    CELL_COLOUR_LINE = 0xF3,           /* USER */
    CELL_COLOUR = 0x0286,              /* COLOR */
    CELL_COLOUR_UNDER_CURSOR = 0x0287, /* GDCOL */
    CELL_SCREEN_PAGE = 0x0288,         /* HIBASE */
    CELL_PUSH_DOWN = 0x0292,           /* AUTODN: set if a growing line pushes the rest down */
};

enum {
    VECTOR_DECODE_KEY = 0x028F,
    VECTOR_IRQ = 0x0314,
    VECTOR_BRK = 0x0316,
    VECTOR_NMI = 0x0318,
    VECTOR_OPEN = 0x031A,
    VECTOR_CLOSE = 0x031C,
    VECTOR_CHKIN = 0x031E,
    VECTOR_CHKOUT = 0x0320,
    VECTOR_CLRCHN = 0x0322,
    VECTOR_CHRIN = 0x0324,
    VECTOR_CHROUT = 0x0326,
    VECTOR_STOP = 0x0328,
    VECTOR_GETIN = 0x032A,
    VECTOR_CLALL = 0x032C,
    VECTOR_USER = 0x032E,
    VECTOR_LOAD = 0x0330,
    VECTOR_SAVE = 0x0332,
};

/* Bits of CELL_STATUS. */
enum {
    STATUS_WRITE_TIMEOUT = 0x01,
    STATUS_READ_TIMEOUT = 0x02,
    STATUS_MISMATCH = 0x10,
    STATUS_END_OF_FILE = 0x40,
    STATUS_NOT_PRESENT = 0x80,
};

/* Bits of CELL_MESSAGE_MODE. */
enum { MESSAGES_ERRORS = 0x40, MESSAGES_PROGRESS = 0x80 };

/* Bits of CELL_MODIFIERS. */
enum { MODIFIER_SHIFT = 1, MODIFIER_COMMODORE = 2, MODIFIER_CONTROL = 4 };

enum { DEVICE_KEYBOARD, DEVICE_TAPE, DEVICE_RS232, DEVICE_SCREEN, DEVICE_FIRST_SERIAL };

#endif
