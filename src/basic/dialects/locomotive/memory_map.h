/* Where Locomotive BASIC keeps things in RAM, and its error numbers. */
#ifndef BASIC_DIALECTS_LOCOMOTIVE_MEMORY_MAP_H
#define BASIC_DIALECTS_LOCOMOTIVE_MEMORY_MAP_H

/* The system variables, on the 464 and on the later models. A "line" is the address of a line's
 * number, or 0 for a direct command. A "position" is the address of the byte in front of a
 * statement or line. What BASIC 1.0 lacks lies in bytes that it uses only while printing numbers.
 */
#define LOCO_CELLS(X)                                                                              \
    X(DROP_SPACES, 0xAC00, 0xAC00)                                                                 \
    X(AUTO_ON, 0xAC1C, 0xAC01)                                                                     \
    X(AUTO_NUMBER, 0xAC1D, 0xAC02)                                                                 \
    X(AUTO_STEP, 0xAC1F, 0xAC04)                                                                   \
    X(OUTPUT_STREAM, 0xAC21, 0xAC06)                                                               \
    X(INPUT_STREAM, 0xAC22, 0xAC07)                                                                \
    X(PRINTER_COLUMN, 0xAC23, 0xAC08)                                                              \
    X(WIDTH, 0xAC24, 0xAC09)                                                                       \
    X(FILE_COLUMN, 0xAC25, 0xAC0A)                                                                 \
    X(BREAK_ALLOWED, 0xAE71, 0xAC0B) /* 0 after ON BREAK CONT */                                   \
    X(BREAK_HANDLER, 0xAC31, 0xAC17) /* a handler, like those behind the event blocks */           \
    X(BREAK_EVENT, 0xAC36, 0xAC1C)   /* the block whose handler is running, or 0 */                \
    X(SOUND_EVENTS, 0xAC38, 0xAC1E)                                                                \
    X(TIMERS, 0xAC5C, 0xAC42)                                                                      \
    X(INPUT_BUFFER, 0xACA4, 0xAC8A) /* 256 bytes */                                                \
    X(ERROR_LINE, 0xADA6, 0xAD8C)                                                                  \
    X(ERROR_POSITION, 0xADA8, 0xAD8E)                                                              \
    X(ERR, 0xADAA, 0xAD90)                                                                         \
    X(DERR, 0xAE70, 0xAD91)                                                                        \
    X(CONT_POSITION, 0xADAB, 0xAD92)                                                               \
    X(CONT_LINE, 0xADAD, 0xAD94)                                                                   \
    X(ERROR_HANDLER, 0xADAF, 0xAD96) /* the address of a line's length, or 0 */                    \
    X(IN_ERROR_HANDLER, 0xADB1, 0xAD98)                                                            \
    X(SOUND_BLOCK, 0xADB2, 0xAD99)     /* 9 bytes */                                               \
    X(ENVELOPE_BLOCK, 0xADBB, 0xADA2)  /* 16 bytes */                                              \
    X(SPARE_REAL, 0xADCB, 0xADB2)      /* the base of a power */                                   \
    X(VARIABLE_CHAINS, 0xADD0, 0xADB7) /* for A to Z, and for the functions */                     \
    X(ARRAY_CHAINS, 0xAE06, 0xADED)    /* for each type */                                         \
    X(LETTER_TYPES, 0xAE0C, 0xADF3)                                                                \
    X(HAS_OFFSETS, 0xAE26, 0xAE0D)                                                                 \
    X(LAST_PARAMETER, 0xAE29, 0xAE10)                                                              \
    X(VISIBLE_PARAMETER, 0xAE2B, 0xAE12)                                                           \
    X(INPUT_SEPARATOR, 0xAE2D, 0xAE14)                                                             \
    X(DATA_LINE, 0xAE2E, 0xAE15)                                                                   \
    X(DATA_POSITION, 0xAE30, 0xAE17)                                                               \
    X(STATEMENT_STACK_TOP, 0xAE32, 0xAE19) /* what an error cuts BASIC's stack back to */          \
    X(STATEMENT, 0xAE34, 0xAE1B)           /* the position of the running one */                   \
    X(LINE, 0xAE36, 0xAE1D)                                                                        \
    X(TRACING, 0xAE38, 0xAE1F)                                                                     \
    X(HAS_LINE_ADDRESSES, 0xAE3A, 0xAE21)                                                          \
    X(LOAD_ADDRESS, 0xAE3F, 0xAE26)                                                                \
    X(MERGING, 0xAE41, 0xAE28)                                                                     \
    X(FILE_TYPE, 0xAE42, 0xAE29)                                                                   \
    X(FILE_SIZE, 0xAE43, 0xAE2A)                                                                   \
    X(PROTECTED, 0xAE45, 0xAE2C)                                                                   \
    X(NUMBER_BUFFER, 0xAE46, 0xAE2D) /* 40 bytes */                                                \
    X(FAR_ADDRESS, 0xAE72, 0xAE55)   /* of a CALL or RSX, with its ROM selection */                \
    X(CURSOR, 0xAE75, 0xAE58)        /* in the program's text, while other code runs */            \
    X(CALL_STACK_POINTER, 0xAE77, 0xAE5A)                                                          \
    X(ZONE, 0xAE79, 0xAE5C)                                                                        \
    X(HIMEM, 0xAE7B, 0xAE5E)                                                                       \
    X(MEMORY_TOP, 0xAE7D, 0xAE60)    /* the last byte that the ROMs have left to BASIC */          \
    X(TOKEN_BUFFER, 0xAE7F, 0xAE62)  /* holds its address */                                       \
    X(PROGRAM_START, 0xAE81, 0xAE64) /* the position of the first line */                          \
    X(PROGRAM_END, 0xAE83, 0xAE66)                                                                 \
    X(VARIABLES, 0xAE85, 0xAE68)                                                                   \
    X(ARRAYS, 0xAE87, 0xAE6A)                                                                      \
    X(ARRAYS_END, 0xAE89, 0xAE6C)                                                                  \
    X(STACK, 0xAE8B, 0xAE6F) /* BASIC's own, which grows upward */                                 \
    X(STACK_TOP, 0xB08B, 0xB06F)                                                                   \
    X(FREE_END, 0xB08D, 0xB071) /* the last byte below the strings */                              \
    X(STRINGS_END, 0xB08F, 0xB073)                                                                 \
    X(FILE_BUFFER_STATE, 0xB091, 0xB075)                                                           \
    X(FILE_BUFFER, 0xB092, 0xB076)                                                                 \
    X(HIMEM_ABOVE_BUFFER, 0xB094, 0xB078)                                                          \
    X(TEMPORARIES_TOP, 0xB09A, 0xB07C)                                                             \
    X(TEMPORARIES, 0xB09C, 0xB07E) /* ten string descriptors */                                    \
    X(ACCUMULATOR_TYPE, 0xB0C1, 0xB09F)                                                            \
    X(ACCUMULATOR, 0xB0C2, 0xB0A0)

