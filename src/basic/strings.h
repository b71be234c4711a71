/* String operations on a dialect's heap. Each uses up the strings that it is given, and leaves its
 * result in the accumulator. */
#ifndef BASIC_STRINGS_H
#define BASIC_STRINGS_H

#include "basic/engine.h"

/* Uses up the accumulator, which has to be a string. */
BasicString basic_take_string(Basic *basic);
void basic_set_text(Basic *basic, const void *characters, uint8_t length);
/* Copies the characters to the start of `to`. */
void basic_copy_string(Basic *basic, uint16_t to, BasicString from);

void basic_join_strings(Basic *basic, uint16_t left, uint16_t right);
/* Below, at or above 0 as `left` sorts before, with or after `right`. */
int basic_string_order(Basic *basic, uint16_t left, uint16_t right);

void basic_left(Basic *basic, uint16_t string, uint8_t count);
void basic_right(Basic *basic, uint16_t string, uint8_t count);
/* `start` counts from 1. */
void basic_mid(Basic *basic, uint16_t string, uint8_t start, uint8_t count);

/* The functions of the accumulator: LEN, ASC, CHR$, STR$ and VAL. */
BasicAction basic_len, basic_asc, basic_chr, basic_str, basic_val;
/* VAL of characters that are no value. */
void basic_parse_string(Basic *basic, BasicString string);

#endif
