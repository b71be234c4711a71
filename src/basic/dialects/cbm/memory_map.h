/* Where BASIC 2.0 keeps things. A comment gives the name in Commodore's manuals. */
#ifndef BASIC_DIALECTS_CBM_MEMORY_MAP_H
#define BASIC_DIALECTS_CBM_MEMORY_MAP_H

enum {
    ZP_TO_INTEGER_VECTOR = 0x03,   /* ADRAY1 */
    ZP_FROM_INTEGER_VECTOR = 0x05, /* ADRAY2 */
    ZP_VERIFYING = 0x0A,           /* VERCK */
    ZP_COUNT = 0x0B,               /* COUNT: of subscripts, or of a new line's bytes */
    ZP_DIMENSIONING = 0x0C,        /* DIMFLG */
    ZP_IS_STRING = 0x0D,           /* VALTYP */
    ZP_IS_INTEGER = 0x0E,          /* INTFLG */
    ZP_VERBATIM = 0x0F,            /* DORES: LIST is within quotes, or the tokeniser within DATA */
    ZP_ONLY_SIMPLE = 0x10,         /* SUBFLG: the next variable may be no array and no integer */
    ZP_INPUT_KIND = 0x11,          /* INPFLG */
    ZP_CHANNEL = 0x13,             /* CHANNL: the file in use, or 0 */
    ZP_INTEGER = 0x14,             /* LINNUM: a line number or an address */
    ZP_NEXT_TEMPORARY = 0x16,      /* TEMPPT */
    ZP_LAST_TEMPORARY = 0x17,      /* LASTPT */
    ZP_TEMPORARIES = 0x19,         /* TEMPST: three string descriptors */
    ZP_TEMPORARIES_END = 0x22,
    ZP_POINTER = 0x22,         /* INDEX */
    ZP_PROGRAM = 0x2B,         /* TXTTAB */
    ZP_VARIABLES = 0x2D,       /* VARTAB */
    ZP_ARRAYS = 0x2F,          /* ARYTAB */
    ZP_ARRAYS_END = 0x31,      /* STREND */
    ZP_STRINGS = 0x33,         /* FRETOP */
    ZP_NEW_STRING = 0x35,      /* FRESPC */
    ZP_MEMORY_TOP = 0x37,      /* MEMSIZ */
    ZP_LINE = 0x39,            /* CURLIN: the high byte is $FF in direct mode */
    ZP_STOPPED_LINE = 0x3B,    /* OLDLIN */
    ZP_STATEMENT = 0x3D,       /* OLDTXT: where CONT goes on; the high byte is 0 if it cannot */
    ZP_DATA_LINE = 0x3F,       /* DATLIN */
    ZP_DATA = 0x41,            /* DATPTR */
    ZP_INPUT = 0x43,           /* INPPTR */
    ZP_NAME = 0x45,            /* VARNAM */
    ZP_VARIABLE = 0x47,        /* VARPNT */
    ZP_TARGET = 0x49,          /* FORPNT: the variable to assign; LIST, WAIT and OPEN borrow it */
    ZP_SAVED_TEXT = 0x4B,      /* VARTXT */
    ZP_DESCRIPTOR_STEP = 0x53, /* FOUR6 */
    ZP_FUNCTION_JUMP = 0x54,   /* JMPER */
    ZP_MOVE_END_TO = 0x58,     /* HIGHDS */
    ZP_MOVE_END = 0x5A,        /* HIGHTR */
    ZP_FOUND = 0x5F,           /* LOWTR: a line, a variable or an array */
    ZP_SHIFT_FILL = 0x68,      /* BITS */
    ZP_BUFFER_INDEX = 0x71,    /* FBUFPT */
    ZP_CHRGET = 0x73,
    ZP_TEXT = 0x7A, /* TXTPTR, which is the operand of an instruction in CHRGET */
    ZP_CHRGET_END = 0x8B,
    ZP_STOP_ROW = 0x91, /* STKEY */
};

enum {
    RAM_NUMBER_TEXT = 0x0100,
    RAM_NEW_LINE_LINK = 0x01FC,
    RAM_BEFORE_BUFFER = 0x01FF,
    RAM_BUFFER = 0x0200,
    RAM_BUFFER_SIZE = 89,
    RAM_ERROR_VECTOR = 0x0300,
    RAM_MAIN_VECTOR = 0x0302,
    RAM_CRUNCH_VECTOR = 0x0304,
    RAM_LIST_VECTOR = 0x0306,
    RAM_STATEMENT_VECTOR = 0x0308,
    RAM_OPERAND_VECTOR = 0x030A,
    RAM_VECTORS_SIZE = 12,
    RAM_SYS_A = 0x030C,
    RAM_SYS_X = 0x030D,
    RAM_SYS_Y = 0x030E,
    RAM_SYS_FLAGS = 0x030F,
    RAM_STOP_VECTOR = 0x0328,
};

