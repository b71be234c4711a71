/* Numbers to and from text, as Locomotive BASIC 1.1 does it. See locomotive_float.h first. */
#ifndef BASIC_NUMBERS_LOCOMOTIVE_TEXT_H
#define BASIC_NUMBERS_LOCOMOTIVE_TEXT_H

#include "basic/numbers/locomotive_float.h"

/* Reading. The text ends at its size or at a zero byte. */

typedef struct LocomotiveParsed {
    LocomotiveNumber number;
    size_t used;  /* bytes of the text, also if it is not valid */
    uint8_t base; /* 2, 10 or 16 */
    bool valid;   /* if not, the work has an overflow, or else the text is no number */
} LocomotiveParsed;

/* As the tokeniser reads a constant, from its first digit, point or ampersand. */
LocomotiveParsed locomotive_parse_constant(ab_bytes text, NumberWork *work);
/* As VAL, INPUT and READ do: blanks and a sign may come first. Text that begins with nothing of a
 * number is a valid 0. */
LocomotiveParsed locomotive_parse(ab_bytes text, NumberWork *work);

/* Writing. Each function writes a C string and returns its length. */

/* As STR$ does, with a space or a minus sign first. PRINT adds a space. With an exponent it
 * shows six digits at most. */
size_t locomotive_print(LocomotiveNumber number, char text[NUMBER_TEXT_SIZE], NumberWork *work);

/* As LIST and WRITE do: with every digit, and no space. */
size_t locomotive_print_in_full(LocomotiveNumber number, char text[NUMBER_TEXT_SIZE],
                                NumberWork *work);

/* A numeric field of a template for PRINT USING or DEC$. */
typedef struct LocomotiveField {
    uint8_t width;    /* places before the point */
    uint8_t decimals; /* places after it */
    char currency;    /* 0 for none */
    bool has_point;
    bool has_commas;
    bool has_exponent;
    bool fills_with_stars;
    bool shows_plus;
    bool sign_follows;
} LocomotiveField;

enum {
    LOCOMOTIVE_MOST_PLACES = 20, /* in a field, with its point */
    LOCOMOTIVE_FIELD_TEXT_SIZE = 48,
};

/* The length of the numeric field with which `format` begins, or 0 if it begins with none. A field
 * that is too wide is an illegal quantity. */
size_t locomotive_parse_field(ab_bytes format, LocomotiveField *field, NumberWork *work);
size_t locomotive_print_field(LocomotiveNumber number, const LocomotiveField *field,
                              char text[LOCOMOTIVE_FIELD_TEXT_SIZE], NumberWork *work);

#endif
