/* The VIC-20's keyboard. A line of a table is one column of the matrix. */
#include "firmware/cbm/vic20/layout.h"

enum { SHIFT = MODIFIER_SHIFT, CBM = MODIFIER_COMMODORE, CTRL = MODIFIER_CONTROL, NONE = 0xFF };

/* clang-format off */
const KeyboardLayout kernal_vic20_keyboard = {
    .column_port = 0x9120,
    .row_port = 0x9121,
    .quiet_row_port = 0x912F,
    .stop_key = {0xF7, 0xFE},
    .control_key = {0xFB, 0xFE},
    .tables = {
        {0xEC5E, {
            '1',  '3',   '5',  '7',  '9',  '+',  0x5C,  0x14,
            0x5F, 'W',   'R',  'Y',  'I',  'P',  '*',   0x0D,
            CTRL, 'A',   'D',  'G',  'J',  'L',  ';',   0x1D,
            0x03, SHIFT, 'X',  'V',  'N',  ',',  '/',   0x11,
            ' ',  'Z',   'C',  'B',  'M',  '.',  SHIFT, 0x85,
            CBM,  'S',   'F',  'H',  'K',  ':',  '=',   0x86,
            'Q',  'E',   'T',  'U',  'O',  '@',  0x5E,  0x87,
            '2',  '4',   '6',  '8',  '0',  '-',  0x13,  0x88,
        }},
        {0xEC9F, { /* with SHIFT */
            '!',  '#',   '%',  '\'', ')',  0xDB, 0xA9,  0x94,
            0x5F, 0xD7,  0xD2, 0xD9, 0xC9, 0xD0, 0xC0,  0x8D,
            CTRL, 0xC1,  0xC4, 0xC7, 0xCA, 0xCC, ']',   0x9D,
            0x83, SHIFT, 0xD8, 0xD6, 0xCE, '<',  '?',   0x91,
            0xA0, 0xDA,  0xC3, 0xC2, 0xCD, '>',  SHIFT, 0x89,
            CBM,  0xD3,  0xC6, 0xC8, 0xCB, '[',  '=',   0x8A,
            0xD1, 0xC5,  0xD4, 0xD5, 0xCF, 0xBA, 0xDE,  0x8B,
            '"',  '$',   '&',  '(',  '0',  0xDD, 0x93,  0x8C,
        }},
        {0xECE0, { /* with C= */
            '!',  '#',   '%',  '\'', ')',  0xA6, 0xA8,  0x94,
            0x5F, 0xB3,  0xB2, 0xB7, 0xA2, 0xAF, 0xDF,  0x8D,
            CTRL, 0xB0,  0xAC, 0xA5, 0xB5, 0xB6, ']',   0x9D,
            0x83, SHIFT, 0xBD, 0xBE, 0xAA, '<',  '?',   0x91,
            0xA0, 0xAD,  0xBC, 0xBF, 0xA7, '>',  SHIFT, 0x89,
            CBM,  0xAE,  0xBB, 0xB4, 0xA1, '[',  '=',   0x8A,
            0xAB, 0xB1,  0xA3, 0xB8, 0xB9, 0xA4, 0xDE,  0x8B,
            '"',  '$',   '&',  '(',  '0',  0xDC, 0x93,  0x8C,
        }},
        {0xEDA3, { /* with CTRL: the colours and reverse video */
            0x90, 0x1C,  0x9C, 0x1F, 0x12, NONE, NONE,  NONE,
            0x06, NONE,  0x12, NONE, NONE, NONE, NONE,  NONE,
            NONE, NONE,  NONE, NONE, NONE, NONE, NONE,  NONE,
            NONE, NONE,  NONE, NONE, NONE, NONE, NONE,  NONE,
            NONE, NONE,  NONE, NONE, NONE, NONE, NONE,  NONE,
            NONE, NONE,  NONE, NONE, NONE, NONE, NONE,  NONE,
            NONE, NONE,  NONE, NONE, NONE, NONE, NONE,  NONE,
            0x05, 0x9F,  0x1E, 0x9E, 0x92, NONE, NONE,  NONE,
        }},
    },
};
/* clang-format on */
