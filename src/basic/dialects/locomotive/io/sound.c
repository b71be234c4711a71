/* SOUND, ENV, ENT, RELEASE and SQ. */
#include "basic/dialects/locomotive/io/parts.h"

enum { ENVELOPES = 15, MOST_SECTIONS = 5, SECTION_SIZE = 3 };
enum { REPEATS = 0x80, HARDWARE_SHAPE = 0x80, ABSOLUTE_PERIOD = 0xF0 };
enum { SOUND_TIME = 120, SECTION_TIME = 80 };

static void queue_sound(Basic *basic) {
    enum { STATUS, PERIOD, DURATION, VOLUME, VOLUME_ENVELOPE, TONE_ENVELOPE, NOISE };
    enum { USUAL_DURATION = 20, USUAL_VOLUME = 12 };
    uint16_t period = loco_argument(basic, PERIOD);
    uint16_t duration = loco_argument_or(basic, DURATION, USUAL_DURATION);
    const unsigned block[] = {
        loco_argument(basic, STATUS),
        loco_argument(basic, VOLUME_ENVELOPE),
        loco_argument(basic, TONE_ENVELOPE),
        period,
        period >> 8U,
        loco_argument(basic, NOISE),
        loco_argument_or(basic, VOLUME, USUAL_VOLUME),
        duration,
        duration >> 8U,
    };
    uint16_t address = loco_cell(basic, CELL_SOUND_BLOCK);
    for (unsigned i = 0; i < COUNT_OF(block); i++) {
        basic_write(basic, address + i, block[i]);
    }
    loco_spend(basic, SOUND_TIME);
    loco_cpu(basic)->hl = address;
    loco_call_entry(basic, SOUND_QUEUE, STEP_SOUND_OFFERED);
}

/* Events and ESC are served while the queue is full. */
static void sound_offered(Basic *basic) {
    if (loco_carry(basic)) {
        basic_return(basic);
    } else {
        loco_repeat_statement(basic);
    }
}

static void check_queue(Basic *basic) {
    int channel = loco_integer(basic);
    if (channel != 1 && channel != 2 && channel != 4) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
    }
    loco_cpu(basic)->a = (uint8_t)channel;
    loco_call_entry(basic, SOUND_CHECK, STEP_RESULT_IN_A);
}

/* An envelope grows in its block, whose first byte counts the sections. Its number, which is
 * negative if it repeats, waits on the stack. */

static void next_section(Basic *basic, bool tone) {
    uint8_t count = loco_get(basic, CELL_ENVELOPE_BLOCK);
    if (count < MOST_SECTIONS && basic_accept(basic, ',')) {
        if (basic_accept(basic, LOCO_TOKEN_EQUAL)) {
            loco_begin_form(basic, tone ? FORM_TONE_PERIOD : FORM_VOLUME_SHAPE);
        } else {
            loco_begin_form(basic, tone ? FORM_TONE_STEPS : FORM_VOLUME_STEPS);
        }
        return;
    }
    loco_expect_end(basic);
    int number = (int16_t)basic_pop16(basic);
    loco_set(basic, CELL_ENVELOPE_BLOCK, count | (number < 0 ? REPEATS : 0U));
    loco_cpu(basic)->a = (uint8_t)(number < 0 ? -number : number);
    loco_cpu(basic)->hl = loco_cell(basic, CELL_ENVELOPE_BLOCK);
    loco_jump_to_entry(basic, tone ? SOUND_TONE_ENVELOPE : SOUND_AMPL_ENVELOPE);
}

/* The data of this form and those below says whether it is a tone envelope. */
static void begin_envelope(Basic *basic) {
    int number = (int16_t)loco_argument(basic, 0);
    if (number == 0 || number < -ENVELOPES || number > ENVELOPES) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
    }
    basic_push16(basic, loco_argument(basic, 0));
    loco_set(basic, CELL_ENVELOPE_BLOCK, 0);
    next_section(basic, loco_form_data(basic));
}

static void add_section(Basic *basic, unsigned first, unsigned second, unsigned third) {
    uint8_t section[SECTION_SIZE] = {(uint8_t)first, (uint8_t)second, (uint8_t)third};
    unsigned count = loco_get(basic, CELL_ENVELOPE_BLOCK);
    loco_spend(basic, SECTION_TIME);
    basic_write_bytes(basic, loco_cell(basic, CELL_ENVELOPE_BLOCK) + 1 + count * SECTION_SIZE,
                      section, SECTION_SIZE);
    loco_set(basic, CELL_ENVELOPE_BLOCK, count + 1);
    next_section(basic, loco_form_data(basic));
}

static void add_steps(Basic *basic) {
    int size = (int16_t)loco_argument(basic, 1);
    if (size < INT8_MIN || size > INT8_MAX) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
    }
    add_section(basic, loco_argument(basic, 0), loco_argument(basic, 1), loco_argument(basic, 2));
}

static void add_shape(Basic *basic) {
    unsigned period = loco_argument(basic, 1);
    add_section(basic, HARDWARE_SHAPE | loco_argument(basic, 0), period, period >> 8);
}

static void add_period(Basic *basic) {
    unsigned period = loco_argument(basic, 0);
    add_section(basic, ABSOLUTE_PERIOD | period >> 8, period, loco_argument(basic, 1));
}

void loco_install_sound(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_SOUND, "b,4096[i[?16[?16[?16[?32].", queue_sound, 0},
        {LOCO_TOKEN_RELEASE, "8", loco_call_with_byte, SOUND_RELEASE},
        {LOCO_FUNCTION_SQ, "(v)", check_queue, 0},
        {LOCO_TOKEN_ENV, "16", begin_envelope, false},
        {FORM_VOLUME_STEPS, "128,i,b", add_steps, false},
        {FORM_VOLUME_SHAPE, "16,u", add_shape, false},
        {LOCO_TOKEN_ENT, "i", begin_envelope, true},
        {FORM_TONE_STEPS, "240,i,b", add_steps, true},
        {FORM_TONE_PERIOD, "4096,b", add_period, true},
    };
    static const BasicStep steps[] = {{STEP_SOUND_OFFERED, sound_offered, false}};
    INSTALL_PART(basic, forms, steps);
}
