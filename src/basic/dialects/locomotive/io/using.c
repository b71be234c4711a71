/* PRINT USING and DEC$. */
#include "basic/dialects/locomotive/io/parts.h"
#include "basic/numbers/locomotive_text.h"

enum { TEMPLATE_CHARACTER_TIME = 120 };

typedef enum Values { VALUE_WAITS, NO_MORE_VALUES, NO_MORE_VALUES_OR_LINE } Values;

/* What waits on the stack. The template is held by its handle, since a value may move it. */
typedef struct Using {
    uint16_t handle;
    uint8_t offset;
    bool has_field;
    Values values;
} Using;

static void push_using(Basic *basic, Using using, unsigned resume) {
    basic_push16(basic, using.handle);
    basic_push8(basic, using.offset);
    basic_push8(basic, using.has_field);
    basic_push8(basic, using.values);
    basic_push_return(basic, resume);
}

static Using pop_using(Basic *basic) {
    Using using = {.values = basic_pop8(basic)};
    using.has_field = basic_pop8(basic) != 0;
    using.offset = basic_pop8(basic);
    using.handle = basic_pop16(basic);
    return using;
}

static void print_using(Basic *basic) {
    push_using(basic, (Using){.handle = loco_argument(basic, 0)}, STEP_USING_NEXT);
    basic_evaluate(basic);
}

static void finish(Basic *basic, Using using) {
    loco_release_string(basic, using.handle);
    basic_goto(basic, using.values == NO_MORE_VALUES ? STEP_NEW_LINE : STEP_RETURN);
}

/* The size of the field for a string that the template starts with; 0 if there is none. */
static size_t string_field_size(ab_bytes template) {
    if (template.data[0] != '\\') {
        return template.data[0] == '!' || template.data[0] == '&';
    }
    size_t end = 1;
    while (end < template.size && template.data[end] == ' ') {
        end++;
    }
    return end < template.size && template.data[end] == '\\' ? end + 1 : 0;
}

static void write_string_field(Basic *basic, bool whole, uint8_t size) {
    BasicString text = basic_take_string(basic);
    if (!whole) {
        text.length = MIN(text.length, size);
        loco_push_spaces(basic, size - text.length);
    }
    loco_push_writing(basic, text, WRITE_PLAIN);
    basic_return(basic);
}

static void write_number_field(Basic *basic, const LocomotiveField *field) {
    char text[LOCOMOTIVE_FIELD_TEXT_SIZE];
    locomotive_print_field(loco_numeric(basic), field, text, &basic->work);
    loco_write_text(basic, text);
}

/* An underscore makes the next character plain. */
static void write_plain_character(Basic *basic, Using using, ab_bytes template) {
    bool escaped = template.data[0] == '_' && template.size > 1;
    using.offset = (uint8_t)(using.offset + 1 + escaped);
    push_using(basic, using, STEP_USING_NEXT);
    loco_put_character(basic, template.data[escaped]);
}

static void reach_template_end(Basic *basic, Using using) {
    if (using.values != VALUE_WAITS) {
        finish(basic, using);
    } else if (!using.has_field) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
    } else {
        push_using(basic, (Using){.handle = using.handle}, STEP_USING_NEXT);
        basic_return(basic);
    }
}

static void using_next(Basic *basic) {
    Using using = pop_using(basic);
    BasicString string = loco_look_at_string(basic, using.handle);
    if (using.offset >= string.length) {
        reach_template_end(basic, using);
        return;
    }
    uint8_t characters[UINT8_MAX];
    ab_bytes template = {characters, (size_t)(string.length - using.offset)};
    basic_read_bytes(basic, string.address + using.offset, characters, template.size);
    loco_spend(basic, TEMPLATE_CHARACTER_TIME);

    LocomotiveField field;
    size_t string_size = string_field_size(template);
    size_t size =
        string_size ? string_size : locomotive_parse_field(template, &field, &basic->work);
    if (size == 0) {
        write_plain_character(basic, using, template);
    } else if (using.values != VALUE_WAITS) {
        finish(basic, using);
    } else {
        using.offset += (uint8_t)size;
        using.has_field = true;
        push_using(basic, using, STEP_USING_WRITTEN);
        if (string_size > 0) {
            write_string_field(basic, characters[0] == '&', (uint8_t)size);
        } else {
            write_number_field(basic, &field);
        }
    }
}

/* The next value is computed before the text in front of its field is written. */
static void using_written(Basic *basic) {
    Using using = pop_using(basic);
    if (loco_at_end(basic)) {
        using.values = NO_MORE_VALUES;
    } else {
        loco_take_separator(basic);
        using.values = loco_at_end(basic) ? NO_MORE_VALUES_OR_LINE : VALUE_WAITS;
    }
    push_using(basic, using, STEP_USING_NEXT);
    if (using.values == VALUE_WAITS) {
        basic_evaluate(basic);
    } else {
        basic_return(basic);
    }
}

static void dec_number_read(Basic *basic) {
    basic_save_number(basic_push(basic, BASIC_SAVED_NUMBER_SIZE), loco_real(basic));
    loco_begin_form(basic, FORM_DEC_TEMPLATE);
}

/* The template has to be one numeric field and nothing else. */
static void dec_template_read(Basic *basic) {
    LocomotiveNumber number = {
        .real = basic_saved_number(basic_pop(basic, BASIC_SAVED_NUMBER_SIZE)), .is_real = true};
    BasicString string = loco_release_string(basic, loco_argument(basic, 0));
    uint8_t template[UINT8_MAX];
    basic_read_bytes(basic, string.address, template, string.length);
    LocomotiveField field;
    size_t size = locomotive_parse_field((ab_bytes){template, string.length}, &field, &basic->work);
    if (size == 0 || size != string.length || basic_failed(basic)) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
        return;
    }
    char text[LOCOMOTIVE_FIELD_TEXT_SIZE];
    size_t length = locomotive_print_field(number, &field, text, &basic->work);
    basic_set_text(basic, text, (uint8_t)length);
    basic_return(basic);
}

void loco_install_using(Basic *basic) {
    static const LocoForm forms[] = {
        {FORM_USING, "s;", print_using, 0},
        {LOCO_FUNCTION_DEC, "(r", dec_number_read, 0},
        {FORM_DEC_TEMPLATE, ",s)", dec_template_read, 0},
    };
    static const BasicStep steps[] = {
        {STEP_USING_NEXT, using_next, false},
        {STEP_USING_WRITTEN, using_written, false},
    };
    INSTALL_PART(basic, forms, steps);
}
