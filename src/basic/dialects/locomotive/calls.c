/* Calls of the firmware, and texts, that wait on the Z80's stack. */
#include "basic/dialects/locomotive/core.h"

#include <assert.h>
#include <string.h>

enum { LONGEST_TEXT = 48 };

void loco_push_call(Basic *basic, LocoCall call) {
    static_assert(OS_ENTRY_COUNT <= UINT8_MAX, "an entry has to fit into a byte");
    basic_push16(basic, call.hl);
    basic_push16(basic, call.de);
    basic_push16(basic, call.bc);
    basic_push8(basic, call.a);
    basic_push8(basic, call.entry);
    basic_push_return(basic, STEP_PUSHED_CALL);
}

static void make_pushed_call(Basic *basic) {
    Z80 *cpu = loco_cpu(basic);
    OsEntry entry = basic_pop8(basic) % OS_ENTRY_COUNT;
    cpu->a = basic_pop8(basic);
    cpu->bc = basic_pop16(basic);
    cpu->de = basic_pop16(basic);
    cpu->hl = basic_pop16(basic);
    loco_jump_to_entry(basic, entry);
}

void loco_write_text(Basic *basic, const char *text) {
    size_t length = strlen(text);
    assert(length <= LONGEST_TEXT);
    for (size_t i = length; i > 0; i--) {
        basic_push8(basic, (uint8_t)text[i - 1]);
    }
    basic_flush_stack(basic);
    BasicString string = {loco_cpu(basic)->sp, (uint8_t)length};
    basic_push8(basic, string.length);
    basic_push_return(basic, STEP_TEXT_WRITTEN);
    loco_write_string(basic, string);
}

static void drop_text(Basic *basic) {
    uint8_t length = basic_pop8(basic);
    basic_pop(basic, MIN(length, LONGEST_TEXT));
    basic_return(basic);
}

void loco_install_calls(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_RETURN, basic_return, false},
        {STEP_PUSHED_CALL, make_pushed_call, false},
        {STEP_TEXT_WRITTEN, drop_text, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
