#include "media/petscii.h"

#include "core/utf8.h"

enum { FIRST_GRAPHIC = 0xA0, FIRST_REPEAT = 0xE0, SHIFTED_PI = 0xDE };
enum { POUND = 0x5C, UP_ARROW = 0x5E, LEFT_ARROW = 0x5F };

/* Codes $A0-$DF with upper case and graphics. */
static const uint32_t graphics[FIRST_REPEAT - FIRST_GRAPHIC] = {
    0x000A0, 0x0258C, 0x02584, 0x02594, 0x02581, 0x0258F, 0x02592, 0x02595, /* $A0 */
    0x1FB8F, 0x025E4, 0x1FB87, 0x0251C, 0x02597, 0x02514, 0x02510, 0x02582, /* $A8 */
    0x0250C, 0x02534, 0x0252C, 0x02524, 0x0258E, 0x0258D, 0x1FB88, 0x1FB82, /* $B0 */
    0x1FB83, 0x02583, 0x1FB7F, 0x02596, 0x0259D, 0x02518, 0x02598, 0x0259A, /* $B8 */
    0x02500, 0x02660, 0x02502, 0x02500, 0x1FB77, 0x1FB76, 0x1FB7A, 0x1FB71, /* $C0 */
    0x1FB74, 0x0256E, 0x02570, 0x0256F, 0x1FB7C, 0x02572, 0x02571, 0x1FB7D, /* $C8 */
    0x1FB7E, 0x025CF, 0x1FB7B, 0x02665, 0x1FB70, 0x0256D, 0x02573, 0x025CB, /* $D0 */
    0x02663, 0x1FB75, 0x02666, 0x0253C, 0x1FB8C, 0x02502, 0x003C0, 0x025E5, /* $D8 */
};

typedef struct Shape {
    uint32_t character;
    uint8_t code;
} Shape;

/* The graphics that differ with lower and upper case, besides the letters. */
static const Shape lower_set_graphics[] = {
    {0x1FB99, 0xA9}, {0x2713, 0xBA}, {0x1FB95, SHIFTED_PI}, {0x1FB98, 0xDF}};

/* Characters that are not found by their shape, or whose shape has two codes. */
static const Shape preferred_codes[] = {
    {0xA3, POUND},     {0x2191, UP_ARROW}, {0x2190, LEFT_ARROW},  {0x3C0, PETSCII_PI},
    {'~', PETSCII_PI}, {'|', 0xDD},        {0x2502, 0xDD},        {0x1FB72, 0xC2},
    {0x1FB78, 0xC3},   {0x1FB79, 0xC0},    {0x1FB96, SHIFTED_PI}, {0x2022, 0xD1},
};

static bool in_range(uint32_t value, uint32_t first, uint32_t last) {
    return value >= first && value <= last;
}

/* The code in $20-$5F or $A0-$DF that has the same shape. */
static uint8_t without_repeats(uint8_t code) {
    if (code == PETSCII_PI) {
        return SHIFTED_PI;
    }
    if (code >= FIRST_REPEAT) {
        return (uint8_t)(code - 0x40);
    }
    return in_range(code, 0x60, 0x7F) ? (uint8_t)(code + 0x60) : code;
}

uint32_t petscii_to_unicode(uint8_t code, PetsciiSet set) {
    if (petscii_is_control(code)) {
        return 0;
    }
    code = without_repeats(code);
    if (set == PETSCII_LOWER_UPPER) {
        if (in_range(code & ~(unsigned)PETSCII_SHIFT, 'A', 'Z')) {
            return code & PETSCII_SHIFT ? code - (unsigned)PETSCII_SHIFT : code | 0x20U;
        }
        for (size_t i = 0; i < COUNT_OF(lower_set_graphics); i++) {
            if (lower_set_graphics[i].code == code) {
                return lower_set_graphics[i].character;
            }
        }
    }
    switch (code) {
    case POUND: return 0xA3;
    case UP_ARROW: return 0x2191;
    case LEFT_ARROW: return 0x2190;
    default: return code >= FIRST_GRAPHIC ? graphics[code - FIRST_GRAPHIC] : code;
    }
}

static int find_shape(const Shape *shapes, size_t count, uint32_t character) {
    for (size_t i = 0; i < count; i++) {
        if (shapes[i].character == character) {
            return shapes[i].code;
        }
    }
    return PETSCII_NONE;
}

int petscii_from_unicode(uint32_t character, PetsciiSet set) {
    if (in_range(character, 'a', 'z')) {
        return (int)character - 'a' + 'A';
    }
    if (in_range(character, 'A', 'Z') && set == PETSCII_LOWER_UPPER) {
        return (int)character + PETSCII_SHIFT;
    }
    if (in_range(character, ' ', '_')) {
        return (int)character;
    }
    int code = find_shape(preferred_codes, COUNT_OF(preferred_codes), character);
    if (code != PETSCII_NONE) {
        return code;
    }
    for (size_t i = 0; i < COUNT_OF(graphics); i++) {
        if (graphics[i] == character) {
            return FIRST_GRAPHIC + (int)i;
        }
    }
    return find_shape(lower_set_graphics, COUNT_OF(lower_set_graphics), character);
}

void petscii_append_text(ab_buffer *text, ab_bytes codes, PetsciiSet set) {
    for (size_t i = 0; i < codes.size; i++) {
        if (!petscii_is_control(codes.data[i])) {
            utf8_append(text, petscii_to_unicode(codes.data[i], set));
        }
    }
}

uint8_t petscii_to_screen_code(uint8_t code) {
    /* Where each block of 32 codes lies among the screen codes. */
    static const uint8_t blocks[] = {0x80, 0x20, 0x00, 0x40, 0xC0, 0x60, 0x40, 0x60};
    code = without_repeats(code);
    return (uint8_t)(blocks[code >> 5] | (code & 0x1F));
}

uint8_t petscii_from_screen_code(uint8_t screen_code) {
    static const uint8_t blocks[] = {0x40, 0x20, 0xC0, 0xA0};
    uint8_t code = (uint8_t)(blocks[screen_code >> 5 & 3] | (screen_code & 0x1F));
    return code == SHIFTED_PI ? PETSCII_PI : code;
}

uint32_t petscii_screen_code_to_unicode(uint8_t screen_code, PetsciiSet set) {
    return petscii_to_unicode(petscii_from_screen_code(screen_code), set);
}
