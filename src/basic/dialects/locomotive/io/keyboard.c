/* KEY, KEY DEF, INKEY, INKEY$ and JOY. */
#include "basic/dialects/locomotive/io/parts.h"

enum { ESCAPE = 0xFC, BREAK_MARKER = 0xEF, LAST_KEY = 79 };

static void key_or_definition(Basic *basic) {
    loco_begin_form(basic, basic_accept(basic, LOCO_TOKEN_DEF) ? FORM_KEY_DEF : FORM_KEY);
}

static void set_expansion(Basic *basic) {
    BasicString text = loco_release_string(basic, loco_argument(basic, 1));
    Z80 *cpu = loco_cpu(basic);
    cpu->b = (uint8_t)loco_argument(basic, 0);
    cpu->c = text.length;
    cpu->hl = text.address;
    loco_call_entry(basic, KM_SET_EXPAND, STEP_EXPANSION_SET);
}

static void expansion_set(Basic *basic) {
    if (!loco_carry(basic)) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
    }
    basic_return(basic);
}

/* The key's number waits on the stack for the form that follows. */
static void define_key(Basic *basic, uint8_t key, uint8_t value) {
    loco_cpu(basic)->a = key;
    loco_cpu(basic)->b = value;
    if (loco_form_data(basic) >= THEN(1)) {
        basic_push8(basic, key);
    }
    loco_call_plainly(basic);
}

static void set_repeat(Basic *basic) {
    define_key(basic, (uint8_t)loco_argument(basic, 0), loco_argument(basic, 1) ? UINT8_MAX : 0);
}

static void set_translation(Basic *basic) {
    uint8_t key = basic_pop8(basic);
    if (loco_given(basic, 0)) {
        define_key(basic, key, (uint8_t)loco_argument(basic, 0));
    } else {
        basic_return(basic);
    }
}

static void test_key(Basic *basic) {
    loco_cpu(basic)->a = (uint8_t)loco_integer_in(basic, 0, LAST_KEY);
    loco_call_entry(basic, KM_TEST_KEY, STEP_KEY_TESTED);
}

/* C has the state of SHIFT and CONTROL. */
static void key_tested(Basic *basic) {
    loco_set_integer(basic, loco_zero(basic) ? -1 : loco_cpu(basic)->c);
    basic_return(basic);
}

static void read_key(Basic *basic) {
    loco_call_entry(basic, KM_READ_CHAR, STEP_KEY_READ);
}

static void key_read(Basic *basic) {
    uint8_t character = loco_cpu(basic)->a;
    basic_set_text(basic, &character,
                   loco_carry(basic) && character != ESCAPE && character != BREAK_MARKER);
    basic_return(basic);
}

static void read_joysticks(Basic *basic) {
    basic_push8(basic, loco_integer_in(basic, 0, 1));
    loco_call_entry(basic, KM_GET_JOYSTICK, STEP_JOYSTICKS_READ);
}

static void joysticks_read(Basic *basic) {
    loco_set_integer(basic, basic_pop8(basic) ? loco_cpu(basic)->l : loco_cpu(basic)->h);
    basic_return(basic);
}

void loco_install_keyboard(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_KEY, NULL, key_or_definition, 0},
        {FORM_KEY, "b,s", set_expansion, 0},
        {FORM_KEY_DEF, "80,2", set_repeat, KM_SET_REPEAT | THEN(FORM_KEY_PLAIN)},
        {FORM_KEY_PLAIN, "[b", set_translation, KM_SET_TRANSLATE | THEN(FORM_KEY_SHIFT)},
        {FORM_KEY_SHIFT, "[b", set_translation, KM_SET_SHIFT | THEN(FORM_KEY_CONTROL)},
        {FORM_KEY_CONTROL, "[b", set_translation, KM_SET_CONTROL},
        {LOCO_FUNCTION_INKEY, "(v)", test_key, 0},
        {LOCO_FUNCTION_INKEY_STRING, NULL, read_key, 0},
        {LOCO_FUNCTION_JOY, "(v)", read_joysticks, 0},
    };
    static const BasicStep steps[] = {
        {STEP_EXPANSION_SET, expansion_set, false},
        {STEP_KEY_TESTED, key_tested, false},
        {STEP_KEY_READ, key_read, false},
        {STEP_JOYSTICKS_READ, joysticks_read, false},
    };
    INSTALL_PART(basic, forms, steps);
}
