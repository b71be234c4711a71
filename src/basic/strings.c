#include "basic/strings.h"

BasicString basic_take_string(Basic *basic) {
    basic_require(basic, BASIC_STRING);
    return basic->dialect->heap.release(basic, basic->value.string);
}

void basic_set_text(Basic *basic, const void *characters, uint8_t length) {
    const BasicDialect *dialect = basic->dialect;
    BasicString string = dialect->heap.allocate(basic, length);
    basic_write_bytes(basic, string.address, characters, length);
    basic_spend(basic,
                dialect->costs.new_string + (uint32_t)length * dialect->costs.copied_character);
    dialect->heap.deliver(basic, string);
}

void basic_copy_string(Basic *basic, uint16_t to, BasicString from) {
    basic_move(basic, to, from.address, from.length);
    basic_spend(basic, (uint32_t)from.length * basic->dialect->costs.copied_character);
}

void basic_join_strings(Basic *basic, uint16_t left, uint16_t right) {
    const BasicHeap *heap = &basic->dialect->heap;
    uint8_t left_length = heap->look(basic, left).length;
    unsigned length = (unsigned)left_length + heap->look(basic, right).length;
    if (length > UINT8_MAX) {
        basic_fail(basic, basic->dialect->errors.string_too_long);
        return;
    }
    BasicString result = heap->allocate(basic, (uint8_t)length);
    basic_copy_string(basic, (uint16_t)(result.address + left_length), heap->release(basic, right));
    basic_copy_string(basic, result.address, heap->release(basic, left));
    basic_spend(basic, basic->dialect->costs.join);
    heap->deliver(basic, result);
}

int basic_string_order(Basic *basic, uint16_t left, uint16_t right) {
    const BasicDialect *dialect = basic->dialect;
    BasicString second = dialect->heap.release(basic, right);
    BasicString first = dialect->heap.release(basic, left);
    basic_spend(basic, dialect->costs.string_comparison);
    for (unsigned i = 0; i < first.length && i < second.length; i++) {
        basic_spend(basic, dialect->costs.compared_character);
        int character = basic_read(basic, first.address + i);
        int difference = character - basic_read(basic, second.address + i);
        if (difference != 0) {
            return difference;
        }
    }
    return first.length - second.length;
}

/* As much of the range as the string has. */
static void take_part(Basic *basic, uint16_t string, unsigned offset, unsigned count) {
    const BasicHeap *heap = &basic->dialect->heap;
    unsigned length = heap->look(basic, string).length;
    BasicString result =
        heap->allocate(basic, (uint8_t)(offset < length ? MIN(count, length - offset) : 0));
    uint16_t start = (uint16_t)(heap->release(basic, string).address + offset);
    basic_copy_string(basic, result.address, (BasicString){start, result.length});
    basic_spend(basic, basic->dialect->costs.substring);
    heap->deliver(basic, result);
}

void basic_left(Basic *basic, uint16_t string, uint8_t count) {
    take_part(basic, string, 0, count);
}

void basic_right(Basic *basic, uint16_t string, uint8_t count) {
    unsigned length = basic->dialect->heap.look(basic, string).length;
    take_part(basic, string, length > count ? length - count : 0, count);
}

void basic_mid(Basic *basic, uint16_t string, uint8_t start, uint8_t count) {
    if (start == 0) {
        basic_fail(basic, basic->dialect->errors.illegal_quantity);
        return;
    }
    take_part(basic, string, start - 1U, count);
}

void basic_len(Basic *basic) {
    basic_set_integer(basic, basic_take_string(basic).length);
}

void basic_asc(Basic *basic) {
    BasicString string = basic_take_string(basic);
    if (string.length == 0) {
        basic_fail(basic, basic->dialect->errors.illegal_quantity);
        return;
    }
    basic_set_integer(basic, basic_read(basic, string.address));
}

void basic_chr(Basic *basic) {
    uint8_t character = basic->dialect->expressions.to_byte(basic);
    basic_set_text(basic, &character, 1);
}

void basic_str(Basic *basic) {
    basic_require(basic, BASIC_NUMBER);
    if (!basic_failed(basic)) {
        char text[NUMBER_TEXT_SIZE];
        size_t length = basic->dialect->numbers->print(basic->value.number, text, &basic->work);
        basic_spend(basic, (uint32_t)length * basic->dialect->costs.compared_character);
        basic_set_text(basic, text, (uint8_t)length);
    }
}

void basic_val(Basic *basic) {
    basic_parse_string(basic, basic_take_string(basic));
}

void basic_parse_string(Basic *basic, BasicString string) {
    uint8_t text[UINT8_MAX];
    size_t used = 0;
    basic_read_bytes(basic, string.address, text, string.length);
    basic_set_number(basic, basic->dialect->numbers->parse((ab_bytes){text, string.length}, &used,
                                                           &basic->work));
}
