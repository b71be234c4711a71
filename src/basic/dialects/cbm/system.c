/* SYS, POKE and WAIT, and the cold and warm starts. */
#include "basic/dialects/cbm/routines.h"
#include "basic/expression.h"
#include "basic/numbers/cbm_float.h"

enum { OPCODE_JMP = 0x4C, COLD_STACK = 0xFB };

void cbm_sys_statement(Basic *basic) {
    basic_call(basic, basic_evaluate_number, STEP_SYS_ADDRESS_READ);
}

static void call_machine_code(Basic *basic) {
    uint16_t address = cbm_to_address(basic);
    if (basic_failed(basic)) {
        return;
    }
    M6502 *cpu = cbm_cpu(basic);
    basic_write16(basic, ZP_INTEGER, address);
    cpu->a = basic_read(basic, RAM_SYS_A);
    cpu->x = basic_read(basic, RAM_SYS_X);
    cpu->y = basic_read(basic, RAM_SYS_Y);
    cpu->p = (uint8_t)((basic_read(basic, RAM_SYS_FLAGS) & ~M6502_BREAK) | M6502_ALWAYS);
    basic_spend(basic, 50);
    basic_call_address(basic, address, STEP_SYS_RETURNED);
}

void cbm_sys_returned(Basic *basic) {
    const M6502 *cpu = cbm_cpu(basic);
    basic_write(basic, RAM_SYS_A, cpu->a);
    basic_write16(basic, RAM_SYS_X, cbm_xy(basic));
    basic_write(basic, RAM_SYS_FLAGS, cpu->p | M6502_BREAK | M6502_ALWAYS);
    basic_spend(basic, 23);
    basic_return(basic);
}

void cbm_poke_statement(Basic *basic) {
    basic_call(basic, cbm_evaluate_address_and_byte, STEP_POKE_DUE);
}

/* The cell may be one that the engine holds, so it fetches them anew. */
static void write_memory(Basic *basic) {
    uint16_t address = basic_read16(basic, ZP_INTEGER);
    basic_write(basic, address, cbm_cpu(basic)->x);
    if (address < ZP_CHRGET_END) {
        basic->dialect->enter(basic);
    }
    basic_spend(basic, 10);
    basic_return(basic);
}

enum { ZP_WAIT_MASK = ZP_TARGET, ZP_WAIT_INVERSION = ZP_TARGET + 1 };

void cbm_wait_statement(Basic *basic) {
    basic_call(basic, cbm_evaluate_address_and_byte, STEP_WAIT_MASK_READ);
}

static void read_inversion(Basic *basic) {
    basic_spend(basic, 45);
    basic_write(basic, ZP_WAIT_MASK, cbm_cpu(basic)->x);
    basic_write(basic, ZP_WAIT_INVERSION, 0);
    if (basic_at_statement_end(basic)) {
        basic_goto(basic, STEP_WAIT_DUE);
    } else {
        basic_call(basic, cbm_evaluate_comma_byte, STEP_WAIT_INVERSION_READ);
    }
}

static void keep_inversion(Basic *basic) {
    basic_write(basic, ZP_WAIT_INVERSION, cbm_cpu(basic)->x);
    basic_goto(basic, STEP_WAIT_DUE);
}

void cbm_poll_memory(Basic *basic) {
    uint8_t value = basic_read(basic, basic_read16(basic, ZP_INTEGER));
    basic_spend(basic, 14);
    if ((value ^ basic_read(basic, ZP_WAIT_INVERSION)) & basic_read(basic, ZP_WAIT_MASK)) {
        basic_return(basic);
    } else {
        basic_goto(basic, STEP_WAIT_DUE);
    }
}

void cbm_reset_vectors(Basic *basic) {
    basic_move(basic, RAM_ERROR_VECTOR, cbm_of(basic)->layout->default_vectors, RAM_VECTORS_SIZE);
    basic_spend(basic, 170);
}

