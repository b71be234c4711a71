/* What a dialect gives the BASIC engine: its tokens, operators, number format, error codes and
 * costs as data, and as functions whatever depends on how it lays out guest memory. */
#ifndef BASIC_DIALECT_H
#define BASIC_DIALECT_H

#include "basic/numbers/number.h"

typedef struct Basic Basic;

/* A step, or the tail of one: it ends by saying where BASIC goes next. See basic/engine.h. */
typedef void BasicRoutine(Basic *basic);
/* Work that is complete when it returns, and leaves the next step to its caller. */
typedef void BasicAction(Basic *basic);

/* Only some dialects have integers. Wherever a number is required, one will do. */
typedef enum BasicType { BASIC_NUMBER, BASIC_STRING, BASIC_INTEGER } BasicType;

typedef struct BasicValue {
    BasicType type;
    Number number;
    uint16_t string; /* the dialect's handle, which stays valid when the characters move */
    int16_t integer;
} BasicValue;

/* Characters in guest memory. */
typedef struct BasicString {
    uint16_t address;
    uint8_t length;
} BasicString;

typedef struct BasicPosition {
    uint16_t text;
    uint16_t line;
} BasicPosition;

typedef struct BasicLoop {
    uint16_t counter; /* the address of the variable's value */
    Number limit;
    Number step;
    int direction; /* the sign of the step */
    BasicPosition body;
} BasicLoop;

/* The outcomes for which a comparison is true. */
enum { BASIC_GREATER = 1, BASIC_EQUAL = 2, BASIC_LESS = 4 };

/* An operator that waits for its right operand. */
typedef struct BasicOperation {
    BasicValue left;
    uint8_t relations;
} BasicOperation;

typedef struct BasicOperator {
    uint8_t precedence; /* from 1; higher binds tighter, and equals go from left to right */
    BasicType operands;
    /* Replaces the accumulator, which holds the right operand, by the result. */
    void (*apply)(Basic *basic, const BasicOperation *operation);
} BasicOperator;

typedef struct BasicTokens {
    uint8_t to, step, then, go_to, go_sub;
    uint8_t join; /* of two strings */
} BasicTokens;

/* The dialect's numbers, none of them 0, for the errors that the engine finds. */
typedef struct BasicErrorCodes {
    uint8_t syntax, type_mismatch, string_too_long, next_without_for, return_without_gosub;
    uint8_t illegal_quantity, overflow, division_by_zero;
} BasicErrorCodes;

/* The original's cycles for the engine's own work, without arithmetic and the dialect's share. */
typedef struct BasicCosts {
    uint16_t character, space, expected_character;
    uint16_t expression, number_check, operand, operation, bitwise, comparison;
    uint16_t join, substring, string_comparison, new_string, copied_character, compared_character;
    uint16_t for_statement, next_statement, if_statement, on_statement;
} BasicCosts;

typedef struct BasicExpressions {
    const BasicOperator *operators;
    size_t operator_count;
    /* Reads a constant, variable, function or bracket into the accumulator, and returns. For a
     * prefix operator it ends with basic_prefix_operator instead. */
    BasicRoutine *operand;
    /* Optional: the same for an operand that needs no further step. False if there is none. */
    bool (*plain_operand)(Basic *basic);
    /* Takes the infix operator at the cursor, or is NULL if there is none. */
    const BasicOperator *(*take_operator)(Basic *basic, uint8_t *relations);
    /* Put the accumulator on the stack while an operator waits, and take it off as `left`. */
    void (*push_operand)(Basic *basic, const BasicOperator *row, uint8_t relations);
    void (*pop_operand)(Basic *basic, const BasicOperator *row, BasicOperation *operation);
    /* Fails if the stack has no room for another operand. */
    BasicAction *check_depth;
    /* An operand of AND, OR or NOT. */
    int32_t (*to_bits)(Basic *basic, Number value);
    /* The accumulator as a count or a character. */
    uint8_t (*to_byte)(Basic *basic);
} BasicExpressions;

typedef struct BasicHeap {
    BasicString (*look)(Basic *basic, uint16_t handle);
    /* The same for the last time. The characters stay until the next `allocate`. */
    BasicString (*release)(Basic *basic, uint16_t handle);
    /* May move every other string. */
    BasicString (*allocate)(Basic *basic, uint8_t length);
    /* Makes the string the accumulator. */
    void (*deliver)(Basic *basic, BasicString string);
} BasicHeap;

typedef struct BasicProgram {
    uint16_t line_cell;           /* the address of the current line's number */
    BasicRoutine *next_statement; /* with the cursor on the end of the last one */
    BasicRoutine *run_statement;  /* the one at the cursor, which then returns */
    BasicAction *skip_statement;
    BasicAction *skip_line;
    BasicAction *take_line_number;
    BasicAction *go_to_line; /* the one last taken */
} BasicProgram;

/* Loops and calls. None of these sees the return address of FOR, NEXT or RETURN on the stack. */
typedef struct BasicFrames {
    BasicRoutine *assign_counter; /* FOR's assignment; returns */
    BasicAction *make_room_for_loop;
    /* For the counter last assigned. */
    void (*push_loop)(Basic *basic, Number limit, Number step);
    BasicRoutine *take_counter; /* NEXT's variable; returns */
    /* Finds the loop of the counter last taken, or the innermost, and drops those within it. */
    bool (*find_loop)(Basic *basic, bool named, BasicLoop *loop);
    BasicAction *drop_loop;
    BasicAction *push_call;
    /* Goes back to the GOSUB, whose return address is then on top. False if there is none. */
    bool (*pop_call)(Basic *basic);
} BasicFrames;

/* `numbers`, `to_bits`, `program` and `frames` serve the operators and control statements of
 * Microsoft's BASICs. A dialect that brings its own leaves them out. */
typedef struct BasicDialect {
    const NumberFormat *numbers;
    bool has_integers;
    BasicTokens tokens;
    BasicErrorCodes errors;
    BasicCosts costs;
    /* Move the cursor and the accumulator from guest memory to the engine, and back. */
    BasicAction *enter, *leave;
    /* Goes to the dialect's error handler. */
    void (*raise)(Basic *basic, uint8_t code);
    /* Has the next return report this first. Only for a dialect that uses basic_warn. */
    void (*push_warning)(Basic *basic, uint8_t code);
    BasicExpressions expressions;
    BasicHeap heap;
    BasicProgram program;
    BasicFrames frames;
} BasicDialect;

#endif