/* The BASIC ROM in the VIC-20's addresses, which cbm_rom translates. */
enum {
    ROM_START = 0xC000,
    ROM_STATEMENTS = 0xC00C, /* each routine's address less one */
    ROM_FUNCTIONS = 0xC052,
    ROM_OPERATORS = 0xC080,
    ROM_KEYWORDS = 0xC09E,
    ROM_ERROR_TEXTS = 0xC19E,
    ROM_ERROR_TABLE = 0xC328,
    ROM_OK_TEXT = 0xC364,
    ROM_ERROR_TEXT = 0xC369,
    ROM_IN_TEXT = 0xC371,
    ROM_READY_TEXT = 0xC376,
    ROM_BREAK_TEXT = 0xC381,
    ROM_EXTRA_IGNORED_TEXT = 0xCCFC,
    ROM_REDO_TEXT = 0xCD0C,
    ROM_TO_INTEGER = 0xD1AA,
    ROM_ILLEGAL_QUANTITY = 0xD248,
    ROM_FROM_INTEGER = 0xD391,
    ROM_PRIVATE_STEPS = 0xD530, /* within the original's garbage collector */
    ROM_PRIVATE_STEPS_END = 0xD606,
    ROM_ZERO = 0xDF13, /* stands in for a variable that does not exist */
    ROM_END = 0xE000,
};

/* The KERNAL's jump table. */
enum {
    CALL_SETMSG = 0xFF90,
    CALL_MEMTOP = 0xFF99,
    CALL_MEMBOT = 0xFF9C,
    CALL_READST = 0xFFB7,
    CALL_SETLFS = 0xFFBA,
    CALL_SETNAM = 0xFFBD,
    CALL_OPEN = 0xFFC0,
    CALL_CLOSE = 0xFFC3,
    CALL_CHKIN = 0xFFC6,
    CALL_CHKOUT = 0xFFC9,
    CALL_CLRCHN = 0xFFCC,
    CALL_CHRIN = 0xFFCF,
    CALL_CHROUT = 0xFFD2,
    CALL_LOAD = 0xFFD5,
    CALL_SAVE = 0xFFD8,
    CALL_SETTIM = 0xFFDB,
    CALL_RDTIM = 0xFFDE,
    CALL_STOP = 0xFFE1,
    CALL_GETIN = 0xFFE4,
    CALL_CLALL = 0xFFE7,
    CALL_PLOT = 0xFFF0,
};

/* A line is a link to the next, its number, its text and a zero. A link below 256 ends the text. */
enum { LINE_LINK_PAGE = 1, LINE_NUMBER = 2, LINE_TEXT = 4 };

/* A string's descriptor is its length and its address. */
enum { DESCRIPTOR_ADDRESS = 1, DESCRIPTOR_SIZE = 3 };

/* A name is two characters. Bit 7 is set in the second for a string, in the first for a function,
 * and in both for an integer. As a word, the first character is the low byte. */
enum { NAME_FIRST_MARK = 0x0080, NAME_SECOND_MARK = 0x8000, NAME_SIZE = 2 };

/* A simple variable is its name and five bytes. */
enum { VARIABLE_SIZE = 7 };

/* An array is its name, its size in bytes, the number of dimensions, their lengths (the last one
 * first, high byte first) and the elements, with the first subscript varying fastest. */
enum { ARRAY_SIZE = 2, ARRAY_DIMENSIONS = 4, ARRAY_LENGTHS = 5 };

/* Errors 1 to 9 are the KERNAL's. */
typedef enum CbmError {
    CBM_NEXT_WITHOUT_FOR = 10,
    CBM_SYNTAX,
    CBM_RETURN_WITHOUT_GOSUB,
    CBM_OUT_OF_DATA,
    CBM_ILLEGAL_QUANTITY,
    CBM_OVERFLOW,
    CBM_OUT_OF_MEMORY,
    CBM_UNDEFINED_STATEMENT,
    CBM_BAD_SUBSCRIPT,
    CBM_REDIMENSIONED_ARRAY,
    CBM_DIVISION_BY_ZERO,
    CBM_ILLEGAL_DIRECT,
    CBM_TYPE_MISMATCH,
    CBM_STRING_TOO_LONG,
    CBM_FILE_DATA,
    CBM_FORMULA_TOO_COMPLEX,
    CBM_CANNOT_CONTINUE,
    CBM_UNDEFINED_FUNCTION,
    CBM_VERIFY,
    CBM_LOAD,
    CBM_BREAK,
} CbmError;

#endif
