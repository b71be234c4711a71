#include "basic/engine.h"

#include <assert.h>

enum {
    /* A run gives way to interrupts after this much. */
    RUN_CYCLES = 2000,
    RUN_STEPS = 512,
    /* Even turbo charges a little, so that an emulated second is a bounded amount of host work. */
    TURBO_DIVISOR = 1024,
    /* The guest keeps only so much owed time across an interrupt; more is charged in instalments.
     */
    INSTALMENT = 1 << 22,
    MAX_SPACES = 0xFFFF,
};

void basic_fail(Basic *basic, uint8_t code) {
    if (!basic_failed(basic)) {
        basic->error = code;
        basic->error_text = basic->text;
    }
}

static void raise_error(Basic *basic) {
    const BasicErrorCodes *codes = &basic->dialect->errors;
    uint8_t code = basic->error;
    if (code != 0) {
        basic->text = basic->error_text;
    } else if (basic->work.error == NUMBER_OVERFLOW) {
        code = codes->overflow;
    } else if (basic->work.error == NUMBER_DIVISION_BY_ZERO) {
        code = codes->division_by_zero;
    } else {
        code = codes->illegal_quantity;
    }
    basic->error = 0;
    basic->work.error = NUMBER_OK;
    basic->dialect->raise(basic, code);
}

static uint16_t next_address(const Basic *basic) {
    return basic->next == BASIC_STEP_GUEST ? basic->guest_address : basic->addresses[basic->next];
}

void basic_warn(Basic *basic, uint8_t code) {
    if (!basic_failed(basic) && basic->warning_count < BASIC_MAX_WARNINGS) {
        basic->warnings[basic->warning_count++] = code;
    }
}

static void push_next_as_return(Basic *basic) {
    basic_push16(basic, (uint16_t)(next_address(basic) - basic->return_offset));
}

static void report_warnings(Basic *basic) {
    push_next_as_return(basic);
    while (basic->warning_count > 0) {
        basic->dialect->push_warning(basic, basic->warnings[--basic->warning_count]);
    }
    basic_return(basic);
}

static void pay_instalment(Basic *basic) {
    uint16_t instalments = basic_pop16(basic);
    basic_spend(basic, INSTALMENT);
    if (instalments > 1) {
        basic_push16(basic, instalments - 1U);
        basic_goto(basic, BASIC_STEP_DELAY);
    } else {
        basic_return(basic);
    }
}

static void charge(Basic *basic) {
    uint32_t cycles = basic->work.cycles;
    if (basic->turbo) {
        cycles /= TURBO_DIVISOR;
    } else if (UNLIKELY(cycles >= 2 * INSTALMENT)) {
        push_next_as_return(basic);
        basic_push16(basic, cycles / INSTALMENT);
        basic_goto(basic, BASIC_STEP_DELAY);
        cycles %= INSTALMENT;
    }
    guest_spend(basic->guest, cycles);
}

static void run_steps(void *context, unsigned first_step) {
    Basic *basic = context;
    basic->work = (NumberWork){0};
    basic->next = first_step;
    basic->dialect->enter(basic);

    uint32_t cycle_limit = basic->turbo ? RUN_STEPS * RUN_CYCLES : RUN_CYCLES;
    unsigned steps_left = RUN_STEPS;
    do {
        basic->routines[basic->next](basic);
        if (UNLIKELY(basic_failed(basic))) {
            raise_error(basic);
        }
        if (UNLIKELY(basic->warning_count > 0)) {
            report_warnings(basic);
        }
    } while (!basic->synchronized[basic->next] && basic->work.cycles < cycle_limit &&
             --steps_left > 0);

    charge(basic);
    basic_flush_stack(basic);
    basic->dialect->leave(basic);
    guest_jump(basic->guest, next_address(basic));
}

void basic_install_step(Basic *basic, BasicStep step, uint16_t address) {
    assert(step.number < BASIC_MAX_STEPS && !basic->routines[step.number]);
    basic->routines[step.number] = step.routine;
    basic->addresses[step.number] = address;
    basic->synchronized[step.number] = step.synchronized;
    guest_install(basic->guest, address, run_steps, basic, (unsigned)step.number);
}

void basic_install_private_steps(Basic *basic, const BasicStep *steps, size_t count) {
    for (size_t i = 0; i < count; i++) {
        basic_install_step(basic, steps[i],
                           (uint16_t)(basic->first_private_address + steps[i].number));
    }
}

void basic_init(Basic *basic, Guest *guest, const BasicDialect *dialect,
                uint16_t first_private_address, bool turbo) {
    *basic = (Basic){
        .guest = guest,
        .bus = guest->bus,
        .dialect = dialect,
        .turbo = turbo,
        .first_private_address = first_private_address,
        .return_offset = guest->cpu_type->return_offset,
        .synchronized[BASIC_STEP_GUEST] = true,
        .stack_top = BASIC_STACK_CACHE_SIZE,
    };
    static const BasicStep delay = {BASIC_STEP_DELAY, pay_instalment, true};
    basic_install_private_steps(basic, &delay, 1);
}

void basic_flush_stack(Basic *basic) {
    for (size_t at = BASIC_STACK_CACHE_SIZE; at > basic->stack_top; at--) {
        guest_push(basic->guest, basic->stack[at - 1]);
    }
    basic->stack_top = BASIC_STACK_CACHE_SIZE;
}

void basic_fetch_stack(Basic *basic, size_t size) {
    basic_flush_stack(basic);
    basic->stack_top -= size;
    for (size_t at = basic->stack_top; at < BASIC_STACK_CACHE_SIZE; at++) {
        basic->stack[at] = guest_pop(basic->guest);
    }
}

void basic_read_bytes(Basic *basic, unsigned address, uint8_t *bytes, size_t size) {
    for (unsigned i = 0; i < size; i++) {
        bytes[i] = basic_read(basic, address + i);
    }
}

void basic_write_bytes(Basic *basic, unsigned address, const void *bytes, size_t size) {
    for (unsigned i = 0; i < size; i++) {
        basic_write(basic, address + i, ((const uint8_t *)bytes)[i]);
    }
}

void basic_move(Basic *basic, uint16_t to, uint16_t from, uint16_t size) {
    for (unsigned done = 0; done < size; done++) {
        unsigned offset = to > from ? size - 1U - done : done;
        basic_write(basic, to + offset, basic_read(basic, from + offset));
    }
}

Number basic_load_number(Basic *basic, unsigned address) {
    const NumberFormat *numbers = basic->dialect->numbers;
    uint8_t bytes[NUMBER_MAX_SIZE];
    basic_read_bytes(basic, address, bytes, numbers->size);
    return numbers->load(bytes, &basic->work);
}

Number basic_store_number(Basic *basic, unsigned address, Number value) {
    const NumberFormat *numbers = basic->dialect->numbers;
    uint8_t bytes[NUMBER_MAX_SIZE] = {0};
    Number rounded = numbers->store(value, bytes, &basic->work);
    basic_write_bytes(basic, address, bytes, numbers->size);
    return rounded;
}

uint8_t basic_skip_spaces(Basic *basic) {
    uint8_t character = ' ';
    for (unsigned count = 0; character == ' ' && count < MAX_SPACES; count++) {
        character = basic_read(basic, ++basic->text);
        basic_spend(basic, basic->dialect->costs.space);
    }
    return character;
}
