/* Short ways for what programs do most: names that have been found before, and expressions that are
 * one number. Each has the effect and charges the time of the general way, which its caller takes
 * if it declines. */
#ifndef BASIC_DIALECTS_LOCOMOTIVE_SHORTCUTS_H
#define BASIC_DIALECTS_LOCOMOTIVE_SHORTCUTS_H

#include "basic/dialects/locomotive/core.h"

enum { LOCO_GLANCE_SIZE = 8 };

/* A name or constant at the cursor that has been looked at, but not yet taken. */
typedef struct LocoGlance {
    unsigned size; /* 0 if the short way does not serve */
    unsigned microseconds;
    uint8_t follower; /* the byte behind it, or behind the one space there */
    LocoName name;
} LocoGlance;

static ALWAYS_INLINE LocoGlance loco_end_glance(Basic *basic, const uint8_t *bytes,
                                                LocoGlance glance) {
    if (bytes[glance.size] == ' ') {
        glance.size++;
        glance.microseconds += basic->dialect->costs.space / LOCO_CYCLES_PER_MICROSECOND;
    }
    glance.follower = bytes[glance.size];
    return glance.follower == ' ' ? (LocoGlance){0} : glance;
}

static ALWAYS_INLINE LocoGlance loco_glance_at_name(Basic *basic) {
    if (!basic_within_page(basic->text, LOCO_GLANCE_SIZE)) {
        return (LocoGlance){0};
    }
    const uint8_t *bytes = basic_plain_bytes(basic, basic->text);
    LocoName name = {basic->text, read_le16(bytes + 1), loco_type_of_token(bytes[0])};
    if (name.type == 0 || name.offset == 0) {
        return (LocoGlance){0};
    }
    unsigned size = LOCO_NAME_IN_TOKEN;
    while (bytes[size++] < LOCO_LAST_CHARACTER) {
        if (size == LOCO_GLANCE_SIZE - 2) {
            return (LocoGlance){0};
        }
    }
    unsigned microseconds = loco_known_name_time(size - LOCO_NAME_IN_TOKEN);
    return loco_end_glance(basic, bytes, (LocoGlance){size, microseconds, 0, name});
}

static ALWAYS_INLINE void loco_take_glance(Basic *basic, LocoGlance glance) {
    basic->text = (uint16_t)(basic->text + glance.size);
    loco_spend(basic, glance.microseconds);
}

static ALWAYS_INLINE bool loco_is_simple(LocoGlance glance) {
    return glance.size > 0 && glance.follower != '(' && glance.follower != '[';
}

static ALWAYS_INLINE LocoVariable loco_known_variable(Basic *basic, LocoName name) {
    return (LocoVariable){(uint16_t)(loco_get16(basic, CELL_VARIABLES) - 1 + name.offset),
                          name.type};
}

static ALWAYS_INLINE void loco_read_known_variable(Basic *basic, LocoGlance glance) {
    glance.microseconds += LOCO_VARIABLE_TIME;
    loco_take_glance(basic, glance);
    loco_load(basic, loco_known_variable(basic, glance.name));
}

static inline bool loco_is_infix(uint8_t token) {
    return token >= LOCO_TOKEN_GREATER && token < LOCO_TOKEN_NOT;
}

/* Evaluates an expression that is a known variable or a small constant, and says whether it was. */
bool loco_evaluate_at_once(Basic *basic);

/* Evaluates any expression, and goes to the step. */
static inline void loco_evaluate_for(Basic *basic, unsigned resume) {
    if (loco_evaluate_at_once(basic)) {
        basic_goto(basic, resume);
    } else {
        basic_call(basic, basic_evaluate, resume);
    }
}

#endif
