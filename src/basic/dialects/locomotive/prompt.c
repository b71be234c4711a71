/* Start-up, "Ready", and the lines that are typed there. */
#include "basic/dialects/locomotive/core.h"

enum { TOKEN_BUFFER_SIZE = 0x130 };

/* The kernel gives the first and last free byte in DE and HL, and the ROMs take their share. */
static void start(Basic *basic) {
    loco_unwind(basic);
    loco_call_entry(basic, KL_ROM_WALK, STEP_ROMS_STARTED);
}

void loco_take_memory(Basic *basic) {
    static const LocoCell at_the_top[] = {CELL_HIMEM, CELL_MEMORY_TOP, CELL_STRINGS_END};
    const Z80 *cpu = loco_cpu(basic);
    for (size_t i = 0; i < COUNT_OF(at_the_top); i++) {
        loco_set16(basic, at_the_top[i], cpu->hl);
    }
    loco_set16(basic, CELL_TOKEN_BUFFER, cpu->de);
    loco_set16(basic, CELL_PROGRAM_START, cpu->de + TOKEN_BUFFER_SIZE - 1U);
}

static void lay_out_memory(Basic *basic) {
    unsigned end = loco_cell(basic, CELL_ACCUMULATOR);
    for (unsigned at = loco_cell(basic, CELL_DROP_SPACES); at < end; at++) {
        basic_write(basic, at, 0);
    }
    loco_take_memory(basic);
    loco_set_seed(basic, LOCOMOTIVE_FLOAT_FIRST_SEED);
    loco_erase_program(basic);
    basic_push_return(basic, STEP_READY);
    basic_push_return(basic, STEP_START_IO);
    basic_push_return(basic, STEP_NEW);
    loco_write_text(basic, " achtbit BASIC 1.1\n\n");
}

/* A program that was stopped has its sounds held for CONT. */
static void ready(Basic *basic) {
    loco_abandon_statement(basic);
    basic_push_return(basic, STEP_GREET);
    if (loco_get(basic, CELL_PROTECTED)) {
        basic_push_return(basic, STEP_NEW);
    }
    loco_push_break_switch(basic, false);
    if (!loco_in_direct_mode(basic)) {
        loco_push_call(basic, (LocoCall){.entry = SOUND_HOLD});
    }
    loco_reset_console(basic);
}

/* After a syntax error, its line is offered for editing. */
static void greet(Basic *basic) {
    uint16_t line = loco_get16(basic, CELL_ERROR_LINE);
    uint16_t address = 0;
    if (loco_get(basic, CELL_ERR) == LOCO_SYNTAX_ERROR) {
        loco_set(basic, CELL_ERR, 0);
        if (line != 0 && loco_find_line(basic, basic_read16(basic, line), &address)) {
            loco_offer_line(basic, basic_read16(basic, line));
            basic_goto(basic, STEP_EDIT_BUFFER);
            return;
        }
    }
    basic_push_return(basic, STEP_PROMPT);
    loco_write_text(basic, loco_get(basic, CELL_AUTO_ON) ? "" : "Ready\n");
}

void loco_edit_buffer(Basic *basic, unsigned resume) {
    loco_cpu(basic)->hl = loco_cell(basic, CELL_INPUT_BUFFER);
    loco_call_entry(basic, EDIT, resume);
}

static void await_line(Basic *basic, unsigned resume) {
    loco_unwind(basic);
    loco_set16(basic, CELL_LINE, 0);
    basic_push_return(basic, resume);
    loco_push_call(basic, (LocoCall){EDIT, .hl = loco_cell(basic, CELL_INPUT_BUFFER)});
    loco_push_break_switch(basic, false);
    basic_return(basic);
}

static void edit_buffer(Basic *basic) {
    await_line(basic, STEP_LINE_EDITED);
}

static void prompt(Basic *basic) {
    if (loco_get(basic, CELL_AUTO_ON)) {
        loco_offer_line(basic, loco_get16(basic, CELL_AUTO_NUMBER));
        edit_buffer(basic);
    } else {
        loco_set(basic, CELL_INPUT_BUFFER, 0);
        await_line(basic, STEP_LINE_TYPED);
    }
}

static void end_typed_line(Basic *basic) {
    if (loco_carry(basic)) {
        basic_push_return(basic, STEP_TAKE_LINE);
        loco_write_text(basic, "\n");
    } else {
        prompt(basic);
    }
}

static void end_edited_line(Basic *basic) {
    if (!loco_carry(basic)) {
        loco_set(basic, CELL_AUTO_ON, 0);
    }
    basic_push_return(basic, loco_carry(basic) ? STEP_TAKE_LINE : STEP_READY);
    loco_write_text(basic, "\n");
}

static void run_direct_command(Basic *basic, size_t start) {
    static const uint8_t no_further_line[2] = {0};
    uint16_t buffer = loco_get16(basic, CELL_TOKEN_BUFFER);
    LocoTokens tokens;
    if (loco_tokenize_buffer(basic, start, &tokens)) {
        basic_write_bytes(basic, buffer, tokens.bytes, tokens.size);
        basic_write_bytes(basic, buffer + (unsigned)tokens.size, no_further_line,
                          sizeof no_further_line);
        basic->text = (uint16_t)(buffer - 1);
        basic_push_return(basic, STEP_STATEMENT);
        loco_push_break_switch(basic, true);
        basic_return(basic);
    }
}

/* AUTO goes on for as long as lines with numbers are typed, and these fit. */
static void take_line(Basic *basic) {
    uint16_t buffer = loco_cell(basic, CELL_INPUT_BUFFER);
    uint16_t start = loco_skip_blanks(basic, buffer);
    bool is_auto = loco_get(basic, CELL_AUTO_ON);
    unsigned next = loco_get16(basic, CELL_AUTO_NUMBER) + loco_get16(basic, CELL_AUTO_STEP);
    bool is_stored = loco_store_typed_line(basic);
    if (is_stored && is_auto && next <= LOCO_MAX_LINE_NUMBER) {
        loco_set16(basic, CELL_AUTO_NUMBER, next);
    } else {
        loco_set(basic, CELL_AUTO_ON, 0);
    }
    if (is_stored) {
        basic_call(basic, loco_reset_control, STEP_PROMPT);
    } else if (basic_read(basic, start) == 0) {
        prompt(basic);
    } else {
        run_direct_command(basic, (size_t)(start - buffer));
    }
}

void loco_install_prompt(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_ROMS_STARTED, lay_out_memory, false},
        {STEP_START_IO, loco_start_io, false},
        {STEP_GREET, greet, false},
        {STEP_PROMPT, prompt, false},
        {STEP_EDIT_BUFFER, edit_buffer, false},
        {STEP_LINE_TYPED, end_typed_line, false},
        {STEP_LINE_EDITED, end_edited_line, false},
        {STEP_TAKE_LINE, take_line, false},
    };
    const LocoLayout *layout = &loco_of(basic)->layout;
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
    basic_install_step(basic, (BasicStep){STEP_START, start, true}, layout->start);
    basic_install_step(basic, (BasicStep){STEP_READY, ready, true}, layout->places.ready);
}
