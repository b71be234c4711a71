/* BASIC's own stack. It grows upward, from a zero that ends every search. */
#include "basic/dialects/locomotive/core.h"

enum { USABLE_SIZE = LOCO_STACK_SIZE - 3 };

void loco_cut_stack(Basic *basic, unsigned top) {
    loco_set16(basic, CELL_STACK_TOP, top);
    loco_set16(basic, CELL_STATEMENT_STACK_TOP, top);
}

void loco_reset_stack(Basic *basic) {
    loco_set(basic, CELL_STACK, 0);
    loco_cut_stack(basic, loco_cell(basic, CELL_STACK) + 1U);
}

bool loco_check_stack(Basic *basic, unsigned size) {
    unsigned used = (uint16_t)(loco_get16(basic, CELL_STACK_TOP) - loco_cell(basic, CELL_STACK));
    if (LIKELY(used + size <= USABLE_SIZE)) {
        return true;
    }
    loco_reset_stack(basic);
    basic_fail(basic, LOCO_MEMORY_FULL);
    return false;
}

uint16_t loco_reserve_stack(Basic *basic, unsigned size) {
    uint16_t top = loco_get16(basic, CELL_STACK_TOP);
    loco_check_stack(basic, size);
    loco_set16(basic, CELL_STACK_TOP, top + size);
    loco_spend(basic, 35);
    return top;
}

uint16_t loco_push_frame(Basic *basic, unsigned size) {
    uint16_t frame = loco_reserve_stack(basic, size);
    basic_write(basic, frame + size - 1, size);
    loco_set16(basic, CELL_STATEMENT_STACK_TOP, frame + size);
    return frame;
}

void loco_push_call_frame(Basic *basic, LocoCallKind kind, uint16_t resume) {
    uint16_t frame = loco_push_frame(basic, LOCO_CALL_FRAME_SIZE);
    basic_write(basic, frame + LOCO_CALL_KIND, kind);
    basic_write16(basic, frame + LOCO_CALL_RESUME, resume);
    basic_write16(basic, frame + LOCO_CALL_LINE, loco_get16(basic, CELL_LINE));
    loco_spend(basic, 50);
}