/* All lie within the 16K from here, which are switched as a whole. */
enum { LOCO_SYSTEM_BLOCK = 0x8000 };

typedef enum LocoCell {
#define LOCO_CELL_NAME(name, on_464, later) CELL_##name,
    LOCO_CELLS(LOCO_CELL_NAME) LOCO_CELL_COUNT
} LocoCell;

/* A type's number is the size of its values. */
typedef enum LocoType { LOCO_INTEGER = 2, LOCO_STRING = 3, LOCO_REAL = 5 } LocoType;

enum { LOCO_LINE_NUMBER_OFFSET = 2, LOCO_INPUT_BUFFER_SIZE = 256, LOCO_STACK_SIZE = 512 };
enum { LOCO_PRINTER_STREAM = 8, LOCO_FILE_STREAM = 9, LOCO_USUAL_ZONE = 13 };

typedef enum LocoError {
    LOCO_UNEXPECTED_NEXT = 1,
    LOCO_SYNTAX_ERROR,
    LOCO_UNEXPECTED_RETURN,
    LOCO_DATA_EXHAUSTED,
    LOCO_IMPROPER_ARGUMENT,
    LOCO_OVERFLOW,
    LOCO_MEMORY_FULL,
    LOCO_LINE_DOES_NOT_EXIST,
    LOCO_SUBSCRIPT_OUT_OF_RANGE,
    LOCO_ARRAY_ALREADY_DIMENSIONED,
    LOCO_DIVISION_BY_ZERO,
    LOCO_INVALID_DIRECT_COMMAND,
    LOCO_TYPE_MISMATCH,
    LOCO_STRING_SPACE_FULL,
    LOCO_STRING_TOO_LONG,
    LOCO_STRING_EXPRESSION_TOO_COMPLEX,
    LOCO_CANNOT_CONTINUE,
    LOCO_UNKNOWN_USER_FUNCTION,
    LOCO_RESUME_MISSING,
    LOCO_UNEXPECTED_RESUME,
    LOCO_DIRECT_COMMAND_FOUND,
    LOCO_OPERAND_MISSING,
    LOCO_LINE_TOO_LONG,
    LOCO_EOF_MET,
    LOCO_FILE_TYPE_ERROR,
    LOCO_NEXT_MISSING,
    LOCO_FILE_ALREADY_OPEN,
    LOCO_UNKNOWN_COMMAND,
    LOCO_WEND_MISSING,
    LOCO_UNEXPECTED_WEND,
    LOCO_FILE_NOT_OPEN,
    LOCO_BROKEN_IN, /* a disc error or ESC during a transfer; keeps CELL_DERR, which others clear */
} LocoError;

#endif