void cbm_set_up_memory(Basic *basic) {
    const CbmBasicLayout *layout = cbm_of(basic)->layout;
    basic_write(basic, layout->usr_jump, OPCODE_JMP);
    basic_write16(basic, layout->usr_jump + 1U, cbm_rom(basic, ROM_ILLEGAL_QUANTITY));
    basic_write16(basic, ZP_TO_INTEGER_VECTOR, cbm_rom(basic, ROM_TO_INTEGER));
    basic_write16(basic, ZP_FROM_INTEGER_VECTOR, cbm_rom(basic, ROM_FROM_INTEGER));
    basic_write(basic, ZP_FUNCTION_JUMP, OPCODE_JMP);
    /* RND's seed follows CHRGET, in the ROM as in the zero page. */
    basic_move(basic, ZP_CHRGET, layout->chrget_image, CBM_CHRGET_SIZE + CBM_FLOAT_SIZE);
    basic->text = basic_read16(basic, ZP_TEXT);
    basic_write(basic, ZP_DESCRIPTOR_STEP, DESCRIPTOR_SIZE);
    basic_write(basic, ZP_SHIFT_FILL, 0);
    basic_write(basic, ZP_CHANNEL, 0);
    basic_write(basic, ZP_LAST_TEMPORARY + 1, 0);
    basic_write(basic, ZP_NEXT_TEMPORARY, ZP_TEMPORARIES);
    /* Any link that does not end the program will do for a new line. */
    basic_write16(basic, RAM_NEW_LINE_LINK, 0x0101);
    basic_spend(basic, 480);
    cbm_set_carry(basic, true);
    basic_call_address(basic, CALL_MEMBOT, STEP_MEMORY_BOTTOM_READ);
}

/* A zero in front of the program is the end of the line before the first. */
static void place_program(Basic *basic) {
    basic_write(basic, cbm_xy(basic), 0);
    basic_write16(basic, ZP_PROGRAM, cbm_xy(basic) + 1U);
    cbm_set_carry(basic, true);
    basic_call_address(basic, CALL_MEMTOP, STEP_MEMORY_TOP_READ);
}

static void place_strings(Basic *basic) {
    basic_write16(basic, ZP_MEMORY_TOP, cbm_xy(basic));
    basic_write16(basic, ZP_STRINGS, cbm_xy(basic));
    basic_return(basic);
}

void cbm_print_banner(Basic *basic) {
    cbm_require_memory(basic, basic_read16(basic, ZP_PROGRAM));
    cbm_print_text(basic, cbm_of(basic)->layout->banner_text, STEP_BANNER_PRINTED);
}

static void print_free_bytes(Basic *basic) {
    uint16_t top = basic_read16(basic, ZP_MEMORY_TOP);
    basic_push_return(basic, STEP_FREE_BYTES_PRINTED);
    cbm_print_integer(basic, (uint16_t)(top - basic_read16(basic, ZP_PROGRAM)));
}

static void finish_banner(Basic *basic) {
    cbm_print_text(basic, cbm_of(basic)->layout->bytes_free_text, STEP_BYTES_FREE_PRINTED);
}

void cbm_cold_start(Basic *basic) {
    cbm_reset_vectors(basic);
    cbm_start_with_vectors(basic);
}

/* The stack is first moved clear of the new line's link, which lies at its very top. */
void cbm_start_with_vectors(Basic *basic) {
    basic_flush_stack(basic);
    cbm_cpu(basic)->s = COLD_STACK;
    basic_call(basic, cbm_set_up_memory, STEP_COLD_MEMORY_SET);
}

static void greet(Basic *basic) {
    basic_call(basic, cbm_print_banner, STEP_COLD_BANNER_PRINTED);
}

void cbm_finish_cold_start(Basic *basic) {
    basic_flush_stack(basic);
    cbm_cpu(basic)->s = COLD_STACK;
    basic_goto(basic, STEP_READY);
}

void cbm_warm_start(Basic *basic) {
    basic_call(basic, cbm_close_channel, STEP_WARM_CHANNELS_CLEARED);
}

static void reset_for_warm_start(Basic *basic) {
    basic_call(basic, cbm_reset_stack, STEP_WARM_STACK_RESET);
}

static void finish_warm_start(Basic *basic) {
    guest6502_set_flag(basic->guest, M6502_NO_IRQ, false);
    basic_goto(basic, STEP_READY);
}

void cbm_install_system(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_SYS_ADDRESS_READ, call_machine_code, false},
        {STEP_POKE_DUE, write_memory, true},
        {STEP_WAIT_MASK_READ, read_inversion, false},
        {STEP_WAIT_INVERSION_READ, keep_inversion, false},
        {STEP_COLD_MEMORY_SET, greet, false},
        {STEP_COLD_BANNER_PRINTED, cbm_finish_cold_start, false},
        {STEP_MEMORY_BOTTOM_READ, place_program, false},
        {STEP_MEMORY_TOP_READ, place_strings, false},
        {STEP_BANNER_PRINTED, print_free_bytes, false},
        {STEP_FREE_BYTES_PRINTED, finish_banner, false},
        {STEP_BYTES_FREE_PRINTED, cbm_new, false},
        {STEP_WARM_CHANNELS_CLEARED, reset_for_warm_start, false},
        {STEP_WARM_STACK_RESET, finish_warm_start, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
